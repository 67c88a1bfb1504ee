"""What the two sources of bytes have in common."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Protocol

from readingroom.model.public import PublicFile

CHUNK = 256 * 1024


class Stream(Protocol):
    """Yields exactly the bytes asked for, or raises. Closing it frees the upstream."""

    def __iter__(self) -> Iterator[bytes]: ...
    def close(self) -> None: ...


class Content(Protocol):
    """One version of a file's bytes."""

    @property
    def size(self) -> int: ...
    @property
    def etag(self) -> str: ...
    @property
    def modified(self) -> datetime | None: ...
    @property
    def path(self) -> Path | None:
        """Where it is on this machine, if it is."""

    @property
    def proxy_path(self) -> str | None:
        """Its URL path below the folder or Fedora, if nginx can fetch it from there."""

    def open(self, start: int, stop: int) -> Stream: ...


@dataclass(frozen=True)
class Elsewhere:
    """The bytes are on another site, which the reader is sent to."""

    url: str


class FileSource(Protocol):
    def may_have(self, file: PublicFile) -> bool:
        """False if it is plain, without asking anyone, that there are no bytes."""

    def find(self, file: PublicFile) -> Content | Elsewhere:
        """Raises NotFound if there are no bytes. It checks no access: the catalog has."""
