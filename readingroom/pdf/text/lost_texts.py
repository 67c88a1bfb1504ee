"""Notes of cached texts that were damaged, so that the indexer extracts them again."""

from contextlib import suppress
from pathlib import Path

from readingroom.common.disk import digest, write_whole


class LostTexts:
    """The files whose cached text was damaged. Web workers add them, and the indexer takes them."""

    def __init__(self, home: Path) -> None:
        self._home = home

    def add(self, file_id: str) -> None:
        with suppress(OSError):
            self._home.mkdir(parents=True, exist_ok=True)
            write_whole(self._home / f"{digest(file_id)}.id", file_id)

    def take(self) -> list[str]:
        """The ids of the files that were noted since the last call."""
        ids = []
        for note in list(self._home.glob("*.id")):
            with suppress(OSError):
                ids.append(note.read_text("utf-8", "replace"))
                note.unlink()
        return ids
