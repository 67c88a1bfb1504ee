"""Noticing that a site's profile has been saved, so that a new access rule waits for no restart."""

import time
from pathlib import Path

from readingroom.common.checksums import stamp_of
from readingroom.common.textfiles import read_text
from readingroom.errors import InputError
from readingroom.model.profile import Profile, load_profile

# A file must have been left alone for this long, since half of one may lack a rule.
SETTLE_SECONDS = 1.0
LOOK_SECONDS = 0.5


class FollowedProfile:
    """A site's profile, and its later versions. A faulty one raises InputError, once."""

    def __init__(self, path: Path | None) -> None:
        self._path = path
        # Taken before the file is read, so that no change falls between the two.
        self._stamp = self._stamp_now()
        self._next_look = time.monotonic() + LOOK_SECONDS
        self.current = load_profile(path)

    def update(self) -> bool:
        """Reads the file again if it has been saved. True if `current` is now another profile."""
        if self._path is None or time.monotonic() < self._next_look:
            return False
        self._next_look, stamp = time.monotonic() + LOOK_SECONDS, self._stamp_now()
        is_fresh = stamp and abs(time.time() - stamp[-1] / 1e9) < SETTLE_SECONDS
        if stamp == self._stamp or is_fresh:
            return False
        self._stamp, before = stamp, self.current.version
        self.current = _load_unless_blank(self._path)
        return self.current.version != before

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
