"""The marks that a page's content puts around what it draws, as PDFium gives them."""

import ctypes
from typing import Any

from pypdfium2 import raw


def address(handle: Any) -> int:
    """A number that is the same for every handle of one PDFium object, and 0 for none."""
    return ctypes.addressof(handle.contents) if handle else 0


def marks_of(drawn: Any) -> list[Any]:
    """The marks around a page object, from the outermost."""
    return [raw.FPDFPageObj_GetMark(drawn, n) for n in range(raw.FPDFPageObj_CountMarks(drawn))]


def actual_text(mark: Any) -> str:
    """The text that the mark gives in place of its glyphs, if any."""
    size = ctypes.c_ulong()
    if not raw.FPDFPageObjMark_GetParamBlobValue(mark, b"ActualText", None, 0, size):
        return ""
    buffer = (ctypes.c_ubyte * size.value)()
    raw.FPDFPageObjMark_GetParamBlobValue(mark, b"ActualText", buffer, size.value, size)
    data = bytes(buffer)
    if data.startswith((b"\xfe\xff", b"\xff\xfe")):
        return data.decode("utf-16", "replace")
    return data.decode("utf-8-sig", "replace")
