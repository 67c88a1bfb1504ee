"""Keeping the index true to the source: by what changed where that is known, else by a full pass."""

import logging
import shutil
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import tantivy

from readingroom.catalog import Catalog
from readingroom.changes.dependencies import Dependency, readings_hit
from readingroom.changes.feeds import Bookmark, ChangeFeed, JournalFeed
from readingroom.changes.journal import journal_name
from readingroom.changes.records import records_among
from readingroom.common.batches import batches
from readingroom.errors import Unavailable
from readingroom.index import documents
from readingroom.index.builds import Builds, refill_history
from readingroom.index.clock_steps import ClockSteps
from readingroom.index.history import History
from readingroom.index.holds import HoldSummary
from readingroom.index.location import INDEX, IndexLocation, Manifest
from readingroom.index.ocr_queue import OcrQueue
from readingroom.index.snapshot import Snapshot, any_of
from readingroom.index.text_queue import TextQueue
from readingroom.index.writer import BuildWriter
from readingroom.services import Services

log = logging.getLogger(__name__)
Track = Callable[[list[str]], Iterable[str]]
# A check holds the lock for this many works at a time, so that changes are followed meanwhile.
_CHECKED_AT_ONCE = 400
_OPEN_FOR_LOOKS = 3
_REPORT_SECONDS = 30


class Indexer:
    """Updates the index under a lock. Readers see whole commits, and a rebuild only when done."""

    def __init__(self, services: Services) -> None:
        self._services, self._catalog = services, services.catalog
        self.location = IndexLocation(services.settings.source_state)
        self.awaiting_text = TextQueue(services)
        self.awaiting_ocr = OcrQueue(services)
        self.has_new_text = False  # since the last look for scans, which only their text shows
        self._builds = Builds(services, self.location)
        self._held: int | None = None  # how many works are on hold, once we have looked
        self._open_change: tuple[Bookmark, int] = None, 0  # and how often it was seen

    def refresh(self, track: Track = iter, everything: bool = False) -> int:
        """Brings the index up to date, and returns the number of public records."""
        has_read_all, manifest = self.follow(track), self.location.manifest()
        if manifest and not has_read_all and (everything or not manifest.is_followed):
            self.check(track)
        self.look_for_text()
        index = self._snapshot()
        return index.count(index.where("kind", *documents.PUBLIC_KINDS))

    def follow(self, track: Track = iter) -> bool:
        """Reads what is known to have changed. True if that had to be everything.

        If nothing has changed, this costs one small query.
        """
        with self._builds.locked():
            manifest, stale = self._builds.verified_manifest(), self.location.take_stale_ids()
            if stale:
                # What a harvester got of these may have been undone before we could look.
                with self._builds.history() as history:
                    history.mark_changed(stale)
            if self._held is None and manifest:
                # DELETION_HOLD_HOURS may have changed since their hold began.
                with self._builds.history() as history:
                    stale += [each.id for each in history.held()]
            clock = ClockSteps(self.location)
            if (since := clock.slow_since()) is not None:
                log.warning("The clock was slow, so what it dated is being dated again")
                with self._builds.history() as history:
                    stale += history.move_to_now(since)
            has_read_all = self._catch_up(manifest, stale, track)
            if since is not None:
                clock.forget()
            self._held = self._held or 0
            return has_read_all

    def _catch_up(self, manifest: Manifest | None, stale: list[str], track: Track) -> bool:
        feed = self._services.feed_now()
        if manifest and (changed := feed.changes_since(manifest.bookmark)) is not None:
            changed |= self._left_half_written(feed)
            if manifest.bookmark == feed.bookmark and manifest.is_valid and not (changed or stale):
                self.location.set_complete_until(min(feed.complete_until, manifest.valid_until))
                return False
            if existing := self._builds.existing():
                self._follow(*existing, feed, changed, stale, track)
                return False
        self._read_everything(feed, track)
        return True

    def _left_half_written(self, feed: ChangeFeed) -> set[Dependency]:
        """The changes that a killed sync left unfinished. Works that it closed must leave the index."""
        bookmark, seen = self._open_change
        seen = seen + 1 if feed.is_open and bookmark == feed.bookmark else 0
        self._open_change = feed.bookmark, seen
        return feed.unfinished_changes() if seen == _OPEN_FOR_LOOKS else set()

    def _follow(
        self,
        manifest: Manifest,
        index: tantivy.Index,
        feed: ChangeFeed,
        changed: set[Dependency],
        stale: list[str],
        track: Track,
    ) -> None:
        if time.time() < manifest.valid_from:
            log.warning(
                "The clock has gone back, so what it dated is being decided again. "
                "Ask aggregators for a full harvest."
            )
        works, collections = _outdated_ids(self._catalog, Snapshot(index), changed, feed)
        with self._writer(manifest, index, feed) as (writer, _):
            writer.reread(track(sorted(works.union(stale))), sorted(collections))
        self._builds.publish(replace(manifest, bookmark=feed.bookmark), index, feed.complete_until)
        if isinstance(feed, JournalFeed) and feed.bookmark != manifest.bookmark:
            number = feed.position.number
            log.info("Followed the journal to %d: read %d works again", number, len(works))

    def _read_everything(self, feed: ChangeFeed, track: Track) -> None:
        started = time.time()
        manifest, index = self._builds.existing() or self._builds.empty()
        try:
            with self._writer(manifest, index, feed) as (writer, history):
                works, collections = _all_ids(self._catalog, Snapshot(index), feed)
                works.update(each.id for each in history)
                writer.reread(track(sorted(works)), sorted(collections))
                history.mark_filled()
        except BaseException:
            if not manifest.checksums:
                shutil.rmtree(self.location.home / manifest.directory, ignore_errors=True)
            raise
        manifest = replace(manifest, bookmark=feed.bookmark, checked=started)
        self._builds.publish(manifest, index, feed.complete_until or started)

    def check(self, track: Track = iter) -> None:
        """Reads every record again, to find unreported changes. `follow` can run meanwhile."""
        started, manifest = time.time(), self.location.manifest()
        feed = self._services.feed_at(manifest.bookmark if manifest else None)
        works, collections = _all_ids(self._catalog, self._snapshot(), feed)
        self._reread([], sorted(collections))
        for batch in batches(track(sorted(works)), _CHECKED_AT_ONCE):
            self._reread(batch)
        with self._builds.locked():
            if existing := self._builds.existing():
                manifest = replace(existing[0], checked=started)
                is_polled = not self._services.feed_at(manifest.bookmark).tells_of_changes
                self._builds.publish(manifest, existing[1], started if is_polled else 0)

    def standings(self) -> dict[str, int]:
        """How many works are public, embargoed, closed and withdrawn."""
        index = self._snapshot()
        return index.value_counts(index.where("kind", *documents.WORK_KINDS), {"standing": 10})[
            "standing"
        ]

    def look_for_text(self) -> None:
        """Queues the PDFs whose text the index lacks, less those that failed lately."""
        self.awaiting_text.add_from(self._snapshot())

    def extract_text(self, seconds: float) -> None:
        """Takes PDFs from the queue for about this long, and adds their text."""
        with self.awaiting_text.extracted(seconds) as ids:
            # Works that score alike are listed as they were written, so that must not be by chance.
            self._reread(sorted(ids))
        self.has_new_text = True

    def look_for_scans(self) -> None:
        """Queues the PDFs that have pages for OCR to read."""
        self.has_new_text = False
        self._reread(self.awaiting_ocr.add_from(self._snapshot()))

    def read_scans(self, seconds: float, report: Callable[[str], None]) -> None:
        """Runs OCR for about this long, or until other text awaits, and queues what it finished."""
        deadline = time.monotonic() + seconds

        def must_pause() -> bool:
            return bool(self.awaiting_text) or time.monotonic() > deadline

        self._reread(sorted(self.awaiting_ocr.advance(must_pause, report)))

    def extract_all(self, report: Callable[[str], None]) -> None:
        """Adds the text of every queued PDF, and then that of every scan, if OCR is on."""
        self._extract_queued(report)
        if self._services.settings.ocr:
            self.look_for_scans()
            while self.awaiting_ocr or self.awaiting_text:
                self.read_scans(_REPORT_SECONDS, report)
                self._extract_queued(report)

    def _extract_queued(self, report: Callable[[str], None]) -> None:
        while self.awaiting_text:
            report(f"Reading PDFs: {len(self.awaiting_text):,} to go")
            self.extract_text(_REPORT_SECONDS)

    def _reread(self, works: Sequence[str], collections: Sequence[str] = ()) -> None:
        with self._builds.locked():
            if (works or collections) and (existing := self._builds.existing()):
                manifest, index = existing
                feed = self._services.feed_at(manifest.bookmark)
                with self._writer(manifest, index, feed) as (writer, _):
                    writer.reread(works, collections)
                self._builds.publish(manifest, index, as_of=0)

    def _snapshot(self) -> Snapshot:
        with self._builds.locked():
            if not (existing := self._builds.existing()):
                raise Unavailable(INDEX, "it is being built")
            return Snapshot(existing[1])

    @contextmanager
    def _writer(
        self, manifest: Manifest, index: tantivy.Index, feed: ChangeFeed
    ) -> Iterator[tuple[BuildWriter, History]]:
        services, complete_until = self._services, self.location.stated_complete_until()
        self._builds.files(manifest).begin_writing()
        with self._builds.history() as history:
            refill_history(history, Snapshot(index))
            text_of = self.awaiting_text.text_of
            yield BuildWriter(services, index, history, feed, text_of, complete_until), history
            self._log_holds(history)

    def _log_holds(self, history: History) -> None:
        summary = HoldSummary.of(history, self._services.settings)
        before, self._held = self._held or 0, summary.works if summary else 0
        if summary and summary.works > before:
            log.error("%s", summary)
        elif before and not summary:
            log.info("No deletion is on hold any more")


class RecordIds(NamedTuple):
    works: set[str]
    collections: set[str]


def _outdated_ids(
    catalog: Catalog, index: Snapshot, changed: set[Dependency], feed: ChangeFeed
) -> RecordIds:
    """The ids of records that changed, were read from what did, or whose embargo has ended."""
    resources = {each.resource for each in changed}
    works, collections = records_among(catalog, resources)
    named = (Dependency(journal_name(resource), summary) for resource, summary in changed)
    hit = [documents.dependency_key(each) for each in readings_hit(named)]
    now = int(time.time() * 1000)
    due = any_of(index.between("valid_until", 1, now), index.between("valid_from", now + 1))
    for query in [due, index.where("dependencies", *hit)] if hit else [due]:
        works.update(index.ids(query, documents.WORK_KINDS))
        collections.update(index.ids(query, documents.COLLECTION_KINDS))
    # A work may have come and gone since we last looked, and another node have listed it.
    others = set(filter(None, map(catalog.store.ids.to_id, resources))) - works
    return RecordIds(works | feed.once_listed(others), collections)


def _all_ids(catalog: Catalog, index: Snapshot, feed: ChangeFeed) -> RecordIds:
    """The ids of the records that are in the source, and of those that may have left it."""
    return RecordIds(
        {*catalog.work_ids(), *index.ids(None, documents.WORK_KINDS), *feed.once_listed()},
        {*catalog.collection_ids(), *index.ids(None, documents.COLLECTION_KINDS)},
    )
