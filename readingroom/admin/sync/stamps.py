"""What `sync --watch` remembers between runs, to tell which resources it need not read again."""

import json
import logging
import time
from contextlib import suppress
from pathlib import Path

from readingroom.access.evidence import PENDING
from readingroom.admin.sync.mirror import FORMAT, Mirror
from readingroom.admin.sync.search_listing import SearchListing
from readingroom.common.disk import digest, write_whole
from readingroom.settings import Settings

log = logging.getLogger(__name__)


class Stamps:
    """A stamp is a hash of a resource's rows in Fedora's search and of its entry in the store.

    It matches only while both are as they were, so it claims nothing of a wiped or restored store.
    """

    def __init__(self, path: Path, settings: Settings, mirror: Mirror) -> None:
        self._path, self._mirror = path, mirror
        self._full_seconds = settings.sync_full_seconds
        self._fedora = settings.fedora_url, settings.fedora_user
        self.kept: set[str] = set()
        self._full_pass_at = 0.0
        with suppress(OSError, ValueError, LookupError, TypeError):
            saved = json.loads(path.read_bytes())
            self.kept, self._full_pass_at = set(saved["stamps"]), float(saved["full_pass_at"])

    @property
    def is_full_pass_due(self) -> bool:
        return not 0 <= time.time() - self._full_pass_at < self._full_seconds

    def current(self, listing: SearchListing) -> dict[str, str]:
        """Each resource's stamp, by ledger key. A pending, half-written or failed one has none."""
        mirror, versions = self._mirror, listing.versions(self._mirror)
        how_written = digest(FORMAT, self._fedora, mirror.rules, mirror.catalog.platform())
        failed = set(map(mirror.entry, mirror.unsynced))
        return {
            key: digest(how_written, tuple(entry), sorted(versions.get(key, ())))
            for key, entry in mirror.ledger.items()
            if entry.digest and entry.access != PENDING and entry not in failed
        }

    def keep(self, stamps: set[str], after_full_pass: bool) -> None:
        if stamps == self.kept and not (after_full_pass and stamps):
            return
        self.kept = stamps
        if after_full_pass:
            self._full_pass_at = time.time()
        saved = {"full_pass_at": self._full_pass_at, "stamps": list(stamps)}
        try:
            write_whole(self._path, json.dumps(saved))
        except OSError as error:
            log.warning("Cannot write %s, so a restart will read more: %s", self._path, error)
