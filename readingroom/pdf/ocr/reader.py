"""Reading a PDF's scanned pages, on every core, in steps that survive a restart."""

import re
import shutil
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from readingroom.common.cores import usable_cores
from readingroom.common.disk import digest, file_checksum
from readingroom.files.local import local_content
from readingroom.files.source import Content
from readingroom.model.public import PublicFile
from readingroom.pdf.jobs import CRASHED, RETRY_FAILURE_SECONDS, BadPdf
from readingroom.pdf.ocr.results import OcrProgress
from readingroom.pdf.service import PdfService

_ABANDONED_SECONDS = 3600


class OcrReader:
    def __init__(self, pdfs: PdfService) -> None:
        self._pdfs, self._results, self._started = pdfs, pdfs.ocr.results, time.time()
        self._scratch = self._results.home / "scratch"

    def is_due(self, file: PublicFile, languages: str) -> bool:
        """Whether the file has pages to be read."""
        progress = self._progress(file, languages)
        return not progress or bool(progress.to_go)

    def _progress(self, file: PublicFile, languages: str) -> OcrProgress | None:
        """The progress on this version. Its failed pages are due again after a day or a restart."""
        found = self._results.progress(file)
        if not found or (found.version, found.languages) != (file.version, languages):
            return None
        now = time.time()
        is_recent = max(self._started, now - RETRY_FAILURE_SECONDS) <= found.begun <= now
        if found.to_go or not found.failed or is_recent:
            return found
        return found._replace(to_go=sorted(page for page, _ in found.failed), failed=[], begun=now)

    def advance(
        self, file: PublicFile, pdf: Content, languages: str, must_pause: Callable[[], bool]
    ) -> OcrProgress:
        """Reads pages until none is left or `must_pause` says so, and keeps the progress."""
        progress = self._progress(file, languages)
        if not progress or progress.etag != pdf.etag:
            text, now = self._pdfs.text(pdf), time.time()
            progress = OcrProgress(
                file.version, pdf.etag, languages, text.pages, text.scanned_pages, [], [], now
            )
        self._results.keep_progress(file, progress)
        self._clear_scratch()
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

    def _clear_scratch(self) -> None:
        """Removes the pictures that a killed process left. Another process may be using newer ones."""
        self._scratch.mkdir(parents=True, exist_ok=True)
        for each in self._scratch.iterdir():
            with suppress(OSError):
                if each.stat().st_mtime < time.time() - _ABANDONED_SECONDS:
                    shutil.rmtree(each)

    def _layer(self, pdf: Content, page: int, languages: str) -> str:
        """The name of a page's layer of text, which is made if need be. Empty if it has no words."""
        with tempfile.TemporaryDirectory(dir=self._scratch) as scratch:
            picture = Path(scratch, "page.pgm")
            self._pdfs.run("drawing", pdf, picture, page=page)
            name = digest(file_checksum(picture, "sha256"), languages)
            if (layer := self._results.layer(name)) is None:
                self._results.keep_layer(name, layer := self._recognised(picture, languages))
        return name if layer else ""

    def _recognised(self, picture: Path, languages: str) -> bytes:
        drawn = local_content(picture, picture.stat().st_size, "")
        layer = picture.with_suffix(".pdf")
        try:
            self._pdfs.run("recognise", drawn, layer, languages=languages)
        except BadPdf as error:
            if str(error) != CRASHED:
                raise
            why = (
                f"Tesseract failed, so its language {languages} is damaged or it needs more memory"
            )
            raise BadPdf(why) from None
        has_words = re.search(r"\w{3}", picture.with_suffix(".txt").read_text("utf-8", "replace"))
        return layer.read_bytes() if has_words else b""
