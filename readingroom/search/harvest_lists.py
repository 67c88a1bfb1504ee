"""Every record in one fixed order, for harvesters and sitemaps."""

import json
import time
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar, get_args

from tantivy import Query

from readingroom.formats.aggregators.terms import is_for_openaire
from readingroom.index import documents
from readingroom.index.holds import Holds, OnHold
from readingroom.index.snapshot import BY_KEY, IndexRow, Snapshot, all_of, any_of
from readingroom.model.profile import WorkKind
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.search.collections import Collections
from readingroom.search.record_loader import RecordLoader

T = TypeVar("T")
# By how much sync's clock may be behind ours.
_CLOCK_SECONDS = 1


class HarvestRecord(NamedTuple):
    id: str
    datestamp: float
    within: tuple[str, ...]
    work: PublicWork | None  # None if it was withdrawn, deleted or made private

    @classmethod
    def of(cls, work: PublicWork, datestamp: float) -> "HarvestRecord":
        return cls(work.id, datestamp, work.within, None if work.withdrawal else work)


class WorksSummary(NamedTuple):
    total: int
    last_changed: int
    longest_id: int  # in characters, as written in a URL


@dataclass(frozen=True)
class PagedList(Generic[T]):
    """A list that is paged by key, so that a late page is cheap and a refresh skips nothing."""

    _index: Snapshot
    _query: Query
    _still_public: Callable[[list[IndexRow]], Iterable[T]]

    def total(self) -> int:
        return self._index.count(self._query)

    def page(self, first_key: int, size: int) -> tuple[list[T], int | None]:
        """A page's entries, which may be none, and the first key of the next page, if any."""
        rest = all_of(self._query, self._index.between("key", first_key))
        rows = self._index.rows(rest, BY_KEY, size + 1)
        return list(self._still_public(rows[:size])), rows[size].key if len(rows) > size else None


class HarvestLists:
    """The records in one snapshot of the index. A record is a work that is public, or once was."""

    def __init__(self, loader: RecordLoader, holds: Holds, complete_until: float) -> None:
        index = loader.index
        self._index, self._loader, self._holds = index, loader, holds
        self._records = index.where("kind", documents.WORK, documents.WITHDRAWN, documents.DELETED)
        # No change that this state lacks will be dated earlier, on any node.
        self.complete_until = max(int(min(complete_until, time.time())) - _CLOCK_SECONDS, 0)

    @property
    def checksum(self) -> int:
        return self._index.checksum

    def earliest_datestamp(self) -> int:
        return self._index.extreme(self._records, "datestamp", lowest=True)

    def record(self, id: str, work: PublicWork | None) -> HarvestRecord | None:
        """The record with this id, if any. `work` is what the catalog gives for the id now."""
        index = self._index
        kinds = any_of(self._records, index.where("kind", documents.HELD))
        rows = index.rows(all_of(kinds, index.where("key", documents.work_key(id))), BY_KEY, 1)
        if work:
            return HarvestRecord.of(work, rows[0].datestamp if rows else time.time())
        # A held work has no stored record. If its hold is over, the index will soon say so.
        if (rows and not rows[0].record) or self._holds.among([id]):
            raise OnHold("This record")
        if rows and not _is_deleted(rows[0]):
            return HarvestRecord(id, time.time(), self._loader.as_indexed(rows[0]).within, None)
        return _deleted(rows[0]) if rows else None

    def records(
        self,
        earliest: int,
        latest: int,
        collection: str | None,
        for_openaire: bool = False,
        kind: WorkKind | None = None,
    ) -> PagedList[HarvestRecord]:
        """The records last changed in a period, at any depth in the collection if one is given.

        A deleted record passes the last two conditions, since it must not tell what its work was.
        """

        def is_wanted(record: HarvestRecord) -> bool:
            is_offered = not for_openaire or not record.work or is_for_openaire(record.work)
            return is_offered and (not collection or collection in record.within)

        def still_public(rows: list[IndexRow]) -> Iterable[HarvestRecord]:
            found = self._harvest_records([row for row in rows if not _is_deleted(row)])
            found += [_deleted(row) for row in rows if _is_deleted(row)]
            keys = {row.id: row.key for row in rows}
            return filter(is_wanted, sorted(found, key=lambda each: keys[each.id]))

        in_set = [self._index.where("within", collection)] if collection else []
        self.refuse_if_held(self._index.between("datestamp", earliest), *in_set)
        filters = [self._records, self._index.between("datestamp", earliest, latest), *in_set]
        deleted = self._index.where("kind", documents.WITHDRAWN, documents.DELETED)
        for trait in filter(None, (for_openaire and documents.FOR_OPENAIRE, kind)):
            filters.append(any_of(deleted, self._index.where("traits", trait)))
        return PagedList(self._index, all_of(*filters), still_public)

    def works(self) -> PagedList[HarvestRecord]:
        """The records that are indexed as public. One that is withdrawn by now has no work."""
        self.refuse_if_held()
        return PagedList(self._index, self._index.works(), self._harvest_records)

    def identified(self, text: str) -> list[str]:
        """The ids of the works with this DOI or ISBN. They are not decided afresh."""
        key = documents.identifier_key(text)
        return (
            self._index.ids(self._index.where("identifier", key), [documents.WORK]) if key else []
        )

    def kinds(self) -> Mapping[str, WorkKind]:
        """The kind of each work that is indexed as public, by its id."""
        self.refuse_if_held()
        index = self._index

        def by_id() -> dict[str, WorkKind]:
            queries = {kind: index.where("traits", kind) for kind in get_args(WorkKind)}
            return {
                id: k for k, query in queries.items() for id in index.ids(query, [documents.WORK])
            }

        return index.memoized("kinds", by_id)

    def refuse_if_held(self, *filters: Query) -> None:
        """Raises OnHold if a held work matches, since a harvester would take it for deleted."""
        if self._index.count(all_of(self._index.where("kind", documents.HELD), *filters)):
            raise OnHold("This list")

    def _harvest_records(self, rows: list[IndexRow]) -> list[HarvestRecord]:
        works = self._loader.works(rows)
        if self._loader.has_left_out_held:
            raise OnHold("This list")
        return [HarvestRecord.of(work, row.datestamp) for work, row in works]

    def has_collection(self, id: str) -> bool:
        return bool(Collections(self._loader).counted({id: 0}))

    def collections(self) -> PagedList[PublicCollection]:
        self.refuse_if_held()
        query = self._index.where("kind", documents.COLLECTION)
        return PagedList(self._index, query, self._loader.collections)

    def works_summary(self) -> WorksSummary:
        index, works = self._index, self._index.works()

        def summary() -> WorksSummary:
            most = (index.extreme(works, column) for column in ("datestamp", "url_length"))
            return WorksSummary(index.count(works), *most)

        if not (found := index.memoized("summary", summary)).total:
            self.refuse_if_held()
        return found

    def work_datestamps(self, offset: int, limit: int) -> list[tuple[str, int]]:
        """Ids and datestamps as the index has them. The works are not decided afresh."""
        return self._index.datestamps(self._index.works(), limit, offset)


def _is_deleted(row: IndexRow) -> bool:
    return row.fingerprint == documents.NO_RECORD


def _deleted(row: IndexRow) -> HarvestRecord:
    return HarvestRecord(row.id, row.datestamp, tuple(json.loads(row.record)), None)
