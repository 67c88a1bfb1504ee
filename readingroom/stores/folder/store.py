"""A folder, served from an embedded store that is rebuilt whenever the folder changes."""

import json
import logging
import tempfile
import threading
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
from readingroom.settings import Settings
from readingroom.stores.folder.reader import read_folder
from readingroom.stores.folder.scan import fingerprint
from readingroom.stores.queries import Select
from readingroom.stores.store import STORE, Refused, Store

log = logging.getLogger(__name__)
FORMAT = 2


class _Opened(NamedTuple):
    stamp: tuple[int, int]
    version: str
    ids: Ids
    warnings: list[str]
    store: ox.Store


class FolderStore(Store):
    """Each build has a directory that is never written again; `current` names the latest."""

    def __init__(self, folder: Path, settings: Settings, profile: Profile) -> None:
        self.folder = folder
        self._base_iri = settings.base_iri
        self._authors = profile.fields["author"].sources
        self._home = settings.source_state / "stores"
        self._pointer = self._home / "current"
        self._opened: _Opened | None = None
        self._opening = threading.Lock()

    def refresh(self) -> None:
        """Reads the folder again if it changed. A failure leaves no store, not a stale one."""
        with locked(self._home / "lock"):
            try:
                wanted = digest(
                    FORMAT, __version__, ox.__version__, self._authors, fingerprint(self.folder)
                )
                with suppress(Unavailable):
                    if self.version == wanted:
                        return
                self._build(wanted)
            except Exception:
                # What could not be read may be a restriction.
                self._pointer.unlink(missing_ok=True)
                raise

    def _build(self, version: str) -> None:
        log.info("Reading %s", self.folder)
        # Workers go on reading the last build until this one is done.
        remove_all_but(self._home.glob("build-*"), self._named())
        build = Path(tempfile.mkdtemp(prefix="build-", dir=self._home))
        base, warnings = read_folder(self.folder, build, self._base_iri, self._authors)
        about = {"build": build.name, "version": version, "base": base, "warnings": warnings}
        write_whole(self._pointer, json.dumps(about))

    def _named(self) -> str | None:
        with suppress(OSError, ValueError, KeyError):
            return str(json.loads(self._pointer.read_bytes())["build"])
        return None

    def _current(self) -> _Opened:
        try:
            stat = self._pointer.stat()
            stamp = stat.st_ino, stat.st_mtime_ns
            with self._opening:
                if self._opened is None or self._opened.stamp != stamp:
                    about = json.loads(self._pointer.read_bytes())
                    store = ox.Store.read_only(str(self._home / about["build"] / "store"))
                    ids = Ids(about["base"])
                    self._opened = _Opened(stamp, about["version"], ids, about["warnings"], store)
                return self._opened
        except (OSError, RuntimeError, ValueError, KeyError) as error:
            raise Unavailable(STORE, f"the folder has not been read: {error}") from error

    @contextmanager
    def reading(self) -> Iterator[ox.Store]:
        store = self._current().store
        try:
            yield store
        except (OSError, RuntimeError) as error:
            # The build is damaged. Without the pointer, the next refresh makes a new one.
            self._pointer.unlink(missing_ok=True)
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
