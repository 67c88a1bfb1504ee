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


def stated_text(mark: Any, key: bytes) -> str:
    """The mark's text under this key, such as ActualText or Lang. It is empty if there is none."""
    size = ctypes.c_ulong()
    if not raw.FPDFPageObjMark_GetParamBlobValue(mark, key, None, 0, size):
        return ""
    buffer = (ctypes.c_ubyte * size.value)()
    raw.FPDFPageObjMark_GetParamBlobValue(mark, key, buffer, size.value, size)
    data = bytes(buffer)
    if data.startswith((b"\xfe\xff", b"\xff\xfe")):
        return data.decode("utf-16", "replace")
    return data.decode("utf-8-sig", "replace")


def is_artifact(mark: Any) -> bool:
    """Whether the mark says that its content is not part of the text, as a running head is not."""
    wanted = "Artifact\0".encode("utf-16-le")
    buffer, size = ctypes.create_string_buffer(len(wanted)), ctypes.c_ulong()
    raw.FPDFPageObjMark_GetName(
        mark, ctypes.cast(buffer, ctypes.POINTER(raw.FPDF_WCHAR)), len(wanted), size
    )
    return buffer.raw == wanted
