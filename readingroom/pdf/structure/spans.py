"""A page's text as spans: stretches of one line in one font, with their places."""

import ctypes
import math
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from readingroom.pdf.structure.fonts import TEX_SYMBOLS, Font, font_of
from readingroom.pdf.text.right_to_left import RIGHT_TO_LEFT
from readingroom.pdf.text.right_to_left_page import ordered_characters

SLANTED = -1  # the `turn` of text that is far from level and from upright, such as a watermark
WIDE_GAP = 0.8  # in ems: more than a space between words, and less than one between columns
_WORD = re.compile(r"[^\s\x00\x02\ufffe]+[\x02\ufffe]?|[\x02\ufffe]")


@dataclass(slots=True)
class Span:
    """Words from one text object, with no wide gap between them, or one word of Arabic or Hebrew.

    Places are in points, on the page as it is when turned so that this text is level.
    They grow rightwards and downwards, and may be negative.
    """

    text: str
    left: float
    right: float
    baseline: float
    size: float
    font: Font
    turn: int  # quarter turns anticlockwise, or SLANTED
    page: int
    order: int  # in which the page's spans are given
    text_object: Any  # PDFium's handle, which is good while the page is open
    follows_space: bool


class Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


def turned(left: float, bottom: float, right: float, top: float, turn: int) -> Box:
    """A rectangle of the PDF's own space, in the space of spans that have this turn."""
    if turn <= 0:
        return Box(left, -top, right, -bottom)
    if turn == 1:
        return Box(bottom, left, top, right)
    return Box(-right, bottom, -left, top) if turn == 2 else Box(-top, -right, -bottom, -left)


def spans_of(page: pdfium.PdfPage, number: int) -> list[Span]:
    """The page's spans, in about the order in which they are drawn. `number` counts from 1."""
    spans, rotation = _spans(page, number), page.get_rotation()
    # PDFium puts lines out of order unless they are level as the page is shown.
    if (turn := main_turn(spans)) != SLANTED and turn * 90 != rotation:
        page.set_rotation(turn * 90)
        spans = _spans(page, number)
        page.set_rotation(rotation)
    return spans


def main_turn(spans: list[Span]) -> int:
    """The turn of most of the text."""
    lengths: Counter[int] = Counter()
    for span in spans:
        lengths[span.turn] += len(span.text)
    return max(lengths, key=lengths.__getitem__, default=SLANTED)


def _spans(page: pdfium.PdfPage, number: int) -> list[Span]:
    text_page = page.get_textpage()
    handle, text = text_page.raw, _characters(text_page)
    if RIGHT_TO_LEFT.search(text):
        spans = list(_ordered_spans(text_page, number))
    else:
        spans = _drawn_spans(handle, text, number)
    text_page.close()
    _estimate_sizes([span for span in spans if not span.font.name])
    return spans


def _estimate_sizes(spans: list[Span]) -> None:
    """Mend the sizes of Type 3 fonts, which have no names, and may be stated in any unit."""
    styles: dict[tuple[bytes, float], list[Span]] = {}
    for span in spans:
        font = bytes(raw.FPDFTextObj_GetFont(span.text_object))
        styles.setdefault((font, span.size), []).append(span)
    for (_, stated), group in styles.items():
        size = 2.05 * sum(s.right - s.left for s in group) / sum(len(s.text) for s in group)
        for span in group if size > 0.1 and not 0.5 < stated / size < 2 else ():
            span.size = round(size, 1)


def _ordered_spans(text_page: pdfium.PdfTextPage, number: int) -> Iterator[Span]:
    """A span for each word of a page that has right-to-left letters, in reading order."""
    handle, box, fonts = text_page.raw, raw.FS_RECTF(), dict[bytes, Font]()
    words = groupby(ordered_characters(text_page), lambda each: each[0].isspace())
    for order, (is_space, group) in enumerate(words):
        letters, indexes = zip(*group, strict=True)
        if is_space or not (text_object := raw.FPDFText_GetTextObject(handle, indexes[0])):
            continue
        size, font, turn, baseline = _style(handle, indexes[0], text_object, fonts)
        boxes = [
            turned(box.left, box.bottom, box.right, box.top, turn)
            for n in indexes
            if raw.FPDFText_GetLooseCharBox(handle, n, box)
        ]
        place = min(each.left for each in boxes), max(each.right for each in boxes), baseline
        yield Span("".join(letters), *place, size, font, turn, number, order, text_object, True)


def _drawn_spans(handle: Any, text: str, number: int) -> list[Span]:
    spans: list[Span] = []
    fonts: dict[bytes, Font] = {}
    box, last_object, last_end = raw.FS_RECTF(), b"", 0
    for start, end, text_object in _words(handle, text):
        is_same = bytes(text_object) == last_object
        size, font, turn, baseline = (
            (spans[-1].size, spans[-1].font, spans[-1].turn, spans[-1].baseline)
            if is_same
            else _style(handle, start, text_object, fonts)
        )
        raw.FPDFText_GetLooseCharBox(handle, start, box)
        left, _, right, _ = turned(box.left, box.bottom, box.right, box.top, turn)
        # Tesseract fits a word and the space after it into the word's box.
        if (last := end - 1 + (font.is_recognised and text[end : end + 1] == " ")) > start:
            raw.FPDFText_GetLooseCharBox(handle, last, box)
            right = max(right, turned(box.left, box.bottom, box.right, box.top, turn).right)
        word, is_spaced = text[start:end], start > last_end and text[start - 1] != "\n"
        if symbols := TEX_SYMBOLS.get(font.name[:4]):
            word = word.translate(symbols) or " "
        if is_same and -size < left - spans[-1].right < WIDE_GAP * size:
            spans[-1].text += " " * (start > last_end) + word
            spans[-1].right = right
        else:
            place = left, right, baseline
            spans.append(
                Span(word, *place, size, font, turn, number, start, text_object, is_spaced)
            )
        last_object, last_end = bytes(text_object), end
    return spans


def _characters(text_page: pdfium.PdfTextPage) -> str:
    """The page's text, with one character for each of PDFium's. Surrogates are left in halves."""
    count = text_page.count_chars()
    text: str = text_page.get_text_range(errors="replace") if count > 0 else ""
    if len(text) == count:
        return text
    codes = (raw.FPDFText_GetUnicode(text_page.raw, n) for n in range(count))
    return "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes)


def _words(handle: Any, text: str) -> Iterator[tuple[int, int, Any]]:
    """The start, end and text object of each word or part.

    Asking PDFium about only the ends of a word takes a third of the time of asking about it all.
    """
    object_at = raw.FPDFText_GetTextObject
    for word in _WORD.finditer(text):
        start, end = word.span()
        if (first := object_at(handle, start)) and (
            end - start == 1 or bytes(first) == bytes(object_at(handle, end - 1))
        ):
            yield start, end, first
        else:
            for _, group in groupby(range(start, end), lambda n: bytes(object_at(handle, n))):
                part = list(group)
                if each := object_at(handle, part[0]):
                    yield part[0], part[-1] + 1, each


def _style(
    handle: Any, index: int, text_object: Any, fonts: dict[bytes, Font]
) -> tuple[float, Font, int, float]:
    """The size, font, turn and baseline of the character at this index."""
    font_handle = raw.FPDFTextObj_GetFont(text_object)
    if (font := fonts.get(bytes(font_handle))) is None:
        font = fonts[bytes(font_handle)] = font_of(text_object)
    matrix, x, y = raw.FS_MATRIX(), ctypes.c_double(), ctypes.c_double()
    raw.FPDFText_GetMatrix(handle, index, matrix)
    raw.FPDFText_GetCharOrigin(handle, index, x, y)
    a, b, stated = matrix.a, matrix.b, raw.FPDFText_GetFontSize(handle, index)
    if font.is_recognised and a < 0 < matrix.d:  # Tesseract mirrors right-to-left words.
        a, b = -a, -b
    size = abs(stated * (a * matrix.d - b * matrix.c)) / (math.hypot(a, b) or 1)
    quarters = math.atan2(b, a) / (math.pi / 2) + 2 * (stated < 0)
    if not math.isfinite(size + quarters + x.value + y.value):
        return 1, font, SLANTED, 0
    turn = round(quarters) % 4 if abs(quarters - round(quarters)) < 0.15 else SLANTED
    baseline = turned(x.value, y.value, x.value, y.value, turn).top
    return max(round(size, 1 if size > 2 else 3), 0.001), font, turn, baseline
