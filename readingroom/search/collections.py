"""Lists of collections, each with its number of works."""

from collections.abc import Iterable, Mapping

from tantivy import Query

from readingroom.index import documents
from readingroom.index.snapshot import BY_KEY, IndexRow, all_of
from readingroom.model.public import DivisionKind, PublicCollection
from readingroom.search.arrangement import BY_PLACE, Arrangement
from readingroom.search.queries.matching_and_ranking import SearchQueries
from readingroom.search.record_loader import RecordLoader
from readingroom.search.results import CountedCollection, Window
from readingroom.search.selection import SORTS

AMONG_RESULTS = 4
_MOST_COMPARED = 10_000
_ISSUES_SHOWN = Window(1, 60)  # for each volume of a journal. The volume's own page has them all


class Collections:
    def __init__(self, loader: RecordLoader) -> None:
        self._index, self._loader = loader.index, loader
        self._all = loader.index.where("kind", documents.COLLECTION)

    def directly_in(self, parent: str, window: Window) -> tuple[list[PublicCollection], int]:
        """One page of a parent's collections, and their total. The top level's parent is TOP."""
        rows = self._rows_in(parent, window)
        found = self._loader.collections(rows)
        return found, self._index.count(self._children(parent)) - (len(rows) - len(found))

    def _children(self, parent: str) -> Query:
        return all_of(self._all, self._index.where("parent", parent))

    def _rows_in(self, parent: str, window: Window) -> list[IndexRow]:
        arrangement = Arrangement(BY_PLACE, self._index.member_order(parent))
        return arrangement.rows(self._index, self._children(parent), window)

    def below(self, parent: str, window: Window) -> tuple[list[CountedCollection], int]:
        """One page of a parent's collections, each with its number of works, and their total."""
        found, total = self.directly_in(parent, window)
        return self._with_sizes(found), total

    def issues_of(self, volumes: Iterable[PublicCollection]) -> dict[str, list[CountedCollection]]:
        """What is directly in each of these collections that is a volume, by the volume's id."""
        rows = {
            each.id: self._rows_in(each.id, _ISSUES_SHOWN)
            for each in volumes
            if each.division and each.division.kind is DivisionKind.VOLUME
        }
        # All at once, since an index that is not current has them read from the store.
        public = self._loader.collections([row for each in rows.values() for row in each])
        found = {each.id: each for each in self._with_sizes(public)}
        return {id: [found[row.id] for row in rows[id] if row.id in found] for id in rows}

    def arrangement(self, collection: PublicCollection) -> Arrangement:
        """The order of a collection's works. That of a table of contents is BY_PLACE."""
        column = BY_PLACE if self._is_table_of_contents(collection) else SORTS["newest"]
        return Arrangement(column, self._index.member_order(collection.id))

    def _is_table_of_contents(self, collection: PublicCollection) -> bool:
        """Whether it is an issue, a session, or a volume or proceedings that is not divided."""
        if not collection.division:
            return False
        is_innermost = collection.division.kind in (DivisionKind.ISSUE, DivisionKind.SESSION)
        return is_innermost or not self.directly_in(collection.id, _ISSUES_SHOWN)[0]

    def largest(self, most: int) -> list[CountedCollection]:
        """The top-level collections that have the most works."""
        index = self._index
        top = set(index.ids(index.where("parent", documents.TOP), [documents.COLLECTION]))
        sizes = index.value_counts_of_works("within", _MOST_COMPARED)
        ids = sorted(top, key=lambda id: (-sizes.get(id, 0), id))[:most]
        return self.counted({id: sizes.get(id, 0) for id in ids})

    def named(self, search: SearchQueries) -> list[CountedCollection]:
        if not search.parsed.clauses:
            return []
        query = all_of(self._all, search.matching())
        rows = self._index.rows(query, None, AMONG_RESULTS)
        return self._with_sizes(self._loader.collections(rows))

    def holding(self, works: Query, window: Window) -> tuple[list[CountedCollection], int]:
        counts = list(self._index.values_starting("within", "", works).items())
        return self.counted(dict(counts[window.offset :][: window.size])), len(counts)

    def counted(self, counts: Mapping[str, int]) -> list[CountedCollection]:
        """The collections with these ids that are still public, the largest first."""
        if not counts:
            return []
        wanted = self._index.where("key", *map(documents.collection_key, counts))
        rows = self._index.rows(all_of(self._all, wanted), BY_KEY, len(counts))
        found = (CountedCollection.of(c, counts[c.id]) for c in self._loader.collections(rows))
        return sorted(found, key=lambda each: (-each.works, each.title, each.id))

    def _with_sizes(self, collections: Iterable[PublicCollection]) -> list[CountedCollection]:
        index = self._index
        return [
            CountedCollection.of(each, index.count(index.works(index.where("within", each.id))))
            for each in collections
        ]
