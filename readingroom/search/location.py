"""Where the index is on disk. `current` names the one directory that readers may open."""

import json
import os
import zlib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

import tantivy

from readingroom.common.disk import remove_all_but, replacing, write_whole
from readingroom.search.text import analyzers
from readingroom.stores.journal import Position

INDEX = "The search index"
_MOST_REPORTED_BYTES = 1 << 20


@dataclass(frozen=True)
class Manifest:
    directory: str
    layout: str
    source: str | None  # the version of the data that it was made from, if the store has one
    holds_until: float  # when the next embargo or lease ends
    position: Position | None = None  # in sync's journal, if there is one
    is_followed: bool = False  # whether the source tells of every change to every record
    checked: float = 0  # when the last pass over everything began
    checksums: dict[str, int] = field(default_factory=dict)


class IndexLocation:
    def __init__(self, source_state: Path) -> None:
        self.home = source_state / "index"
        self.pointer = self.home / "current"
        self._reports = self.home / "stale"
        self._promise = self.home / "complete-until"

    def manifest(self) -> Manifest | None:
        with suppress(OSError, ValueError, TypeError):
            read = Manifest(**json.loads(self.pointer.read_bytes()))
            return replace(read, position=Position(*read.position)) if read.position else read
        return None

    def publish(self, manifest: Manifest) -> None:
        if manifest != self.manifest():
            write_whole(self.pointer, json.dumps(asdict(manifest)))

    def open(self, directory: str, schema: tantivy.Schema | None = None) -> tantivy.Index:
        """With a schema, makes a new one."""
        path = str(self.home / directory)
        index = tantivy.Index(schema, path) if schema else tantivy.Index.open(path)
        index.config_reader("manual")
        for name, analyzer in analyzers().items():
            index.register_tokenizer(name, analyzer)
        return index

    def checksums(self, directory: str, known: dict[str, int]) -> dict[str, int]:
        """Segment files never change, so only new ones and meta.json are read."""
        files = [path for path in (self.home / directory).iterdir() if path.name[0] != "."]
        return {
            path.name: known[path.name]
            if path.name in known and path.stem != "meta"
            else _crc(path)
            for path in sorted(files)
        }

    def is_sound(self, manifest: Manifest) -> bool:
        """A file that is gone was merged away, or else opening the index fails."""
        if not (self.home / manifest.directory).is_dir():
            return False
        actual = self.checksums(manifest.directory, {})
        recorded = manifest.checksums.items()
        return all(actual.get(name, crc) == crc for name, crc in recorded if name != "meta.json")

    def remove_builds(self, keep: str | None) -> None:
        remove_all_but(self.home.glob("build-*"), keep)

    def discard(self) -> None:
        with suppress(OSError):
            self.pointer.unlink()

    def promise(self, moment: float) -> None:
        """That the index has every change dated before this. A file's time needs no disk space."""
        if moment > (promised := self.promised()) > 0:
            os.utime(self._promise, (moment, moment))
        elif moment > promised:
            with replacing(self._promise) as new:
                new.touch()
                os.utime(new, (moment, moment))

    def promised(self) -> float:
        with suppress(OSError):
            return self._promise.stat().st_mtime
        return 0

    def report(self, stale: Iterable[str] = ()) -> None:
        """Asks the indexer to look at the index, and to read these works again."""
        with suppress(OSError), self._reports.open("a", encoding="utf-8") as reports:
            if reports.tell() < _MOST_REPORTED_BYTES:
                reports.write("".join(f"{id}\n" for id in stale))

    def take_reports(self) -> list[str] | None:
        with suppress(OSError):
            taken = self._reports.replace(self._reports.with_suffix(".taken"))
            return sorted(set(taken.read_text("utf-8", errors="replace").split("\n")) - {""})
        return None


def _crc(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            checksum = zlib.crc32(chunk, checksum)
    return checksum


def is_damage(error: BaseException) -> bool:
    """Tantivy reports a broken index by ValueError, or by a Rust panic."""
    return isinstance(error, (ValueError, OSError)) or type(error).__name__ == "PanicException"
