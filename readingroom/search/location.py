"""Where the index is on disk. `current` names the one directory that readers may open."""

import json
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from pathlib import Path

import tantivy

from readingroom.common.disk import remove_all_but, write_whole
from readingroom.search.documents import ANALYZER
from readingroom.search.text import analyzer


@dataclass(frozen=True)
class Manifest:
    directory: str
    layout: str
    source: str | None  # the version of the data that it was made from, if the store has one
    holds_until: float  # when the next embargo or lease ends
    checksums: dict[str, int] = field(default_factory=dict)


class IndexLocation:
    def __init__(self, source_state: Path) -> None:
        self.home = source_state / "index"
        self.pointer = self.home / "current"
        self._request = self.home / "refresh-wanted"

    def manifest(self) -> Manifest | None:
        with suppress(OSError, ValueError, TypeError):
            return Manifest(**json.loads(self.pointer.read_bytes()))
        return None

    def publish(self, manifest: Manifest) -> None:
        if manifest != self.manifest():
            write_whole(self.pointer, json.dumps(asdict(manifest)))

    def open(self, directory: str, schema: tantivy.Schema | None = None) -> tantivy.Index:
        """With a schema, makes a new one."""
        path = str(self.home / directory)
        index = tantivy.Index(schema, path) if schema else tantivy.Index.open(path)
        index.config_reader("manual")
        index.register_tokenizer(ANALYZER, analyzer())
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
        actual = self.checksums(manifest.directory, {})
        recorded = manifest.checksums.items()
        return all(actual.get(name, crc) == crc for name, crc in recorded if name != "meta.json")

    def remove_builds(self, keep: str | None) -> None:
        remove_all_but(self.home.glob("build-*"), keep)

    def discard(self) -> None:
        with suppress(OSError):
            self.pointer.unlink()

    def ask_for_refresh(self) -> None:
        with suppress(OSError):
            self._request.touch()

    def take_request(self) -> bool:
        with suppress(OSError):
            self._request.unlink()
            return True
        return False


def _crc(path: Path) -> int:
    checksum = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 20):
            checksum = zlib.crc32(chunk, checksum)
    return checksum


def is_damage(error: BaseException) -> bool:
    """Tantivy reports a broken index by ValueError, or by a Rust panic."""
    return isinstance(error, (ValueError, OSError)) or type(error).__name__ == "PanicException"
