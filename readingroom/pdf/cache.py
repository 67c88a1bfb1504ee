"""A size-capped disk cache, shared by processes. Each entry is made once, however many ask."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from readingroom.common.disk import locked, replacing

_ABANDONED_SECONDS = 3600


class DiskCache:
    def __init__(self, home: Path, most_bytes: int, wait_seconds: float) -> None:
        self._home, self._most_bytes, self._wait_seconds = home, most_bytes, wait_seconds
        self._added = most_bytes  # so that the first write measures what is there
        self._trimming = threading.Lock()

    def _path(self, kind: str, key: str) -> Path:
        return self._home / "entries" / key[:2] / f"{key}.{kind}"

    def peek(self, kind: str, key: str) -> Path | None:
        """Marks the entry as used, in its access time."""
        path = self._path(kind, key)
        try:
            os.utime(path, ns=(time.time_ns(), path.stat().st_mtime_ns))
        except OSError:
            return None
        return path

    def get(self, kind: str, key: str, make: Callable[[Path], object]) -> Path:
        if path := self.peek(kind, key):
            return path
        with self._entry_lock(kind, key):
            if path := self.peek(kind, key):
                return path
            path = self._path(kind, key)
            path.parent.mkdir(parents=True, exist_ok=True)
            with replacing(path) as scratch:
                make(scratch)
                self._added += scratch.stat().st_size
        if self._added > self._most_bytes / 50:
            self._trim(keep=path)
        return path

    @contextmanager
    def _entry_lock(self, kind: str, key: str) -> Iterator[None]:
        """One for each entry, so that a slow PDF holds up no other.

        Its file is deleted, or they would pile up. Those who still wait on it then find the entry.
        After a failure two may make it at once, which is safe, since each writes it whole.
        """
        path = self._home / "locks" / f"{key}.{kind}"
        with locked(path, self._wait_seconds):
            try:
                yield
            finally:
                path.unlink(missing_ok=True)

    def forget(self, kind: str, key: str) -> None:
        self._path(kind, key).unlink(missing_ok=True)

    def _trim(self, keep: Path) -> None:
        """Least recently used first, leaving room for what others add before they measure."""
        with self._trimming:
            self._added = 0
            entries = list(self._entries())
            excess = sum(size for _, size, _ in entries) - self._most_bytes * 0.85
            for used, size, name in sorted(entries):
                if used and excess <= 0:
                    break
                if (path := Path(name)) != keep:
                    path.unlink(missing_ok=True)
                    excess -= size

    def _entries(self) -> Iterator[tuple[float, int, str]]:
        """Last use (0 if abandoned), size and path. A reader waits, and `Path.glob` is slow."""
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
