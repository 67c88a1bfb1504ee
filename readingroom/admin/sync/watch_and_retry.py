"""`sync --watch`: applying Fedora's events as they come, with timed passes for any missed."""

import logging
import threading
import time
from queue import Empty, SimpleQueue
from typing import NoReturn
from urllib.parse import quote

from readingroom.admin.sync.acl_links import AclLinks
from readingroom.admin.sync.crawl import Crawl, CrawlSummary
from readingroom.admin.sync.events import Event, Missed, Subscription, broker_url, topic_of
from readingroom.admin.sync.journal import StoreReplaced
from readingroom.admin.sync.lease import Lease, LeaseRefused
from readingroom.admin.sync.mirror import Mirror
from readingroom.admin.sync.quick_pass import QuickPass
from readingroom.admin.sync.reading import Target
from readingroom.admin.sync.search_listing import SearchListing
from readingroom.admin.sync.stamps import Stamps
from readingroom.admin.sync.status import StatusWriter
from readingroom.errors import InputError, Unavailable
from readingroom.fedora.client import Fedora
from readingroom.fedora.search import search
from readingroom.model.ids import Ids
from readingroom.settings import Settings

log = logging.getLogger(__name__)
# A transaction's events come in a burst, and are best handled together.
_SETTLE_SECONDS = 0.2
_RETRY_SECONDS = 5
# While nothing happens, the store is asked this often whether it has been restored or emptied.
_IDLE_SECONDS = 3
_RETRY_FAILED_SECONDS = 300
_PASSES_TO_AN_ACL_READING = 8
_SLACK_SECONDS = 60
# Fedora 4 has its own names for events. It sends this one also for a new child or inbound link.
_FEDORA_4, _FEDORA_4_EDIT = "Resource", "ResourceModification"


class Watcher:
    def __init__(
        self, settings: Settings, fedora: Fedora, mirror: Mirror, stamps: Stamps, lease: Lease
    ) -> None:
        self._settings, self._fedora, self._mirror, self._lease = settings, fedora, mirror, lease
        self._mirrored = Ids.under(fedora.url)  # the part of Fedora that sync copies
        self._stamps, self._status = stamps, StatusWriter(mirror, topic_of(broker_url(settings)))
        self._has_counted = False
        # A client of its own, so that a search that times out does not count Fedora as down.
        self._searcher = Fedora(settings, fedora.timeout[1])
        self._search_fault: str | None = None
        self._events: SimpleQueue[Event | Missed] = SimpleQueue()
        self._subscription: Subscription | None = None
        self._acl_links = AclLinks(fedora, mirror)
        self._next_pass = 0.0
        self._next_acl_reading = 0.0
        self._next_unreadable_pass = 0.0
        self._needs_full_pass = False

    def run(self) -> NoReturn:
        if broker := broker_url(self._settings):
            self._subscription = Subscription(broker, self._events, self._status.broker_is)
            self._subscription.start()
            # Listening starts before the first pass, so that nothing falls between the two.
            self._subscription.tried.wait(15)
        while True:
            try:
                self._turn()
            except LeaseRefused:
                raise
            except StoreReplaced as error:
                log.warning("The store will be compared with Fedora, since %s.", error.detail)
                self._catch_up_within(0)
            except (Unavailable, InputError) as error:
                log.error("%s. Trying again in %s seconds.", error, _RETRY_SECONDS)
                self._catch_up_within(0)
                time.sleep(_RETRY_SECONDS)

    def _turn(self) -> None:
        if not self._lease.is_held():
            if self._has_counted:
                log.warning(
                    "The store no longer has this sync's lease, which it will ask for again."
                )
                self._needs_full_pass = True
            self._catch_up_within(0)
            self._lease.take()
        if self._mirror.follow_profile():
            self._needs_full_pass = True
            self._catch_up_within(0)
        if time.monotonic() >= self._next_pass:
            self._pass()
        seconds = min(_IDLE_SECONDS, max(0, self._next_pass - time.monotonic()))
        try:
            first = self._events.get(timeout=seconds)
        except Empty:
            self._mirror.journal.confirm()
        else:
            time.sleep(_SETTLE_SECONDS)
            self._apply([first, *self._drain()])

    def _pass(self) -> None:
        settings, began = self._settings, time.monotonic()
        events_flow = self._subscription and self._subscription.is_connected
        drained = self._drain()
        # Whether events should have told of every change since the last pass.
        expects_none = events_flow and not drained and self._next_acl_reading > 0
        reads_acls = bool(drained) or not events_flow or began >= self._next_acl_reading
        is_full, self._needs_full_pass = self._needs_full_pass, False
        self._next_pass = float("inf")
        if reads_acls:
            usual = _PASSES_TO_AN_ACL_READING * settings.sync_seconds
            stated = settings.sync_acl_seconds
            self._next_acl_reading = began + (usual if stated is None else stated)
        try:
            if self._fedora.is_version_4():
                self._acl_links.read_above()
        except Unavailable:
            # Without an account, what is above FEDORA_URL may be closed to us.
            if self._fedora.has_account:
                raise
        quick_pass = QuickPass(
            self._fedora,
            self._mirror,
            settings.sync_workers,
            # A pass may take an hour, and a restriction must not wait behind it.
            lambda _: self._apply(self._drain()),
            take_listing=self._take_listing,
            stamps=self._stamps,
            is_full=is_full,
            reads_acls=reads_acls,
        )
        summary = quick_pass.everything()
        kind = "Quick pass" if quick_pass.reads_acls else "Quick pass without ACLs"
        if self._subscription and expects_none and summary.created + summary.updated:
            self._subscription.note_change_without_event()
        self._note_pass(time.monotonic() - began)
        self._report("Full pass" if quick_pass.is_full else kind, summary)
        self._pass_within(settings.sync_seconds)
        if summary.failed:
            self._catch_up_within(_RETRY_FAILED_SECONDS)

    def _note_pass(self, seconds: float) -> None:
        # The next pass may be a full one, and take longer.
        self._status.pass_ended(2 * (self._settings.sync_seconds + seconds) + _SLACK_SECONDS)
        if not self._has_counted:
            self._has_counted = True
            # Events must not wait for this.
            threading.Thread(target=self._mirror.log_counts, daemon=True).start()

    def _take_listing(self) -> SearchListing | None:
        fedora = self._fedora
        # Without an account, only asking for a resource tells whether it is still public.
        if not fedora.has_account or fedora.is_version_4():
            return None
        try:
            rows = search(self._searcher, fedora.root().base)
            listing = SearchListing(rows, self._mirrored, fedora.ids)
        except Unavailable as error:
            if error.detail != self._search_fault:
                log.warning("Passes are full while Fedora cannot be searched: %s", error.detail)
            self._search_fault = error.detail
            return None
        self._search_fault = None
        return listing

    def _catch_up_within(self, seconds: float) -> None:
        """Schedules a pass that also reads every ACL, for when any change may have been missed."""
        self._next_acl_reading = 0
        self._pass_within(seconds)

    def _pass_within(self, seconds: float) -> None:
        self._next_pass = min(self._next_pass, time.monotonic() + seconds)

    def _pass_for_unreadable(self) -> None:
        """Schedules a full pass after an unreadable message, at most once in five minutes."""
        now, self._needs_full_pass = time.monotonic(), True
        self._catch_up_within(max(0, self._next_unreadable_pass - now))
        if now >= self._next_unreadable_pass:
            self._next_unreadable_pass = now + _RETRY_FAILED_SECONDS

    def _crawl(self) -> Crawl:
        return Crawl(self._fedora, self._mirror, self._settings.sync_workers)

    def _drain(self) -> list[Event | Missed]:
        """The events that are waiting. No other thread takes any, so this never blocks."""
        return [self._events.get() for _ in range(self._events.qsize())]

    def _apply(self, events: list[Event | Missed]) -> bool:
        if Missed.GAP in events:
            self._catch_up_within(0)
        if Missed.UNREADABLE in events:
            self._pass_for_unreadable()
        named = [each for each in events if isinstance(each, Event)]
        if any(kind.startswith(_FEDORA_4) for event in named for kind in event.kinds):
            self._apply_version_4(named)
            return True
        if targets := self._targets(named):
            self._read(targets)
        return bool(targets)

    def _apply_version_4(self, events: list[Event]) -> None:
        """Applies Fedora 4's events, also to all that a changed rule or ACL link governs."""
        links, ids = self._acl_links, self._fedora.ids
        # A change to a hash IRI is an edit to its resource.
        events = [
            Event(each.path.partition("#")[0], frozenset({_FEDORA_4_EDIT}))
            if "#" in each.path
            else each
            for each in events
        ]
        urls = [self._url(event) for event in events]
        governed = {ids.base} if any(map(self._is_above, urls)) and links.read_above() else set()
        # An ACL counts as edited each time that a work links to it, so only its rules are heeded.
        acls = {each for url in urls for each in self._fedora.ancestors(url)}
        acls |= {self._url(event) for event in events if event.kinds != {_FEDORA_4_EDIT}}
        governed |= links.users(acls)
        if targets := self._targets(events) + [Target(iri, deep=True) for iri in governed]:
            edited = {each.iri for each in targets} | self._membership_owners(targets)
            edited -= {each.iri for each in targets if each.deep}
            before = links.stored(edited)
            self._read(targets)
            after = links.stored(edited)
            # One that the store lacks may have been closed to us, along with all below it.
            relinked = [iri for iri in edited if iri not in after or after[iri] != before.get(iri)]
            if relinked:
                self._read([Target(iri, deep=True) for iri in relinked])

    def _read(self, targets: list[Target]) -> None:
        owners = self._membership_owners(targets)
        summary = self._crawl().run(targets + [Target(iri, deep=False) for iri in owners])
        self._report("Events", summary)
        if new_owners := self._membership_owners(targets) - owners:
            summary.failed |= self._crawl().run([Target(iri, False) for iri in new_owners]).failed
        if summary.failed:
            self._catch_up_within(_RETRY_SECONDS)

    def _membership_owners(self, targets: list[Target]) -> set[str]:
        containers = {iri for each in targets for iri in self._fedora.ids.lineage(each.iri)}
        return self._mirror.related("sync_membership", "container", containers)

    def _url(self, event: Event) -> str:
        path = event.path.partition("/fcr:")[0]
        return self._fedora.root().base + quote(path.strip("/"), safe="/:@!$&'()*+,=")

    def _is_above(self, url: str) -> bool:
        return not self._mirrored.owns(url) and self._mirrored.base.startswith(Ids.under(url).base)

    def _targets(self, events: list[Event]) -> list[Target]:
        return [target for event in events if (target := self._target(event))]

    def _target(self, event: Event) -> Target | None:
        part = event.path.partition("/fcr:")[2]
        if event.kinds == {"Follow"} or part.startswith("versions"):
            return None
        url, ids, ours = self._url(event), self._fedora.ids, self._mirrored
        if not ours.owns(url):
            # An ACL above FEDORA_URL is inherited by all that we mirror.
            return Target(ids.base, deep=True) if self._is_above(url) and part == "acl" else None
        is_edit = part != "acl" and event.kinds <= {"Update", "Follow", _FEDORA_4_EDIT}
        return Target(ids.base + ours.path(url), deep=not is_edit)

    def _report(self, what: str, summary: CrawlSummary) -> None:
        for iri, fault in summary.failed.items():
            log.error("Could not sync %s: %s", iri, fault)
        log.info("%s: %s", what, summary)
