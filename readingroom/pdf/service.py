"""Images, text and covers made from PDFs, cached by the file's version. Callers check access."""

import json
import logging
import threading
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from readingroom.common.cores import usable_cores
from readingroom.common.disk import digest
from readingroom.errors import NotFound, Unavailable
from readingroom.files.local import local_content
from readingroom.files.source import Content, Elsewhere, FileSource
from readingroom.formats.cover_text import cover_text
from readingroom.model.public import PublicFile, PublicWork
from readingroom.pdf.cache import DiskCache, Make
from readingroom.pdf.covers import Covers, undated
from readingroom.pdf.inspection_result import Inspection
from readingroom.pdf.jobs import (
    LOCKED,
    LOST_LAYER,
    RETRY_FAILURE_SECONDS,
    TOO_LARGE,
    BadPdf,
    is_due_to_a_limit,
    run_job,
)
from readingroom.pdf.ocr.copies import OcrCopies
from readingroom.pdf.slots import Slots
from readingroom.pdf.text.lost_texts import LostTexts
from readingroom.pdf.text.sources import FullText, stored_text
from readingroom.pdf.unreadable import UnreadablePdfs
from readingroom.settings import Settings
from readingroom.translation.language import N_
from readingroom.values.media_types import PDF
from readingroom.values.structured_text import StructuredText

log = logging.getLogger(__name__)
PART = "PDF processing"
FORMAT = 4
MAX_PDF_BYTES = 1 << 30
THUMBNAIL_PIXELS = 440
MAX_WAITING = max(32, usable_cores())
_ELSEWHERE = N_("it is kept on another site")
# Any other failure may be temporary: a library that runs out of memory can call a PDF damaged.
_PERMANENT_FAILURES = (LOCKED, _ELSEWHERE, TOO_LARGE)
_FULL_TEXT = "paged-words"
_BACKGROUND_TASKS = ("text", "inspect", "drawing", "recognise")  # No reader waits for these.
T = TypeVar("T")


class PdfText(NamedTuple):
    """A PDF's text. `whole` has PAGE_BREAK between pages, and `pages` is their number."""

    first_page: str
    whole: str
    has_references: bool
    pages: int
    scanned_pages: list[int]  # those that OCR could read, counted from 1


class PdfService:
    """Runs PDF jobs. Raises BadPdf for a file's faults, and Unavailable for the machine's."""

    def __init__(self, settings: Settings, files: FileSource) -> None:
        self._settings, self._files = settings, files
        home = settings.state_dir.resolve() / "pdf"
        self._cache = DiskCache(home, settings.pdf_cache_mb << 20, settings.pdf_seconds * 2)
        self._slots = Slots(home / "locks", settings.pdf_seconds * 2)
        self._scope = FORMAT, settings.source_key
        self.lost_texts = LostTexts(home / "lost-texts" / settings.source_state.name)
        self.unreadable = UnreadablePdfs(home / "unreadable" / settings.source_state.name)
        self.ocr = OcrCopies(settings, self._pdf)
        self._waiting = threading.BoundedSemaphore(MAX_WAITING)
        self._covers = Covers(settings, files, self._bytes, self._pdf)

    def download(self, work: PublicWork, file: PublicFile, url: str) -> Content | Elsewhere:
        """What the file's address sends. `url` is the work's, for a cover that the site makes."""
        found = self._find(file.stored)
        if file.cover_of and isinstance(found, Content):
            return self.covered(self.ocr.with_text_if_scan(file.stored, found), work, url)
        return found

    def _find(self, file: PublicFile) -> Content | Elsewhere:
        """The file's bytes as readers get them. Every use of a stored cover copy passes here."""
        found = self._files.find(file)
        if isinstance(found, Elsewhere):
            return found
        if file.stored_cover:
            found = self._covers.current(found, file.stored_cover)
        if file.is_searchable_copy:
            return undated(self.ocr.with_text(file, found))
        return undated(found) if file.former_id else found

    def content(self, file: PublicFile) -> Content:
        """The file's bytes, ready to open. Raises BadPdf if they are kept on another site."""
        found = self._find(file)
        if isinstance(found, Elsewhere):
            raise BadPdf(_ELSEWHERE)
        return found

    @contextmanager
    def opened(self, file: PublicFile) -> Iterator[Content]:
        """The PDF's bytes, for jobs whose outcome is noted in `unreadable`."""
        try:
            yield self.content(file)
        except BadPdf as error:
            if str(error) in _PERMANENT_FAILURES:
                self.unreadable.add(file.version, str(error))
            elif not is_due_to_a_limit(str(error)):
                self._note_if_unreadable(file)
            raise
        self.unreadable.discard(file.version)

    def _note_if_unreadable(self, file: PublicFile) -> None:
        """Tries the lightest job, since another may have failed on one page alone."""
        try:
            with suppress(NotFound, Unavailable):
                self.page_sizes(self.content(file))
        except BadPdf as error:
            if not is_due_to_a_limit(str(error)):
                self.unreadable.add(file.version, str(error))

    def page_sizes(self, pdf: Content) -> list[tuple[int, int]]:
        """The width and height of each page's image, in pixels."""
        return [(w, h) for w, h in json.loads(self._bytes("sizes", pdf))]

    def page_image(self, pdf: Content, page: int) -> bytes:
        """A JPEG of one page. Pages are counted from 1."""
        return self._bytes("image", pdf, page=page)

    def thumbnail(self, pdf: Content) -> bytes:
        return self._bytes("image", pdf, page=1, longest=THUMBNAIL_PIXELS)

    def text(self, pdf: Content) -> PdfText:
        return PdfText(*json.loads(self._bytes("text", pdf)))

    def pages(self, pdf: Content) -> list[str]:
        """The text of each page, as far as MAX_TEXT characters in all."""
        return list(json.loads(self._bytes("pages", pdf)))

    def structure(self, pdf: Content) -> StructuredText:
        """The text with its headings, paragraphs, lists and tables, as far as MAX_TEXT characters."""
        return StructuredText.from_json(self._bytes("structure", pdf))

    def stored_text(self, file: PublicFile) -> FullText:
        """The text of an ExtractedText file. It is empty if its bytes cannot be had."""
        try:
            return stored_text(file, self.content(file))
        except (BadPdf, NotFound):
            log.info("The stored text %s is not used, since its bytes are not here", file.id)
            return FullText()

    def boxes(
        self, pdf: Content, spans: list[tuple[int, int, int]]
    ) -> list[list[tuple[int, int, int, int]]]:
        """For each span of text, the x, y, width and height of its lines on the page's image.

        A span is a page number, and a start and an end in that page's text. They must be in order.
        """
        found = json.loads(self._bytes("boxes", pdf, spans=spans)) if spans else []
        return [[(x, y, w, h) for x, y, w, h in each] for each in found]

    def inspection(self, pdf: Content) -> Inspection:
        return Inspection.from_json(self._bytes("inspect", pdf))

    def covered(self, pdf: Content, work: PublicWork, url: str | None) -> Content:
        """A copy of the PDF with the work's cover page in front, if it can take one."""
        return self._covers.covered(pdf, cover_text(work, url))

    def full_text(self, file: PublicFile) -> FullText:
        """The text of a PDF or a stored text, for the index. It is empty if it can never be read.

        It is cached by the version in the triples, which the index knows without asking Fedora.
        Raises BadPdf for a failure that may be temporary.
        """
        key = digest(self._scope, file.version)

        def extract(target: Path) -> None:
            with self._remembering_failure(key):
                is_pdf = file.media_type == PDF
                text = self._own_text(file, target) if is_pdf else self.stored_text(file)
            target.write_bytes(text.encode())

        with _machine_faults():
            return FullText.decode(self._cache.get(_FULL_TEXT, key, extract))

    def _own_text(self, file: PublicFile, scratch: Path) -> FullText:
        try:
            with self.opened(file) as pdf:
                self.run("text", pdf, scratch)
        except BadPdf as error:
            if str(error) not in _PERMANENT_FAILURES:
                raise
            log.info("No text for %s: %s", file.id, error)
            return FullText()
        text = PdfText(*json.loads(scratch.read_bytes()))
        return FullText(text.whole, len(text.scanned_pages))

    def known_full_text(self, file: PublicFile) -> FullText | None:
        """The file's text if it is in the cache. This never runs a job."""
        key = digest(self._scope, file.version)
        text = self._cache.peek(_FULL_TEXT, key, on_damage=lambda: self.lost_texts.add(file.id))
        return None if text is None else FullText.decode(text)

    def recent_text_failure(self, version: str) -> str | None:
        """Why `full_text` would fail at once, for the file with this version, if it would."""
        return self._recent_failure(digest(self._scope, version))

    def _bytes(self, task: str, pdf: Content, **arguments: Any) -> bytes:
        return self._result(task, pdf, arguments, self._cache.peek, self._cache.get)

    def _pdf(self, task: str, pdf: Content, **arguments: Any) -> Content:
        made = self._result(task, pdf, arguments, self._cache.peek_large, self._cache.get_large)
        # The ETag is from the bytes, so that a range never joins two different copies.
        return local_content(made.path, made.size, made.checksum)

    def _result(
        self,
        task: str,
        pdf: Content,
        arguments: dict[str, Any],
        peek: Callable[[str, str], T | None],
        get: Callable[[str, str, Make], T],
    ) -> T:
        """The task's result from the cache, where it is put first if it is missing."""
        key = digest(self._scope, pdf.etag, task, arguments)
        if (found := peek(task, key)) is not None:
            return found

        def make(target: Path) -> None:
            with self._remembering_failure(key):
                self.run(task, pdf, target, **arguments)

        if not self._waiting.acquire(blocking=False):
            raise Unavailable(PART, "too many requests are waiting")
        try:
            with _machine_faults():
                return get(task, key, make)
        finally:
            self._waiting.release()

    @contextmanager
    def _remembering_failure(self, key: str) -> Iterator[None]:
        """Record a BadPdf from the block, and repeat it for a day or until the limits change."""
        if (reason := self._recent_failure(key)) is not None:
            raise BadPdf(reason)
        try:
            yield
        except BadPdf as error:
            cause, entry = str(error), self._failure_key(key)
            self._cache.forget("failure", entry)
            if cause != LOST_LAYER:  # That page is read again at once.
                self._cache.get("failure", entry, lambda to: to.write_text(cause, "utf-8"))
            raise

    def _failure_key(self, key: str) -> str:
        return digest(key, self._settings.pdf_seconds, self._settings.pdf_memory_mb)

    def _recent_failure(self, key: str) -> str | None:
        entry = self._failure_key(key)
        with suppress(OSError):
            reason = self._cache.peek("failure", entry)
            # A note that is dated far ahead was written while the clock was wrong.
            if reason and abs(self._cache.age_seconds("failure", entry)) < RETRY_FAILURE_SECONDS:
                return reason.decode()
        return None

    def run(self, task: str, pdf: Content, target: Path, **arguments: Any) -> None:
        """Fetch the PDF if it is not on this disk, wait for a slot, and run the job."""
        if pdf.size > MAX_PDF_BYTES:
            raise BadPdf(TOO_LARGE)

        def fetch(copy: Path) -> None:
            with copy.open("wb") as out, closing(pdf.open(0, pdf.size)) as stream:
                out.writelines(stream)

        key = digest(self._scope, pdf.etag)
        source = pdf.path or self._cache.get_large("source", key, fetch).path
        job = partial(run_job, task, source, target, self._settings, **arguments)
        if task in _BACKGROUND_TASKS:
            self._slots.in_background(job)
        else:
            self._slots.for_reader(job)


@contextmanager
def _machine_faults() -> Iterator[None]:
    """Turn OSError into Unavailable: a full disk or a long queue says nothing about the PDF."""
    try:
        yield
    except OSError as error:
        raise Unavailable(PART, str(error)) from error
