"""Reading a page that has Arabic or Hebrew by where its glyphs stand.

PDFium's own order for these scripts is right for some words and reversed for others.
"""

import math
import re
from bisect import bisect
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise

import pypdfium2 as pdfium
from pypdfium2 import raw

from readingroom.pdf.text import right_to_left
from readingroom.pdf.text.glyphs import (
    PlacedGlyph,
    glyphs_of,
    has_only_marks,
    stated_glyphs,
    with_ligatures_mended,
    without_surrogates,
)

# These are shares of the font's size.
_WORD_GAP, _SAME_LINE = 0.17, 0.6
Character = tuple[str, int]  # with the index of PDFium's character that shows where it is


def ordered_characters(text_page: pdfium.PdfTextPage) -> list[Character]:
    """The page's characters in reading order, with a line feed between lines.

    Lines without right-to-left letters stay as PDFium gives them.
    """
    codes = (raw.FPDFText_GetUnicode(text_page, n) for n in range(text_page.count_chars()))
    whole = "".join(chr(code) if 0 < code < 0x110000 else "\ufffd" for code in codes)
    from_right, stated = right_to_left.is_right_to_left(whole), stated_glyphs(text_page.page)
    lines: list[list[Character]] = []
    waiting: list[PlacedGlyph] = []
    for line in re.finditer(r"[^\r\n]+|\Z", whole):
        if right_to_left.RIGHT_TO_LEFT.search(line[0]) or has_only_marks(line[0]):
            waiting += glyphs_of(text_page, whole, range(*line.span()), stated)
        else:
            lines += [
                _read(each, whole, from_right)
                for each in _lines(list(with_ligatures_mended(waiting)))
            ]
            lines.append(list(_whole_characters(line)))
            waiting = []
    return [each for line in lines if line for each in (*line, ("\n", line[-1][1]))][:-1]


def _whole_characters(line: re.Match[str]) -> Iterator[Character]:
    """The line's characters. PDFium may give the two halves of a surrogate pair."""
    for each in re.finditer("[\ud800-\udbff][\udc00-\udfff]|.", line[0]):
        yield without_surrogates(each[0]), line.start() + each.start()


def _lines(glyphs: list[PlacedGlyph]) -> list[list[PlacedGlyph]]:
    """The glyphs by line. PDFium also ends a line at a mark that is raised or lowered."""
    lines: list[list[PlacedGlyph]] = []
    marks, last = list[PlacedGlyph](), None
    for glyph in glyphs:
        if glyph.is_mark:
            marks.append(glyph)
            continue
        if not last or abs(glyph.baseline - last.baseline) > _SAME_LINE * max(
            glyph.size, last.size
        ):
            lines.append([])
        for mark in marks:
            is_earlier = last and abs(mark.baseline - last.baseline) < abs(
                mark.baseline - glyph.baseline
            )
            lines[-2 if is_earlier and not lines[-1] else -1].append(mark)
        lines[-1].append(glyph)
        marks, last = [], glyph
    return [*lines[:-1], lines[-1] + marks] if lines else []


def _read(line: list[PlacedGlyph], whole: str, is_page_from_right: bool) -> list[Character]:
    """A line's characters in reading order, with a space at each gap."""
    # Word draws a line's last space on top of its last letter.
    letters = [g for g in line if not g.is_mark]
    letters.sort(key=lambda g: g.origin - (g.text == " ") * g.size / 20)
    _attach([g for g in line if g.is_mark], [g for g in letters if g.text != " "])
    shown: list[tuple[str, list[int]]] = []
    reach = -math.inf
    for before, glyph in pairwise(letters[:1] + letters):
        is_apart = glyph.text[-1] == " " or _has_guessed_space(before, glyph, whole)
        is_apart |= min(glyph.origin, glyph.left) - reach > _WORD_GAP * glyph.size
        is_apart |= {_side(before.text), _side(glyph.text)} == {"left", "right"}
        if is_apart and shown and shown[-1][0] != " ":
            shown.append((" ", shown[-1][1][-1:]))
        if text := right_to_left.plain_letters(glyph.text).strip():
            shown.append((text, glyph.indexes))
            reach = max(reach, glyph.right)
    texts = [text for text, _ in shown]
    sides = list(filter(None, map(_side, texts)))
    from_right = sides[0] == "right" if sides and sides[0] == sides[-1] else is_page_from_right
    read = [shown[n] for n in right_to_left.reading_order(texts, from_right)]
    text = right_to_left.with_brackets_facing_in("".join(text for text, _ in read))
    indexes = (at[min(n, len(at) - 1)] for part, at in read for n in range(len(part)))
    return list(zip(text, indexes, strict=True))


@lru_cache(maxsize=4096)
def _side(text: str) -> str:
    """The side from which a glyph's script is read, if it is a letter."""
    return ("right" if right_to_left.is_right_to_left(text) else "left") * text[0].isalpha()


def _has_guessed_space(a: PlacedGlyph, b: PlacedGlyph, whole: str) -> bool:
    """Whether PDFium put a space between these very glyphs, and knew how wide they are."""
    first, second = sorted((a.indexes, b.indexes))
    return a.is_raw and b.is_raw and second[0] - first[-1] == 2 and whole[first[-1] + 1] == " "


def _attach(marks: list[PlacedGlyph], letters: list[PlacedGlyph]) -> None:
    """Add each mark to the letter that it is over or under. The letters are from left to right."""
    for mark in marks if letters else ():
        middle = mark.left + mark.right
        after = bisect(letters, middle, key=lambda g: g.left + g.right)
        near = letters[max(after - 2, 0) : after + 2]
        min(near, key=lambda g: max(2 * g.left - middle, middle - 2 * g.right)).text += mark.text
