"""What a power cut or a failing disk does to a file."""

import os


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
    path.write_bytes(data)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


DAMAGE = [cut, empty, zero, flip]
