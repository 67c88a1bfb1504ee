"""Reading records again, and writing those that differ into one build of the index."""

import base64
import json
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from itertools import chain, islice

import tantivy

from readingroom.catalog import BATCH
from readingroom.changes.feeds import ChangeFeed
from readingroom.changes.records import (
    RecordWithDependencies,
    next_batch_size,
    read_collections,
    read_records,
)
from readingroom.errors import Unavailable
from readingroom.index import documents, records
from readingroom.index.dating import next_entry
from readingroom.index.documents import Document
from readingroom.index.history import History, HistoryEntry
from readingroom.index.hold_decisions import HoldDecider, HoldDecisions
from readingroom.index.location import CLOCK_SLACK_SECONDS, INDEX
from readingroom.index.page_checks import encode_check
from readingroom.index.snapshot import Snapshot
from readingroom.model.namespaces import READINGROOM
from readingroom.model.public import PublicCollection, PublicFile, PublicWork
from readingroom.pdf.text.sources import FullText
from readingroom.reading.roles import Role
from readingroom.services import Services
from readingroom.values.addresses import keys_above

# While the store answers one batch, we work on another.
_BATCHES_AT_ONCE = 3
# Is told whose a PDF is, and gives it as readers get it, with its text, if that is at hand.
TextSource = Callable[[str, PublicFile, PublicFile | None], tuple[PublicFile, FullText] | None]


class BuildWriter:
    def __init__(
        self,
        services: Services,
        index: tantivy.Index,
        history: History,
        feed: ChangeFeed,
        text_of: TextSource,
        complete_until: float,
    ) -> None:
        self._services, self._index, self._history = services, index, history
        self._feed, self._text_of, self._complete_until = feed, text_of, complete_until
        self._before = Snapshot(index)
        self._is_first = not self._before.size and not history.is_filled
        self._holds = HoldDecider(services, history, feed)
        self._read_ids: set[str] = set()  # the ids of works
        self._returned: set[str] = set()  # gone when they were read, and back a moment later

    def reread(self, works: Iterable[str], collections: Iterable[str]) -> None:
        """Reads these records and writes them in one commit. The history is written first."""
        changes = (
            each
            for role, ids in self._rounds(works, collections)
            for batch in self._batches(ids, role)
            for each in self._changes(batch, role)
        )
        if first := next(changes, None):
            with self._writing() as writer:
                for old_key, document in chain([first], changes):
                    if old_key is not None:
                        writer.delete_documents_by_query(self._before.where("key", old_key))
                    if document:
                        writer.add_json(json.dumps(document))

    def _rounds(
        self, works: Iterable[str], collections: Iterable[str]
    ) -> Iterator[tuple[Role, Iterable[str]]]:
        yield Role.COLLECTION, collections
        yield Role.CANDIDATE, works
        # A hold begins for all its works at once, whichever of them was noticed first.
        yield Role.CANDIDATE, sorted(self._holds.vanished_together - self._read_ids)
        yield Role.CANDIDATE, sorted(self._returned)

    def _batches(self, ids: Iterable[str], role: Role) -> Iterator[list[RecordWithDependencies]]:
        waiting: deque[Future[list[RecordWithDependencies]]] = deque()
        with ThreadPoolExecutor(_BATCHES_AT_ONCE) as pool:
            # The first batch goes alone, since it tells how large the next should be.
            remaining, size, ahead = iter(ids), BATCH, 0
            while some := list(islice(remaining, size)):
                waiting.append(pool.submit(self._read_batch, some, role))
                if len(waiting) > ahead:
                    batch = waiting.popleft().result()
                    size, ahead = next_batch_size(batch), _BATCHES_AT_ONCE
                    yield batch
            yield from (each.result() for each in waiting)

    def _read_batch(self, ids: list[str], role: Role) -> list[RecordWithDependencies]:
        catalog = self._services.catalog
        if role is Role.COLLECTION:
            return self._feed.with_dates(read_collections(catalog, ids))
        return self._feed.with_dates(read_records(catalog, ids, role))

    def _changes(
        self, batch: list[RecordWithDependencies], role: Role
    ) -> Iterator[tuple[int | None, Document | None]]:
        """For each change, the key of the document to delete and the one to add. Either may be None."""
        is_work = role is Role.CANDIDATE
        keys = [(documents.work_key if is_work else documents.collection_key)(t.id) for t in batch]
        indexed = self._before.states(keys)
        former = self._history.entries([each.id for each in batch]) if is_work else {}
        held, returned = self._holds.decide(batch, former) if is_work else HoldDecisions({}, set())
        self._read_ids.update(each.id for each in batch if is_work)
        changed = []
        for key, read in zip(keys, batch, strict=True):
            if read.id in returned and read.id not in self._returned:
                self._returned.add(read.id)
                continue
            stored = records.encode(read.record) if read.record else b""
            fingerprint = documents.fingerprint(records.harvested_part(stored))
            known = former.get(read.id)
            entry, hold_ends = held.get(read.id, (None, None))
            if is_work and not entry:
                entry = next_entry(read, fingerprint, known, self._complete_until, self._is_first)
            changed += [entry] if entry and entry != known else []
            if not (read.exists or entry):
                yield from [(key, None)] if key in indexed else []
                continue
            document = self._bookkeeping(key, read, entry, stored, hold_ends)
            if self._add_content(document, read, stored, indexed.get(key)):
                yield key if key in indexed else None, document
        self._history.keep(changed)

    def _bookkeeping(
        self,
        key: int,
        read: RecordWithDependencies,
        entry: HistoryEntry | None,
        stored: bytes,
        hold_ends: int | None,
    ) -> Document:
        """The fields that the indexer needs. A hidden record has them too, for when it opens."""
        is_work = read.role is Role.CANDIDATE
        is_followed = read.is_synced if self._feed.is_journal else self._feed.tells_of_changes
        # Only a public record's own addresses show a volume to exist. It may be read with others'.
        iris = self._services.store.ids.to_iris(read.id) if read.record else []
        own = (each for iri in iris for each in read.triples.texts(iri, READINGROOM.formerAddress))
        addresses = read.former_addresses | keys_above(own)
        document: Document = {
            "key": key,
            "id": read.id,
            "kind": documents.HIDDEN_WORK if is_work else documents.HIDDEN_COLLECTION,
            "fingerprint": documents.fingerprint(stored),
            "page_check": _as_text(encode_check(read, stored, self._feed)),
            "former_addresses": sorted(map(documents.stable_hash, addresses)),
            "dependencies": documents.dependency_keys(read.dependencies),
            "valid_from": _valid_from(read, entry),
            "valid_until": min(read.valid_until, hold_ends or read.valid_until),
            "followed": int(is_followed),
            "standing": [read.standing.value] if read.standing else [],
        }
        if read.is_public_part:
            document["traits"] = [documents.PUBLIC_PART]
        if read.order:
            document["member_order"] = _as_text(json.dumps(read.order).encode())
        if entry:
            kind = documents.HELD if entry.held_since else documents.DELETED
            document |= {"kind": kind, "within": entry.within}
            document["history"] = _as_text(json.dumps(entry).encode())
            document |= {"datestamp": entry.datestamp, "added": max(entry.added, 0)}
            document["checksum"] = entry.fingerprint % documents.CHECKSUM_RANGE
        return document | {"state": documents.stable_hash(document)}

    def _add_content(
        self,
        document: Document,
        read: RecordWithDependencies,
        stored: bytes,
        indexed: tuple[int, int] | None,
    ) -> bool:
        """Adds the record's content to the document. False if the index has all of it already."""
        record, services, text = read.record, self._services, None
        document["text_key"] = document["text_awaited"] = document["scanned_pages"] = 0
        pdf = record.primary_pdf if isinstance(record, PublicWork) else None
        stored_text = record.stored_text if isinstance(record, PublicWork) else None
        if pdf and services.settings.full_text and services.files.may_have(pdf):
            # Once OCR has read it, a stored text may have lost the lead.
            copy = services.pdfs.ocr.copy_of(pdf)
            sources = [copy] if copy else filter(None, (stored_text, pdf))
            if any(indexed == (document["state"], documents.text_key(each)) for each in sources):
                return False
            if found := self._text_of(read.id, pdf, stored_text):
                document["text_key"] = documents.text_key(found[0])
                text, document["scanned_pages"] = found[1]
            document["text_awaited"] = int(not found)
        if indexed == (document["state"], document["text_key"]):
            return False
        if isinstance(record, PublicWork):
            document |= documents.work_document(record, document["added"], text)
            document["link"] = _as_text(json.dumps(records.WorkLink.to(record)).encode())
        elif isinstance(record, PublicCollection):
            document |= documents.collection_document(record)
        elif document["kind"] == documents.DELETED:
            stored = json.dumps(document["within"]).encode()
        document["record"] = _as_text(stored)
        return True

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


def _valid_from(read: RecordWithDependencies, entry: HistoryEntry | None) -> int:
    """The time, in milliseconds, before which an embargo has not ended or a date is yet to come."""
    dates = (entry.datestamp, entry.added, entry.held_since) if entry else ()
    return max([read.valid_from, *((each - CLOCK_SLACK_SECONDS) * 1000 for each in dates)])


def _as_text(value: bytes) -> str:
    """Bytes, as Tantivy takes them in JSON."""
    return base64.b64encode(value).decode()
