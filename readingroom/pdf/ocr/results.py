"""What OCR has read. It is kept apart from the PDF cache, since it takes hours to make again."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from readingroom.common.checksums import Damaged, sealed, unsealed
from readingroom.common.disk import digest, write_whole
from readingroom.model.public import PublicFile

FORMAT = 1


class OcrProgress(NamedTuple):
    """How far one PDF has been read."""

    version: str  # of the file, in the triples
    etag: str  # of the bytes that are read
    languages: str
    all_pages: int  # scanned or not
    to_go: list[int]
    read: list[tuple[int, str]]  # each page's number, and its layer's name ("" for no words)
    failed: list[tuple[int, str]]  # each page's number, and why
    begun: float

    @property
    def pages(self) -> int:
        return len(self.to_go) + len(self.read) + len(self.failed)

    @property
    def layers(self) -> list[tuple[int, str]]:
        return sorted((page, name) for page, name in self.read if name)

    @property
    def has_text(self) -> bool:
        return not self.to_go and bool(self.layers)

    @property
    def is_scan(self) -> bool:
        """Whether the PDF is mostly pictures of text. Slides may be mostly pictures with none."""
        return 2 * self.pages >= self.all_pages and 4 * len(self.layers) >= self.all_pages


class OcrResults:
    """A file for each PDF's progress, and one for each page's layer. Each ends in its checksum.

    A layer is named for the picture that it was read from. So a page is not read again when its
    PDF is moved or gets another cover, and no text is ever laid over another picture.
    """

    def __init__(self, state_dir: Path, source_key: str) -> None:
        self.home = state_dir / "ocr" / str(FORMAT)
        self._progress = self.home / "progress" / source_key

    def progress(self, file: PublicFile) -> OcrProgress | None:
        """The progress on the file with this id, which may be of another version."""
        name = digest(file.id)
        # Every work page asks, and this is several times quicker than a Path or an exception.
        if not os.access(f"{self._progress}/{name}", os.F_OK):
            return None
        stored = _read(self._progress / name)
        return OcrProgress(*json.loads(stored)) if stored else None

    def finished(self, file: PublicFile) -> OcrProgress | None:
        """The progress on this version of the file, once its text is ready."""
        found = self.progress(file)
        return found if found and found.has_text and found.version == file.version else None

    def keep_progress(self, file: PublicFile, progress: OcrProgress) -> None:
        _write(self._progress / digest(file.id), json.dumps(progress).encode())

    def forget_progress(self, file: PublicFile) -> None:
        with suppress(OSError):
            (self._progress / digest(file.id)).unlink()

    def layer_path(self, name: str) -> Path:
        return self.home / "layers" / name[:2] / name

    def layer(self, name: str) -> bytes | None:
        """The layer, which is empty for a picture with no words. None if it is missing or damaged."""
        return _read(self.layer_path(name))

    def keep_layer(self, name: str, layer: bytes) -> None:
        _write(self.layer_path(name), layer)


def _read(path: Path) -> bytes | None:
    try:
        return unsealed(path.read_bytes(), path.name)
    except (Damaged, OSError):
        return None


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    write_whole(path, sealed(data, path.name))
