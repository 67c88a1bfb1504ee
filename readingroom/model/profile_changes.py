"""Noticing that a site's profile has been saved, so that a new access rule waits for no restart."""

import logging
import time
from contextlib import suppress
from pathlib import Path

from readingroom.common.checksums import stamp_of
from readingroom.common.disk import write_whole
from readingroom.common.textfiles import read_text
from readingroom.errors import InputError
from readingroom.model.profile import Profile, load_profile

log = logging.getLogger(__name__)
NOT_IN_USE = "The profile's change is NOT in use, nor any new rule in it: %s"
# A file must have been left alone for this long, since half of one may lack a rule.
SETTLE_SECONDS = 1.0
LOOK_SECONDS = 0.5


class FollowedProfile:
    """A site's profile, and its later versions.

    Each good version is copied to `last_good`, for the processes that did not see it before a faulty
    one was saved: a worker that had no request in between, or that has started since.
    """

    def __init__(self, path: Path | None, last_good: Path, is_restart: bool = False) -> None:
        self._path, self._last_good = path, last_good
        # Taken before the file is read, so that no change falls between the two.
        self._stamp, self._read_at = self._stamp_now(), time.time()
        self._next_look = time.monotonic() + LOOK_SECONDS
        if not (is_restart and path):
            self.current = load_profile(path)
            return
        try:
            self._read(path)
        except InputError:
            if not (copy := self._copy_since(0)):
                raise
            self.current = copy

    def update(self) -> bool:
        """Reads the file again if it has been saved. True if `current` is now another profile."""
        if self._path is None or time.monotonic() < self._next_look:
            return False
        self._next_look, stamp = time.monotonic() + LOOK_SECONDS, self._stamp_now()
        if stamp == self._stamp:
            return False
        before, self.current = self.current.version, self._copy_since(self._read_at) or self.current
        if not (stamp and abs(time.time() - stamp[-1] / 1e9) < SETTLE_SECONDS):
            self._stamp = stamp
            try:
                self._read(self._path)
            except InputError as error:
                log.error(NOT_IN_USE, error)
        return self.current.version != before

    def _read(self, path: Path) -> None:
        self.current, self._read_at = _load_unless_blank(path), time.time()
        try:
            self._last_good.parent.mkdir(parents=True, exist_ok=True)
            write_whole(self._last_good, self.current.as_json())
        except OSError as error:
            log.warning("The profile could not be copied for the other processes: %s", error)

    def _copy_since(self, when: float) -> Profile | None:
        """The last good profile, unless it was copied before this time, as by an earlier run."""
        with suppress(OSError, ValueError, InputError):
            if self._last_good.stat().st_mtime > when:
                return Profile.from_json(self._last_good.read_bytes())
        return None

    def _stamp_now(self) -> tuple[int, ...] | None:
        try:
            return stamp_of(self._path) if self._path else None
        except OSError:
            return None


def _load_unless_blank(path: Path) -> Profile:
    """A failed save leaves a file blank, and that must not lift every rule."""
    if not read_text(path).strip():
        raise InputError(f"{path} is empty. If you mean that, leave a comment in it.")
    return load_profile(path)
