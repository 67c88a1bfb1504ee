"""Which text stands for a PDF: its own, a stored one, or that of its copy with OCR."""

import logging
import re
from collections.abc import Callable, Sequence
from contextlib import closing
from typing import NamedTuple

from readingroom.common.textfiles import decode
from readingroom.errors import InputError
from readingroom.files.source import Content
from readingroom.model.public import PublicFile
from readingroom.pdf.jobs import MAX_TEXT, PAGE_BREAK, SOFT_HYPHEN
from readingroom.pdf.text.page_text import with_real_hyphens
from readingroom.pdf.text.stamps import pages_with_little_text

log = logging.getLogger(__name__)
# A stored text that was only copied from the PDF has about as many words.
_FULLER = 1.5
_BROKEN_WORD = re.compile(r"(?<=[^\W\d])- ?\n(?=[^\W\dA-Z])")


class FullText(NamedTuple):
    """A file's text for the index, with PAGE_BREAK between its pages."""

    whole: str = ""
    scanned_pages: int = 0

    @property
    def pages(self) -> list[str]:
        return self.whole.split(PAGE_BREAK)

    def encode(self) -> bytes:
        return f"{self.scanned_pages}\n{self.whole}".encode(errors="replace")

    @classmethod
    def decode(cls, stored: bytes) -> "FullText":
        scanned_pages, _, whole = stored.decode().partition("\n")
        return cls(whole, int(scanned_pages))


def lacks_text(pages: Sequence[str]) -> bool:
    """Whether half of a PDF's pages have no more text than a stamp. A cover may have more."""
    return 2 * len(pages_with_little_text(pages)) >= len(pages)


def takes_the_lead(stored: Sequence[str], own: Sequence[str], with_ocr: Sequence[str]) -> bool:
    """Whether a stored text is fuller than the PDF's own, and no mere scrap beside what OCR read."""
    length = _letters(stored)
    return _FULLER * _letters(own) < length and _letters(with_ocr) <= _FULLER * length


def _letters(pages: Sequence[str]) -> int:
    return sum(len(word) for page in pages for word in page.split())


def stored_text(file: PublicFile, content: Content) -> FullText:
    """The text of an ExtractedText file, as far as MAX_TEXT characters. Form feeds part its pages."""
    if not content.size:
        return FullText()
    with closing(content.open(0, min(content.size, 4 * MAX_TEXT))) as stream:
        data = b"".join(stream)
    try:
        text = decode(data, file.id, file.charset or "cp1252")
    except InputError as error:
        log.warning("The stored text is not used: %s", error)
        return FullText()
    if text.startswith(("%PDF", "<?xml")):
        log.warning("The stored text %s is not used, since it is not plain text", file.id)
        return FullText()
    # Tesseract and pdftotext end the last page with a form feed too.
    pages = _BROKEN_WORD.sub(SOFT_HYPHEN, text[:MAX_TEXT].rstrip()).split(PAGE_BREAK)
    return FullText(PAGE_BREAK.join(with_real_hyphens(pages)))


def best_text(
    pdf: PublicFile,
    stored: PublicFile | None,
    copy: PublicFile | None,
    text_of: Callable[[PublicFile], FullText | None],
) -> tuple[PublicFile, FullText] | None:
    """The file whose text is searched, and that text. None if `text_of` lacks one that is needed.

    The count of scanned pages is always that of the PDF itself.
    """
    own = text_of(pdf)
    read = own and (text_of(copy) if copy else own)
    if own is None or read is None:
        return None
    if stored and lacks_text(own.pages):
        if (text := text_of(stored)) is None:
            return None
        if takes_the_lead(text.pages, own.pages, read.pages):
            return stored, FullText(text.whole, own.scanned_pages)
    return copy or pdf, FullText(read.whole, own.scanned_pages)
