"""The worker's tasks that only read: page sizes, page images, text, and where its words stand."""

import io
import json
import re
from collections.abc import Callable, Iterator
from contextlib import closing
from functools import cache, partial
from itertools import groupby
from pathlib import Path

import pypdfium2 as pdfium
from PIL import Image

from readingroom.pdf.jobs import LOCKED, MAX_TEXT, PAGE_BREAK, SOFT_HYPHEN, BadPdf
from readingroom.pdf.text.page_text import (
    pdfium_offsets,
    tidied,
    with_last_word_whole,
    with_real_hyphens,
)
from readingroom.pdf.text.right_to_left import RIGHT_TO_LEFT
from readingroom.pdf.text.right_to_left_page import ordered_characters
from readingroom.pdf.text.scanned_pages import is_scanned
from readingroom.pdf.text.stamps import pages_with_little_text
from readingroom.translation.language import N_

DOTS_PER_POINT = 200 / 72
MAX_SIDE = 4000
MAX_PAGES = 10_000
_MARGIN_PIXELS = 3
Rectangle = tuple[float, float, float, float]  # left, bottom, right and top, in points
_REFERENCES = re.compile(
    r"^[^\w\n]*(?:[\dIVX]+\W+)?(?:list of |selected |notes and )?"
    r"(?:r ?eferences?(?: cited| list| and notes)?|b ?ibliograph(?:y|ie)|(?:works|literature) cited"
    r"|bibliograf[ií]a|refer[eê]ncias|références|literatur(?:verzeichnis)?"
    r"|(?:список )?литератур[аы]|βιβλιογραφία|参考文献)[\W\d]*$",
    re.IGNORECASE | re.MULTILINE,
)


def preload() -> None:
    """Load the image formats once in the fork server, so that each job need not."""
    Image.preinit()


def open_pdf(source: Path) -> pdfium.PdfDocument:
    try:
        document = pdfium.PdfDocument(source)
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower():
            raise BadPdf(LOCKED) from error
        if not source.stat().st_size:
            raise BadPdf(N_("it is empty")) from error
        raise
    if not 0 < len(document) <= MAX_PAGES:
        raise BadPdf(N_("it has no pages, or more than %s") % MAX_PAGES)
    return document


def _pixels(points: tuple[float, float], longest: int) -> tuple[int, int]:
    width, height = points
    scale = min(DOTS_PER_POINT, longest / max(width, height))
    return max(1, round(width * scale)), max(1, round(height * scale))


def sizes(source: Path) -> bytes:
    """The width and height of each page's image, as JSON."""
    document = open_pdf(source)
    pages = [_pixels(document.get_page_size(n), MAX_SIDE) for n in range(len(document))]
    return json.dumps(pages).encode()


def image(source: Path, page: int, longest: int = MAX_SIDE) -> bytes:
    """A JPEG of one page, at most `longest` pixels on a side."""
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


def _page_text(
    text_page: pdfium.PdfTextPage, in_order: bool = True
) -> tuple[str, Callable[[int], int]]:
    """A page's text, and a function from a place in it to the index of PDFium's character."""
    whole = text_page.get_text_range(errors="replace")
    if in_order and RIGHT_TO_LEFT.search(whole):
        ordered = ordered_characters(text_page)
        return tidied("".join(each for each, _ in ordered)), lambda n: ordered[n][1]
    starts = cache(lambda: pdfium_offsets(whole))
    index_of = partial(pdfium.raw.FPDFText_GetCharIndexFromTextIndex, text_page)
    return tidied(whole), lambda n: index_of(starts()[n])


def _text_of(document: pdfium.PdfDocument, index: int, in_order: bool = True) -> str:
    """The text of the page at this index, or none if that is past the end."""
    if index >= len(document):
        return ""
    with closing(document[index]) as page:
        return _page_text(page.get_textpage(), in_order)[0]


def _page_texts(source: Path) -> Iterator[str]:
    document = open_pdf(source)
    found, room = _text_of(document, 0), MAX_TEXT
    for n in range(len(document)):
        # Putting right-to-left text in order is slow, and what is past the limit is not kept.
        following = _text_of(document, n + 1, in_order=room > 0)
        yield with_last_word_whole(found, following)[0]
        found, room = following, room - len(found)


def text(source: Path) -> bytes:
    """The fields of a `PdfText`, as JSON."""
    kept: list[str] = []
    room, has_references = MAX_TEXT, False
    for found in _page_texts(source):
        has_references = has_references or bool(_REFERENCES.search(found))
        kept.append(found[:room])
        room -= len(kept[-1])
    first, whole = kept[0].replace(SOFT_HYPHEN, ""), PAGE_BREAK.join(with_real_hyphens(kept))
    scanned = _scanned_among(source, pages_with_little_text(kept) if room else [])
    return json.dumps([first, whole, has_references, len(kept), scanned]).encode()


def _scanned_among(source: Path, numbers: list[int]) -> list[int]:
    document = open_pdf(source) if numbers else []
    return [number for number in numbers if is_scanned(document[number - 1])]


def pages(source: Path) -> bytes:
    """The text of each page, as far as MAX_TEXT characters in all, as JSON."""
    kept, room = [], MAX_TEXT
    for found in _page_texts(source):
        kept.append(found[:room])
        if (room := room - len(found)) <= 0:
            break
    return json.dumps(with_real_hyphens(kept)).encode()


def boxes(source: Path, spans: list[list[int]]) -> bytes:
    """A box for each line of each span, as JSON. A span is a page, a start and an end."""
    document, found = open_pdf(source), []
    for number, on_page in groupby(spans, lambda span: span[0]):
        page = document[number - 1]
        text_page = page.get_textpage()
        own, index_at = _page_text(text_page)
        added = with_last_word_whole(own, _text_of(document, number))[1]
        pixels = pdfium.PdfPosConv(page, (0, 0, *_pixels(page.get_size(), MAX_SIDE), 0))
        for _, start, end in on_page:
            places = (
                n - len(added) * (n >= added.stop) for n in range(start, end) if n not in added
            )
            lines = _lines(text_page, sorted(set(map(index_at, places)) - {-1}))
            found.append([_as_shown(pixels, each) for each in lines])
        page.close()
    return json.dumps(found).encode()


def _lines(text_page: pdfium.PdfTextPage, indexes: list[int]) -> list[Rectangle]:
    """One rectangle for each line of these characters. PDFium gives one for each change of font."""
    lines: list[Rectangle] = []
    # Words that are read together need not be together in PDFium's order.
    runs = ([n for _, n in run] for _, run in groupby(enumerate(indexes), lambda e: e[1] - e[0]))
    counts = (text_page.count_rects(run[0], len(run)) for run in runs)
    for left, bottom, right, top in (text_page.get_rect(n) for each in counts for n in range(each)):
        if lines and bottom < lines[-1][3] and top > lines[-1][1]:
            a, b, c, d = lines.pop()
            left, bottom, right, top = min(a, left), min(b, bottom), max(c, right), max(d, top)
        lines.append((left, bottom, right, top))
    return lines


def _as_shown(pixels: pdfium.PdfPosConv, rectangle: Rectangle) -> tuple[int, int, int, int]:
    """The rectangle's x, y, width and height on the page's image, with a margin."""
    xs, ys = zip(pixels.to_bitmap(*rectangle[:2]), pixels.to_bitmap(*rectangle[2:]), strict=True)
    x, y = max(min(xs) - _MARGIN_PIXELS, 0), max(min(ys) - _MARGIN_PIXELS, 0)
    return x, y, max(max(xs) + _MARGIN_PIXELS - x, 1), max(max(ys) + _MARGIN_PIXELS - y, 1)
