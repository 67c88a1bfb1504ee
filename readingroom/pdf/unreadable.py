"""Notes of the PDFs that cannot be opened, so that a work's page offers only their download."""

import os
from contextlib import suppress
from pathlib import Path

from readingroom.common.disk import write_whole


class UnreadablePdfs:
    """One small file for each such PDF, named for its version. A PDF that replaces it has none."""

    def __init__(self, home: Path) -> None:
        self._home, self._prefix = home, f"{home}/"

    def reason(self, version: str) -> str | None:
        """Why the PDF cannot be opened, in a clause. None if that is not known of it."""
        # Every work page asks, and this is several times quicker than a Path or an exception.
        if not os.access(self._prefix + version, os.F_OK):
            return None
        try:
            return (self._home / version).read_text("utf-8", "replace") or None
        except OSError:
            return None

    def add(self, version: str, reason: str) -> None:
        if self.reason(version) != reason:
            with suppress(OSError):
                self._home.mkdir(parents=True, exist_ok=True)
                write_whole(self._home / version, reason)

    def discard(self, version: str) -> None:
        with suppress(OSError):
            (self._home / version).unlink()
