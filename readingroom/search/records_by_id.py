"""Public records for batches of ids, with or without an index."""

from collections.abc import Callable, Collection
from contextlib import suppress

from readingroom.errors import Unavailable
from readingroom.index import documents, records
from readingroom.index.reader import IndexReader
from readingroom.index.snapshot import BY_KEY, IndexRow, all_of
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.search.record_loader import RecordLoader
from readingroom.services import Services


class RecordsById:
    """Takes stored records while the index is current, and decides all others afresh."""

    def __init__(self, services: Services, reader: IndexReader) -> None:
        self._services, self._reader = services, reader

    def works(self, ids: Collection[str]) -> dict[str, PublicWork]:
        """The public works and parts among these ids. A withdrawn work is not among them."""
        rows = self._current_rows(documents.WORK, documents.work_key, ids)
        found = {row.id: records.decode_work(row.record, self._services.profile) for row in rows}
        decided = self._services.catalog.decisions([id for id in ids if id not in found])
        found |= {work.id: work for _, _, work in decided if work and not work.withdrawal}
        return {id: found[id] for id in ids if id in found}

    def collections(self, ids: Collection[str]) -> list[PublicCollection]:
        """The public collections among these ids."""
        rows = self._current_rows(documents.COLLECTION, documents.collection_key, ids)
        found = {row.id: records.decode_collection(row.record) for row in rows}
        others = self._services.catalog.collections([id for id in ids if id not in found])
        return [*found.values(), *others]

    def _current_rows(
        self, kind: str, key_of: Callable[[str], int], ids: Collection[str]
    ) -> list[IndexRow]:
        with suppress(Unavailable), self._reader.reading(wait=False) as index:
            if ids and RecordLoader(self._services, index, self._reader).is_current:
                query = all_of(index.where("kind", kind), index.where("key", *map(key_of, ids)))
                return [row for row in index.rows(query, BY_KEY, len(ids)) if row.followed]
        return []
