"""Telling a scanned page from one that is blank, or has text of its own."""

import pypdfium2 as pdfium
from pypdfium2 import raw

# The share of a page that pictures cover: beside a stamp, and where there is no text at all.
_LEAST_COVERED, _LEAST_COVERED_ALONE = 1 / 3, 1 / 20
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
    share: float = covered / (page.get_width() * page.get_height() or 1)
    if has_text:
        return share >= _LEAST_COVERED
    return share >= _LEAST_COVERED_ALONE or shapes >= _MANY_SHAPES


def _area(picture: pdfium.PdfObject) -> float:
    """The area that a picture takes on the page. The forms that it is drawn in may scale it."""
    area, part = 1.0, picture
    while part is not None:
        matrix = part.get_matrix()
        area *= abs(matrix.a * matrix.d - matrix.b * matrix.c)
        part = part.container
    return area
