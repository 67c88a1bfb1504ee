"""A page's text as spans: stretches of one line in one font, with their places."""

import ctypes
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Any, NamedTuple

import pypdfium2 as pdfium
from pypdfium2 import raw

from readingroom.pdf.right_to_left import RIGHT_TO_LEFT

SLANTED = -1  # the `turn` of text that is far from level and from upright, such as a watermark
WIDE_GAP = 0.8  # in ems: more than a space between words, and less than one between columns
_WORD = re.compile(r"[^\s\x00\x02\ufffe]+[\x02\ufffe]?|[\x02\ufffe]")
_SUBSET = re.compile(r"^[A-Z]{6}\+")
_BOLD = re.compile(
    r"(?i:bold|black|heavy|demi|-medi|cmbx|cmb\d|sfbx|sfsx|ssbx)|[-.+a-z\dT]BI?$|-Bd"
)
_ITALIC = re.compile(r"(?i:ital|obli|cmti|cmsl|sfti|bxti)|-\w*It|[-.a-z\dTB]I$")
_FIXED = re.compile(r"(?i)mono(?!type)|courier|consol|menlo|cmtt|sftt|txtt|nimbusmon|typewriter")
_ITALIC_FLAG, _BOLD_FLAG = 1 << 6, 1 << 18


class Font(NamedTuple):
    name: str
    is_bold: bool
    is_italic: bool
    is_fixed: bool  # its letters are all of one width

    @property
    def is_recognised(self) -> bool:
        """Whether this is the font of Tesseract's text layer, whose sizes are only estimates."""
        return self.name == "GlyphLessFont"


@dataclass(slots=True)
class Span:
    """Words from one text object, with no wide gap between them, or one right-to-left letter.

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
    index: int  # of its first character, in PDFium's text page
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
    text_page = page.get_textpage()
    handle, text = text_page.raw, _characters(text_page)
    spans: list[Span] = []
    fonts: dict[bytes, Font] = {}
    box, last_object, last_end = raw.FS_RECTF(), b"", 0
    for start, end, text_object, stands_alone in _words(handle, text):
        is_same = bytes(text_object) == last_object
        size, font, turn, baseline = (
            (spans[-1].size, spans[-1].font, spans[-1].turn, spans[-1].baseline)
            if is_same
            else _style(handle, start, text_object, fonts)
        )
        raw.FPDFText_GetLooseCharBox(handle, start, box)
        left, _, right, _ = turned(box.left, box.bottom, box.right, box.top, turn)
        if end - start > 1:
            raw.FPDFText_GetLooseCharBox(handle, end - 1, box)
            right = max(right, turned(box.left, box.bottom, box.right, box.top, turn).right)
        word, is_spaced = text[start:end], start > last_end and text[start - 1] != "\n"
        if is_same and not stands_alone and -size < left - spans[-1].right < WIDE_GAP * size:
            spans[-1].text += " " * (start > last_end) + word
            spans[-1].right = right
        else:
            place = left, right, baseline
            spans.append(
                Span(word, *place, size, font, turn, number, start, text_object, is_spaced)
            )
        last_object, last_end = b"" if stands_alone else bytes(text_object), end
    text_page.close()
    return spans


def _characters(text_page: pdfium.PdfTextPage) -> str:
    """The page's text, with one character for each of PDFium's. Surrogates are left in halves."""
    count = text_page.count_chars()
    text: str = text_page.get_text_range(errors="replace") if count > 0 else ""
    if len(text) == count:
        return text
    codes = (raw.FPDFText_GetUnicode(text_page.raw, n) for n in range(count))
    return "".join(chr(code) if code <= 0x10FFFF else "\ufffd" for code in codes)


def _words(handle: Any, text: str) -> Iterator[tuple[int, int, Any, bool]]:
    """The start, end and text object of each word or part, and whether it must stand alone.

    Asking PDFium about only the ends of a word takes a third of the time of asking about it all.
    """
    object_at = raw.FPDFText_GetTextObject
    has_right_to_left = bool(RIGHT_TO_LEFT.search(text))
    for word in _WORD.finditer(text):
        start, end = word.span()
        if has_right_to_left and RIGHT_TO_LEFT.search(word[0]):
            yield from (
                (n, n + 1, each, True) for n in range(start, end) if (each := object_at(handle, n))
            )
        elif (first := object_at(handle, start)) and (
            end - start == 1 or bytes(first) == bytes(object_at(handle, end - 1))
        ):
            yield start, end, first, False
        else:
            for _, group in groupby(range(start, end), lambda n: bytes(object_at(handle, n))):
                part = list(group)
                if each := object_at(handle, part[0]):
                    yield part[0], part[-1] + 1, each, False


def _style(
    handle: Any, index: int, text_object: Any, fonts: dict[bytes, Font]
) -> tuple[float, Font, int, float]:
    """The size, font, turn and baseline of the character at this index."""
    font_handle = raw.FPDFTextObj_GetFont(text_object)
    if (font := fonts.get(bytes(font_handle))) is None:
        font = fonts[bytes(font_handle)] = _font(font_handle)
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
    return max(round(size, 1), 0.1), font, turn, baseline


def _font(handle: Any) -> Font:
    buffer = ctypes.create_string_buffer(256)
    raw.FPDFFont_GetBaseFontName(handle, buffer, len(buffer))
    name = _SUBSET.sub("", buffer.value.decode(errors="replace"))
    flags = max(raw.FPDFFont_GetFlags(handle), 0)
    is_bold = bool(_BOLD.search(name) or flags & _BOLD_FLAG)
    is_italic = bool(_ITALIC.search(name) or flags & _ITALIC_FLAG)
    return Font(name, is_bold, is_italic, bool(_FIXED.search(name)))
