"""Reading records again, and writing those that differ into one build of the index."""

import base64
import json
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager

import tantivy

from readingroom.catalog import BATCH
from readingroom.common.batches import batches
from readingroom.errors import Unavailable
from readingroom.model.public import PublicCollection, PublicFile, PublicWork
from readingroom.model.roles import Role
from readingroom.search import documents, records
from readingroom.search.documents import Document
from readingroom.search.history import Entry, History, next_entry
from readingroom.search.location import INDEX
from readingroom.search.snapshot import Snapshot
from readingroom.services import Services
from readingroom.stores.journal import Position
from readingroom.traces import Trace, Tracer

# While the store answers one batch, we work on another.
_BATCHES_AT_ONCE = 3
# Gives a PDF's text if it is at hand, and is told whose it is.
TextSource = Callable[[str, PublicFile], str | None]


class Writer:
    def __init__(
        self,
        services: Services,
        index: tantivy.Index,
        history: History,
        position: Position | None,
        text_of: TextSource,
        promised: float,
    ) -> None:
        self._services, self._index, self._history = services, index, history
        self._position, self._text_of, self._promised = position, text_of, promised
        self._tracer, self._before = Tracer(services.catalog), Snapshot(index)
        self._is_first = not self._before.size and not history.is_filled

    def reread(self, works: Iterable[str], collections: Iterable[str]) -> None:
        """In one commit. The history goes first, so that the index never shows what it lacks."""
        changes = (
            each
            for role, ids in ((Role.COLLECTION, collections), (Role.CANDIDATE, works))
            for traces in self._traced(ids, role)
            for each in self._changes(traces, role)
        )
        if not (first := next(changes, None)):
            return self._history.commit()
        with self._writing() as writer:
            self._write(writer, *first)
            for change in changes:
                self._write(writer, *change)
            return self._history.commit()

    def _traced(self, ids: Iterable[str], role: Role) -> Iterator[list[Trace]]:
        waiting: deque[Future[list[Trace]]] = deque()
        with ThreadPoolExecutor(_BATCHES_AT_ONCE) as pool:
            for batch in batches(ids, BATCH):
                waiting.append(pool.submit(self._tracer.trace, batch, role, self._position))
                if len(waiting) > _BATCHES_AT_ONCE:
                    yield waiting.popleft().result()
            yield from (each.result() for each in waiting)

    def _changes(
        self, traces: list[Trace], role: Role
    ) -> Iterator[tuple[int | None, Document | None]]:
        """The key of a document to take out, and a document to put in."""
        is_work = role is Role.CANDIDATE
        keys = [(documents.work_key if is_work else documents.collection_key)(t.id) for t in traces]
        indexed = self._before.states(keys)
        former = self._history.entries([each.id for each in traces]) if is_work else {}
        for key, trace in zip(keys, traces, strict=True):
            stored = records.encode(trace.record) if trace.record else b""
            fingerprint, entry = documents.fingerprint(stored), None
            if is_work:
                known = former.get(trace.id)
                entry = next_entry(trace, fingerprint, known, self._promised, self._is_first)
                self._history.keep([entry] if entry and entry != known else [])
            if not (trace.exists or entry):
                yield from [(key, None)] if key in indexed else []
                continue
            document = self._bookkeeping(key, trace, role, entry, fingerprint)
            if self._completed(document, trace, stored, indexed.get(key)):
                yield key if key in indexed else None, document

    def _bookkeeping(
        self, key: int, trace: Trace, role: Role, entry: Entry | None, fingerprint: int
    ) -> Document:
        """A hidden record has a document too, to be found by what it was read from."""
        hidden = documents.HIDDEN_WORK if role is Role.CANDIDATE else documents.HIDDEN_COLLECTION
        is_followed = self._services.folder or (self._position and trace.is_synced)
        document: Document = {
            "key": key,
            "id": trace.id,
            "kind": hidden,
            "fingerprint": fingerprint,
            "reads": sorted(map(documents.reading_key, trace.reads)),
            "holds_until": trace.holds_until or documents.FOR_EVER,
            "followed": int(bool(is_followed)),
            "standing": [trace.standing.value] if trace.standing else [],
        }
        if entry:
            document |= {"kind": documents.DELETED, "within": entry.within}
            document |= {"datestamp": entry.datestamp, "added": max(entry.added, 0)}
            document["checksum"] = entry.fingerprint % documents.CHECKSUM_RANGE
        return document | {"state": documents.stable_hash(document)}

    def _completed(
        self, document: Document, trace: Trace, stored: bytes, indexed: tuple[int, int] | None
    ) -> bool:
        """Adds the record's content. False if the index has all of it already."""
        record, services, text, wanted = trace.record, self._services, None, 0
        pdf = record.primary_pdf if isinstance(record, PublicWork) else None
        if pdf and services.settings.full_text and services.files.may_have(pdf):
            wanted = documents.text_key(pdf)
            if indexed != (document["state"], wanted):
                text = self._text_of(trace.id, pdf)
            else:
                return False
        document["text_key"] = 0 if text is None else wanted
        document["text_awaited"] = int(document["text_key"] != wanted)
        if indexed == (document["state"], document["text_key"]):
            return False
        if isinstance(record, PublicWork):
            document |= documents.work_document(record, document["added"], text)
        elif isinstance(record, PublicCollection):
            document |= documents.collection_document(record)
        elif document["kind"] == documents.DELETED:
            stored = json.dumps(document["within"]).encode()
        document["record"] = base64.b64encode(stored).decode()
        return True

    def _write(self, writer: tantivy.IndexWriter, key: int | None, new: Document | None) -> None:
        if key is not None:
            writer.delete_documents_by_query(self._before.where("key", key))
        if new:
            writer.add_json(json.dumps(new))

    @contextmanager
    def _writing(self) -> Iterator[tantivy.IndexWriter]:
        try:
            writer = self._index.writer(heap_size=96_000_000, num_threads=1)
            try:
                yield writer
                writer.commit()
            finally:
                writer.wait_merging_threads()
        except ValueError as error:
            raise Unavailable(INDEX, f"it could not be written: {error}") from error
