"""Copying the usage database to a SQLite file, and back."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from readingroom.common.disk import replacing
from readingroom.errors import InputError
from readingroom.usage import schema
from readingroom.usage.database import UsageConnection, UsageDatabase, placeholders

_ROWS_AT_ONCE = 5_000
# SQLite keeps files with these endings beside a database that is in use.
_COMPANIONS = ("-wal", "-shm", "-journal")


class _CopiedTable(NamedTuple):
    name: str
    columns: list[str]
    key: list[str]


def back_up(live: UsageDatabase, file: Path) -> int:
    """Writes one state of the database to the file, and returns the number of rows."""
    file = file.resolve()
    own = [Path(f"{live.path.resolve()}{end}") for end in ("", *_COMPANIONS)] if live.path else []
    if file in own or any(Path(f"{file}{end}").exists() for end in _COMPANIONS):
        raise InputError(f"{file} belongs to a database that is in use. Name another file.")
    if file.exists() and not (file.is_file() and (not file.stat().st_size or _is_backup(file))):
        raise InputError(f"{file} is no earlier backup, so it is not replaced. Name another file.")
    if not live.stored_format():
        raise InputError("USAGE_DB holds no usage database yet, so there is nothing to back up.")
    with replacing(file) as scratch:
        with UsageDatabase(str(scratch)).prepare().writing() as connection:
            rows = _copy(live, connection)
        # Without a write-ahead log, it can be read where nothing can be written.
        with closing(sqlite3.connect(scratch)) as plain:
            plain.execute("PRAGMA journal_mode = DELETE")
    return rows


def restore(file: Path, live: UsageDatabase) -> int:
    """Fills an empty database from a backup, in one transaction, and returns the number of rows."""
    if not _is_backup(file):
        raise InputError(f"{file} is no backup of a usage database.")
    backup = UsageDatabase(str(file.absolute()))
    with TemporaryDirectory(prefix="readingroom-") as scratch:
        if backup.stored_format() < len(schema.MIGRATIONS):
            backup = UsageDatabase(shutil.copyfile(file, f"{scratch}/usage.sqlite")).prepare()
        with live.prepare().writing() as connection:
            names = (each.name for each in _tables() if each.name != "usage_state")
            if any(list(connection.run(f"SELECT 1 FROM {name} LIMIT 1")) for name in names):
                cure = "Stop the site, and name a new file or database in USAGE_DB."
                raise InputError(f"USAGE_DB is not empty, so nothing was restored. {cure}")
            return _copy(backup, connection)


def _is_backup(file: Path) -> bool:
    with file.open("rb") as opened:
        is_sqlite = opened.read(16) == b"SQLite format 3\0"
    return is_sqlite and bool(UsageDatabase(str(file.absolute())).stored_format())


def _tables() -> list[_CopiedTable]:
    """Every table that the migrations make, except those about visitors."""
    with TemporaryDirectory(prefix="readingroom-") as scratch:  # noqa: SIM117
        with UsageDatabase(f"{scratch}/empty.sqlite").prepare().reading() as empty:
            names = [n for (n,) in empty.run("SELECT name FROM sqlite_master WHERE type = 'table'")]
            columns = "SELECT name FROM pragma_table_info(?)"
            return [
                _CopiedTable(
                    name,
                    [each for (each,) in empty.run(columns, [name])],
                    [each for (each,) in empty.run(f"{columns} WHERE pk ORDER BY pk", [name])],
                )
                for name in names
                if name not in schema.VISITOR_TABLES
            ]


def _copy(source: UsageDatabase, target: UsageConnection) -> int:
    copied = 0
    target.run("DELETE FROM usage_state")
    for table, rows in _contents(source):
        values = f"({', '.join(table.columns)}) VALUES ({placeholders(table.columns)})"
        target.run_for_each(f"INSERT INTO {table.name} {values}", rows)
        copied += len(rows)
    return copied


def _contents(database: UsageDatabase) -> Iterator[tuple[_CopiedTable, list[tuple[Any, ...]]]]:
    """The rows of one state of the database, a few thousand at a time."""
    with database.reading() as connection:
        for table in _tables():
            key = ", ".join(table.key)
            select = f"SELECT {', '.join(table.columns)} FROM {table.name}"
            order = f"ORDER BY {key} LIMIT {_ROWS_AT_ONCE}"
            after = f"WHERE ({key}) > ({placeholders(table.key)})"
            rows = list(connection.run(f"{select} {order}"))
            while rows:
                yield table, rows
                last = [rows[-1][table.columns.index(each)] for each in table.key]
                rows = list(connection.run(f"{select} {after} {order}", last))
