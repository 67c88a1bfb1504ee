"""The worker's task that reads a PDF's text with its structure."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import pypdfium2 as pdfium

from readingroom.pdf.images_and_text import open_pdf
from readingroom.pdf.structure import layout, tagged
from readingroom.values.structured_text import OutlineItem

_MOST_BOOKMARKS, _DEEPEST_BOOKMARK = 2000, 3


def structure(source: Path) -> bytes:
    """A `StructuredText` as JSON: by the PDF's tags, or else by its layout."""
    pdf = open_pdf(source)
    found = tagged.blocks_of(source, pdf) or layout.blocks_of(pdf)
    return found._replace(bookmarks=list(islice(_bookmarks(pdf), _MOST_BOOKMARKS))).to_json()


def _bookmarks(pdf: pdfium.PdfDocument) -> Iterator[OutlineItem]:
    for each in pdf.get_toc(max_depth=_DEEPEST_BOOKMARK):
        place = each.get_dest()
        if place and (page := place.get_index()) is not None:
            yield OutlineItem(each.level + 1, " ".join(each.get_title().split()), page + 1)
