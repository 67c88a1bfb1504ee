"""The worker's tasks that only read: page sizes, page images and text."""

import io
import json
import re
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image

from readingroom.pdf.jobs import LOCKED, BadPdf

DOTS_PER_POINT = 200 / 72
MAX_SIDE = 4000
MAX_PAGES = 10_000
MAX_TEXT = 1_000_000
_REFERENCES = re.compile(
    r"^\W*(?:[\dIVX]+\W+)?(?:list of |selected |notes and )?"
    r"(?:r ?eferences?(?: cited| list| and notes)?|b ?ibliograph(?:y|ie)|(?:works|literature) cited"
    r"|bibliograf[ií]a|refer[eê]ncias|références|literatur(?:verzeichnis)?"
    r"|(?:список )?литератур[аы]|βιβλιογραφία|参考文献)[\W\d]*$",
    re.IGNORECASE | re.MULTILINE,
)


def preload() -> None:
    """What every job would otherwise do for itself."""
    Image.preinit()


def open_pdf(source: Path) -> pdfium.PdfDocument:
    try:
        document = pdfium.PdfDocument(source)
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower():
            raise BadPdf(LOCKED) from error
        raise
    if not 0 < len(document) <= MAX_PAGES:
        raise BadPdf(f"it has no pages, or more than {MAX_PAGES}")
    return document


def _pixels(points: tuple[float, float], longest: int) -> tuple[int, int]:
    width, height = points
    scale = min(DOTS_PER_POINT, longest / max(width, height))
    return max(1, round(width * scale)), max(1, round(height * scale))


def sizes(source: Path) -> bytes:
    document = open_pdf(source)
    pages = [_pixels(document.get_page_size(n), MAX_SIDE) for n in range(len(document))]
    return json.dumps(pages).encode()


def image(source: Path, page: int, longest: int = MAX_SIDE) -> bytes:
    document = open_pdf(source)
    document.init_forms()
    points = document.get_page_size(page - 1)
    size = _pixels(points, longest)
    scale = max(size) / max(points)
    picture = document[page - 1].render(scale=scale, rev_byteorder=True).to_pil()  # RGB
    if abs(picture.width - size[0]) > 1 or abs(picture.height - size[1]) > 1:
        picture = picture.resize(size)
    elif picture.size != size:
        picture = picture.crop((0, 0, *size))
    out = io.BytesIO()
    picture.save(out, "JPEG", quality=90)
    return out.getvalue()


def text(source: Path) -> bytes:
    pages: list[str] = []
    room, has_references = MAX_TEXT, False
    for page in open_pdf(source):
        # PDFium marks a hyphen that only breaks a line with one of these.
        found = re.sub("[\x02\ufffe](?:\r\n)?", "", page.get_textpage().get_text_range())
        found = found.replace("\r\n", "\n").encode(errors="replace").decode()
        page.close()
        has_references = has_references or bool(_REFERENCES.search(found))
        pages.append(found[:room])
        room -= len(pages[-1])
    return json.dumps([pages[0], "\n".join(pages), has_references, len(pages)]).encode()
