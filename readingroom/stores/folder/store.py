"""A folder, served from an embedded store that is rebuilt whenever the folder changes."""

import json
import logging
import os
import tempfile
import threading
import time
import traceback
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from readingroom import __version__
from readingroom.changes.dependencies import Dependency
from readingroom.common.checksums import Damaged, Progress, checksum_of, sealed, stamp_of, unsealed
from readingroom.common.disk import digest, locked, remove_all_but, write_whole
from readingroom.errors import Unavailable
from readingroom.model.ids import Ids
from readingroom.model.profile import Profile
from readingroom.reading.graph import Row, term_of
from readingroom.settings import Settings
from readingroom.stores.folder import changes, scan
from readingroom.stores.folder.heartbeat import Heartbeat
from readingroom.stores.folder.lost_files import KnownRdfFiles
from readingroom.stores.folder.reader import read_folder
from readingroom.stores.folder.typed_order import Ordered
from readingroom.stores.queries import Select
from readingroom.stores.store import STORE, Refused, Store

log = logging.getLogger(__name__)
FORMAT = 7
# How often checksums are verified, for damage that changes neither a file's size nor its time.
VERIFY_SECONDS = 600
_POINTER = f"stores/current (format {FORMAT})"
_LARGE = (".sst", changes.FILE)
_FAULTS = (OSError, RuntimeError, Damaged)


class _BuildInfo(NamedTuple):
    """What the pointer, the file `current`, says of the build that it names."""

    build: str
    version: str
    contents: str
    base: str
    warnings: list[str]
    checksums: dict[str, int]  # by each file's path in the build

    @classmethod
    def read(cls, pointer: Path) -> "_BuildInfo":
        return cls(*json.loads(unsealed(pointer.read_bytes(), _POINTER)))


class _Opened(NamedTuple):
    stamp: object
    info: _BuildInfo
    ids: Ids
    store: ox.Store


class FolderStore(Store):
    """Serves the build that `current` names. A build is one reading of the folder, and never changes."""

    def __init__(self, folder: Path, settings: Settings, profile: Profile) -> None:
        self.folder = folder
        self._base_iri = settings.base_iri
        self._ordered, self._rules = Ordered.by(profile), profile.access
        self._home = settings.source_state / "stores"
        self._pointer = self._home / "current"
        # The pointer moves here while no build may be served, so the next can still be compared.
        self._withdrawn = self._home / "withdrawn"
        self._opened: _Opened | None = None
        self._opening = threading.Lock()
        self._known_files = KnownRdfFiles(settings)
        self._heartbeat = Heartbeat(self._home / "heartbeat")
        self.is_followed = False
        self._verified: list[object] | None = None
        self._verified_at = 0.0
        self.checked_at = 0.0  # the store has every change that was made to the folder before this

    def expect_follower(self) -> None:
        """From now on, serves a build only while the heartbeat shows that the folder is watched."""
        self.is_followed = True

    def refresh(self) -> None:
        """Reads the folder again if it changed. A failure leaves no store, not a stale one."""
        with ExitStack() as held:
            try:
                held.enter_context(locked(self._home / "lock"))
                with self._heartbeat.reading():
                    started = time.time()
                    entries = self._heartbeat.beating(scan.walk(self.folder))
                    wanted = digest(self._reader_version(), scan.fingerprint(entries))
                    if self._current_contents() != wanted:
                        self._build(wanted)
                    self.checked_at = started
            except Exception:
                # What could not be read may be a restriction.
                self._withdraw()
                raise

    def touched_since(self, version: str) -> tuple[str, set[Dependency] | None]:
        """The present version, and the dependencies changed since `version`, or None if that is unknown."""
        now = self._current().info
        if version == now.version:
            return now.version, set()
        build = self._with_intact_changes(now)
        return now.version, changes.touched_since(build, version) if build else None

    def _reader_version(self) -> str:
        """A digest of what a build depends on, besides the folder and the settings in its path."""
        return digest(FORMAT, __version__, ox.__version__, self._ordered, self._rules)

    def _withdraw(self) -> None:
        try:
            self._pointer.replace(self._withdrawn)
        except OSError:
            # A full disk may still allow this. If nothing can be written, workers see that too.
            with suppress(OSError):
                self._pointer.unlink()

    def _current_contents(self) -> str | None:
        """The digest of what the current build was made from. None if there is none, or it is damaged."""
        if not self._pointer.exists():
            return None
        try:
            info = self._open().info
            # A damaged list is made again now, since the next change may need it.
            self._known_files.verify(time.monotonic() > self._verified_at + VERIFY_SECONDS)
            self._verify(info, self._heartbeat.beating)
        except _FAULTS as error:
            log.warning("The folder's store is damaged or outdated, and is made again: %s", error)
            self._withdraw()
            return None
        return info.contents

    def _verify(self, info: _BuildInfo, progress: Progress = iter) -> None:
        """Raises Damaged for a damaged build. It reads the files only after a write or VERIFY_SECONDS."""
        build = self._home / info.build
        stamps, now = _stamps_of(build, info.checksums), time.monotonic()
        if not stamps or stamps != self._verified or now > self._verified_at + VERIFY_SECONDS:
            _verify_files(build, info.checksums, progress)
            self._verified, self._verified_at = stamps, now

    def _build(self, contents: str) -> None:
        log.info("Reading %s", self.folder)
        # Workers go on reading the last build until this one is done.
        former = self._last_built()
        remove_all_but(self._home.glob("build-*"), former.build if former else None)
        build = Path(tempfile.mkdtemp(prefix="build-", dir=self._home))
        base, warnings, acls = read_folder(
            self.folder,
            build,
            self._base_iri,
            self._ordered,
            self._rules,
            self._known_files,
            self._heartbeat,
        )
        conditions = digest(self._reader_version(), base, acls)
        # The build's name makes the version unique, even if the folder returns to earlier contents.
        version = digest(contents, build.name)
        compared = self._with_intact_changes(former) if former else None
        changes.write_changes(build, version, conditions, compared)
        sums = _checksums_of(build, self._heartbeat.beating)
        info = _BuildInfo(build.name, version, contents, base, warnings, sums)
        write_whole(self._pointer, sealed(json.dumps(info).encode(), _POINTER))
        self._withdrawn.unlink(missing_ok=True)

    def _last_built(self) -> _BuildInfo | None:
        for pointer in (self._pointer, self._withdrawn):
            with suppress(OSError, Damaged):
                return _BuildInfo.read(pointer)
        return None

    def _with_intact_changes(self, info: _BuildInfo) -> Path | None:
        """The build's directory, unless its list of changes is damaged and so may lack one."""
        build = self._home / info.build
        try:
            _verify_files(build, {changes.FILE: info.checksums[changes.FILE]})
        except Damaged as error:
            log.warning("The list of the folder's changes is damaged: %s", error)
            return None
        return build

    def _open(self) -> _Opened:
        stamp = stamp_of(self._pointer)
        with self._opening:
            if self._opened is None or self._opened.stamp != stamp:
                info = _BuildInfo.read(self._pointer)
                build = self._home / info.build
                # The store checks its tables as it reads them, but not the files that list them.
                small = {k: v for k, v in info.checksums.items() if not k.endswith(_LARGE)}
                _verify_files(build, small)
                store = ox.Store.read_only(str(build / "store"))
                self._opened = _Opened(stamp, info, Ids(info.base), store)
            return self._opened

    def _current(self) -> _Opened:
        try:
            opened = self._open()
        except _FAULTS as error:
            cause = "an earlier message says why" if os.path.lexists(self._withdrawn) else error
            raise Unavailable(STORE, f"the folder has not been read: {cause}") from error
        if self.is_followed and (fault := self._heartbeat.fault()):
            raise Unavailable(STORE, f"a change to the folder would not be seen: {fault}")
        return opened

    @contextmanager
    def reading(self) -> Iterator[ox.Store]:
        store = self._current().store
        try:
            yield store
        except _FAULTS as error:
            # Oxigraph's results may only be dropped by the thread that asked for them.
            traceback.clear_frames(error.__traceback__)
            # Without the pointer, the next refresh makes a new build.
            self._withdraw()
            raise Unavailable(STORE, f"it is damaged, and is made again: {error}") from error

    @property
    def ids(self) -> Ids:
        return self._current().ids

    @property
    def version(self) -> str:
        return self._current().info.version

    @property
    def warnings(self) -> list[str]:
        return self._current().info.warnings

    def rows(self, select: Select, in_parts: bool = True) -> list[Row]:
        with self.reading() as store:
            text = str(select)
            rows = _rows(store, text)
            if "EXISTS" in text:
                # In EXISTS, Oxigraph takes a damaged table for a match, and could drop an ACL unseen.
                self._verify(self._open().info)
            return rows


def _rows(store: ox.Store, query: str) -> list[Row]:
    try:
        solutions = store.query(query)
    except SyntaxError as error:
        raise Refused(STORE, str(error)) from error
    assert isinstance(solutions, ox.QuerySolutions)
    return [tuple(map(term_of, solution)) for solution in solutions]


def _checksums_of(build: Path, progress: Progress) -> dict[str, int]:
    """Each file's checksum. Oxigraph may open a store that has lost a file, and say nothing."""
    files = (path for path in build.rglob("*") if path.is_file() and path.name != "LOG")
    return {path.relative_to(build).as_posix(): checksum_of(path, progress) for path in files}


def _verify_files(build: Path, checksums: dict[str, int], progress: Progress = iter) -> None:
    """Raises Damaged if one of these files is missing or differs."""
    for name, expected in checksums.items():
        try:
            if checksum_of(build / name, progress) != expected:
                raise Damaged(f"{build / name} is not as it was written")
        except OSError as error:
            raise Damaged(f"{build / name}: {error.strerror}") from error


def _stamps_of(build: Path, names: Iterable[str]) -> list[object] | None:
    """A value that differs after any write to these files. None if one is missing."""
    try:
        return [stamp_of(build / name) for name in names]
    except OSError:
        return None
