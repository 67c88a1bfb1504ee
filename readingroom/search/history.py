"""What harvesters have been told of each work. It is kept apart from the index, and outlives it.

With a journal it only repeats what any node can work out. Without one it is all that there is.
"""

import json
import logging
import sqlite3
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from readingroom.common.disk import replacing
from readingroom.model.public import PublicWork
from readingroom.search.documents import stable_hash
from readingroom.settings import Settings
from readingroom.traces import Trace

log = logging.getLogger(__name__)
FORMAT = 1


class Entry(NamedTuple):
    id: str
    fingerprint: int
    changed: int  # the journal's time for this state of it, in milliseconds
    last_listed: int  # the same for the last state in which it was listed
    datestamp: int
    added: int  # -1 while it is not listed
    sets: str  # as JSON

    @property
    def within(self) -> list[str]:
        return list(json.loads(self.sets))


class History:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._db = connection
        columns = ", ".join(Entry._fields)
        self._db.execute(f"CREATE TABLE IF NOT EXISTS works ({columns}, PRIMARY KEY (id))")

    @property
    def is_filled(self) -> bool:
        """Whether it has seen a whole pass, so that a work which it lacks is a new one."""
        return bool(self._db.execute("PRAGMA user_version").fetchone()[0])

    def mark_filled(self) -> None:
        self._db.execute("PRAGMA user_version = 1")

    def ids(self) -> list[str]:
        return [id for (id,) in self._db.execute("SELECT id FROM works")]

    def entries(self, ids: Sequence[str]) -> dict[str, Entry]:
        query = f"SELECT * FROM works WHERE id IN ({', '.join('?' * len(ids))})"
        return {row[0]: Entry(*row) for row in self._db.execute(query, ids)}

    def keep(self, entries: Iterable[Entry]) -> None:
        places = ", ".join("?" * len(Entry._fields))
        self._db.executemany(f"INSERT OR REPLACE INTO works VALUES ({places})", entries)

    def date_again(self, ids: Iterable[str]) -> None:
        """They will count as changed when next read."""
        update = "UPDATE works SET fingerprint = 0 WHERE id = ? AND added >= 0"
        self._db.executemany(update, ([id] for id in ids))
        self.commit()

    def commit(self) -> None:
        self._db.commit()


@contextmanager
def open_history(settings: Settings) -> Iterator[History]:
    """For the holder of the index's lock. A damaged one is emptied, and the next attempt goes on."""
    path = settings.source_state / f"history-{FORMAT}-{settings.source_key}.sqlite"
    try:
        if not path.exists():
            _take_over(path)
        with closing(sqlite3.connect(path)) as connection:
            yield History(connection)
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode & 0xFF in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB):
            log.warning("The record of datestamps is damaged, and starts again: %s", error)
            path.write_bytes(b"")
        raise OSError(f"{path}: {error}") from error


def _take_over(path: Path) -> None:
    """Some settings give a source a new directory. Its harvesters are the same as before."""
    if others := list(path.parent.parent.glob(f"*/{path.name}")):
        latest = max(others, key=lambda each: each.stat().st_mtime)
        with (
            replacing(path) as copy,
            closing(sqlite3.connect(latest)) as source,
            closing(sqlite3.connect(copy)) as target,
        ):
            source.backup(target)


def next_entry(
    trace: Trace, fingerprint: int, former: Entry | None, promised: float, is_first: bool
) -> Entry | None:
    """None for a work that has never been listed.

    Harvesters may have been told that they have all changes before `promised`. So whatever the
    journal does not date later than that is dated now.
    """
    work, changed = trace.record, trace.changed
    if isinstance(work, PublicWork):
        sets, last_listed = json.dumps(work.within), changed
    elif trace.former and trace.former[1] > (former.last_listed if former else 0):
        # By when it was hidden, so that later edits do not show that it still exists.
        sets, changed = json.dumps(trace.former[0]), trace.former[1]
        last_listed = former.last_listed if former else 0
    elif former and former.added >= 0:
        sets, changed, last_listed = former.sets, former.changed, former.last_listed
    else:
        return former
    fingerprint = fingerprint if work else stable_hash(sets)
    is_journaled = changed > (former.changed if former else 0)
    if former and former.fingerprint == fingerprint and not is_journaled:
        return former
    now, stated = int(time.time()), work if isinstance(work, PublicWork) else None
    if is_journaled and (is_first or changed >= int(promised) * 1000):
        datestamp, arrived = changed // 1000, trace.opened // 1000
    elif is_first and not former:
        datestamp, arrived = max(int((stated and stated.modified) or now), 0), 0
    else:
        datestamp, arrived = now, former.added if former and former.added >= 0 else now
    added = int(max(stated.added or 0, arrived, 0)) if stated else -1
    return Entry(trace.id, fingerprint, changed, last_listed, datestamp, added, sets)
