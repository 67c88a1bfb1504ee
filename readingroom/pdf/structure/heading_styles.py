"""Telling whether a block looks like a heading, by its type and its words."""

import re
from typing import NamedTuple

from readingroom.pdf.structure import wording
from readingroom.pdf.structure.blocks import BodyStyle, LineBlock

LARGER = 1.12  # than the main text, by enough to be noticed
_NOT_A_HEADING = re.compile(
    r"[=@≤≥∈∑{}]|[,;]$|(?:\. ?){4}|https?:|^(?i:theorem|lemma|proof|proposition|corollary"
    r"|definition|remark|example|assumption) (?:\d+|[A-Z])\b"
)
_WORD = re.compile(r"[^\W\d]{2}")
_SMALL_CAPITALS = re.compile(r"CSC|Caps|SC\b|SFCC")
_MOST_LINES, _LONGEST, _BRIEF = 3, 160, 65


class HeadingStyle(NamedTuple):
    """How a heading is set. The more prominent of two styles is the greater."""

    size: float
    is_bold: bool
    is_capitals: bool
    is_upright: bool


class PossibleHeading(NamedTuple):
    """A block that is set as a heading might be."""

    block: LineBlock
    style: HeadingStyle
    depth: int  # how many parts its number has, or 0
    is_named: bool  # it is a usual heading, such as "Methods"
    is_signed: bool  # it is named, or has a number or a letter


def as_candidate(block: LineBlock, body: BodyStyle) -> PossibleHeading | None:
    """The block with its style, if it is short and stands out from the text."""
    if len(block.lines) > _MOST_LINES or len(text := block.text) > _LONGEST:
        return None
    if _NOT_A_HEADING.search(text) or wording.CAPTION.match(text) or wording.BULLET.match(text):
        return None
    line, name = block.first, wording.section_name(text)
    if line.is_code or any(each.has_cells for each in block.lines) or _ends_in_page_number(block):
        return None
    if line.spans[0].text.isdecimal() and line.spans[0].size < 0.8 * line.size:
        return None  # The lines of an algorithm have small numbers.
    line = block.lines[-1] if wording.CHAPTER.fullmatch(line.text) else line
    is_capitals = name.isupper() or bool(_SMALL_CAPITALS.search(line.font.name))
    style = HeadingStyle(
        round(line.size * 2) / 2, line.is_bold, is_capitals, not line.font.is_italic
    )
    signs = wording.is_section_name(text), wording.is_signed_heading(text)
    candidate = PossibleHeading(block, style, _depth(text), *signs)
    return candidate if _stands_out(candidate, name, body) else None


def _depth(text: str) -> int:
    number = wording.SECTION_NUMBER.match(text)
    if number and number["digits"]:
        return number["digits"].removesuffix(".0").count(".") + 1
    return int(bool((number and number["roman"]) or wording.CHAPTER.match(text)))


def _ends_in_page_number(block: LineBlock) -> bool:
    *others, last = block.lines[-1].spans
    is_number = last.text.isdecimal() or last.text.islower()
    return bool(others) and is_number and last.left - others[-1].right > 2 * last.size


def _stands_out(candidate: PossibleHeading, name: str, body: BodyStyle) -> bool:
    block, style, depth, is_named, is_signed = candidate
    letters, scale = [each for each in name if each.isalpha()], style.size / body.size
    if len(letters) < max(2, 0.6 * len(name)):
        return False
    if letters[0].islower() and not (depth and scale > (1.05 if style.is_bold else LARGER)):
        return False
    if is_named:
        return scale > 0.75
    is_strong = style.is_bold or (style.is_capitals and len(letters) > 3)
    is_brief, end = len(block.lines) == 1 and len(name) < _BRIEF, block.text[-1]
    if (end in ".。" and not (is_signed and is_strong)) or (
        end == ":" and not (is_signed or is_strong)
    ):
        return False
    if block.first.font.is_recognised:
        is_clear = len(letters) > 0.8 * len(name) and (is_strong or scale > LARGER)
        return (
            is_brief and len(letters) > 4 and ")" not in block.text[:4] and (depth > 0 or is_clear)
        )
    if scale > LARGER or (is_strong and scale > (0.8 if is_signed else 0.88)):
        return True
    in_body_font = (span.text for span in block.first.spans if span.font.name == body.font)
    is_other_font = not any(map(_WORD.search, in_body_font))
    if is_signed:
        return scale > 0.88 and (is_other_font or (depth > 1 and is_brief))
    return is_other_font and is_brief and scale > 0.95
