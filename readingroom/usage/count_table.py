"""Adding to the counts by work, month and country, and summing them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Literal

from readingroom.common.batches import batches
from readingroom.usage.counts import (
    ALL_TIME,
    ALL_WORKS,
    NO_COUNTS,
    CountKey,
    Counts,
    Period,
    Totals,
    sum_of,
)
from readingroom.usage.database import UsageConnection, placeholders

CountColumn = Literal["work", "month", "country"]
IDS_IN_A_QUERY = 500


def _adding(table: str, key: Sequence[str], added: Sequence[str], *replaced: str) -> str:
    columns = [*key, *added, *replaced]
    changes = [f"{each} = {table}.{each} + excluded.{each}" for each in added]
    changes += [f"{each} = excluded.{each}" for each in replaced]
    return (
        f"INSERT INTO {table} ({', '.join(columns)}) VALUES ({placeholders(columns)}) "
        f"ON CONFLICT ({', '.join(key)}) DO UPDATE SET {', '.join(changes)}"
    )


_ADD_COUNTS = _adding("usage_counts", CountKey._fields, Counts._fields)
_ADD_TOTALS = _adding("usage_totals", ["work"], Totals._fields, "batch")
_SUMS = ", ".join(f"CAST(SUM({each}) AS BIGINT)" for each in Counts._fields)


def add_counts(connection: UsageConnection, changes: Mapping[CountKey, Counts]) -> None:
    """Adds to these rows, to the sums over all works, and to each work's totals."""
    rows = sorted((key, counts) for key, counts in changes.items() if any(counts))
    if not rows:
        return
    for_all = defaultdict[tuple[str, str], list[Counts]](list)
    by_work: dict[str, Counts] = {}
    for (work, month, country), counts in rows:
        for_all[month, country].append(counts)
        by_work[work] = by_work[work].plus(counts) if work in by_work else counts
    rows += [(CountKey(ALL_WORKS, *key), sum_of(counts)) for key, counts in for_all.items()]
    connection.run_for_each(_ADD_COUNTS, (key + counts for key, counts in rows))
    batch = connection.state("batch") + 1
    totals = ((w, c.views, c.downloads, c.imported_downloads, batch) for w, c in by_work.items())
    connection.run_for_each(_ADD_TOTALS, totals)
    connection.set_state("batch", batch)


def summed(
    connection: UsageConnection,
    works: Iterable[str],
    by: Sequence[CountColumn],
    period: Period = ALL_TIME,
) -> dict[tuple[str, ...], Counts]:
    """The counts of these works in a period, summed for each value of the columns in `by`."""
    sums: dict[tuple[str, ...], Counts] = {}
    columns = ", ".join(by)
    for some in batches(works, IDS_IN_A_QUERY):
        for row in connection.run(
            f"SELECT {columns}, {_SUMS} FROM usage_counts WHERE work IN ({placeholders(some)}) "
            f"AND month BETWEEN ? AND ? GROUP BY {columns}",
            [*some, *period],
        ):
            key = row[: len(by)]
            sums[key] = sums.get(key, NO_COUNTS).plus(Counts._make(row[len(by) :]))
    return {key: counts for key, counts in sums.items() if any(counts)}


def counted_works(connection: UsageConnection, after: str = "") -> Iterator[str]:
    """The ids that have any count, hidden ones included, in order. Few are in memory at once."""
    sql = f"SELECT work FROM usage_totals WHERE work > ? ORDER BY work LIMIT {IDS_IN_A_QUERY}"
    while ids := [id for (id,) in connection.run(sql, [after])]:
        yield from ids
        after = ids[-1]


def most_downloaded(connection: UsageConnection, most: int) -> list[str]:
    """The ids with the most downloads, then views, hidden ones included."""
    sql = "SELECT work FROM usage_totals ORDER BY downloads DESC, views DESC, work DESC LIMIT ?"
    return [id for (id,) in connection.run(sql, [most])]


def totals_since(connection: UsageConnection, batch: int) -> dict[str, Totals]:
    """The totals of the works whose counts have changed after the batch with this number."""
    sql = f"SELECT work, {', '.join(Totals._fields)} FROM usage_totals WHERE batch > ?"
    return {row[0]: Totals._make(row[1:]) for row in connection.run(sql, [batch])}
