"""The text that readers get of a work's main PDF, and what to tell them when a word is not in it."""

from contextlib import suppress
from functools import cached_property

from readingroom.formats.previews.reflow import as_document
from readingroom.pdf.jobs import MAX_TEXT, BadPdf
from readingroom.pdf.text.sources import lacks_text, takes_the_lead
from readingroom.services import Services
from readingroom.translation.language import SiteLanguage
from readingroom.values.structured_text import StructuredText


class WorkText:
    """Making it checks access as for a download. Its properties may raise BadPdf."""

    def __init__(self, services: Services, work_id: str) -> None:
        self._services, self._pdfs = services, services.pdfs
        self.work, self._file = services.catalog.primary_pdf(work_id)
        with self._pdfs.opened(self._file) as self._original:
            # The PDF with its OCR, if there is any, and the plain text of its pages.
            self.pdf = self._pdfs.ocr.with_text(self._file, self._original)
            self.pages = self._pdfs.pages(self.pdf)

    @property
    def is_from_ocr(self) -> bool:
        return self.pdf is not self._original and self._pdfs.ocr.is_read_scan(self._file)

    @property
    def is_cut(self) -> bool:
        return sum(map(len, self.pages)) >= MAX_TEXT

    @cached_property
    def stored_pages(self) -> list[str]:
        """The pages of the work's stored text. Empty unless that takes the place of the PDF's own."""
        if not self.work.stored_text or not lacks_text(own := self._pdfs.pages(self._original)):
            return []
        file = self._services.catalog.stored_text(self.work.id)
        stored = self._pdfs.stored_text(file).pages if file else []
        return stored if takes_the_lead(stored, own, self.pages) else []

    @cached_property
    def document(self) -> StructuredText:
        if stored := self.stored_pages:
            return as_document(stored)._replace(
                is_cut=sum(map(len, stored)) + len(stored) > MAX_TEXT
            )
        # Plain paragraphs are better than nothing, if finding the structure meets a limit.
        with suppress(BadPdf):
            return self._pdfs.structure(self.pdf)
        return as_document(self.pages)._replace(is_cut=self.is_cut)

    @cached_property
    def awaits_ocr(self) -> bool:
        """Whether OCR is on, and has yet to read this PDF's scanned pages."""
        return self.unread_pages > 0 and self._services.settings.ocr and self.pdf is self._original

    @cached_property
    def unread_pages(self) -> int:
        """How many pages are scans with no text, as far as the index has found out."""
        text = self._pdfs.known_full_text(self._pdfs.ocr.copy_of(self._file) or self._file)
        return text.scanned_pages if text else 0

    def limits_on_finding(self, language: SiteLanguage) -> list[str]:
        """Sentences that say why a word may be on the page images, and yet not be found."""
        _ = language.gettext
        if self.is_cut:
            return [
                language.ngettext(
                    "The PDF is too long to search whole. Only %(num)s page was.",
                    "The PDF is too long to search whole. Only %(num)s pages were.",
                    len(self.pages),
                )
            ]
        if not any(map(str.strip, self.pages)):
            said = [_("The pages are scanned pictures, with no text to search.")]
        elif self.unread_pages:
            said = [_("Some pages are scanned pictures, with no text to search.")]
        else:
            return []
        if self.stored_pages:
            return [*said, _("Their words can be found under “Read as text”.")]
        return [*said, _("They are waiting to be read by a program.")] if self.awaits_ocr else said
