"""The ids of public works in one state of the index, for sums. No record is read or checked."""

from collections.abc import Collection, Iterable

from readingroom.index import documents
from readingroom.index.snapshot import Snapshot, any_of
from readingroom.values.addresses import address_spellings

# Lists of at least this length are kept with the snapshot, up to so many ids in all.
_LONG_LIST, _MOST_KEPT_IDS = 500, 400_000


class IndexedIds:
    def __init__(self, index: Snapshot) -> None:
        self._index, self.version = index, index.version

    def with_a_page(self) -> frozenset[str]:
        """Every public work, and every public part of one."""
        index = self._index
        query = any_of(index.works(), index.where("traits", documents.PUBLIC_PART))
        return index.memoized(
            "ids with a page", lambda: frozenset(index.ids(query, documents.WORK_KINDS))
        )

    def within(self, collection_id: str) -> Collection[str]:
        """The public works of a collection and of those inside it, each once."""
        return self._works_with("within", collection_id)

    def by_author(self, author_id: str) -> Collection[str]:
        return self._works_with("author_id", documents.coded_author(author_id))

    def _works_with(self, column: str, value: str) -> Collection[str]:
        kept = self._index.memoized("long lists of ids", dict[tuple[str, str], frozenset[str]])
        if found := kept.get((column, value)):
            return found
        ids = self._index.ids(self._index.where(column, value), [documents.WORK])
        if len(ids) < _LONG_LIST:
            return ids
        if len(ids) + sum(map(len, list(kept.values()))) > _MOST_KEPT_IDS:
            kept.clear()
        return kept.setdefault((column, value), frozenset(ids))

    def claiming(self, paths: Iterable[str]) -> list[str]:
        """The public works that may have one of these paths as a former address."""
        keys = (documents.stable_hash(key) for p in paths for key in address_spellings(p, ()))
        return self._index.ids(self._index.where("former_addresses", *keys), [documents.WORK])
