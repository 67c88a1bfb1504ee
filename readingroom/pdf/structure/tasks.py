"""The worker's task that reads a PDF's text with its structure."""

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import pypdfium2 as pdfium

from readingroom.pdf.images_and_text import open_pdf
from readingroom.pdf.structure import layout, tagged
from readingroom.pdf.structure.wording import CAPTION
from readingroom.values.structured_text import (
    HEADINGS,
    OutlineItem,
    StructuredText,
    TextPart,
    letters_of,
)

_MOST_BOOKMARKS, _DEEPEST_BOOKMARK = 2000, 3
_FEWEST_HEADINGS, _LONGEST_HEADING = 3, 160
_SECTION_SIGN = re.compile(r"^S(?=\d)")  # TeX's § may be given as this letter.


def structure(source: Path) -> bytes:
    """A `StructuredText` as JSON: by the PDF's tags, or else by its layout."""
    pdf = open_pdf(source)
    found = tagged.blocks_of(source, pdf)
    bookmarks = list(islice(_bookmarks(pdf), _MOST_BOOKMARKS))
    # Many authors only make their headings bold, so the tags call them paragraphs.
    if not found or sum(each.tag in HEADINGS for each in found.blocks) < _FEWEST_HEADINGS:
        guessed = layout.blocks_of(pdf)
        found = _with_headings_of(guessed, found) if found else guessed
        found = _with_headings_named_by(bookmarks, found)
    return found._replace(bookmarks=bookmarks).to_json()


def _with_headings_named_by(bookmarks: list[OutlineItem], found: StructuredText) -> StructuredText:
    """The structure, with a heading in place of each paragraph that a bookmark names on its page."""

    def name(text: str) -> str:
        return letters_of(_SECTION_SIGN.sub("", text))

    blocks, places = list(found.blocks), dict[tuple[int, str], int]()
    for n, block in enumerate(blocks):
        if len(text := block.text) <= _LONGEST_HEADING and (run := next(block.runs(), None)):
            # The last of several is taken, since a line of contents comes before its section.
            key = run.page, name(text)
            if key not in places or blocks[places[key]].tag not in HEADINGS:
                places[key] = n
    for level, title, page in bookmarks:
        at = places.get((page, name(title))) if len(name(title)) > 1 else None
        if at is not None and blocks[at].tag == "p" and not CAPTION.match(title):
            blocks[at] = blocks[at]._replace(tag=HEADINGS[level - 1])
    return found._replace(blocks=blocks)


def _with_headings_of(guessed: StructuredText, stated: StructuredText) -> StructuredText:
    """The stated structure, with a heading in place of each block that the layout shows to be one."""

    def key(block: TextPart) -> tuple[int, str]:
        return next((run.page for run in block.runs()), 0), letters_of(block.text)

    headings = {key(each): each for each in guessed.blocks if each.tag in HEADINGS}
    # A numbered heading is tagged as a list of one item.
    blocks = [headings.get(key(b), b) if b.tag in ("p", "ol", "ul") else b for b in stated.blocks]
    return stated._replace(blocks=blocks)


def _bookmarks(pdf: pdfium.PdfDocument) -> Iterator[OutlineItem]:
    for each in pdf.get_toc(max_depth=_DEEPEST_BOOKMARK):
        place = each.get_dest()
        if place and (page := place.get_index()) is not None:
            yield OutlineItem(each.level + 1, " ".join(each.get_title().split()), page + 1)
