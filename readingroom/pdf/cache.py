"""A size-capped disk cache, shared by processes. Each entry is made once, however many ask.

Every entry has a checksum. One that does not match is reported, removed and made again.
"""

import logging
import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, TypeVar

from cachetools import TTLCache

from readingroom.common.checksums import Damaged, seal, sealed, stamp_of, unsealed
from readingroom.common.disk import file_checksum, locked, replacing, write_whole

log = logging.getLogger(__name__)
# A write to a large file is seen at once. It is read again this often, to find any other damage.
VERIFY_SECONDS = 600
_ABANDONED_SECONDS = 3600
_LARGE = ".large"
T = TypeVar("T")
Make = Callable[[Path], object]


class LargeFile(NamedTuple):
    path: Path
    size: int
    checksum: str


class DiskCache:
    """Holds small entries, which are read whole, and large files, which are used by their path.

    A small entry ends in its checksum. A large file's checksum is in a small entry beside it.
    """

    def __init__(self, home: Path, max_bytes: int, wait_seconds: float) -> None:
        self._home, self._max_bytes, self._wait_seconds = home, max_bytes, wait_seconds
        self._added = max_bytes  # This makes the first write measure what is there.
        self._trimming = threading.Lock()
        self._checksums: TTLCache[object, str] = TTLCache(4096, VERIFY_SECONDS)
        self._checksums_lock = threading.Lock()

    def _path(self, kind: str, key: str) -> Path:
        return self._home / "entries" / key[:2] / f"{key}.{kind}"

    def peek(
        self, kind: str, key: str, on_damage: Callable[[], None] = lambda: None
    ) -> bytes | None:
        """The small entry, or None if it is missing or damaged. Its access time marks its use."""
        path = self._path(kind, key)
        try:
            data = unsealed(path.read_bytes(), path.name)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except (Damaged, OSError):
            self._discard(path)
            on_damage()
            return None
        with suppress(OSError):
            os.utime(path, ns=(time.time_ns(), path.stat().st_mtime_ns))
        return data

    def peek_large(self, kind: str, key: str) -> LargeFile | None:
        """The large file, or None if it is missing or damaged."""
        if (expected := self.peek(kind, key)) is None:
            return None
        path = self._path(kind + _LARGE, key)
        try:
            found = self._measured(path)
        except FileNotFoundError:
            return None
        except OSError:
            found = None
        if found and found.checksum == expected.decode():
            return found
        self._discard(path)
        return None

    def age_seconds(self, kind: str, key: str) -> float:
        return time.time() - self._path(kind, key).stat().st_mtime

    def get(self, kind: str, key: str, make: Make) -> bytes:
        """The small entry. If need be, `make` writes it to the path that it is given."""

        def write(path: Path) -> bytes:
            with replacing(path) as scratch:
                make(scratch)
                data = scratch.read_bytes()
                with scratch.open("ab") as file:
                    file.write(seal(data, path.name))
            self._added += len(data)
            return data

        return self._made_once(kind, key, self.peek, write)

    def get_large(self, kind: str, key: str, make: Make) -> LargeFile:
        """The large file. If need be, `make` writes it to the path that it is given."""

        def write(path: Path) -> LargeFile:
            large = self._path(kind + _LARGE, key)
            path.unlink(missing_ok=True)
            with replacing(large) as scratch:
                make(scratch)
            made = self._measured(large)
            write_whole(path, sealed(made.checksum.encode(), path.name))
            self._added += made.size
            return made

        return self._made_once(kind, key, self.peek_large, write)

    def _made_once(
        self, kind: str, key: str, peek: Callable[[str, str], T | None], write: Callable[[Path], T]
    ) -> T:
        if (found := peek(kind, key)) is not None:
            return found
        # Each entry has its own lock, so that a slow PDF holds up no other.
        path, lock = self._path(kind, key), self._home / "locks" / f"{key}.{kind}"
        with locked(lock, self._wait_seconds):
            try:
                if (found := peek(kind, key)) is not None:
                    return found
                path.parent.mkdir(parents=True, exist_ok=True)
                made = write(path)
            finally:
                # Lock files would pile up. Those who still wait on this one then find the entry.
                # After a failure two may make it at once, which is safe, as each writes it whole.
                lock.unlink(missing_ok=True)
        if self._added > self._max_bytes / 50:
            self._trim(keep=str(path))
        return made

    def _measured(self, path: Path) -> LargeFile:
        """The file's size and checksum. It is read again only after a write, or after a while."""
        _, size, _, _ = stamp = stamp_of(path)
        with self._checksums_lock:
            checksum = self._checksums.get((path, stamp))
        if checksum is None:
            checksum = file_checksum(path, "sha256")[:32]
            with self._checksums_lock:
                self._checksums[path, stamp] = checksum
        return LargeFile(path, size, checksum)

    def _discard(self, path: Path) -> None:
        log.warning("%s is damaged, and is made again", path)
        with suppress(OSError):
            path.unlink()

    def forget(self, kind: str, key: str) -> None:
        self._path(kind, key).unlink(missing_ok=True)

    def _trim(self, keep: str) -> None:
        """Remove the least recently used entries, leaving room for what other processes add."""
        with self._trimming:
            self._added = 0
            entries = list(self._entries())
            # Only its small entry is marked when a large file is used, so that its stamp stays.
            uses = {name + _LARGE: used for used, _, name in entries}
            by_use = sorted((uses.get(name, used), size, name) for used, size, name in entries)
            # A request may still need the last huge file, which would also push out all the rest.
            half = self._max_bytes / 2
            huge = [name for _, size, name in by_use if size > half and name.endswith(_LARGE)]
            spared = {name for last in huge[-1:] for name in (last, last.removesuffix(_LARGE))}
            by_use = [(used, size, name) for used, size, name in by_use if name not in spared]
            excess = sum(size for _, size, _ in by_use) - self._max_bytes * 0.85
            for used, size, name in by_use:
                if used and excess <= 0:
                    break
                if name.removesuffix(_LARGE) != keep:
                    Path(name).unlink(missing_ok=True)
                    excess -= size

    def _entries(self) -> Iterator[tuple[float, int, str]]:
        """Each entry's time of last use (0 if it was abandoned half made), size and path."""
        # `Path.glob` would be too slow for the entries themselves, since a reader is waiting.
        for folder in self._home.glob("entries/*/"):
            with suppress(FileNotFoundError), os.scandir(folder) as listing:
                for entry in listing:
                    try:
                        stat = entry.stat()
                    except FileNotFoundError:
                        continue
                    being_made = entry.name.startswith(".")
                    if not being_made or stat.st_mtime < time.time() - _ABANDONED_SECONDS:
                        yield 0 if being_made else stat.st_atime, stat.st_size, entry.path
