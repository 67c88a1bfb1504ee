"""The services that the site, the indexer and the commands share, built from the settings."""

import logging
from dataclasses import replace

from readingroom.access.policy import PolicySettings
from readingroom.catalog import Catalog
from readingroom.changes.feeds import Bookmark, ChangeFeed, FolderFeed, JournalFeed, PollingFeed
from readingroom.changes.journal import Position
from readingroom.errors import InputError
from readingroom.fedora.client import Fedora
from readingroom.files.local import FolderFiles, NoFiles
from readingroom.files.remote import FedoraFiles
from readingroom.files.source import FileSource
from readingroom.model.file_names import searchable_copy
from readingroom.model.profile_changes import NOT_IN_USE, FollowedProfile
from readingroom.model.public import PublicWork
from readingroom.pdf.service import PdfService
from readingroom.reading.dialects.islandora import read_published_mark
from readingroom.settings import Settings
from readingroom.stores.endpoint import Endpoint
from readingroom.stores.folder.store import FolderStore
from readingroom.stores.store import Store

log = logging.getLogger(__name__)
# Nobody is waiting for a page while a command or the indexer runs, and their questions are big.
LONG_TIMEOUT_SECONDS = 120


class Services:
    """The store, the catalog, the files and the PDF jobs. Making it opens nothing."""

    def __init__(
        self,
        settings: Settings,
        long_timeouts: bool = False,
        followed: FollowedProfile | None = None,
    ) -> None:
        self.settings, self._long_timeouts = settings, long_timeouts
        self._followed = followed or FollowedProfile(settings.profile, settings.last_good_profile)
        self.profile = self._followed.current
        timeout = max(LONG_TIMEOUT_SECONDS, settings.timeout_seconds) if long_timeouts else None
        self.fedora: Fedora | None = None
        self.folder: FolderStore | None = None
        self.store: Store
        self.files: FileSource
        if folder := settings.served_folder:
            self.store = self.folder = FolderStore(folder, settings, self.profile)
            self.files = FolderFiles(folder)
        else:
            self.store = Endpoint(settings, timeout)
            self.fedora = Fedora(settings, timeout) if settings.fedora_url else None
            self.files = FedoraFiles(self.fedora) if self.fedora else NoFiles()
        published = read_published_mark(settings.islandora_published, self.profile.expand)
        policy_settings = PolicySettings(
            self.profile,
            settings.institution,
            settings.cover_pages,
            published,
            bool(self.folder),
            settings.platform,
        )
        self.catalog = Catalog(self.store, self.fedora, policy_settings, settings.source_seconds)
        self.pdfs = PdfService(settings, self.files)

    def with_newer_profile(self) -> "Services | None":
        """New services, if the profile has been saved with a change. It is cheap to ask often."""
        try:
            if not self._followed.update():
                return None
            newer = Services(self.settings, self._long_timeouts, self._followed)
        except InputError as error:
            log.error(NOT_IN_USE, error)
            return None
        log.info("%s has changed, and its last good version is now in use", self.settings.profile)
        if newer.folder and self.folder and self.folder.is_followed:
            newer.folder.expect_follower()
        return newer

    def feed_now(self) -> ChangeFeed:
        """The source's feed as it stands. A store is asked, since sync may begin a journal."""
        if self.folder:
            return FolderFeed.now(self.folder)
        return JournalFeed.now(self.store) or PollingFeed()

    def feed_at(self, bookmark: Bookmark) -> ChangeFeed:
        """The source as it stood when an index noted this bookmark."""
        if self.folder:
            return FolderFeed(self.folder, str(bookmark))
        if isinstance(bookmark, Position):
            return JournalFeed(self.store, bookmark)
        return PollingFeed()

    def has_pages(self, work: PublicWork) -> bool:
        """Whether there is a PDF that this site can draw, as far as is known."""
        pdf = work.primary_pdf
        return bool(pdf and self.files.may_have(pdf) and not self.pdf_fault(work))

    def pdf_fault(self, work: PublicWork) -> str | None:
        """Why the work's main PDF cannot be opened, in a clause, once a job has found that out."""
        pdf = work.primary_pdf
        return self.pdfs.unreadable.reason(pdf.stored.version) if pdf else None

    def with_searchable_copy(self, work: PublicWork) -> PublicWork:
        """The work with a copy of its main PDF in the lead, if that is a scan which OCR has read.

        A copy with a cover page gets that text at its own address.
        """
        scan = work.primary_pdf
        if not scan or scan.cover_of or not self.pdfs.ocr.is_read_scan(scan):
            return work
        copy = searchable_copy(scan)
        if work.file_named(copy.name):
            return work
        return replace(work, files=(copy, *work.files), primary_pdf=copy)

    def prepare(self) -> "Services":
        """Reads the folder, if there is one and it has changed."""
        if self.folder:
            self.folder.refresh()
            for warning in self.folder.warnings:
                log.warning(warning)
        return self
