"""The usage database: a SQLite file, or PostgreSQL for several nodes."""

import sqlite3
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from readingroom.errors import InputError, Unavailable
from readingroom.usage import schema

USAGE_DATABASE = "The usage database"
_WAIT_SECONDS = 5


class _SqlWording(NamedTuple):
    """What SQLite and PostgreSQL say in different words."""

    placeholder: str
    schema_words: dict[str, str]
    begin_writing: tuple[str, ...]
    begin_reading: str
    erase_deleted: str
    find_state_table: str


_SQLITE = _SqlWording(
    "?",
    {"id": "TEXT", "clustered": "WITHOUT ROWID", "unlogged": ""},
    ("BEGIN IMMEDIATE",),
    "BEGIN",
    "PRAGMA wal_checkpoint(TRUNCATE)",
    "SELECT 1 FROM sqlite_master WHERE name = 'usage_state'",
)
_POSTGRESQL = _SqlWording(
    "%s",
    {"id": 'TEXT COLLATE "C"', "clustered": "", "unlogged": "UNLOGGED"},
    # The lock lets one node write at a time, as SQLite does. Its number means nothing.
    ("BEGIN ISOLATION LEVEL READ COMMITTED", "SELECT pg_advisory_xact_lock(7200251)"),
    "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY",
    f"VACUUM FULL {', '.join(schema.VISITOR_TABLES)}",
    "SELECT 1 WHERE to_regclass('usage_state') IS NOT NULL",
)


class UsageConnection:
    """One connection, for one thread. Its SQL has a ? for each value, on either database."""

    def __init__(self, driver_connection: Any, wording: _SqlWording) -> None:
        self._connection, self._wording = driver_connection, wording

    def run(self, sql: str, values: Sequence[object] = ()) -> Iterable[tuple[Any, ...]]:
        rows: Iterable[tuple[Any, ...]] = self._connection.execute(self._worded(sql), values)
        return rows

    def run_for_each(self, sql: str, rows: Iterable[Sequence[object]]) -> None:
        self._connection.cursor().executemany(self._worded(sql), rows)

    def _worded(self, sql: str) -> str:
        return sql.replace("?", self._wording.placeholder)

    def state(self, name: str) -> int:
        """The number under this name in the state table, or 0."""
        rows = list(self.run("SELECT value FROM usage_state WHERE name = ?", [name]))
        return int(rows[0][0]) if rows else 0

    def set_state(self, name: str, value: int) -> None:
        self.run(
            "INSERT INTO usage_state VALUES (?, ?) "
            "ON CONFLICT (name) DO UPDATE SET value = excluded.value",
            [name, value],
        )


class UsageDatabase:
    """Connects anew for each transaction, so an outage leaves nothing to mend, nor does a fork."""

    def __init__(self, location: str, statement_seconds: int = 30) -> None:
        self._wording = _POSTGRESQL if "://" in location else _SQLITE
        self.path = None if "://" in location else Path(location).absolute()
        self._connect, self._driver_error = (
            _sqlite(self.path) if self.path else _postgresql(location, statement_seconds)
        )

    def prepare(self) -> "UsageDatabase":
        """Makes the database if there is none, and brings an older one to this version's format."""
        with self._connected(create=True) as connection:
            if self.path:
                connection.run("PRAGMA journal_mode = WAL")
            with _transaction(connection, *self._wording.begin_writing):
                connection.run(schema.STATE_TABLE)
                migrations = schema.MIGRATIONS[connection.state("format") :]
                for statement in (each for migration in migrations for each in migration):
                    connection.run(statement.format_map(self._wording.schema_words))
                if migrations:
                    connection.set_state("format", len(schema.MIGRATIONS))
                _check_format(connection)
        return self

    @contextmanager
    def reading(self) -> Iterator[UsageConnection]:
        """A transaction that sees one state of the database, and keeps no writer waiting."""
        with self._connected() as connection, _transaction(connection, self._wording.begin_reading):
            _check_format(connection)
            yield connection

    @contextmanager
    def writing(self) -> Iterator[UsageConnection]:
        """A transaction that is the only writer's. An exception undoes all of it."""
        with self._connected() as connection:  # noqa: SIM117
            with _transaction(connection, *self._wording.begin_writing):
                _check_format(connection)
                yield connection

    def stored_format(self) -> int:
        """The database's format, or 0 if it has not been made. Asking changes nothing."""
        if self.path and not self.path.exists():
            return 0
        with self._connected() as connection:
            is_made = list(connection.run(self._wording.find_state_table))
            return connection.state("format") if is_made else 0

    def try_writing(self) -> None:
        """Raises Unavailable unless the database can be prepared and written. Nothing is committed."""
        with self._connected() as connection:
            trial = schema.STATE_TABLE, "UPDATE usage_state SET value = value"
            for statement in (*self._wording.begin_writing, *trial):
                connection.run(statement)

    def erase_deleted(self) -> None:
        """Removes from the database's files what was deleted from the visitors' tables."""
        with self._connected() as connection:
            connection.run(self._wording.erase_deleted)

    @contextmanager
    def _connected(self, create: bool = False) -> Iterator[UsageConnection]:
        try:
            # A file that vanishes later is a fault. An empty one in its place would hide that.
            if create and self.path and not self.path.exists():
                self._create_file(self.path)
            with closing(self._connect()) as connection:
                yield UsageConnection(connection, self._wording)
        except self._driver_error as error:
            where = f"{self.path}: " if self.path else ""
            raise Unavailable(USAGE_DATABASE, where + " ".join(str(error).split())) from error

    @staticmethod
    def _create_file(path: Path) -> None:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch(mode=0o660)
        except OSError as error:
            raise Unavailable(USAGE_DATABASE, f"{path}: {error.strerror}") from error


def placeholders(values: Sequence[object]) -> str:
    return ", ".join("?" * len(values))


@contextmanager
def _transaction(connection: UsageConnection, *beginning: str) -> Iterator[None]:
    """Commits at the end. After an exception, closing the connection rolls it back."""
    for statement in beginning:
        connection.run(statement)
    yield
    connection.run("COMMIT")


def _check_format(connection: UsageConnection) -> None:
    found, ours = connection.state("format"), len(schema.MIGRATIONS)
    if found != ours:
        cure = "Upgrade Reading Room" if found > ours else "Restart the site to migrate it"
        detail = f"it has format {found}, and this version uses format {ours}. {cure}"
        raise Unavailable(USAGE_DATABASE, detail)


_Driver = tuple[Callable[[], Any], type[Exception]]


def _sqlite(path: Path) -> _Driver:
    def connect() -> sqlite3.Connection:
        address = f"{path.as_uri()}?mode=rw"
        connection = sqlite3.connect(address, _WAIT_SECONDS, isolation_level=None, uri=True)
        connection.execute("PRAGMA secure_delete = ON")
        return connection

    return connect, sqlite3.Error


def _postgresql(url: str, statement_seconds: int) -> _Driver:
    try:
        import psycopg
    except ImportError:
        raise InputError("USAGE_DB needs: pip install 'readingroom[postgresql]'") from None
    try:
        parts = psycopg.conninfo.conninfo_to_dict(url)
        # An @ or a / in the password makes the rest of it a host, a port or a database.
        if any("@" in str(parts.get(each, ""))[1:] for each in ("host", "port", "dbname")):
            raise psycopg.ProgrammingError
    except psycopg.Error:
        # The driver's own message would repeat the password.
        form = "postgresql://user:password@host/database, with % escapes in the password"
        raise InputError(f"USAGE_DB must have the form {form}") from None

    def connect() -> Any:
        connection = psycopg.connect(
            url,
            autocommit=True,
            connect_timeout=_WAIT_SECONDS,
            keepalives_idle=_WAIT_SECONDS,
            tcp_user_timeout=2 * _WAIT_SECONDS * 1000,
        )
        # The second limit frees the writers' lock if the node that holds it stands still.
        connection.execute(
            "SELECT set_config('statement_timeout', %(limit)s, false), "
            "set_config('idle_in_transaction_session_timeout', %(limit)s, false)",
            {"limit": f"{statement_seconds}s"},
        )
        return connection

    return connect, psycopg.Error
