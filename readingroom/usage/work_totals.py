"""Every work's totals in memory, and their sums over sets of works."""

import threading
from collections.abc import Iterable, Mapping
from operator import itemgetter
from weakref import WeakKeyDictionary

from readingroom.usage.counts import Totals

_COLUMNS = [itemgetter(n) for n in range(len(Totals._fields))]


class WorkTotals:
    def __init__(self, by_id: dict[str, Totals]) -> None:
        self.by_id, self._lock = by_id, threading.Lock()
        self._kept = WeakKeyDictionary[frozenset[str], Totals]()

    def summed(self, ids: Iterable[str]) -> Totals:
        """The sum for these ids. A frozenset's is kept up to date for as long as the set exists."""
        if not isinstance(ids, frozenset):
            return self._summed(ids)
        with self._lock:
            if (kept := self._kept.get(ids)) is None:
                kept = self._kept[ids] = self._summed(ids)
            return kept

    def update(self, changed: Mapping[str, Totals]) -> None:
        with self._lock:
            touched = [(ids, ids.intersection(changed), kept) for ids, kept in self._kept.items()]
            before = [self._summed(some) for _, some, _ in touched]
            self.by_id.update(changed)
            for (ids, some, kept), old in zip(touched, before, strict=True):
                if some:
                    columns = zip(kept, old, self._summed(some), strict=True)
                    self._kept[ids] = Totals(*(total - was + now for total, was, now in columns))

    def _summed(self, ids: Iterable[str]) -> Totals:
        found = list(filter(None, map(self.by_id.get, ids)))
        if len(found) == 1:
            return found[0]
        return Totals(*(sum(map(column, found)) for column in _COLUMNS))
