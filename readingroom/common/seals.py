"""Checksums for derived data, so that damage is noticed. They are no defence against forgery."""

import zlib
from pathlib import Path

_SEAL_BYTES = 8


class Damaged(Exception):
    """What was read is not what was written. The message names it."""


def seal(data: bytes, name: str) -> bytes:
    """What to store after `data`. It covers the name too, so one entry cannot pass for another."""
    return b"%08x" % zlib.crc32(data, zlib.crc32(name.encode(errors="backslashreplace")))


def sealed(data: bytes, name: str) -> bytes:
    return data + seal(data, name)


def unsealed(stored: bytes, name: str) -> bytes:
    """The data that `sealed` was given. Raises Damaged."""
    data = stored[:-_SEAL_BYTES]
    if stored[-_SEAL_BYTES:] != seal(data, name):
        raise Damaged(name)
    return data


def stamp_of(path: Path) -> tuple[int, int, int, int]:
    """Values that differ after any write to the file, even one that puts its date back."""
    stat = path.stat()
    return stat.st_ino, stat.st_size, stat.st_mtime_ns, stat.st_ctime_ns
