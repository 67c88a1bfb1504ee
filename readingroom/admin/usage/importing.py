"""Setting works' imported downloads to the figures in a table.

The whole table is read and matched before anything is written. Then a few works are written at a
time, so the site keeps counting, and an import that was stopped is finished by running it again.
"""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from readingroom.admin.usage.download_table import DownloadTable
from readingroom.admin.usage.staged_rows import StagedRows, WorkFigures
from readingroom.admin.usage.work_names import WorkNames, host_of
from readingroom.admin.usage.written_dates import TableMonths
from readingroom.common.batches import batches
from readingroom.common.textfiles import text_stream
from readingroom.errors import InputError
from readingroom.services import Services
from readingroom.usage.count_table import IDS_IN_A_QUERY, add_counts
from readingroom.usage.counts import UNKNOWN_COUNTRY, CountKey, Counts
from readingroom.usage.database import UsageConnection, UsageDatabase, placeholders

_FIGURES_IN_A_WRITE = 5_000
_EXAMPLES = 10
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_Stored = dict[tuple[str, str], int]  # by id and month
_ShowProgress = Callable[[str, int], AbstractContextManager[Callable[[int], None]]]


class ImportOptions(NamedTuple):
    dry_run: bool = False
    date_order: str | None = None
    hosts: Sequence[str] = ()


@dataclass
class _Outcomes:
    """How many figures were treated in one way, with the first few in words."""

    number: int = 0
    examples: list[str] = field(default_factory=list)

    def note(self, work: str, month: str, before: int, given: int) -> None:
        self.number += 1
        if len(self.examples) < _EXAMPLES:
            self.examples.append(
                f"  {work!r} in {month} had {before:,}, and the file has {given:,}."
            )


class _Comparison:
    """Compares a table's figures with the stored ones, and keeps the tally."""

    def __init__(self, names: WorkNames, partial_months: set[str]) -> None:
        self._names, self._partial_months = names, partial_months
        self.new = self.same = self.in_file = self.change = 0
        self.replaced, self.kept = _Outcomes(), _Outcomes()

    def changes(self, works: Iterable[WorkFigures], stored: _Stored) -> dict[CountKey, Counts]:
        changes = {}
        for work, names, downloads in works:
            ids = self._names.with_former_ids(work)
            for month, given in downloads.items():
                held = [stored.get((id, month), 0) for id in ids]
                # With fewer names than merged works, the table may speak of only one of them.
                is_part = month in self._partial_months or names < len(held) - held.count(0)
                difference = self._difference(work, month, sum(held), given, is_part)
                for id, own in zip(ids, held, strict=True) if difference else ():
                    step = max(difference, -own)
                    changes[CountKey(id, month, UNKNOWN_COUNTRY)] = Counts(imported_downloads=step)
                    difference -= step
        return changes

    def _difference(self, work: str, month: str, before: int, given: int, is_part: bool) -> int:
        self.in_file += given
        if given == before:
            self.same += bool(given)
        elif not before:
            self.new += 1
        elif given < before and is_part:
            self.kept.note(work, month, before, given)
            return 0
        else:
            self.replaced.note(work, month, before, given)
        self.change += given - before
        return given - before

    def in_words(self) -> Iterator[str]:
        yield f"Downloads in the rows that matched: {self.in_file:,}."
        yield f"Monthly figures that are new: {self.new:,}. As before: {self.same:,}."
        if self.replaced.number:
            yield f"Figures that replace an earlier import's: {self.replaced.number:,}."
            yield from self.replaced.examples
        if self.kept.number:
            yield (
                "Earlier figures that stay, since the file has less, and covers only part of the "
                f"month or of a merged work: {self.kept.number:,}."
            )
            yield from self.kept.examples


def import_downloads(
    file: Path,
    services: Services,
    database: UsageDatabase,
    options: ImportOptions,
    progress: _ShowProgress,
) -> Iterator[str]:
    """Imports the file, and yields the report's lines as it goes."""
    # A database with no name is a temporary file, which SQLite deletes even after a kill.
    with closing(sqlite3.connect("")) as scratch:
        try:
            table, rows, dates = _read(file, scratch, options.date_order)
            yield from table.notes()
            yield from _about_dates(dates)
            names = WorkNames(services.prepare().catalog, services.settings.site_url)
            hosts = _old_hosts(rows.match(names), names.own_host, options.hosts)
            if hosts:
                yield f"Addresses on {', '.join(map(repr, hosts))} were taken as the earlier site's."
            works = rows.take([names.own_host, *hosts])
        except sqlite3.Error as error:
            raise InputError(f"No temporary file could be written: {error}. Set TMPDIR.") from None
        yield from rows.left_out()
        if not works:
            raise InputError(f"{file}: no row matches a work, so nothing was imported.")
        yield f"Works that matched: {works:,}."
        comparison = _Comparison(names, dates.partial)
        size = min(IDS_IN_A_QUERY, _FIGURES_IN_A_WRITE // len(set(dates.months)) + 1)
        exists = bool(database.stored_format() if options.dry_run else database.prepare())
        with progress("Comparing" if options.dry_run else "Importing", works) as advance:
            for some in batches(rows.by_work(dates.months), size):
                ids = [id for each in some for id in names.with_former_ids(each.work)]
                # Comparing outside the write leaves the site's own writers their turn.
                stored: _Stored = {}
                if exists:
                    with database.reading() as connection:
                        stored = _stored(connection, ids)
                if (changes := comparison.changes(some, stored)) and not options.dry_run:
                    with database.writing() as connection:
                        # Another import may have written in between.
                        if (now := _stored(connection, ids)) != stored:
                            changes = _Comparison(names, dates.partial).changes(some, now)
                        add_counts(connection, changes)
                advance(len(some))
    yield from comparison.in_words()
    change = f"{comparison.change:+,}"
    if not comparison.new and not comparison.replaced.number:
        yield "Nothing was changed."
    elif options.dry_run:
        yield f"Nothing was changed, since this is a dry run. The total would change by {change}."
    else:
        yield f"The total of imported downloads changed by {change}."


def _read(
    file: Path, scratch: sqlite3.Connection, date_order: str | None
) -> tuple[DownloadTable, StagedRows, TableMonths]:
    try:
        with file.open("rb") as raw:
            if raw.peek(4).startswith(_WORKBOOK_MARKS):
                raise InputError("it is a workbook or an archive. Save the table as CSV.")
            table = DownloadTable(text_stream(raw))
            return table, StagedRows(scratch, table.rows()), table.months(date_order)
    except UnicodeError:
        raise InputError(f"{file}: its text is damaged. Save it as UTF-8.") from None
    except InputError as error:
        raise InputError(f"{file}: {error} Nothing was imported.") from None


def _about_dates(dates: TableMonths) -> Iterator[str]:
    if dates.guess:
        yield dates.guess
    yield f"The months are from {min(dates.months)} to {max(dates.months)}."
    if partial := sorted(dates.partial.intersection(dates.months)):
        yield (
            f"The file covers only part of {', '.join(partial)}. Parts of a month from different "
            "files are not added up, so import any other days in a file that has the whole month."
        )


def _old_hosts(matches: dict[str, int], own_host: str, given: Sequence[str]) -> list[str]:
    """The earlier site's hosts. Former addresses name none, so the one with most matches is taken."""
    most = [host for host, number in matches.items() if number == max(matches.values())]
    if len(most) > 1 and own_host in most:
        most = [own_host]
    try:
        named = list(map(host_of, given))
    except ValueError:
        raise InputError("--host must be a name such as digitalcommons.example.edu") from None
    if len(most) > 1 and not named:
        raise InputError(
            f"Addresses match equally on {' and '.join(map(repr, most))}. "
            "Give --host for each that was the earlier site's."
        )
    return list(dict.fromkeys(named + most if len(most) == 1 else named))


def _stored(connection: UsageConnection, ids: list[str]) -> _Stored:
    return {
        (id, month): downloads
        for some in batches(ids, IDS_IN_A_QUERY)
        for id, month, downloads in connection.run(
            "SELECT work, month, imported_downloads FROM usage_counts "
            f"WHERE work IN ({placeholders(some)}) AND imported_downloads != 0 AND country = ?",
            [*some, UNKNOWN_COUNTRY],
        )
    }
