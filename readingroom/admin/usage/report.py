"""`readingroom usage report`: the counts of public works, summed for each row, as CSV."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TextIO

from readingroom.admin.usage.groupings import grouping_named
from readingroom.admin.usage.report_rows import (
    BY_ID,
    FIGURES,
    MOST_READ_FIRST,
    ReportRows,
    figures_of,
)
from readingroom.catalog import BATCH, Catalog
from readingroom.common.batches import batches
from readingroom.common.spreadsheet import row_writer
from readingroom.former.targets import claimants, heir_of
from readingroom.model.public import PublicWork
from readingroom.search.finder import Finder
from readingroom.services import Services
from readingroom.usage.count_table import IDS_IN_A_QUERY, CountColumn, counted_works, summed
from readingroom.usage.counts import NO_COUNTS, Counts, Period, sum_of
from readingroom.usage.database import UsageDatabase
from readingroom.values.addresses import address_spellings
from readingroom.values.countries import country_name
from readingroom.values.dates import parse_date

_COLUMNS: dict[str, CountColumn] = {"month": "month", "country": "country"}


def month_title(month: str) -> str:
    """A month in words, such as "March 2025"."""
    return date.spelt() if (date := parse_date(month)) else month


def _country_title(code: str) -> str:
    return country_name(code) if code else "(unknown country)"


class LeftOut(NamedTuple):
    """The works that have counts in the period, and are in no row because they are not public."""

    works: int
    counts: Counts

    def __str__(self) -> str:
        return (
            f"Left out, because they are not public now. Works: {self.works:,}. "
            f"Downloads: {self.counts.downloads:,}. Views: {self.counts.views:,}. "
            f"Imported downloads: {self.counts.imported_downloads:,}."
        )


class UsageReport:
    """Reads a batch of works at a time, in short transactions, and writes only after the last."""

    def __init__(self, services: Services, by: str, period: Period) -> None:
        """Raises InputError if `by` names nothing to group by. It opens nothing."""
        self._catalog, self._records = services.catalog, Finder(services).by_id
        self._period = period
        self._column: CountColumn = _COLUMNS.get(by, "work")
        if self._column == "work":
            self._grouping = grouping_named(by, services.profile, self._records)

    def read(
        self, database: UsageDatabase, rows: ReportRows, advance: Callable[[int], None]
    ) -> LeftOut:
        """Adds all counts to the rows. `advance` is told each number of works that has been read."""
        left_out = LeftOut(0, NO_COUNTS)
        for ids in _counted_batches(database):
            owners = self._owners(ids)
            rows.add(self._shares(self._summed(database, list(owners), self._column), owners))
            hidden = self._summed(database, [id for id in ids if id not in owners], "work")
            counts = sum_of([left_out.counts, *hidden.values()])
            left_out = LeftOut(left_out.works + len(hidden), counts)
            advance(len(ids))
        return left_out

    def write(self, rows: ReportRows, out: TextIO) -> None:
        write_row = row_writer(out)
        write_row(["id", "title", *FIGURES])
        for cells in rows.in_order(BY_ID if self._column == "month" else MOST_READ_FIRST):
            write_row(cells)

    def _owners(self, ids: Sequence[str]) -> dict[str, PublicWork]:
        """For each id whose counts may be shown, its own work or the one that it was merged into."""
        owners = self._records.works(ids)
        for others in batches([id for id in ids if id not in owners], BATCH):
            owners |= _heirs(self._catalog, others)
        return owners

    def _summed(
        self, database: UsageDatabase, ids: Sequence[str], column: CountColumn
    ) -> dict[str, Counts]:
        if not ids:
            return {}
        with database.reading() as connection:
            sums = summed(connection, ids, [column], self._period)
        return {key: counts for (key,), counts in sums.items() if any(figures_of(counts))}

    def _shares(
        self, sums: dict[str, Counts], owners: dict[str, PublicWork]
    ) -> list[tuple[str, str, Counts]]:
        """What these sums add to the report, each with the id and title of its row."""
        if self._column != "work":
            title_of = month_title if self._column == "month" else _country_title
            return [(key, title_of(key), counts) for key, counts in sums.items()]
        rows = self._grouping([owners[id] for id in sums])
        return [
            (id, title, counts)
            for titles, counts in zip(rows, sums.values(), strict=True)
            for id, title in titles.items()
        ]


def _counted_batches(database: UsageDatabase) -> Iterator[list[str]]:
    """The ids that have counts. No transaction is open while a batch is being used."""
    last = ""
    while True:
        with database.reading() as connection:
            ids = list(islice(counted_works(connection, last), IDS_IN_A_QUERY))
        if not ids:
            return
        yield ids
        last = ids[-1]


def _heirs(catalog: Catalog, ids: Sequence[str]) -> dict[str, PublicWork]:
    """The public works that have taken over the addresses of any of these, by the former id."""
    keys = [key for id in ids for key in address_spellings(f"/works/{id}", ())]
    # Merges are rare, so one query usually settles a whole batch.
    if not claimants(catalog, keys):
        return {}
    heirs = ((id, heir_of(catalog, id)) for id in ids)
    return {id: heir for id, heir in heirs if heir and not (heir.withdrawal or heir.is_part)}
