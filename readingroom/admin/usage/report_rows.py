"""A report's rows, which are summed and sorted in a temporary file so that memory stays constant."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from operator import attrgetter

from readingroom.errors import Unavailable
from readingroom.usage.counts import Counts

FIGURES = ("views", "downloads", "unique_downloads", "robot_downloads", "imported_downloads")
figures_of = attrgetter(*FIGURES)

_CREATE = f"""CREATE TABLE spellings (
    id TEXT, title TEXT, works INTEGER, {", ".join(f"{each} INTEGER" for each in FIGURES)},
    PRIMARY KEY (id, title)) WITHOUT ROWID"""
_ADD = f"""INSERT INTO spellings VALUES (?, ?, 1, {", ".join("?" * len(FIGURES))})
    ON CONFLICT (id, title) DO UPDATE SET
    {", ".join(f"{each} = {each} + excluded.{each}" for each in ("works", *FIGURES))}"""
# Of two spellings that are equally common, the one with accents or more names is taken.
_SELECT = f"""SELECT id,
    (SELECT title FROM spellings WHERE id = row.id
     ORDER BY works DESC, LENGTH(CAST(title AS BLOB)) DESC, title LIMIT 1),
    {", ".join(f"SUM({each})" for each in FIGURES)}
    FROM spellings AS row GROUP BY id ORDER BY """
BY_ID = "id"
MOST_READ_FIRST = "SUM(downloads) DESC, SUM(imported_downloads) DESC, SUM(views) DESC, id"


class ReportRows:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        connection.execute("PRAGMA temp_store = FILE")
        connection.execute("PRAGMA journal_mode = OFF")
        connection.execute(_CREATE)

    def add(self, shares: Iterable[tuple[str, str, Counts]]) -> None:
        """Adds counts to rows, each of which is given by its id and a spelling of its title."""
        values = ((id, title, *figures_of(counts)) for id, title, counts in shares)
        self._connection.executemany(_ADD, values)

    def in_order(self, order: str) -> Iterator[list[str]]:
        """The cells of each row: its id, its commonest title, and its figures."""
        return (list(map(str, row)) for row in self._connection.execute(_SELECT + order))


@contextmanager
def report_rows() -> Iterator[ReportRows]:
    """An empty set of rows. SQLite deletes its file, however the process ends."""
    try:
        with closing(sqlite3.connect("")) as connection:
            yield ReportRows(connection)
    except sqlite3.OperationalError as error:
        cure = "Set TMPDIR to a directory that has room"
        raise Unavailable("The report's temporary file", f"{error}. {cure}") from error
