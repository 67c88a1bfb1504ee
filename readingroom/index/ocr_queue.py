"""The queue of works whose PDF has scanned pages that OCR has not read yet."""

import logging
from collections.abc import Callable

from readingroom.errors import NotFound, Unavailable
from readingroom.index import documents, records
from readingroom.index.snapshot import Snapshot
from readingroom.pdf.jobs import BadPdf
from readingroom.pdf.ocr.languages import installed_languages, languages_for, wanted_languages
from readingroom.pdf.ocr.reader import OcrReader
from readingroom.pdf.ocr.results import OcrProgress
from readingroom.services import Services

log = logging.getLogger(__name__)


class OcrQueue:
    def __init__(self, services: Services) -> None:
        self._services, self._reader = services, OcrReader(services.pdfs)
        self._waiting: dict[str, str] = {}  # each work's id, and the languages to read it in
        self._warnings: set[str] = set()

    def __len__(self) -> int:
        return len(self._waiting)

    def add_from(self, index: Snapshot) -> list[str]:
        """Queues the scans. Gives the ids of those that are read, but indexed without their text."""
        if (installed := installed_languages()) is None:
            self._warn_once("OCR is on, but the program tesseract cannot be run. Install it.")
            return []
        outdated = []
        for row in index.every_row(index.between("scanned_pages", 1)):
            work = records.decode_work(row.record, self._services.profile)
            if not (pdf := work.primary_pdf):
                continue
            languages = languages_for(work, installed)
            for name in set(wanted_languages(work)) - installed:
                self._warn_once(f"Tesseract lacks the language {name}. Run `readingroom check`.")
            if languages and self._reader.is_due(pdf.stored, languages):
                self._waiting[work.id] = languages
            elif copy := self._services.pdfs.ocr.copy_of(pdf):
                sources = filter(None, (copy, work.stored_text))
                if row.text_key not in map(documents.text_key, sources):
                    outdated.append(work.id)
        return outdated

    def _warn_once(self, message: str) -> None:
        if message not in self._warnings:
            self._warnings.add(message)
            log.warning(message)

    def advance(self, must_pause: Callable[[], bool], report: Callable[[str], None]) -> list[str]:
        """Reads pages until `must_pause` says so. Gives the ids of the works that it finished."""
        done: list[str] = []
        while self._waiting and not must_pause():
            id, languages = next(iter(self._waiting.items()))
            progress = self._advance(id, languages, must_pause)
            if not progress or not progress.to_go:
                del self._waiting[id]
            if progress:
                done += [] if progress.to_go else [id]
                read = f"{len(progress.read):,} of {progress.pages:,} pages of {id}"
                report(f"OCR has read {read}. PDFs to go: {len(self):,}")
        return done

    def _advance(
        self, id: str, languages: str, must_pause: Callable[[], bool]
    ) -> OcrProgress | None:
        """The progress on one work, or None if it must wait until it is queued again."""
        try:
            # It is decided afresh at each step, so that a work which was closed is read no further.
            _, file = self._services.catalog.primary_pdf(id)
            pdf = self._services.pdfs.content(file)
            progress = self._reader.advance(file, pdf, languages, must_pause)
        except NotFound:
            return None
        except (BadPdf, Unavailable, OSError) as error:
            self._warn_once(f"No OCR yet for {id}: {error}")
            return None
        for page, why in [] if progress.to_go else sorted(progress.failed):
            log.warning(
                "No OCR for page %d of %s: %s. It is tried again in a day, or at a restart",
                page,
                id,
                why,
            )
        return progress
