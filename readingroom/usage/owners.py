"""Whose counts are whose: which counted ids are public works, which were merged, and which are hidden."""

from collections.abc import Iterable, Set
from typing import NamedTuple

from readingroom.catalog import Catalog
from readingroom.common.batches import batches
from readingroom.former.targets import heir_of
from readingroom.search.indexed_ids import IndexedIds


class CountOwners(NamedTuple):
    """The counted ids, sorted by one state of the index."""

    version: str
    public: Set[str]  # every work and part that has a page, counted or not
    former_ids: dict[str, list[str]]  # by the public work that took over their addresses
    hidden: frozenset[str]  # counted, and in no public figure

    def with_former_ids(self, ids: Iterable[str]) -> list[str]:
        """These works' ids, and those of the works that were merged into them."""
        own = list(ids)
        heirs = self.former_ids.keys() & own if self.former_ids else ()
        return own + [id for heir in heirs for id in self.former_ids[heir]]


class OwnerFinder:
    def __init__(self, catalog: Catalog) -> None:
        self._catalog = catalog
        # The store is asked about an id again only when other works claim its address.
        self._heirs: dict[tuple[str, ...], str | None] = {}

    def owners(self, index: IndexedIds, counted: Set[str]) -> CountOwners:
        public = index.with_a_page()
        former_ids: dict[str, list[str]] = {}
        hidden = set(counted - public)
        for some in batches(sorted(hidden), 100):
            are_claimed = index.claiming(f"/works/{id}" for id in some)
            for id in some if are_claimed else ():
                if (heir := self._heir(index, id)) and heir in public:
                    former_ids.setdefault(heir, []).append(id)
                    hidden.remove(id)
        return CountOwners(index.version, public, former_ids, frozenset(hidden))

    def _heir(self, index: IndexedIds, id: str) -> str | None:
        if not (claimants := index.claiming([f"/works/{id}"])):
            return None
        if (key := (id, *claimants)) not in self._heirs:
            heir = heir_of(self._catalog, id)
            self._heirs[key] = heir.id if heir else None
        return self._heirs[key]
