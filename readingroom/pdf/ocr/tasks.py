"""The worker's tasks for OCR: drawing a page, reading the drawing, and joining the results."""

import io
import os
import re
from pathlib import Path
from typing import NoReturn

import pikepdf
from pypdfium2 import raw

from readingroom.common.checksums import Damaged, unsealed
from readingroom.pdf.cover_joining import open_original
from readingroom.pdf.images_and_text import open_pdf
from readingroom.pdf.jobs import LOST_LAYER, BadPdf

_DOTS_PER_INCH, _LONGEST_SIDE = 300, 4200
_MOVE = re.compile(rb"((?:\s+-?[\d.]+)++)\s+(Tm|Td)")


def drawing(source: Path, page: int) -> bytes:
    """A grey picture of one page, as PGM. It lacks any text that the page has already."""
    document = open_pdf(source)
    shown = document[page - 1]
    for each in shown.get_objects([raw.FPDF_PAGEOBJ_TEXT]):
        raw.FPDFTextObj_SetTextRenderMode(each, raw.FPDF_TEXTRENDERMODE_INVISIBLE)
    scale = min(_DOTS_PER_INCH / 72, _LONGEST_SIDE / max(shown.get_size()))
    out = io.BytesIO()
    shown.render(scale=scale, grayscale=True).to_pil().save(out, "PPM")
    return out.getvalue()


def recognise(source: Path, languages: str) -> NoReturn:
    """Becomes Tesseract, which writes a PDF of invisible text, and a text file, beside `source`.

    As the same process, it keeps this job's limits, and ends when the job is stopped.
    """
    options = ["-l", languages, "--dpi", str(_DOTS_PER_INCH), "-c", "textonly_pdf=1"]
    # Mode 1 turns a page that is upside down. Its own threads would only slow the other jobs.
    command = [
        "tesseract",
        str(source),
        str(source.with_suffix("")),
        *options,
        "--psm",
        "1",
        "pdf",
        "txt",
    ]
    os.execvpe(command[0], command, os.environ | {"OMP_THREAD_LIMIT": "1"})


def with_layers(source: Path, layers: list[tuple[int, str]]) -> bytes:
    """The PDF with invisible text over these pages. Each is a page's number and a layer's path."""
    original, fonts = open_original(source), None
    for number, path in layers:
        layer = pikepdf.open(io.BytesIO(_checked(Path(path))))
        text = original.copy_foreign(layer.pages[0].as_form_xobject())
        text.write(_with_level_words(text.read_bytes()))
        # Every layer has the same font, which is larger than its text.
        if fonts is None:
            fonts, _kept_open = text.Resources.Font, layer
        text.Resources.Font = fonts
        _lay_over(original.pages[number - 1], text, pikepdf.Name(f"/ReadingRoomText{number}"))
    out = io.BytesIO()
    original.save(out, deterministic_id=not original.is_encrypted, static_id=original.is_encrypted)
    return out.getvalue()


def _lay_over(page: pikepdf.Page, text: pikepdf.Object, name: pikepdf.Name) -> None:
    """Draws the text last. `add_overlay` would name it at random, so that no two copies agreed."""
    page.add_resource(text, pikepdf.Name.XObject, name)
    area = pikepdf.Rectangle(page.cropbox)
    placed = page.calc_form_xobject_placement(
        text, name, area, invert_transformations=True, allow_shrink=True, allow_expand=True
    )
    page.contents_add(b"q\n", prepend=True)
    page.contents_add(b"\nQ\n" + placed)


def _with_level_words(drawing: bytes) -> bytes:
    """Tesseract's drawing, with each word level at its own place.

    On a page that was scanned askew it slants the lines, and Poppler then takes their words apart.
    """
    matrix = pikepdf.Matrix()

    def placed(move: re.Match[bytes]) -> bytes:
        nonlocal matrix
        numbers = list(map(float, move[1].split()))
        matrix = pikepdf.Matrix(*numbers) if move[2] == b"Tm" else matrix.translated(*numbers)
        turn = map(round, (matrix.a, matrix.b, matrix.c, matrix.d))
        return b" %d %d %d %d %.3f %.3f Tm" % (*turn, matrix.e, matrix.f)

    return _MOVE.sub(placed, drawing)


def _checked(layer: Path) -> bytes:
    try:
        return unsealed(layer.read_bytes(), layer.name)
    except (Damaged, FileNotFoundError):
        raise BadPdf(LOST_LAYER) from None
