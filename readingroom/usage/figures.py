"""The figures that may be shown. A hidden work is in none, and a merged work's are its heir's.

Each process keeps every work's totals in memory, so the pages of works, authors and collections
never wait for the database.
"""

import heapq
import threading
import time
from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from operator import add
from typing import NamedTuple

from readingroom.errors import Unavailable
from readingroom.search.finder import Finder
from readingroom.usage.count_table import CountColumn, most_downloaded, summed, totals_since
from readingroom.usage.counts import ALL_WORKS, NO_COUNTS, Counts, Totals
from readingroom.usage.database import USAGE_DATABASE, UsageConnection, UsageDatabase
from readingroom.usage.owners import CountOwners, OwnerFinder
from readingroom.usage.work_totals import WorkTotals

_WAIT_SECONDS = 5
# While the index keeps changing, owners are sorted out for at most this share of the time.
_OWNERS_SHARE = 1 / 50
_Sums = dict[tuple[str, ...], Counts]


class PublicCounts(NamedTuple):
    """One state of the database, with the owners that say which of its ids may be shown."""

    connection: UsageConnection
    owners: CountOwners


class SiteOverview(NamedTuple):
    """The counts of all public works together."""

    months: dict[str, Counts]
    countries: dict[str, Counts]
    most_read: dict[str, Totals]  # by downloads, then views


class Figures:
    def __init__(self, database: UsageDatabase, finder: Finder) -> None:
        self._database, self._finder = database, finder
        self._owner_finder = OwnerFinder(finder.works.catalog)
        self._lock = threading.RLock()
        self._totals = WorkTotals({})
        self._batch: int | None = None  # the last that the totals hold
        self._owners = CountOwners("", frozenset(), {}, frozenset())
        self._next_sorting = 0.0
        self._hidden_sums: dict[tuple[CountColumn, ...], _Sums] = {}

    def totals(self, ids: Collection[str]) -> Totals | None:
        """The sums for these works, which must be public. None until the database has been read."""
        if self._batch is None:
            return None
        own, former_ids = self._totals.summed(ids), self._owners.former_ids
        fewer, more = (ids, former_ids) if len(ids) < len(former_ids) else (former_ids, ids)
        if not (heirs := [id for id in fewer if id in more]):
            return own
        inherited = self._totals.summed(id for heir in heirs for id in former_ids[heir])
        return Totals(*map(add, own, inherited))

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

    def of_site(self) -> _Sums:
        """The counts of all public works together, by month and country."""
        # The lock is kept, so that the hidden works' sums are of the same state as the rest.
        with self._locked(), self.reading() as counts:
            return self._public_sums(counts, ("month", "country"))

    def months_of_site(self) -> dict[str, Counts]:
        with self._locked(), self.reading() as counts:
            return self._by(counts, "month")

    def overview(self, most: int) -> SiteOverview:
        """The site's figures for all time, with this many of its most-read works."""
        with self._locked(), self.reading() as counts:
            months, countries = self._by(counts, "month"), self._by(counts, "country")
            return SiteOverview(months, countries, self._most_read(counts, most))

    def _by(self, counts: PublicCounts, column: CountColumn) -> dict[str, Counts]:
        return {key: each for (key,), each in self._public_sums(counts, (column,)).items()}

    def _public_sums(self, counts: PublicCounts, by: tuple[CountColumn, ...]) -> _Sums:
        """The sums over all works less the hidden ones."""
        if by not in self._hidden_sums:
            self._hidden_sums[by] = summed(counts.connection, counts.owners.hidden, by)
        sums, hidden = summed(counts.connection, [ALL_WORKS], by), self._hidden_sums[by]
        for key in sums.keys() & hidden.keys():
            sums[key] = sums[key].minus(hidden[key])
        return {key: each for key, each in sums.items() if each != NO_COUNTS}

    def _most_read(self, counts: PublicCounts, most: int) -> dict[str, Totals]:
        connection, owners = counts
        without_a_page = len(owners.hidden) + sum(map(len, owners.former_ids.values()))
        leaders = most_downloaded(connection, most + without_a_page)
        ids = [*islice((id for id in leaders if id in owners.public), most), *owners.former_ids]
        found = {id: self.totals([id]) or Totals() for id in ids}
        read = ((each.downloads, each.views, id) for id, each in found.items())
        return {id: found[id] for *figures, id in heapq.nlargest(most, read) if any(figures)}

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
            self._totals = WorkTotals(changed := totals_since(connection, 0))
        else:
            changed = totals_since(connection, self._batch)
            self._totals.update(changed)
        self._batch = batch
        if not changed.keys() <= self._owners.public:
            self._owners, self._hidden_sums = self._owners._replace(version=""), {}

    def _sort_owners(self, wait: bool) -> CountOwners:
        with self._finder.indexed_ids(wait) as index:
            if index.version != self._owners.version:
                owners = self._owner_finder.owners(index, self._totals.by_id.keys())
                if owners.hidden != self._owners.hidden:
                    self._hidden_sums = {}
                self._owners = owners
        return self._owners
