"""Every record in one fixed order, for harvesters and sitemaps."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from tantivy import Query

from readingroom.catalog import Catalog
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.search import documents
from readingroom.search.snapshot import BY_KEY, Row, Snapshot, all_of

T = TypeVar("T")


class Record(NamedTuple):
    work: PublicWork
    datestamp: float


class WorksSummary(NamedTuple):
    total: int
    last_changed: int
    longest_id: int  # in characters, as written in a URL


@dataclass(frozen=True)
class PagedList(Generic[T]):
    """Pages go by key, so the last costs no more than the first and a refresh skips nothing."""

    _index: Snapshot
    _query: Query
    _still_public: Callable[[list[Row]], Iterable[T]]

    def total(self) -> int:
        return self._index.count(self._query)

    def page(self, first_key: int, size: int) -> tuple[list[T], int | None]:
        """Its entries, which may be none, and the first key of the next page if there is one."""
        rest = all_of(self._query, self._index.between("key", first_key))
        rows = self._index.rows(rest, BY_KEY, size + 1)
        return list(self._still_public(rows[:size])), rows[size].key if len(rows) > size else None


class Inventory:
    """Of one state of the index. A record is a public work, or one that was withdrawn."""

    def __init__(
        self,
        index: Snapshot,
        catalog: Catalog,
        current: Callable[[Sequence[Row]], list[tuple[PublicWork, Row]]],
    ) -> None:
        self._index, self._catalog, self._current = index, catalog, current
        self._records = index.where("kind", documents.WORK, documents.WITHDRAWN)

    def earliest_datestamp(self) -> int:
        return self._index.extreme(self._records, "datestamp", lowest=True)

    def datestamp(self, work_id: str) -> int | None:
        rows = self._index.rows(self._index.where("key", documents.work_key(work_id)), BY_KEY, 1)
        return rows[0].datestamp if rows else None

    def records(self, earliest: int, latest: int, collection: str | None) -> PagedList[Record]:
        """Those last changed in that period, at any depth in the collection if one is given."""

        def still_public(rows: list[Row]) -> Iterable[Record]:
            for work, row in self._current(rows):
                if not collection or collection in work.within:
                    yield Record(work, row.datestamp)

        filters = [self._records, self._index.between("datestamp", earliest, latest)]
        filters += [self._index.where("within", collection)] if collection else []
        return PagedList(self._index, all_of(*filters), still_public)

    def collections(self) -> PagedList[PublicCollection]:
        query = self._index.where("kind", documents.COLLECTION)
        return PagedList(
            self._index, query, lambda rows: self._catalog.collections(row.id for row in rows)
        )

    def works_summary(self) -> WorksSummary:
        index, works = self._index, self._index.works()
        return WorksSummary(
            index.count(works),
            index.extreme(works, "datestamp"),
            index.extreme(works, "url_length"),
        )

    def work_datestamps(self, offset: int, limit: int) -> list[tuple[str, int]]:
        """Ids and datestamps as the index has them. The works are not decided afresh."""
        rows = self._index.rows(self._index.works(), BY_KEY, limit, offset)
        return [(row.id, row.datestamp) for row in rows]
