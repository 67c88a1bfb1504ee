"""The ids of public works in one state of the index, for sums. No record is read or checked."""

from collections.abc import Iterable

from readingroom.index import documents
from readingroom.index.snapshot import Snapshot, any_of
from readingroom.values.addresses import address_spellings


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

    def claiming(self, paths: Iterable[str]) -> list[str]:
        """The public works that may have one of these paths as a former address."""
        keys = (documents.stable_hash(key) for p in paths for key in address_spellings(p, ()))
        return self._index.ids(self._index.where("former_addresses", *keys), [documents.WORK])
