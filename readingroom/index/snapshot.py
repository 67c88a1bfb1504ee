"""Queries on one committed state of the index."""

import json
import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, TypeVar, cast

import tantivy
from tantivy import DocAddress, FieldType, Occur, Order, Query

from readingroom.index import documents
from readingroom.index.location import Manifest, index_faults
from readingroom.index.records import WorkLink

T = TypeVar("T")
# Generous, since a frequency counts replaced copies, and so a work's own words seem shared.
_MOST_TRAITS = 60
# To take them all would make a search of 100,000 works ten times as slow.
_VALUES_FROM_A_SEGMENT = 2500


class IndexRow(NamedTuple):
    id: str
    record: bytes
    key: int
    datestamp: int
    fingerprint: int
    text_key: int
    followed: int  # whether the source tells of every change to it


_COLUMNS = IndexRow._fields[2:]
BY_KEY = "key"
_ROWS_AT_ONCE = 2000


def all_of(*queries: Query) -> Query:
    return Query.boolean_query([(Occur.Must, each) for each in queries])


def any_of(*queries: Query) -> Query:
    return Query.boolean_query([(Occur.Should, each) for each in queries])


class Snapshot:
    """One committed state of the index."""

    @index_faults()
    def __init__(
        self, index: tantivy.Index, manifest: Manifest | None = None, version: str = ""
    ) -> None:
        self._schema, self._searcher = index.schema, index.searcher()
        self.manifest, self.version = manifest, version
        self.size = self._searcher.num_docs
        self._memoized: dict[str, object] = {}

    @cached_property
    @index_faults()
    def checksum(self) -> int:
        """A number on which any two nodes agree if they would give a harvester the same records."""
        total = self._searcher.aggregate(Query.all_query(), {"all": {"sum": {"field": "checksum"}}})
        return int(total["all"]["value"] or 0)

    def where(self, column: str, *values: str | int) -> Query:
        """A query for the documents with any of these values. It adds nothing to the score."""
        if len(values) == 1:
            query = Query.term_query(self._schema, column, values[0], "basic")
        else:
            query = Query.term_set_query(self._schema, column, values)
        return Query.const_score_query(query, 0)

    def between(self, column: str, low: int, high: int = 2**63) -> Query:
        return Query.range_query(self._schema, column, FieldType.Unsigned, low, high)

    def works(self, *filters: Query) -> Query:
        return all_of(self.where("kind", documents.WORK), *filters)

    def phrase(self, column: str, words: Sequence[str]) -> Query:
        if len(words) > 1:
            return Query.phrase_query(self._schema, column, list(words))
        return Query.term_query(self._schema, column, words[0], "freq") if words else any_of()

    def starting(self, column: str, prefix: str) -> Query:
        return Query.fuzzy_term_query(self._schema, column, prefix, distance=0, prefix=True)

    def near(self, column: str, word: str, edits: int) -> Query:
        return Query.fuzzy_term_query(self._schema, column, word, distance=edits)

    @index_faults()
    def like(self, traits: Iterable[tuple[str, str]], commonest: int) -> Query:
        """A query that scores by the rarest of these (column, value) pairs that documents share."""
        counted = ((self._searcher.doc_freq(*trait), trait) for trait in set(traits))
        rarest = sorted(each for each in counted if 1 < each[0] <= commonest)[:_MOST_TRAITS]
        scores = ((trait, math.log(1 + self.size / count)) for count, trait in rarest)
        return any_of(*(Query.const_score_query(self.where(*trait), n) for trait, n in scores))

    @index_faults()
    def values_starting(
        self, column: str, prefix: str, among: Query | None = None, limit: int | None = None
    ) -> dict[str, int]:
        """A column's values with this prefix and their document counts, the commonest first."""
        return dict(self._searcher.terms_with_prefix(column, prefix, among, limit))

    @index_faults()
    def count(self, query: Query) -> int:
        return int(self._searcher.search(query, 1, count=True).count)  # type: ignore[attr-defined]

    @index_faults()
    def rows(self, query: Query, sort: str | None, limit: int, offset: int = 0) -> list[IndexRow]:
        """The matching rows, in the order of the `sort` column, or else the best match first."""
        if offset >= self.size:
            return []
        order = Order.Asc if sort else Order.Desc
        hits = self._searcher.search(query, limit, False, sort, offset, order).hits
        addresses = [address for _, address in hits]
        # Stored records are compressed in blocks, so they are read in the order that they lie.
        places = sorted(
            range(len(hits)), key=lambda n: (addresses[n].segment_ord, addresses[n].doc)
        )
        stored = {n: self._searcher.doc(addresses[n]) for n in places}
        return [
            IndexRow(stored[n]["id"][0], bytes(stored[n]["record"][0]), *values)
            for n, values in enumerate(self._numbers(addresses, _COLUMNS))
        ]

    def every_row(self, query: Query) -> Iterator[IndexRow]:
        """All the matching rows, by key, read a few thousand at a time."""
        remaining = query
        while rows := self.rows(remaining, BY_KEY, _ROWS_AT_ONCE):
            yield from rows
            remaining = all_of(query, self.between("key", rows[-1].key + 1))

    @index_faults()
    def keys(self, query: Query, limit: int) -> set[int]:
        """The keys of the first matching documents."""
        return {key for key, _ in self._searcher.search(query, limit, False, BY_KEY).hits}

    @index_faults()
    def stored(self, query: Query, column: str, limit: int) -> list[tuple[int, bytes]]:
        """The keys of the first documents, each with what it has stored in that column."""
        hits = self._searcher.search(query, limit, False, BY_KEY, 0, Order.Asc).hits
        return [(key, bytes(self._searcher.doc(address)[column][0])) for key, address in hits]

    @index_faults()
    def work_with_check(self, id: str) -> tuple[bytes, bytes] | None:
        """The stored record and page check of a public or withdrawn work."""
        query = self.where("key", documents.work_key(id))
        for _, address in self._searcher.search(query, 1, False).hits:
            found = self._searcher.doc(address)
            if found["id"] == [id] and (check := bytes(found["page_check"][0])):
                return bytes(found["record"][0]), check
        return None

    @index_faults()
    def member_order(self, collection: str) -> list[str]:
        """The ids that a collection puts in order. Some may be hidden, so they are only for sorting."""
        query = self.where("key", documents.collection_key(collection))
        found = (self._searcher.doc(a) for _, a in self._searcher.search(query, 1, False).hits)
        return [
            id for doc in found for each in doc["member_order"] for id in json.loads(bytes(each))
        ]

    @index_faults()
    def links(self, query: Query, limit: int) -> list[WorkLink] | None:
        """Links to the best matches. None if the source does not tell of changes to them all."""
        addresses = [address for _, address in self._searcher.search(query, limit, False).hits]
        if not all(self._searcher.fast_field_values("followed", addresses)):
            return None
        return [WorkLink(*json.loads(bytes(self._searcher.doc(a)["link"][0]))) for a in addresses]

    def _numbers(self, addresses: list[DocAddress], columns: Sequence[str]) -> list[list[int]]:
        values = [self._searcher.fast_field_values(name, addresses) for name in columns]
        return [[int(each or 0) for each in row] for row in zip(*values, strict=True)]

    @index_faults()
    def ids(self, query: Query | None, kinds: Sequence[str]) -> list[str]:
        """The ids of matching documents of these kinds, from their column, which is quickest."""
        query = all_of(self.where("kind", *kinds), *([query] if query else []))
        if not (count := self.count(query)):
            return []
        return [id for id, _ in self._searcher.search(query, count, False, "id", 0, Order.Asc).hits]

    @index_faults()
    def datestamps(self, query: Query, limit: int, offset: int) -> list[tuple[str, int]]:
        """One page of ids with their datestamps. It is cut by key, since sorting by id is slow."""
        if not (keys := self._searcher.search(query, limit, False, BY_KEY, offset, Order.Asc).hits):
            return []
        stretch = all_of(query, self.between(BY_KEY, keys[0][0], keys[-1][0]))
        dates = self._searcher.fast_field_values("datestamp", [address for _, address in keys])
        by_key = {key: int(date or 0) for (key, _), date in zip(keys, dates, strict=True)}
        ids = self.values_starting("id", "", stretch)
        return [(id, by_key[documents.work_key(id)]) for id in ids]

    @index_faults()
    def states(self, keys: Sequence[int]) -> dict[int, tuple[int, int]]:
        """The `state` and `text_key` of the documents with these keys, by key."""
        hits = self._searcher.search(self.where("key", *keys), len(keys), False).hits
        rows = self._numbers([address for _, address in hits], ["key", "state", "text_key"])
        return {key: (state, text_key) for key, state, text_key in rows}

    @index_faults()
    def value_counts(self, query: Query, columns: Mapping[str, int]) -> dict[str, dict[str, int]]:
        """The commonest values in each column, up to that many, with their exact counts."""
        request = {
            column: {"terms": {"field": column, "size": n, "segment_size": _VALUES_FROM_A_SEGMENT}}
            for column, n in columns.items()
        }
        found = self._searcher.aggregate(query, request)
        return {column: self._exact_counts(query, column, found[column]) for column in columns}

    def _exact_counts(self, query: Query, column: str, terms: dict[str, Any]) -> dict[str, int]:
        counts = {str(bucket["key"]): bucket["doc_count"] for bucket in terms["buckets"]}
        # Tantivy cuts each segment's values before it adds them up, so a count may be too low.
        if not terms.get("doc_count_error_upper_bound"):
            return counts
        exact = {value: self.count(all_of(query, self.where(column, value))) for value in counts}
        return dict(sorted(exact.items(), key=lambda each: -each[1]))

    def memoized(self, name: str, compute: Callable[[], T]) -> T:
        """The result of `compute`, kept under `name` for the life of this snapshot."""
        if name not in self._memoized:
            self._memoized[name] = compute()
        return cast(T, self._memoized[name])

    def value_counts_of_works(self, column: str, most: int) -> Mapping[str, int]:
        return self.memoized(
            f"{column} {most}", lambda: self.value_counts(self.works(), {column: most})[column]
        )

    @index_faults()
    def extreme(self, query: Query, column: str, lowest: bool = False) -> int:
        order = Order.Asc if lowest else Order.Desc
        hits = self._searcher.search(query, 1, False, column, 0, order).hits
        return int(hits[0][0] or 0) if hits else 0
