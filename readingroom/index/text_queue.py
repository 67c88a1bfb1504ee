"""The queue of works whose PDF's text is not in the index yet."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

from readingroom.common.cores import usable_cores
from readingroom.errors import NotFound, Unavailable
from readingroom.index import records
from readingroom.index.snapshot import Snapshot
from readingroom.model.public import PublicFile
from readingroom.pdf.jobs import BadPdf
from readingroom.pdf.text.sources import FullText, best_text
from readingroom.services import Services

log = logging.getLogger(__name__)
_RETRY_NOTICE = "It is tried again in a day, or when PDF_SECONDS or PDF_MEMORY_MB changes"
_MISSING_SECONDS = 86_400
_MOST_AT_ONCE = 200


class TextQueue:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._waiting: dict[str, str] = {}  # each work's id, and the version of its PDF
        self._at_hand: dict[str, FullText] = {}  # by version. The cache may have dropped them
        self._missing: dict[str, float] = {}  # versions that had no bytes, and when
        # The versions of cover copies whose source Fedora refuses, which their record cannot know.
        self._with_refused_source: set[str] = set()

    def __len__(self) -> int:
        return len(self._waiting)

    def text_of(
        self, id: str, pdf: PublicFile, stored: PublicFile | None
    ) -> tuple[PublicFile, FullText] | None:
        """The file to index for this PDF, and its text. If that is not known, the work is queued."""
        pdfs, is_refused = self._services.pdfs, pdf.version in self._with_refused_source
        sent = pdf.without_source() if is_refused else pdf
        found = best_text(
            sent,
            stored,
            pdfs.ocr.copy_of(sent),
            lambda file: self._at_hand.get(file.version) or pdfs.known_full_text(file),
        )
        if found is None or (is_refused and sent.version not in self._at_hand):
            self._add(id, pdf.version)  # A refusal may have been lifted.
        return found

    def add_from(self, index: Snapshot) -> None:
        for row in index.every_row(index.between("text_awaited", 1)):
            if pdf := records.decode_work(row.record, self._services.profile).primary_pdf:
                self._add(row.id, pdf.version)
        # The index has the words of these, but a hit's passage is quoted from the cache.
        for file_id in self._services.pdfs.lost_texts.take():
            for work in self._services.catalog.works(
                self._services.catalog.ids_of_works_with(file_id)
            ):
                if work.primary_pdf:
                    self._add(work.id, work.primary_pdf.version)

    def _add(self, id: str, version: str) -> None:
        was_missing = self._missing.get(version, 0) > time.time() - _MISSING_SECONDS
        if not was_missing and not self._services.pdfs.recent_text_failure(version):
            self._waiting[id] = version

    @contextmanager
    def extracted(self, seconds: float) -> Iterator[list[str]]:
        """Extracts text on all cores for about this long. Yields the ids of the works it finished."""
        deadline, done = time.monotonic() + seconds, list[str]()

        def work() -> None:
            while time.monotonic() < deadline and len(done) < _MOST_AT_ONCE:
                try:
                    id, version = self._waiting.popitem()
                except KeyError:
                    return
                done.extend([id] if self._extract(id, version) else [])

        cores = usable_cores()
        try:
            with ThreadPoolExecutor(cores) as pool:
                for each in [pool.submit(work) for _ in range(cores)]:
                    each.result()
            yield done
        finally:
            self._at_hand.clear()

    def _extract(self, id: str, version: str) -> bool:
        catalog, pdfs = self._services.catalog, self._services.pdfs

        def text_of(file: PublicFile) -> FullText:
            is_refused = file is work.stored_text and catalog.stored_text(id) != file
            self._at_hand[file.version] = FullText() if is_refused else pdfs.full_text(file)
            return self._at_hand[file.version]

        try:
            work, pdf = catalog.primary_pdf(id)
            best_text(pdf, work.stored_text, pdfs.ocr.copy_of(pdf), text_of)
            self._with_refused_source.discard(version)
            if pdf.stored_cover and pdf.version != version:
                self._with_refused_source.add(version)
        except NotFound:
            self._missing[version] = time.time()
        except BadPdf as error:
            log.warning("No text for %s: %s. %s", id, error, _RETRY_NOTICE)
        except Unavailable as error:
            log.warning("No text yet for %s: %s", id, error)
        else:
            return True
        return False
