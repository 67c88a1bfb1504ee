"""Reading a PDF's scanned pages, on every core, in steps that survive a restart."""

import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from readingroom.common.cores import usable_cores
from readingroom.common.disk import digest, file_checksum
from readingroom.files.local import local_content
from readingroom.files.source import Content
from readingroom.model.public import PublicFile
from readingroom.pdf.jobs import RETRY_FAILURE_SECONDS, BadPdf
from readingroom.pdf.ocr.results import OcrProgress
from readingroom.pdf.service import PdfService
from readingroom.settings import Settings


class OcrReader:
    def __init__(self, settings: Settings, pdfs: PdfService) -> None:
        self._pdfs, self._results = pdfs, pdfs.ocr
        self._limits = digest(settings.pdf_seconds, settings.pdf_memory_mb)

    def is_due(self, file: PublicFile, languages: str) -> bool:
        """Whether the file has pages to be read."""
        progress = self._usable_progress(file, languages)
        return not progress or bool(progress.to_go)

    def _usable_progress(self, file: PublicFile, languages: str) -> OcrProgress | None:
        """The progress so far. None if it is of another version, or failed pages are due again."""
        found = self._results.progress(file)
        if not found or (found.version, found.languages) != (file.version, languages):
            return None
        is_recent = abs(time.time() - found.begun) < RETRY_FAILURE_SECONDS
        may_do_better = not is_recent or found.limits != self._limits
        return None if found.failed and not found.to_go and may_do_better else found

    def advance(
        self, file: PublicFile, pdf: Content, languages: str, must_pause: Callable[[], bool]
    ) -> OcrProgress:
        """Reads pages until none is left or `must_pause` says so, and keeps the progress."""
        progress = self._usable_progress(file, languages)
        if not progress or progress.etag != pdf.etag:
            text = self._pdfs.text(pdf)
            pages, is_scan = text.scanned_pages, 2 * len(text.scanned_pages) >= text.pages
            progress = OcrProgress(
                file.version, pdf.etag, languages, self._limits, is_scan, pages, [], [], time.time()
            )
            self._results.keep_progress(file, progress)
        keeping = threading.Lock()

        def read(page: int) -> None:
            if must_pause():
                return
            try:
                outcomes, outcome = progress.read, self._layer(pdf, page, languages)
            except BadPdf as error:
                outcomes, outcome = progress.failed, str(error)
            with keeping:
                outcomes.append((page, outcome))
                progress.to_go.remove(page)
                self._results.keep_progress(file, progress)

        with ThreadPoolExecutor(usable_cores()) as pool:
            list(pool.map(read, list(progress.to_go)))
        return progress

    def _layer(self, pdf: Content, page: int, languages: str) -> str:
        """The name of a page's layer of text, which is made if there is none."""
        with tempfile.TemporaryDirectory(prefix="readingroom-") as scratch:
            picture, layer = Path(scratch, "page.pgm"), Path(scratch, "page.pdf")
            self._pdfs.run("drawing", pdf, picture, page=page)
            name = digest(file_checksum(picture, "sha256"), languages)
            if not self._results.has_layer(name):
                drawn = local_content(picture, picture.stat().st_size, name)
                self._pdfs.run("recognise", drawn, layer, languages=languages)
                self._results.keep_layer(name, layer.read_bytes())
        return name
