"""The copies of scans that have OCR's text laid over their pages."""

import logging
from collections.abc import Callable
from dataclasses import replace

from readingroom.common.disk import digest
from readingroom.files.source import Content
from readingroom.model.public import PublicFile
from readingroom.pdf.jobs import LOST_LAYER, BadPdf
from readingroom.pdf.ocr.results import OcrResults
from readingroom.settings import Settings

log = logging.getLogger(__name__)


class OcrCopies:
    """`make` runs a cached job that gives a PDF. While OCR is off, no PDF has a copy."""

    def __init__(self, settings: Settings, make: Callable[..., Content]) -> None:
        self._is_on, self._make = settings.ocr, make
        self.results = OcrResults(settings.state_dir.resolve(), settings.source_key)

    def with_text(self, file: PublicFile, pdf: Content) -> Content:
        """The file's bytes with the text that OCR has read from them, or as they are if it has not."""
        progress = self.results.progress(file) if self._is_on else None
        if not progress or not progress.has_text:
            return pdf
        if progress.etag != pdf.etag:
            self.results.forget_progress(file)
            return pdf
        layers = [(page, str(self.results.layer_path(name))) for page, name in progress.layers]
        try:
            return self._make("with_layers", pdf, layers=layers)
        except BadPdf as error:
            log.warning("%s is used without its OCR: %s", file.id, error)
            if str(error) == LOST_LAYER:
                self.results.forget_progress(file)
            return pdf

    def with_text_if_scan(self, file: PublicFile, pdf: Content) -> Content:
        """The bytes for Scholar. They have OCR's text only if the PDF is mostly scanned pages."""
        return self.with_text(file, pdf) if self.is_read_scan(file) else pdf

    def copy_of(self, file: PublicFile) -> PublicFile | None:
        """The file's copy with OCR, once that is ready. Its version changes with its text."""
        file = file.stored
        progress = self.results.finished(file) if self._is_on else None
        version = progress and digest(file.version, progress.layers, progress.begun)
        return replace(file, is_searchable_copy=True, version=version) if version else None

    def is_read_scan(self, file: PublicFile) -> bool:
        """Whether the PDF is mostly scanned pages, and OCR has read them."""
        progress = self.results.finished(file) if self._is_on else None
        return bool(progress and progress.is_scan)
