"""Telling a scanned page from one that is blank, or has text of its own."""

import pypdfium2 as pdfium
from pypdfium2 import raw

_LEAST_COVERED = 1 / 3
# A page with no text and this many shapes has had its letters turned into outlines.
_MANY_SHAPES = 200


def is_scanned(page: pdfium.PdfPage) -> bool:
    """Whether a page that has little text is mostly a picture, which OCR has not read yet."""
    covered, shapes, has_text = 0.0, 0, False
    for each in page.get_objects():
        if each.type == raw.FPDF_PAGEOBJ_TEXT:
            if raw.FPDFTextObj_GetTextRenderMode(each) == raw.FPDF_TEXTRENDERMODE_INVISIBLE:
                return False
            has_text = True
        elif each.type == raw.FPDF_PAGEOBJ_IMAGE:
            covered += _area(each)
        else:
            shapes += 1
    width, height = page.get_size()
    return covered >= _LEAST_COVERED * width * height or (shapes >= _MANY_SHAPES and not has_text)


def _area(picture: pdfium.PdfObject) -> float:
    """The area that a picture takes on the page. The forms that it is drawn in may scale it."""
    area, part = 1.0, picture
    while part is not None:
        matrix = part.get_matrix()
        area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
        part = part.container
    return area
