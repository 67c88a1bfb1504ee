"""Reading a page that has Arabic or Hebrew by where its glyphs stand.

PDFium's own order for these scripts is right for some words and reversed for others.
"""

import ctypes
import math
import re
import unicodedata
from bisect import bisect
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from readingroom.pdf import right_to_left
from readingroom.pdf.content_marks import actual_text, address, marks_of

# These are shares of the font's size.
_WORD_GAP, _SAME_LINE = 0.17, 0.6
_LIGATURES = {right_to_left.plain_letters(chr(code)) for code in range(0xFB1D, 0xFEFD)}
_DIRECTION_MARKS = "\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e"
Point = tuple[float, float]
Character = tuple[str, int]  # with the index of PDFium's character that shows where it is


@dataclass(slots=True)
class _Glyph:
    """A glyph, with its place measured as though its line were upright."""

    text: str
    indexes: list[int]
    origin: float
    left: float
    right: float
    baseline: float
    size: float
    is_raw: bool = False  # its letters are in PDFium's order

    @property
    def is_mark(self) -> bool:
        return unicodedata.category(self.text[0]) == "Mn"


def ordered_characters(text_page: pdfium.PdfTextPage) -> list[Character]:
    """The page's characters in reading order, with a line feed between lines.

    Lines without right-to-left letters stay as PDFium gives them.
    """
    codes = (raw.FPDFText_GetUnicode(text_page, n) for n in range(text_page.count_chars()))
    whole = "".join(chr(code) if 0 < code < 0x110000 else "\ufffd" for code in codes)
    from_right, stated = right_to_left.is_right_to_left(whole), _stated_glyphs(text_page.page)
    lines: list[list[Character]] = []
    waiting: list[_Glyph] = []
    for line in re.finditer(r"[^\r\n]+|\Z", whole):
        if right_to_left.RIGHT_TO_LEFT.search(line[0]) or _only_marks(line[0]):
            waiting += _glyphs(text_page, whole, range(*line.span()), stated)
        else:
            lines += [
                _read(each, whole, from_right) for each in _lines(list(_mend_ligatures(waiting)))
            ]
            lines.append(list(_whole_characters(line)))
            waiting = []
    return [each for line in lines if line for each in (*line, ("\n", line[-1][1]))][:-1]


def _only_marks(text: str) -> bool:
    return bool(text) and all(unicodedata.category(each) in ("Mn", "Zs") for each in text)


def _whole_characters(line: re.Match[str]) -> Iterator[Character]:
    """The line's characters. PDFium may give the two halves of a surrogate pair."""
    for each in re.finditer("[\ud800-\udbff][\udc00-\udfff]|.", line[0]):
        yield _without_surrogates(each[0]), line.start() + each.start()


def _without_surrogates(text: str) -> str:
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _stated_glyphs(page: pdfium.PdfPage) -> dict[int, tuple[str, list[Any]]]:
    """For each text object whose letters are stated as ActualText, those and all that draw them."""
    groups: dict[int, tuple[str, list[Any]]] = {}
    found = {}
    for n in range(raw.FPDFPage_CountObjects(page)):
        drawn = raw.FPDFPage_GetObject(page, n)
        for mark in marks_of(drawn):
            if text := actual_text(mark):
                found[address(drawn)] = groups.setdefault(address(mark), (text, []))
                found[address(drawn)][1].append(drawn)
    return found


def _glyphs(
    text_page: pdfium.PdfTextPage,
    whole: str,
    indexes: range,
    stated: dict[int, tuple[str, list[Any]]],
) -> Iterator[_Glyph]:
    handle, box, matrix = text_page.raw, raw.FS_RECTF(), raw.FS_MATRIX()
    for drawn, origins in _by_object(handle, whole, indexes).items():
        first = next(iter(origins.values()))[0]
        raw.FPDFText_GetMatrix(handle, first, matrix)
        size = abs(raw.FPDFText_GetFontSize(handle, first)) * math.hypot(matrix.c, matrix.d)
        glyphs = []
        for origin, together in origins.items():
            text = _without_surrogates("".join(whole[n] for n in together))
            raw.FPDFText_GetLooseCharBox(handle, together[0], box)
            corners = [(box.left, box.bottom), (box.right, box.top)]
            if drawn in stated:
                text, (origin, corners) = stated[drawn][0], _extent(stated[drawn][1])
            elif _only_marks(text.strip()):
                left, bottom, right, top = text_page.get_charbox(together[0])
                corners = [(left, bottom), (right, top)]
            edges = [_upright(matrix, *each)[0] for each in corners]
            (x, y), is_raw = _upright(matrix, *origin), drawn not in stated
            glyphs.append(_Glyph(text, together, x, min(edges), max(edges), y, size, is_raw))
        is_mirrored = matrix.a * matrix.d < matrix.b * matrix.c
        yield from [_as_one(glyphs)] if is_mirrored else glyphs


def _by_object(handle: Any, whole: str, indexes: range) -> dict[int, dict[Point, list[int]]]:
    """The characters by text object and by origin. Those of one glyph share both."""
    x, y, box = ctypes.c_double(), ctypes.c_double(), raw.FS_RECTF()
    found: dict[int, dict[Point, list[int]]] = {}
    for n in indexes:
        # A space without width is PDFium's guess, which it makes from the wrong neighbours.
        if (
            whole[n] == " "
            and raw.FPDFText_GetLooseCharBox(handle, n, box)
            and box.left == box.right
        ):
            continue
        if whole[n] not in _DIRECTION_MARKS:
            raw.FPDFText_GetCharOrigin(handle, n, x, y)
            origins = found.setdefault(address(raw.FPDFText_GetTextObject(handle, n)), {})
            origins.setdefault((x.value, y.value), []).append(n)
    return found


def _as_one(glyphs: list[_Glyph]) -> _Glyph:
    """A word of mirrored text as one glyph. OCR programs draw it so, in reading order."""
    read = sorted(glyphs, key=lambda each: -each.right)
    text, indexes = "".join(g.text for g in read), [n for g in read for n in g.indexes]
    shown = [each for each in read if each.text != " "] or read
    left = shown[-1].left
    return replace(shown[0], text=text, indexes=indexes, origin=left, left=left, is_raw=False)


def _mend_ligatures(glyphs: list[_Glyph]) -> Iterator[_Glyph]:
    """The glyphs, with each ligature's letters in reading order.

    PDFium reverses them, unless the font maps the ligature to a presentation form. The common
    ligature of lam and alef shows which of these the page's fonts do.
    """
    are_reversed = any(glyph.is_raw and glyph.text == "ال" for glyph in glyphs)
    for glyph in glyphs:
        text = glyph.text
        if not glyph.is_raw or len(text) == 1 or not right_to_left.RIGHT_TO_LEFT.search(text):
            yield glyph
            continue
        for part in sorted(re.findall("[!-~]+|[^ -~]+", text), key=str.isascii):
            is_right = part in _LIGATURES and (not are_reversed or part in ("لا", "الله"))
            yield replace(glyph, text=part if is_right or part.isascii() else part[::-1])


def _extent(objects: list[Any]) -> tuple[Point, list[Point]]:
    """The origin of the largest of these text objects, and the corners of them all."""
    sides, matrix, boxes = [ctypes.c_float() for _ in range(4)], raw.FS_MATRIX(), []
    for each in objects:
        raw.FPDFPageObj_GetBounds(each, *sides)
        boxes.append([side.value for side in sides])
    areas = [(right - left) * (top - bottom) for left, bottom, right, top in boxes]
    raw.FPDFPageObj_GetMatrix(objects[areas.index(max(areas))], matrix)
    return (matrix.e, matrix.f), [corner for a, b, c, d in boxes for corner in ((a, b), (c, d))]


def _upright(matrix: Any, x: float, y: float) -> Point:
    """The point on a page that is turned so that text with this matrix is upright."""
    if abs(matrix.d) >= abs(matrix.c):
        return (x, y) if matrix.d > 0 else (-x, -y)
    return (-y, x) if matrix.c > 0 else (y, -x)


def _lines(glyphs: list[_Glyph]) -> list[list[_Glyph]]:
    """The glyphs by line. PDFium also ends a line at a mark that is raised or lowered."""
    lines: list[list[_Glyph]] = []
    marks, last = list[_Glyph](), None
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


def _read(line: list[_Glyph], whole: str, is_page_from_right: bool) -> list[Character]:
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


def _has_guessed_space(a: _Glyph, b: _Glyph, whole: str) -> bool:
    """Whether PDFium put a space between these very glyphs, and knew how wide they are."""
    first, second = sorted((a.indexes, b.indexes))
    return a.is_raw and b.is_raw and second[0] - first[-1] == 2 and whole[first[-1] + 1] == " "


def _attach(marks: list[_Glyph], letters: list[_Glyph]) -> None:
    """Add each mark to the letter that it is over or under. The letters are from left to right."""
    for mark in marks if letters else ():
        middle = mark.left + mark.right
        after = bisect(letters, middle, key=lambda g: g.left + g.right)
        near = letters[max(after - 2, 0) : after + 2]
        min(near, key=lambda g: max(2 * g.left - middle, middle - 2 * g.right)).text += mark.text
