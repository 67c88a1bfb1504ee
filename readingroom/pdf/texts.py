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
from readingroom.pdf.jobs import LITTLE_TEXT, MAX_TEXT, PAGE_BREAK, SOFT_HYPHEN
from readingroom.pdf.page_text import with_real_hyphens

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
    return 2 * sum(len(each) < LITTLE_TEXT for each in pages) >= len(pages)


def is_fuller(stored: Sequence[str], own: Sequence[str]) -> bool:
    """Whether a stored text has words that the PDF's own pages do not."""
    return _letters(stored) > _FULLER * _letters(own)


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
    if (own := text_of(pdf)) is None:
        return None
    for file in filter(None, (stored if stored and lacks_text(own.pages) else None, copy)):
        if (text := text_of(file)) is None:
            return None
        if file is copy or is_fuller(text.pages, own.pages):
            return file, text._replace(scanned_pages=own.scanned_pages)
    return pdf, own
