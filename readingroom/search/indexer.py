"""Building and refreshing the index from the catalog."""

import json
import logging
import shutil
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import tantivy

from readingroom.access.clock import Clock
from readingroom.common.batches import batches
from readingroom.common.disk import locked, write_whole
from readingroom.errors import NotFound, Unavailable
from readingroom.model.public import PublicFile, PublicWork
from readingroom.pdf.jobs import BadPdf
from readingroom.search import documents
from readingroom.search.documents import Document
from readingroom.search.location import IndexLocation, Manifest, is_damage
from readingroom.services import Services

log = logging.getLogger(__name__)
INDEX = "The search index"
Track = Callable[[list[str]], Iterable[str]]
_CHANGES_PER_COMMIT = 2000
_RETRY_NOTICE = "It is tried again in a day, or when PDF_SECONDS or PDF_MEMORY_MB changes"


class _Entry(NamedTuple):
    fingerprint: int
    text_key: int
    datestamp: int
    added: int


class Indexer:
    """Writers take turns by a lock. Readers see whole commits, and a rebuild only when done."""

    def __init__(self, services: Services) -> None:
        self._services = services
        self.location = IndexLocation(services.settings.source_state)
        self._verified: str | None = None
        self._entries: dict[int, _Entry] = {}
        self.awaiting_text: list[str] = []  # works whose PDF is not in the index yet
        self._text_missed = False
        # Works whose PDF could not be read, with its version. None if the index keeps no such list.
        self._text_failed: dict[str, str] | None = None

    def is_outdated(self) -> bool:
        """As far as can be told at a glance. Only a folder says when it has changed."""
        manifest, stamp = self.location.manifest(), self._services.store.version
        return not manifest or stamp != manifest.source or time.time() >= manifest.holds_until

    def refresh(self, track: Track = iter) -> int:
        """Gives the number of records in the index."""
        with locked(self.location.home / "lock"):
            manifest, index = self._existing() or self._empty()
            is_new = not manifest.checksums
            if (
                manifest.source
                and self._text_failed is not None
                and not self.is_outdated()
                and not self._text_mark(manifest).exists()
            ):
                waits, failed = self._services.pdfs.text_failed_lately, self._text_failed
                self.awaiting_text = [id for id, version in failed.items() if not waits(version)]
                return len(self._entries)
            clock, stamp = Clock(), self._services.store.version
            self.awaiting_text, self._text_missed, seen = [], False, set[int]()
            recheck, self._text_failed = self._text_failed is None, {}
            try:
                changes = self._changes(track, clock, seen, is_new, recheck)
                self._write(index, changes, is_new)
                self._delete(index, self._entries.keys() - seen)
            except BaseException:
                if is_new:
                    shutil.rmtree(self.location.home / manifest.directory, ignore_errors=True)
                raise
            self._publish(replace(manifest, source=stamp, holds_until=clock.next_change))
            return len(seen)

    def _text_mark(self, manifest: Manifest) -> Path:
        """Outlives a restart, which would otherwise take the index for complete."""
        return self.location.home / manifest.directory / ".text-awaited"

    def _failures_file(self, manifest: Manifest) -> Path:
        return self.location.home / manifest.directory / ".text-failed"

    def _existing(self) -> tuple[Manifest, tantivy.Index] | None:
        manifest = self.location.manifest()
        if not manifest or manifest.layout != documents.layout(self._services.profile):
            return None
        try:
            if self._verified != manifest.directory and not self.location.is_sound(manifest):
                raise ValueError("a file differs from its checksum")
            self._verified = manifest.directory
            index = self.location.open(manifest.directory)
            self._entries = _read_entries(index)
        except BaseException as error:
            if not is_damage(error):
                raise
            log.warning("The index is damaged and will be rebuilt: %s", error)
            self.location.discard()
            return None
        self._text_failed = None
        with suppress(OSError, ValueError, TypeError):
            self._text_failed = dict(json.loads(self._failures_file(manifest).read_bytes()))
        return manifest, index

    def _empty(self) -> tuple[Manifest, tantivy.Index]:
        in_use = self.location.manifest()
        self.location.remove_builds(keep=in_use.directory if in_use else None)
        profile = self._services.profile
        directory = Path(tempfile.mkdtemp(prefix="build-", dir=self.location.home)).name
        self._entries = {}
        index = self.location.open(directory, documents.schema(profile))
        return Manifest(directory, documents.layout(profile), None, 0), index

    def _changes(
        self, track: Track, clock: Clock, seen: set[int], is_new: bool, recheck: bool
    ) -> Iterator[Document]:
        catalog, known_text = self._services.catalog, self._services.pdfs.known_full_text
        for collection in catalog.collections(catalog.collection_ids(), clock):
            document = documents.collection_document(collection)
            seen.add(document["key"])
            entry = self._entries.get(document["key"])
            if not entry or entry.fingerprint != document["fingerprint"]:
                yield document | {"added": 0}
        for work in catalog.works(track(catalog.work_ids()), clock):
            seen.add(documents.work_key(work.id))
            if change := self._changed(work, known_text, is_new, recheck):
                yield change

    def _changed(
        self,
        work: PublicWork,
        get_text: Callable[[PublicFile], str | None],
        is_new: bool = False,
        recheck: bool = False,
    ) -> Document | None:
        """`recheck` is for an index with no list of failures, which may hold them as empty texts."""
        entry = self._entries.get(documents.work_key(work.id))
        pdf, services = work.primary_pdf, self._services
        readable = pdf and services.settings.full_text and services.files.may_have(pdf)
        wanted = documents.text_key(work) if readable else 0
        same = entry is not None and entry.fingerprint == documents.stable_hash(work)
        if entry and same and entry.text_key == wanted and not recheck:
            return None
        text = get_text(pdf) if pdf and wanted else None
        if pdf and wanted and text is None:
            self._note_missing_text(work.id, pdf.version)
        if entry and same and entry.text_key == (0 if text is None else wanted):
            return None
        document = documents.work_document(work, text)
        # With no history, the data dates the record. After that, so does each change we see.
        if entry and same:
            document["datestamp"] = entry.datestamp
        elif is_new and work.modified:
            document["datestamp"] = max(int(work.modified), 0)
        arrived = entry.added if entry else 0 if is_new else time.time()
        return document | {"added": int(max(work.added or 0, arrived, 0))}

    def _note_missing_text(self, id: str, version: str) -> None:
        if self._text_failed is not None and self._services.pdfs.text_failed_lately(version):
            self._text_failed[id] = version
        else:
            self.awaiting_text.append(id)

    def _write(self, index: tantivy.Index, changes: Iterable[Document], is_new: bool) -> None:
        """Changes are dated as they are committed, so that no harvest falls in between."""
        for batch in [changes] if is_new else batches(changes, _CHANGES_PER_COMMIT):
            with _writing(index) as writer:
                for document in batch:
                    document.setdefault("datestamp", int(time.time()) + (not is_new))
                    if document["key"] in self._entries:
                        writer.delete_documents_by_query(_by_keys(index, [document["key"]]))
                    writer.add_json(json.dumps(document))

    def _delete(self, index: tantivy.Index, keys: set[int]) -> None:
        if keys:
            with _writing(index) as writer:
                writer.delete_documents_by_query(_by_keys(index, list(keys)))

    def _publish(self, manifest: Manifest) -> None:
        mark = self._text_mark(manifest)
        mark.touch() if self.awaiting_text or self._text_missed else mark.unlink(missing_ok=True)
        if self._text_failed is not None:
            write_whole(self._failures_file(manifest), json.dumps(self._text_failed))
        checksums = self.location.checksums(manifest.directory, manifest.checksums)
        self.location.publish(replace(manifest, checksums=checksums))
        self._verified = manifest.directory
        self.location.remove_builds(keep=manifest.directory)

    def extract_text(self, seconds: float) -> None:
        """Takes PDFs from the queue for about this long, and adds their text."""
        services, done = self._services, list[str]()
        deadline = time.monotonic() + seconds
        while self.awaiting_text and time.monotonic() < deadline and len(done) < 500:
            done.append(self.awaiting_text.pop())
            try:
                services.pdfs.full_text(services.catalog.primary_pdf(done[-1])[1])
            except NotFound:
                done.pop()
            except BadPdf as error:
                log.warning("No text for %s: %s. %s", done[-1], error, _RETRY_NOTICE)
            except Unavailable as error:
                log.warning("No text yet for %s: %s", done.pop(), error)
                self._text_missed = True
        with locked(self.location.home / "lock"):
            if existing := self._existing():
                manifest, index = existing
                if self._text_failed:
                    self._text_failed = {
                        k: v for k, v in self._text_failed.items() if k not in done
                    }
                works = services.catalog.works(done)
                changes = (self._changed(work, self._text_or_nothing) for work in works)
                self._write(index, filter(None, changes), is_new=False)
                self._publish(manifest)

    def _text_or_nothing(self, file: PublicFile) -> str | None:
        with suppress(NotFound, BadPdf):
            return self._services.pdfs.full_text(file.stored)
        return None


@contextmanager
def _writing(index: tantivy.Index) -> Iterator[tantivy.IndexWriter]:
    try:
        writer = index.writer(heap_size=96_000_000, num_threads=1)
        try:
            yield writer
            writer.commit()
        finally:
            writer.wait_merging_threads()
    except ValueError as error:
        raise Unavailable(INDEX, f"it could not be written: {error}") from error


def _by_keys(index: tantivy.Index, keys: list[int]) -> tantivy.Query:
    return tantivy.Query.term_set_query(index.schema, "key", keys)


def _read_entries(index: tantivy.Index) -> dict[int, _Entry]:
    searcher = index.searcher()
    hits = searcher.search(tantivy.Query.all_query(), max(searcher.num_docs, 1)).hits
    addresses = [address for _, address in hits]
    columns = [searcher.fast_field_values(name, addresses) for name in ("key", *_Entry._fields)]
    rows = ([int(value or 0) for value in row] for row in zip(*columns, strict=True))
    return {key: _Entry(*rest) for key, *rest in rows}
