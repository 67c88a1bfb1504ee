"""Locks and writes that survive a kill or a power cut."""

import errno
import fcntl
import hashlib
import os
import shutil
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path


def digest(*parts: object) -> str:
    """A short, stable name for these values."""
    return hashlib.blake2b(repr(parts).encode(), digest_size=16).hexdigest()


def file_checksum(path: Path, algorithm: str) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, algorithm).hexdigest()


@contextmanager
def locked(path: Path, wait_seconds: float | None = None) -> Iterator[None]:
    """Lock `path` against other threads and processes. TimeoutError after `wait_seconds`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as handle:
        deadline = time.monotonic() + (wait_seconds or 0)
        while True:
            try:
                fcntl.flock(handle, fcntl.LOCK_EX | (0 if wait_seconds is None else fcntl.LOCK_NB))
                break
            except BlockingIOError:
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"{path} is held") from None
                time.sleep(0.02)
        yield


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch path that becomes `path` only if the block finishes, and is then on the disk."""
    scratch = path.with_name(f".{path.name}.{os.getpid()}-{threading.get_ident()}.part")
    try:
        yield scratch
        # Without this, a power cut could leave the name without the bytes.
        _flush(scratch)
        scratch.replace(path)
        _flush(path.parent)
    finally:
        scratch.unlink(missing_ok=True)


def _flush(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # Some network shares cannot.
            raise
    finally:
        os.close(descriptor)


def remove_all_but(directories: Iterable[Path], name: str | None) -> None:
    for directory in directories:
        if directory.name != name:
            shutil.rmtree(directory, ignore_errors=True)


def write_whole(path: Path, text: str | bytes) -> None:
    """Write the file so that a reader sees either all of it or what was there before."""
    with replacing(path) as scratch:
        scratch.write_bytes(text.encode() if isinstance(text, str) else text)


def nearest_existing(path: Path) -> Path:
    """The path, or the nearest one above it that exists and that this user may see."""
    return next(each for each in (path, *path.parents) if os.path.exists(each))  # noqa: PTH110


def is_inside(path: Path, folder: Path) -> bool:
    """Whether `path` is in `folder` once its symbolic links are followed."""
    return Path(os.path.realpath(path)).is_relative_to(folder)
