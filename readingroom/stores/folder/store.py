"""A folder, served from an embedded store that is rebuilt whenever the folder changes."""

import json
import logging
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from readingroom import __version__
from readingroom.common.disk import digest, locked, remove_all_but, write_whole
from readingroom.errors import Unavailable
from readingroom.model.graph import Row, term_of
from readingroom.model.ids import Ids
from readingroom.model.profile import Profile
from readingroom.model.touches import Touch
from readingroom.settings import Settings
from readingroom.stores.folder import changes
from readingroom.stores.folder.reader import read_folder
from readingroom.stores.folder.scan import fingerprint
from readingroom.stores.folder.typed_order import Ordered
from readingroom.stores.queries import Select
from readingroom.stores.store import STORE, Refused, Store

log = logging.getLogger(__name__)
FORMAT = 4


class _Opened(NamedTuple):
    stamp: tuple[int, int]
    build: Path
    version: str
    contents: str
    ids: Ids
    warnings: list[str]
    store: ox.Store


class FolderStore(Store):
    """Each build has a directory that is never written again; `current` names the latest."""

    def __init__(self, folder: Path, settings: Settings, profile: Profile) -> None:
        self.folder = folder
        self._base_iri = settings.base_iri
        self._ordered = Ordered.by(profile)
        self._home = settings.source_state / "stores"
        self._pointer = self._home / "current"
        # The pointer while no build may be served. The next build is still compared with that one.
        self._withdrawn = self._home / "withdrawn"
        self._opened: _Opened | None = None
        self._opening = threading.Lock()
        self.checked_at = 0.0  # the store has every change that was made to the folder before this

    def refresh(self) -> None:
        """Reads the folder again if it changed. A failure leaves no store, not a stale one."""
        with locked(self._home / "lock"):
            started, present = time.time(), None
            try:
                wanted = digest(self._method(), fingerprint(self.folder))
                with suppress(Unavailable):
                    present = self._current().contents
                if present != wanted:
                    self._build(wanted)
                self.checked_at = started
            except Exception:
                # What could not be read may be a restriction.
                self._withdraw()
                raise

    def touched_since(self, version: str) -> tuple[str, set[Touch] | None]:
        """The present version, and what differs from that earlier one. None if it cannot tell."""
        now = self._current()
        touches = set() if version == now.version else changes.touched_since(now.build, version)
        return now.version, touches

    def _method(self) -> str:
        """What a build depends on, besides the folder and the settings in its path."""
        return digest(FORMAT, __version__, ox.__version__, self._ordered)

    def _withdraw(self) -> None:
        with suppress(FileNotFoundError):
            self._pointer.replace(self._withdrawn)

    def _build(self, contents: str) -> None:
        log.info("Reading %s", self.folder)
        # Workers go on reading the last build until this one is done.
        former = self._named()
        remove_all_but(self._home.glob("build-*"), former)
        build = Path(tempfile.mkdtemp(prefix="build-", dir=self._home))
        base, warnings, acls = read_folder(self.folder, build, self._base_iri, self._ordered)
        conditions = digest(self._method(), base, acls)
        # Never the same twice, though a file that is added and removed brings the contents back.
        version = digest(contents, build.name)
        changes.write_changes(build, version, conditions, self._home / former if former else None)
        about: dict[str, object] = {"build": build.name, "version": version, "contents": contents}
        about |= {"base": base, "warnings": warnings}
        write_whole(self._pointer, json.dumps(about))
        self._withdrawn.unlink(missing_ok=True)

    def _named(self) -> str | None:
        for pointer in (self._pointer, self._withdrawn):
            with suppress(OSError, ValueError, KeyError):
                return str(json.loads(pointer.read_bytes())["build"])
        return None

    def _current(self) -> _Opened:
        try:
            stat = self._pointer.stat()
            stamp = stat.st_ino, stat.st_mtime_ns
            with self._opening:
                if self._opened is None or self._opened.stamp != stamp:
                    about = json.loads(self._pointer.read_bytes())
                    build, ids = self._home / about["build"], Ids(about["base"])
                    store = ox.Store.read_only(str(build / "store"))
                    named = about["version"], about["contents"]
                    self._opened = _Opened(stamp, build, *named, ids, about["warnings"], store)
                return self._opened
        except (OSError, RuntimeError, ValueError, KeyError) as error:
            cause = "an earlier message says why" if self._withdrawn.exists() else error
            raise Unavailable(STORE, f"the folder has not been read: {cause}") from error

    @contextmanager
    def reading(self) -> Iterator[ox.Store]:
        store = self._current().store
        try:
            yield store
        except (OSError, RuntimeError) as error:
            # The build is damaged. Without the pointer, the next refresh makes a new one.
            self._withdraw()
            raise Unavailable(STORE, str(error)) from error

    @property
    def ids(self) -> Ids:
        return self._current().ids

    @property
    def version(self) -> str:
        return self._current().version

    @property
    def warnings(self) -> list[str]:
        return self._current().warnings

    def rows(self, select: Select, in_parts: bool = True) -> list[Row]:
        with self.reading() as store:
            try:
                solutions = store.query(str(select))
            except SyntaxError as error:
                raise Refused(STORE, str(error)) from error
            assert isinstance(solutions, ox.QuerySolutions)
            return [tuple(map(term_of, solution)) for solution in solutions]
