"""Reading Digital Commons' export of downloads, or a plain table, one row at a time."""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice, pairwise
from typing import NamedTuple

from readingroom.admin.usage.table_layout import (
    TOTAL,
    TableLayout,
    layout_by_content,
    layout_by_headings,
)
from readingroom.admin.usage.written_counts import is_count, is_doubtful, read_count
from readingroom.admin.usage.written_dates import (
    TableMonths,
    date_readings,
    span_in,
    table_months,
    without_time,
)
from readingroom.errors import InputError

_SEPARATORS = "\t;,|"
_LINES_SEARCHED = 50
_LINES_NAMED = 10
_SPACES = " \0\t\n\xa0\u202f\u3000\ufeff\u200b\u200e\u200f\u2060\x1a"
_KEPT_AS_TEXT = re.compile(r"^=\"(.*)\"$|^'")
_NO_TABLE = (
    "no table of downloads was found. It needs the columns work, month and count, or a column "
    "headed URL or id and one for each month or day."
)


class DownloadRow(NamedTuple):
    line: int
    name: str  # of the work, as it is written
    first_date: int  # the place among the table's dates of the first count's. The others follow
    counts: list[int | None]


class _Record(NamedTuple):
    line: int
    cells: list[str]


class DownloadTable:
    """A table that is read once. Any fault raises InputError, with its line."""

    def __init__(self, lines: Iterable[str]) -> None:
        self._rest = iter(lines)
        self._head = list(islice(self._rest, _LINES_SEARCHED))
        self._separator, self._start, self._layout = _find_table(self._head)
        self._places: dict[str, int] = {}  # of the dates as they are written
        self._date_lines: dict[str, int] = {}
        self._passed_over: dict[str, list[int]] = {}
        self._doubtful_count = ""
        if self._layout.month is None:
            for column in self._layout.counts:
                self._place(self._layout.headings[column], self._start.line)

    def rows(self) -> Iterator[DownloadRow]:
        layout, start = self._layout, self._start
        width = len(layout.headings or start.cells)
        lines = chain(self._head[start.line - 1 :], self._rest)
        for line, cells in _records(lines, self._separator, start.line, width):
            cells += [""] * (width - len(cells))
            if layout.headings and cells[:width] == layout.headings:
                continue
            if any(cells[width:]):
                cure = f"Put quotes around any cell that holds {self._separator!r}."
                raise InputError(f"line {line}: it has more than {width} cells. {cure}")
            if row := self._row(line, cells):
                yield row

    def _row(self, line: int, cells: list[str]) -> DownloadRow | None:
        layout = self._layout
        name, written = cells[layout.work], [cells[column] for column in layout.counts]
        month = None if layout.month is None else cells[layout.month]
        # A work may be called "Total Recall", so a label counts only where something is missing.
        has_label = (not name or month == "") and any(map(TOTAL.fullmatch, cells))
        if has_label or (month and TOTAL.fullmatch(month)) or _is_only_a_label(name):
            return self._pass_over("Totals", line)
        try:
            counts = list(map(read_count, written))
        except ValueError as error:
            raise InputError(f"line {line}: {error}") from None
        if counts.count(None) == len(counts):
            return self._pass_over("Rows with no count", line)
        if not self._doubtful_count and (odd := next(filter(is_doubtful, written), None)):
            self._doubtful_count = f"On line {line}, {odd!r} was read as {read_count(odd):,}."
        if None in counts:
            self._pass_over("Cells with no count", line)
        if month is None:
            return DownloadRow(line, name, 0, counts)
        if layout.year is not None and not re.search(r"\d{4}", month):
            month = f"{cells[layout.year]} {month}"
        return DownloadRow(line, name, self._place(month, line), counts)

    def _place(self, date: str, line: int) -> int:
        if date not in self._places:
            date = date if self._layout.month is None else without_time(date)
            if date not in self._places and not date_readings(date):
                fault = f"{date[:60]!r} is no month or day"
                raise InputError(f"line {line}: {fault}. Write months as 2023-01.")
            self._date_lines.setdefault(date, line)
            self._places.setdefault(date, len(self._places))
        return self._places[date]

    def _pass_over(self, what: str, line: int) -> DownloadRow | None:
        lines = self._passed_over.setdefault(what, [])
        if len(lines) <= _LINES_NAMED:
            lines.append(line)
        return None

    def months(self, date_order: str | None) -> TableMonths:
        """The month of each date. The rows must have been read, since any may settle the order."""
        if not self._date_lines:
            raise InputError("it has no counts.")
        span = span_in(" ".join(self._head[: self._start.line - 1]))
        return table_months(self._date_lines, date_order, span, self._layout.month is None)

    def notes(self) -> Iterator[str]:
        """Sentences about what was guessed or passed over in the rows that have been read."""
        guessed = "The columns were guessed from what they hold. " * self._layout.is_guessed
        yield guessed + self._layout.in_words()
        for what, lines in self._passed_over.items():
            yield f"{what} were passed over, on {lines_in_words(lines)}."
        if self._doubtful_count:
            yield self._doubtful_count


def lines_in_words(lines: Iterable[int]) -> str:
    """Words such as "lines 3, 4", which name only the first few."""
    first = list(islice(lines, _LINES_NAMED + 1))
    named = ", ".join(map(str, first[:_LINES_NAMED])) + " and more" * (len(first) > _LINES_NAMED)
    return f"line{'s' * (len(first) > 1)} {named}"


def _is_only_a_label(name: str) -> bool:
    return bool(TOTAL.fullmatch(name)) and (" " in name or name.rstrip(":").isalpha())


def _find_table(head: list[str]) -> tuple[str, _Record, TableLayout]:
    """The separator, the header or else the first row, and the layout."""
    tried: dict[str, list[_Record]] = {}
    for separator in _SEPARATORS:
        with suppress(InputError):
            for record in _records(head, separator):
                tried.setdefault(separator, []).append(record)
    for separator, records in tried.items():
        for record in records:
            if layout := layout_by_headings(record.cells):
                return separator, record, layout
    for separator, records in tried.items():
        for above, record in pairwise([_Record(0, []), *records]):
            if layout := layout_by_content(above.cells, record.cells):
                return separator, above if layout.headings else record, layout
            # To look further would take this row for a title, and lose it.
            if sum(map(bool, record.cells)) > 2 and any(map(is_count, record.cells)):
                break
    raise InputError(_NO_TABLE)


def _records(
    lines: Iterable[str], separator: str, first_line: int = 1, width: int = 3
) -> Iterator[_Record]:
    """The rows that are not empty, each with the line that it begins on."""
    numbered = enumerate(lines, first_line)
    for number, line in numbered:
        cells = line.split(separator)
        # In text with tabs, a title may have a quotation mark that is never closed.
        is_stray = separator == "\t" and line.count('"') == 1 and len(cells) >= width
        if '"' in line and not is_stray:
            onward = chain([line], (each for _, each in numbered))
            try:
                cells = next(csv.reader(onward, delimiter=separator, skipinitialspace=True))
                is_closed = all("\n" not in c or c.count(separator) < width - 1 for c in cells)
            except csv.Error:
                is_closed = False
            if not is_closed:
                raise InputError(f"line {number}: a quotation mark is never closed.")
        cells = [each.strip(_SPACES) for each in cells]
        if "'" in line or '="' in line:
            cells = [_KEPT_AS_TEXT.sub(r"\1", each) for each in cells]
        if any(cells):
            yield _Record(number, cells)
