"""The figures that may be shown. A hidden work is in none, and a merged work's are its heir's.

Each process keeps every work's totals in memory, so the pages of works, authors and collections
never wait for the database.
"""

import heapq
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import NamedTuple

from readingroom.errors import Unavailable
from readingroom.search.finder import Finder
from readingroom.usage.count_table import summed, totals_since
from readingroom.usage.counts import ALL_TIME, ALL_WORKS, NO_COUNTS, Counts, Period, Totals
from readingroom.usage.database import USAGE_DATABASE, UsageConnection, UsageDatabase
from readingroom.usage.owners import CountOwners, OwnerFinder

_WAIT_SECONDS = 5
# While the index keeps changing, owners are sorted out for at most this share of the time.
_OWNERS_SHARE = 1 / 50
_Sums = dict[tuple[str, ...], Counts]


class PublicCounts(NamedTuple):
    """One state of the database, with the owners that say which of its ids may be shown."""

    connection: UsageConnection
    owners: CountOwners


class Figures:
    def __init__(self, database: UsageDatabase, finder: Finder) -> None:
        self._database, self._finder = database, finder
        self._owner_finder = OwnerFinder(finder.works.catalog)
        self._lock = threading.RLock()
        self._totals: dict[str, Totals] = {}
        self._batch: int | None = None  # the last that the totals hold
        self._owners = CountOwners("", frozenset(), {}, frozenset())
        self._next_sorting = 0.0
        self._hidden_sums: _Sums | None = None

    def totals(self, ids: Iterable[str]) -> Totals | None:
        """The sums for these works, which must be public. None until the database has been read."""
        if self._batch is None:
            return None
        found = filter(None, map(self._totals.get, self._owners.with_former_ids(ids)))
        return Totals(*map(sum, zip(*found, strict=True)))

    def refresh(self) -> None:
        """Reads the totals that have changed, on any node."""
        with self._locked():
            with self._database.reading() as connection:
                self._read_totals(connection)
            if (began := time.monotonic()) >= self._next_sorting:
                with suppress(Unavailable):
                    self._sort_owners(wait=False)
                self._next_sorting = began + (time.monotonic() - began) / _OWNERS_SHARE

    @contextmanager
    def reading(self) -> Iterator[PublicCounts]:
        """The database and the index as they stand now. Raises Unavailable without either."""
        with ExitStack() as held:
            with self._locked():
                connection = held.enter_context(self._database.reading())
                self._read_totals(connection)
                owners = self._sort_owners(wait=True)
            yield PublicCounts(connection, owners)

    def of_site(self, period: Period = ALL_TIME) -> _Sums:
        """The counts of all public works together, by month and country."""
        # The lock is kept, so that the hidden works' sums are of the same state as the rest.
        with self._locked(), self.reading() as (connection, owners):
            if self._hidden_sums is None:
                self._hidden_sums = summed(connection, owners.hidden, ("month", "country"))
            sums = summed(connection, [ALL_WORKS], ("month", "country"), period)
            for key in sums.keys() & self._hidden_sums.keys():
                sums[key] = sums[key].minus(self._hidden_sums[key])
        return {key: counts for key, counts in sums.items() if counts != NO_COUNTS}

    def most_read(self, most: int) -> dict[str, Totals]:
        """The public works with the most downloads, then views, as of the last reading."""
        with self._locked():
            owners, totals = self._owners, self._totals
            found = {id: self.totals([id]) or Totals() for id in owners.former_ids}
            own = (
                (each.downloads, each.views, id)
                for id, each in totals.items()
                if id in owners.public
            )
            found = {id: totals[id] for _, _, id in heapq.nlargest(most, own)} | found
        read = [each for each in found.items() if each[1].downloads or each[1].views]
        return dict(sorted(read, key=lambda each: (-each[1].downloads, -each[1].views))[:most])

    @contextmanager
    def _locked(self) -> Iterator[None]:
        if not self._lock.acquire(timeout=_WAIT_SECONDS):
            raise Unavailable(USAGE_DATABASE, "an earlier reading has not ended")
        try:
            yield
        finally:
            self._lock.release()

    def _read_totals(self, connection: UsageConnection) -> None:
        # The lock is held from before the transaction, so a lower number means a restored backup.
        if (batch := connection.state("batch")) < (self._batch or 0) or self._batch is None:
            self._totals = changed = totals_since(connection, 0)
        else:
            changed = totals_since(connection, self._batch)
            self._totals.update(changed)
        self._batch = batch
        if not changed.keys() <= self._owners.public:
            self._owners, self._hidden_sums = self._owners._replace(version=""), None

    def _sort_owners(self, wait: bool) -> CountOwners:
        with self._finder.indexed_ids(wait) as index:
            if index.version != self._owners.version:
                owners = self._owner_finder.owners(index, self._totals.keys())
                if owners.hidden != self._owners.hidden:
                    self._hidden_sums = None
                self._owners = owners
        return self._owners
