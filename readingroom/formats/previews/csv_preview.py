"""The first rows of a CSV file, as people really save one."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from readingroom.common.textfiles import decode, unicode_encoding
from readingroom.errors import InputError
from readingroom.translation.language import N_
from readingroom.values.folding import without_controls

BYTES_READ = 256 * 1024
ROWS, COLUMNS, CELL_LENGTH = 20, 50, 200
# A comma is also a decimal sign, and stands in prose.
_SEPARATORS = "\t;,|"
_COMMENTS = re.compile(r"(?:#[ #].*\n|#\n)+")
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,:/ -]*(?:[eE][-+]?\d+)?%?|(?i:nan?|n/a|-?inf)")


class Table(NamedTuple):
    notes: list[str]  # the lines above the header, such as a title
    header: list[str]
    rows: list[list[str]]
    columns: int  # in the file
    has_more: bool


def first_rows(start: bytes, is_whole: bool, charset: str | None) -> Table:
    """The table at the start of a file. Raises InputError, with a clause for why, if there is none."""
    text = _text(start, is_whole, charset)
    separators, (first, _, rest) = _SEPARATORS, text.partition("\n")
    if first.lower().startswith("sep=") and first[4:5] in _SEPARATORS and len(first) == 5:
        separators, text = first[4], rest
    commented = found[0] if (found := _COMMENTS.match(text)) else ""
    comments, text = commented.splitlines(), text.removeprefix(commented)
    # Tab-separated files often do not quote, so that is tried too. The first of equal readings wins.
    forms = [*((each, '"') for each in separators), ("\t", None)]
    readings = {form: _rows(text, *form, is_whole) for form in forms}
    form = max(readings, key=lambda each: _regularity(readings[each]))
    rows = readings[form]
    if comments and (last := _rows(comments[-1], *form, is_whole=True)):
        is_prose = ", " in comments[-1] and ", " not in text.partition("\n")[0]
        if _is_the_header(last[0], rows, is_prose):
            comments, rows = comments[:-1], last + rows
    if not rows:
        raise InputError(N_("it is empty, or its first rows are too long"))
    # A title has only a first cell. Spreadsheets pad it with empty ones.
    first_wide_row = next((n for n, row in enumerate(rows) if any(row[1:])), 0)
    top = first_wide_row if _usual_width(rows) > 1 else 0
    above = [*comments, *(row[0] for row in rows[:top])]
    notes = [_short(without_controls(each)) for each in above[:ROWS]]
    shown = rows[top : top + ROWS + 1]
    columns = max(n + 1 for row in shown for n, cell in enumerate(row) if cell)
    header, *body = ([*map(_short, row), *[""] * COLUMNS][: min(columns, COLUMNS)] for row in shown)
    return Table(notes, header, body, columns, len(rows) > top + ROWS + 1 or not is_whole)


def _text(start: bytes, is_whole: bool, charset: str | None) -> str:
    if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(N_("it is a workbook, and no CSV file"))
    if not is_whole and (encoding := unicode_encoding(start)) != "utf-8":
        # It may be cut within a character.
        start = start.decode(encoding, "ignore").encode()
    elif not is_whole:
        start = start[: max(start.rfind(b"\n"), start.rfind(b"\r")) + 1]
    try:
        legacy = charset if charset and not charset.startswith(("utf", "us-ascii")) else "cp1252"
        text = decode(start, "", legacy)
    except InputError:
        raise InputError(N_("its character set is not the one that it states")) from None
    if "\0" in text:
        raise InputError(N_("it is not text"))
    return text


def _rows(text: str, separator: str, quote: str | None, is_whole: bool) -> list[list[str]]:
    reader = csv.reader(
        io.StringIO(text), delimiter=separator, quotechar=quote, skipinitialspace=True
    )
    cleaned = ([without_controls(cell).strip() for cell in row] for row in reader)
    rows: list[list[str]] = []
    with suppress(csv.Error):  # A cell of more than 128 kB ends the preview.
        rows.extend(islice(filter(any, cleaned), 3 * ROWS))
    # The last of a file that was cut may be half a row.
    return rows if is_whole or len(rows) == 3 * ROWS else rows[:-1]


def _is_the_header(cells: list[str], rows: list[list[str]], is_prose: bool) -> bool:
    """Whether the last line with a # heads these rows, as "# of bees,site" does, or is a comment."""
    if not rows or len(cells) != len(rows[0]) or not any(each.strip("# ") for each in cells):
        return False
    names_a_count = cells[0].lower().startswith("# of ") and not is_prose
    if names_a_count or all(_NUMBER.fullmatch(cell) for cell in rows[0]):
        return True
    # A word above a column of numbers is a heading, so the rows have a header of their own.
    has_a_heading = any(
        top and not _NUMBER.fullmatch(top) and _NUMBER.fullmatch(below)
        for top, below in zip(rows[0], rows[1] if rows[1:] else (), strict=False)
    )
    return len(cells) > 1 and not has_a_heading and not is_prose


def _usual_width(rows: list[list[str]]) -> int:
    counts = Counter(map(len, rows))
    return max(counts, key=lambda width: (counts[width], width), default=0)


def _regularity(rows: list[list[str]]) -> int:
    """How many rows have the usual number of cells. The right separator gives the most."""
    width = _usual_width(rows)
    return sum(len(row) == width for row in rows) if width > 1 else 0


def _short(cell: str) -> str:
    return cell if len(cell) <= CELL_LENGTH else cell[: CELL_LENGTH - 1] + "…"
