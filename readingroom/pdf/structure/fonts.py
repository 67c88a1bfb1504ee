"""What a font's name and flags tell of it."""

import ctypes
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from pypdfium2 import raw

_SUBSET = re.compile(r"^[A-Z]{6}\+")
_BOLD = re.compile(
    r"(?i:bold|black|heavy|demi|-medi|cmbx|cmb\d|sfbx|sfsx|ssbx)|[-.+a-z\dT]BI?$|-Bd"
)
_ITALIC = re.compile(r"(?i:ital|obli|cmti|cmsl|sfti|bxti)|-\w*It|[-.a-z\dTB]I$")
_FIXED = re.compile(r"(?i)mono(?!type)|courier|consol|menlo|cmtt|sftt|txtt|nimbusmon|typewriter")
# TeX's fonts of symbols often do not say what their glyphs mean, so PDFium gives their codes.
TEX_SYMBOLS: dict[str, Mapping[int, int | None]] = {
    "CMEX": str.maketrans("PXQYRZSTpqrsv", "∑∑∏∏∫∫⋃⋂√√√√√", "ut"),
    "CMSY": str.maketrans("0hijk", "′⟨⟩|‖"),
}
_ITALIC_FLAG, _BOLD_FLAG = 1 << 6, 1 << 18


class Font(NamedTuple):
    name: str
    is_bold: bool
    is_italic: bool
    is_fixed: bool  # its letters are all of one width
    is_recognised: bool  # it is a scan's hidden text, whose sizes are only estimates


def font_of(text_object: Any) -> Font:
    """The font of this text object of PDFium's."""
    handle = raw.FPDFTextObj_GetFont(text_object)
    buffer = ctypes.create_string_buffer(256)
    raw.FPDFFont_GetBaseFontName(handle, buffer, len(buffer))
    name = _SUBSET.sub("", buffer.value.decode(errors="replace"))
    flags = max(raw.FPDFFont_GetFlags(handle), 0)
    is_bold = bool(_BOLD.search(name) or flags & _BOLD_FLAG)
    is_italic = bool(_ITALIC.search(name) or flags & _ITALIC_FLAG)
    is_hidden = raw.FPDFTextObj_GetTextRenderMode(text_object) == raw.FPDF_TEXTRENDERMODE_INVISIBLE
    return Font(name, is_bold, is_italic, bool(_FIXED.search(name)) and not is_hidden, is_hidden)
