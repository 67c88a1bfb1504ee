"""The glyphs of a page, with their letters and places, gathered from PDFium's characters."""

import ctypes
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import pypdfium2 as pdfium
from pypdfium2 import raw

from readingroom.pdf.text import right_to_left
from readingroom.pdf.text.content_marks import address, marks_of, stated_text

_LIGATURES = {right_to_left.plain_letters(chr(code)) for code in range(0xFB1D, 0xFEFD)}
_DIRECTION_MARKS = "\u200e\u200f\u061c\u202a\u202b\u202c\u202d\u202e"
Point = tuple[float, float]


@dataclass(slots=True)
class PlacedGlyph:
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


@lru_cache(maxsize=4096)
def has_only_marks(text: str) -> bool:
    return bool(text) and all(unicodedata.category(each) in ("Mn", "Zs") for each in text)


@lru_cache(maxsize=4096)
def without_surrogates(text: str) -> str:
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def stated_glyphs(page: pdfium.PdfPage) -> dict[int, tuple[str, list[Any]]]:
    """For each text object whose letters are stated as ActualText, those and all that draw them."""
    groups: dict[int, tuple[str, list[Any]]] = {}
    found = {}
    for n in range(raw.FPDFPage_CountObjects(page)):
        drawn = raw.FPDFPage_GetObject(page, n)
        for mark in marks_of(drawn):
            if text := stated_text(mark, b"ActualText"):
                found[address(drawn)] = groups.setdefault(address(mark), (text, []))
                found[address(drawn)][1].append(drawn)
    return found


def glyphs_of(
    text_page: pdfium.PdfTextPage,
    whole: str,
    indexes: range,
    stated: dict[int, tuple[str, list[Any]]],
) -> Iterator[PlacedGlyph]:
    handle, box, matrix = text_page.raw, raw.FS_RECTF(), raw.FS_MATRIX()
    for drawn, origins in _by_object(handle, whole, indexes).items():
        first = next(iter(origins.values()))[0]
        raw.FPDFText_GetMatrix(handle, first, matrix)
        size = abs(raw.FPDFText_GetFontSize(handle, first)) * math.hypot(matrix.c, matrix.d)
        glyphs = []
        for origin, together in origins.items():
            text = without_surrogates("".join(whole[n] for n in together))
            raw.FPDFText_GetLooseCharBox(handle, together[0], box)
            corners = [(box.left, box.bottom), (box.right, box.top)]
            if drawn in stated:
                text, (origin, corners) = stated[drawn][0], _extent(stated[drawn][1])
            elif has_only_marks(text.strip()):
                left, bottom, right, top = text_page.get_charbox(together[0])
                corners = [(left, bottom), (right, top)]
            edges = [_upright(matrix, *each)[0] for each in corners]
            (x, y), is_raw = _upright(matrix, *origin), drawn not in stated
            glyphs.append(PlacedGlyph(text, together, x, min(edges), max(edges), y, size, is_raw))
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


def _as_one(glyphs: list[PlacedGlyph]) -> PlacedGlyph:
    """A word of mirrored text as one glyph. OCR programs draw it so, in reading order."""
    read = sorted(glyphs, key=lambda each: -each.right)
    text, indexes = "".join(g.text for g in read), [n for g in read for n in g.indexes]
    shown = [each for each in read if each.text != " "] or read
    left = shown[-1].left
    return replace(shown[0], text=text, indexes=indexes, origin=left, left=left, is_raw=False)


def with_ligatures_mended(glyphs: list[PlacedGlyph]) -> Iterator[PlacedGlyph]:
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
