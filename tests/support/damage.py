"""What a power cut or a failing disk does to a file."""

import os
from pathlib import Path


def cut(path):
    os.truncate(path, path.stat().st_size // 2)


def empty(path):
    os.truncate(path, 0)


def zero(path):
    _keeping_its_dates(path, bytes(path.stat().st_size))


def flip(path, at=0.5):
    data = bytearray(path.read_bytes())
    data[int(len(data) * at)] ^= 1
    _keeping_its_dates(path, data)


def _keeping_its_dates(path, data):
    before = path.stat()
    with path.open("r+b") as file:
        file.write(data)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def zero_half(path):
    with path.open("r+b") as file:
        file.write(bytes(path.stat().st_size // 2))


def cut_short(path, size):
    """Replaces the file, so that it is safe for one that this process may have mapped.

    Tantivy reads on a thread of its own just after an index is opened.
    """
    (shorter := path.with_name(".shorter")).write_bytes(path.read_bytes()[:size])
    shorter.replace(path)


DAMAGE = [cut, empty, zero, flip]
# For any file of a site that is running in this process.
HARMS = {
    "removed": Path.unlink,
    "emptied": lambda path: cut_short(path, 0),
    "cut short": lambda path: cut_short(path, path.stat().st_size // 2),
    "zeroed": zero_half,
    "one wrong byte": lambda path: path.stat().st_size and flip(path, 1 / 3),
}
