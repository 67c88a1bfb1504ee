"""Telling notes, lists and code from paragraphs, and joining what a break has parted."""

import re
from itertools import groupby

from readingroom.pdf.structure.blocks import INDENT, BodyStyle, LineBlock, is_same_size, is_short
from readingroom.pdf.structure.inline import HYPHENS
from readingroom.pdf.structure.wording import (
    BULLET,
    CAPTION,
    ITEM_NUMBER,
    LEADER,
    NOTE_MARK,
    REFERENCES,
    ends_sentence,
    section_name,
)
from readingroom.values.structured_text import HEADINGS

_FORMULA = re.compile(r"[=≤≥<>∈≈]|\(\d+\)$")
_WORD = re.compile(r"[^\W\d]{4,}|[^\0-\u036f\u0370-\u03ff\u2000-\u2bff\U0001d400-\U0001d7ff]")
_NOTE_NUMBER = re.compile(r"\d{1,3}[. ]")
_MOST_BLOCKS_BETWEEN, _MOST_PAGES_BETWEEN = 300, 3


def mark_kinds(blocks: list[LineBlock], body: BodyStyle) -> None:
    """Give their tags to the footnotes, items of lists and code."""
    references, is_in_references = set(), False
    for block in blocks:
        if block.tag in HEADINGS:
            is_in_references = bool(REFERENCES.fullmatch(section_name(block.text)))
        elif all(line.is_code for line in block.lines):
            block.tag = "pre" if len(block.lines) > 1 else "p"
        elif (bullet := BULLET.match(block.first.text)) and bullet.end() < len(block.first.text):
            block.tag = "li"
        elif _is_marked_note(block, body) and not is_in_references:
            block.tag = "note"
        if is_in_references:
            references.add(block)
    for _, group in groupby(blocks, lambda block: block.column.number):
        column, foot = list(group), []
        while (
            column and column[-1].first.size < 0.94 * body.size and column[-1].tag not in HEADINGS
        ):
            foot.append(column.pop())
        is_note = False
        for block in reversed(foot):
            line = block.first
            is_marked = line.parts[0][0] == "sup" or NOTE_MARK.match(line.text)
            is_numbered = column and block not in references and _NOTE_NUMBER.match(line.text)
            has_words = sum(map(str.isalpha, line.text)) > 0.5 * len(line.text)
            is_note |= (
                bool(is_marked or (is_numbered and line.is_long))
                and has_words
                and not line.has_cells
            )
            is_note &= not CAPTION.match(line.text)
            if is_note:
                block.tag = "note"


def _is_marked_note(block: LineBlock, body: BodyStyle) -> bool:
    tag, start = block.first.parts[0]
    is_raised = tag == "sup" and (start.isdecimal() or NOTE_MARK.match(start))
    is_small = block.first.size < 0.94 * body.size
    return bool(is_raised or (is_small and NOTE_MARK.match(start))) and block.is_prose


def with_references_whole(blocks: list[LineBlock]) -> list[LineBlock]:
    """The blocks, with the indented lines of each reference joined to its first."""
    kept: list[LineBlock] = []
    is_in_references = False
    for block in blocks:
        if block.tag in HEADINGS:
            is_in_references = bool(REFERENCES.fullmatch(section_name(block.text)))
        if is_in_references and kept and _hangs_from(kept[-1], block):
            kept[-1].lines += block.lines
            kept[-1].is_hanging = True
        else:
            kept.append(block)
    return kept


def _hangs_from(entry: LineBlock, block: LineBlock) -> bool:
    size = block.first.size
    is_next_line = (
        entry.column == block.column
        and block.first.baseline - entry.lines[-1].baseline < 1.5 * size
    )
    is_indented = all(INDENT < (line.left - entry.first.left) / size < 6 for line in block.lines)
    is_item = ITEM_NUMBER.match(block.first.text)  # Numbers may be aligned at their right.
    return entry.tag == block.tag == "p" and is_next_line and is_indented and not is_item


def with_scraps_joined(blocks: list[LineBlock], body: BodyStyle) -> list[LineBlock]:
    """The blocks, with one for each series of a formula's parts or a figure's labels."""

    def is_scrap(block: LineBlock) -> bool:
        if block.tag != "p" or len(block.lines) > 3 or CAPTION.match(text := block.text):
            return False
        if _FORMULA.search(text) or not any(line.has_cells for line in block.lines):
            is_label = (
                block.first.size < 0.9 * body.size and len(text) < 40 and not ends_sentence(text)
            )
            return is_label or len(_WORD.findall(text)) < (len(text) > 3) + bool(
                _FORMULA.search(text)
            )
        return False

    kept: list[LineBlock] = []
    for (are_scraps, _), group in groupby(blocks, lambda b: (is_scrap(b), b.first.page)):
        first, *rest = group
        kept += [first] if are_scraps else [first, *rest]
        if are_scraps:
            first.lines += (line for block in rest for line in block.lines)
    return kept


def with_paragraphs_whole(blocks: list[LineBlock]) -> list[LineBlock]:
    """The blocks, with the parts of each paragraph joined. What stood between them comes after."""
    taken: set[LineBlock] = set()
    for n, block in enumerate(blocks):
        if block in taken or block.tag not in ("p", "li") or CAPTION.match(block.first.text):
            continue
        at: int | None = n
        while at is not None and (at := _rest_of(block, blocks, at, taken)):
            taken.add(blocks[at])
            block.lines += blocks[at].lines
            block.column = blocks[at].column
    return [block for block in blocks if block not in taken]


def _rest_of(
    block: LineBlock, blocks: list[LineBlock], at: int, taken: set[LineBlock]
) -> int | None:
    """The index of the block that goes on with this one, whose last part has the index `at`."""
    last = block.lines[-1]
    if not _may_be_unfinished(block):
        return None
    has_caption = has_formula = has_passed_prose = has_passed_text = False
    for n in range(at + 1, min(at + _MOST_BLOCKS_BETWEEN, len(blocks))):
        other, line = blocks[n], blocks[n].first
        is_lower = line.text[0].islower() and (_is_flush(other) or last.text[-1] in HYPHENS)
        if other.tag in HEADINGS or line.page > last.page + _MOST_PAGES_BETWEEN:
            return None
        if CAPTION.match(line.text):
            has_caption = True
        elif other.tag in ("note", "aside") or other in taken:
            continue
        elif not is_same_size(line.size, last.size):
            # Small print is not carried over the main text.
            if line.size > last.size and other.is_prose and len(other.lines) > 1:
                return None
            has_passed_text |= line.size > last.size or other.tag == "li"
        elif is_lower or _is_text(other) or (n == at + 1 and block.is_hanging):
            if (has_formula or (has_passed_text and not is_lower)) and not has_caption:
                return None
            is_parted = has_caption or other.column.number != block.column.number
            is_open = not ends_sentence(last.text) and not is_short(last, line, block.column.right)
            may_go_on = (is_lower and is_open) or (is_parted and not has_passed_prose)
            if other.tag == "p" and may_go_on and _goes_on(block, other):
                return n
            # A table, or a notice at the foot of the first page, may look like the text.
            is_notice = line.page == 1 and line.baseline - last.baseline > 2.5 * line.size
            if not is_open or not (has_caption or is_notice) or len(other.lines) > 8:
                return None
            has_passed_prose = has_caption
            has_passed_text |= len(block.lines) == 1  # One line may be part of a title page.
        else:
            has_formula |= bool(_FORMULA.search(other.text)) or other.tag == "pre"
            has_passed_text |= line.is_long
    return None


def _may_be_unfinished(block: LineBlock) -> bool:
    """Whether it ends in a line of prose, and not of a table, of contents or of an axis's numbers."""
    last = block.lines[-1]
    has_letters = any(map(str.isalpha, block.first.text + last.text))
    return last.is_long and has_letters and not last.has_cells and not LEADER.search(last.text)


def _is_text(block: LineBlock) -> bool:
    is_last_line = _is_flush(block) and ends_sentence(block.first.text)
    return block.is_prose or block.tag == "li" or (is_last_line and len(block.first.text) > 3)


def _is_flush(block: LineBlock) -> bool:
    return (
        block.first.left - block.column.left < INDENT * block.first.size
        and not block.first.has_cells
    )


def _goes_on(block: LineBlock, other: LineBlock) -> bool:
    """Whether the other block, after a break, is the rest of this one."""
    last, line = block.lines[-1], other.first
    has_ended, is_full = ends_sentence(last.text), not is_short(last, line, block.column.right)
    if line.text[0].islower() and not ITEM_NUMBER.match(line.text):
        return is_full or not has_ended
    if not is_full or line.spans[0].font.is_bold > last.spans[-1].font.is_bold:
        return False
    if block.is_hanging or block.tag == "li":
        hangs = len(other.lines) > 1 and other.lines[1].left - line.left > INDENT * line.size
        is_item = ITEM_NUMBER.match(line.text)
        return not (hangs or is_item) and not (has_ended and _is_flush(other))
    second = other.lines[1].left if len(other.lines) > 1 else other.column.left
    if abs(line.left - second) > INDENT * line.size:
        return False
    # Where paragraphs are indented, a line that is not starts none.
    is_indented = (
        len(block.lines) > 1 and INDENT < (block.first.left - block.lines[1].left) / line.size < 6
    )
    return not has_ended or (is_indented and not ITEM_NUMBER.match(line.text))
