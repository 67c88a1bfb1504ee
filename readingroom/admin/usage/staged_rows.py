"""A table's rows in a scratch database, so that they can be taken by work in little memory."""

import json
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from readingroom.admin.usage.download_table import DownloadRow, lines_in_words
from readingroom.admin.usage.work_names import WorkNames
from readingroom.catalog import BATCH
from readingroom.common.batches import batches


class WorkFigures(NamedTuple):
    work: str
    names: int  # how many different ids and addresses the table has for it
    downloads: dict[str, int]  # by month


class StagedRows:
    def __init__(self, scratch: sqlite3.Connection, rows: Iterable[DownloadRow]) -> None:
        self._scratch = scratch
        scratch.execute("CREATE TABLE rows (line INTEGER PRIMARY KEY, name, first_date, counts)")
        scratch.execute("CREATE TABLE names (name PRIMARY KEY, work, host, is_taken)")
        scratch.executemany(
            "INSERT INTO rows VALUES (?, ?, ?, ?)",
            ((*row[:3], json.dumps(row.counts, separators=(",", ":"))) for row in rows),
        )
        scratch.execute("CREATE INDEX rows_by_name ON rows (name)")

    def match(self, names: WorkNames) -> dict[str, int]:
        """Finds each row's work, and returns how many names matched on each host, the most first."""
        written = (name for (name,) in self._scratch.execute("SELECT DISTINCT name FROM rows"))
        for some in batches(written, BATCH):
            found = zip(some, names.works_named(some), strict=True)
            rows = ((name, *work) for name, work in found)
            self._scratch.executemany("INSERT INTO names VALUES (?, ?, ?, 0)", rows)
        self._scratch.execute("CREATE INDEX names_by_work ON names (work)")
        hosts = "SELECT host, count(*) FROM names WHERE host != '' GROUP BY 1 ORDER BY 2 DESC, 1"
        return dict(self._scratch.execute(hosts))

    def take(self, hosts: Iterable[str]) -> int:
        """Takes the matches that are on these hosts or on none, and returns the number of works."""
        taking = "UPDATE names SET is_taken = 1 WHERE work IS NOT NULL AND host = ?"
        self._scratch.executemany(taking, ([each] for each in ("", *hosts)))
        [(works,)] = self._scratch.execute("SELECT count(DISTINCT work) FROM names WHERE is_taken")
        return int(works)

    def left_out(self) -> Iterator[str]:
        """A sentence for each name that was not taken, in the order of the table."""
        first_line = "SELECT min(line) FROM rows WHERE rows.name = names.name"
        names = f"SELECT name, work, host FROM names WHERE NOT is_taken ORDER BY ({first_line})"
        for name, work, host in self._scratch.execute(names):
            lines = self._scratch.execute("SELECT line FROM rows WHERE name = ? ORDER BY 1", [name])
            why = f"{name[:300]!r} matches no work." if name else "No work is named."
            if work:
                why = f"{name!r} has the path of {work!r}, on another host. If it is that work, "
                why += f"give --host {host!r}."
            yield f"Left out {lines_in_words(line for (line,) in lines)}: {why}"

    def by_work(self, months: Sequence[str]) -> Iterator[WorkFigures]:
        """Each work's sums, given the month of each of the table's dates."""
        joined = self._scratch.execute(
            "SELECT work, name, first_date, counts FROM names CROSS JOIN rows USING (name) "
            "WHERE is_taken ORDER BY work"
        )
        for work, rows in groupby(joined, itemgetter(0)):
            names, downloads = set(), defaultdict[str, int](int)
            for _, name, first_date, counts in rows:
                names.add(name)
                for place, count in enumerate(json.loads(counts), first_date):
                    if count is not None:
                        downloads[months[place]] += count
            yield WorkFigures(work, len(names), downloads)
