"""The checksums of a build's files. A store that has lost a file may open, and lack its triples."""

import zlib
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from readingroom.common.seals import Damaged, stamp_of

# Each file's checksum, by its path in the build.
Checksums = dict[str, int]
Progress = Callable[[Iterable[bytes]], Iterable[bytes]]


def checksums_of(build: Path, progress: Progress) -> Checksums:
    files = (path for path in build.rglob("*") if path.is_file() and path.name != "LOG")
    return {path.relative_to(build).as_posix(): _checksum(path, progress) for path in files}


def verify(build: Path, checksums: Checksums, progress: Progress = iter) -> None:
    """Raises Damaged if one of these files is missing or differs."""
    for name, expected in checksums.items():
        try:
            is_same = _checksum(build / name, progress) == expected
        except OSError as error:
            raise Damaged(f"{build / name}: {error.strerror}") from error
        if not is_same:
            raise Damaged(f"{build / name} is not as it was written")


def stamps_of(build: Path, checksums: Checksums) -> list[object] | None:
    """Differs after any write to these files. None if one is missing."""
    try:
        return [stamp_of(build / name) for name in checksums]
    except OSError:
        return None


def _checksum(path: Path, progress: Progress) -> int:
    checksum = 0
    with path.open("rb") as file:
        for chunk in progress(iter(partial(file.read, 1 << 20), b"")):
            checksum = zlib.crc32(chunk, checksum)
    return checksum
