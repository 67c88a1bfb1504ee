"""Copying Fedora's resources into the store, for the whole repository or a part of it."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from readingroom.access.evidence import CLOSED, PENDING, PUBLIC
from readingroom.access.webac import same_resource
from readingroom.admin.sync.claims import stored_claims
from readingroom.admin.sync.closed_claims import WholeInFedora, restricting
from readingroom.admin.sync.deletion_hold import DeletionHold
from readingroom.admin.sync.held_back import HeldBack
from readingroom.admin.sync.mirror import Mirror, Resource
from readingroom.admin.sync.plan import Change, LedgerEntry, removal
from readingroom.admin.sync.reading import ReadResult, ResourceReader, Target
from readingroom.common.batches import batches
from readingroom.errors import Unavailable
from readingroom.fedora.client import ABSENT, FEDORA, LOGIN_DEMANDED, Fedora
from readingroom.stores.store import CutShort, Refused

log = logging.getLogger(__name__)
BATCH = 200
_REFUSALS = (Refused, CutShort)


@dataclass
class CrawlSummary:
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    failed: dict[str, str] = field(default_factory=dict)
    held: dict[str, str] = field(default_factory=dict)
    on_hold: int = 0  # works that vanished in a mass deletion

    def __str__(self) -> str:
        counts = (
            f"{self.created:,} new, {self.updated:,} updated, {self.unchanged:,} unchanged, "
            f"{self.deleted:,} deleted, {len(self.failed):,} failed"
        )
        counts += f", {len(self.held):,} held back" if self.held else ""
        return counts + (f", {self.on_hold:,} vanished works on hold" if self.on_hold else "")


class _Pending(NamedTuple):
    entry: LedgerEntry
    publishing: Change | None  # the change that opens it, unless it need only be marked as public


class Crawl:
    """One pass over Fedora. It writes batch by batch, so a pass that is cut short loses nothing."""

    def __init__(
        self,
        fedora: Fedora,
        mirror: Mirror,
        workers: int,
        after_batch: Callable[[int], bool | None] = lambda count: False,
    ) -> None:
        """`after_batch` gets each batch's size, and returns True if it applied newer changes."""
        self._fedora, self._mirror, self._workers = fedora, mirror, workers
        self._after_batch = after_batch
        self._reader = ResourceReader(fedora, mirror)
        self._held_back, self._deletions = HeldBack(mirror), DeletionHold(fedora, mirror)
        self._is_whole_pass = False
        self._seen: dict[str, str] = {}
        self._counted: set[str] = set()
        self._gone: set[str] = set()
        self._pending: dict[str, _Pending] = {}
        self._summary = CrawlSummary()

    def everything(self) -> CrawlSummary:
        self._fedora.ping()
        self._warn_if_login_is_demanded()
        self._is_whole_pass = True
        self._mirror.read_ledger()
        # An entry outside BASE_IRI is one whose IRI the store garbled, and must be removed.
        stored = (each.iri for each in self._mirror.ledger.values())
        self._gone = {iri for iri in stored if not self._fedora.ids.owns(iri)}
        summary = self.run([Target(self._fedora.ids.base, deep=True)])
        self._mirror.is_filling = self._mirror.was_replaced = False
        self._mirror.deleted_works = 0
        return summary

    def run(self, targets: list[Target]) -> CrawlSummary:
        mirror, failed_before = self._mirror, set(self._mirror.unsynced)
        with ThreadPoolExecutor(self._workers) as self._pool:
            targets = self._visit_targets(targets)
            if not self._is_whole_pass:
                targets = targets + self._visit_vanished_containers()
            # A resource that its container does not list is gone only if Fedora says so too.
            below = tuple({same_resource(each.iri) + "/" for each in targets if each.deep})
            known = mirror.ledger.items()
            unlisted = [entry.iri for key, entry in known if below and key.startswith(below)]
            self._visit(Target(iri, deep=False) for iri in unlisted)
            if Target(self._fedora.ids.base, deep=True) not in targets:
                self._visit_dependents()
            self._remove_gone()
            for iri in failed_before - self._summary.failed.keys():
                if same_resource(iri) in self._seen or same_resource(iri).startswith(below):
                    mirror.unsynced.discard(iri)
            self._publish()
            self._review_deletions()
        return self._summary

    def _warn_if_login_is_demanded(self) -> None:
        fedora, mirror = self._fedora, self._mirror
        with suppress(Unavailable):
            if fedora.has_account and not mirror.has_warned_of_login and fedora.demands_login():
                mirror.has_warned_of_login = True
                log.warning(LOGIN_DEMANDED)

    def _visit_vanished_containers(self) -> list[Target]:
        """Reads the deleted containers above what is gone, and gives all that is gone as targets.

        A deleted container's events come one by one, but a mass deletion must count all of its
        contents at once.
        """
        fedora, mirror = self._fedora, self._mirror
        above = {each for iri in self._gone for each in fedora.ids.lineage(iri)[1:-1]}
        unread = (i for i in above if mirror.entry(i) and same_resource(i) not in self._seen)
        with suppress(Unavailable):
            absent = [iri for iri in unread if fedora.status(fedora.url_of(iri)) in ABSENT]
            self._visit(Target(iri, deep=False) for iri in absent)
        return [Target(iri, deep=True) for iri in self._gone]

    def _review_deletions(self) -> None:
        deletions, summary = self._deletions, self._summary
        met = self._mirror.ledger if self._is_whole_pass else self._seen
        deletions.end_for_returned(met.keys() - set(map(same_resource, self._gone)))
        if self._is_whole_pass:
            summary.deleted += deletions.end_if_due()
        summary.on_hold = deletions.works
        if self._is_whole_pass or self._gone:
            deletions.warn()

    def _visit_targets(self, targets: list[Target]) -> list[Target]:
        """Reads the targets and gives them back. A quick pass may read less, and give none."""
        self._visit(targets)
        return targets

    def _visit_dependents(self) -> None:
        dependents = self._mirror.related("sync_dependents", "resource", self._seen.values())
        self._visit(Target(iri, deep=False) for iri in dependents)

    def _visit(self, targets: Iterable[Target]) -> None:
        waiting = deque(sorted(targets, key=lambda each: not each.deep))
        done_deep: set[str] = set()
        while waiting:
            batch: list[Target] = []
            while waiting and len(batch) < BATCH:
                target = waiting.popleft()
                key = same_resource(target.iri)
                if key not in (done_deep if target.deep else self._seen):
                    batch.append(target)
                    self._seen[key] = target.iri
                    done_deep.update([key] if target.deep else [])
            readings = list(self._pool.map(self._reader.read, batch))
            resources = self._resources_in(readings)
            changes = (self._change_for(each) for each in resources)
            differing = [c for c in changes if c.entry != self._mirror.entry(c.entry.iri)]
            self._write(differing, resources)
            for reading in readings:
                # Depth first, so that a work's files follow it closely.
                waiting.extendleft(reading.children)
            self._end_batch(len(batch))

    def _end_batch(self, count: int) -> None:
        if self._after_batch(count):
            self._reader = ResourceReader(self._fedora, self._mirror)

    def _resources_in(self, readings: list[ReadResult]) -> list[Resource]:
        """The resources that were read. Those that failed or are gone are noted instead."""
        resources = []
        for target, resource, _, fault in readings:
            if target.iri == self._fedora.ids.base and not resource:
                raise Unavailable(FEDORA, fault or f"{self._fedora.url} cannot be read")
            if fault:
                self._fail(target.iri, fault)
            elif resource:
                self._held_back.note(resource)
                resources.append(resource)
            elif known := self._mirror.entry(target.iri):
                self._gone.add(known.iri)
        return resources

    def _fail(self, iri: str, fault: str) -> None:
        self._summary.failed[iri] = fault
        self._mirror.unsynced.add(iri)

    def _change_for(self, resource: Resource, due: LedgerEntry | None = None) -> Change:
        """The change that stores this resource. `due` is its entry in a write not yet sent."""
        key, known = same_resource(resource.iri), self._mirror.entry(resource.iri)
        former = due or known
        change = resource.change(former.access if former else None)
        if vanished := self._mirror.vanished.resources.get(key):
            undated = self._mirror.vanished.undated
            is_same = resource.change(PUBLIC).entry == vanished.entry
            (undated.add if is_same else undated.discard)(key)
        if change.entry.access == PENDING:
            has_more = resource.access != PUBLIC or resource.claims != resource.closed_claims
            more = resource.change(PUBLIC)._replace(own=None) if has_more else None
            self._pending[key] = _Pending(change.entry, more)
        if key not in self._counted:
            self._counted.add(key)
            self._summary.created += known is None
            self._summary.unchanged += known == change.entry
            self._summary.updated += known not in (None, change.entry)
        return change

    def _write(self, changes: list[Change], resources: Sequence[Resource] = ()) -> None:
        """Writes the changes. Those that must move no datestamp get their own journal record."""
        dated, undated, keys = list[Change](), list[Change](), self._mirror.vanished.undated
        for change in changes:
            (undated if same_resource(change.entry.iri) in keys else dated).append(change)
        self._write_together(dated, resources)
        self._write_together(undated, resources)

    def _write_together(self, changes: list[Change], resources: Sequence[Resource]) -> None:
        """Writes the changes at once. If the store refuses that, each half is tried by itself."""
        if not changes:
            return
        due = {each.entry.iri: each for each in changes}
        try:
            self._write_with_subjects(due)
        except _REFUSALS:
            if middle := len(changes) // 2:
                self._write_together(changes[:middle], resources)
                self._write_together(changes[middle:], resources)
            else:
                for change in due.values():
                    self._write_alone(change, resources)

    def _write_with_subjects(self, due: dict[str, Change]) -> None:
        """Writes `due`, adding the subject of each withdrawn claim, which may state it too."""
        tried: set[str] = set()
        while others := (plan := self._mirror.plan(list(due.values()))).unconfirmed - tried:
            tried |= others
            targets = (Target(iri, deep=False) for iri in others)
            for each in self._resources_in(list(self._pool.map(self._reader.read, targets))):
                former = due.get(each.iri)
                due[each.iri] = self._change_for(each, former.entry if former else None)
        self._mirror.apply(plan)

    def _write_alone(self, change: Change, resources: Sequence[Resource]) -> None:
        mirror, iri = self._mirror, change.entry.iri
        try:
            mirror.apply(mirror.plan([change]))
        except _REFUSALS as error:
            self._fail(iri, f"the store refused it: {error.detail}")
            for each in resources:
                if each.iri == iri:
                    self._held_back.note_refused(each)
            self._close_refused(iri)

    def _close_refused(self, iri: str) -> None:
        """Hides a refused resource, whose stored copy may lack a restriction, or ends the pass."""
        mirror = self._mirror
        with suppress(*_REFUSALS):
            return self._write_with_subjects({iri: self._closing([iri])[0]})
        if mirror.entry(iri):
            return mirror.apply(mirror.plan(self._closing([iri])))
        # It is not stored, so nothing shows. The trial fails if the store now refuses all writes.
        return mirror.check(again=True)

    def _closing(self, iris: list[str]) -> list[Change]:
        """Changes that hide these resources as stored. Their links stay, since any may restrict."""
        claims, rules = stored_claims(self._mirror.graph, iris), self._mirror.rules
        closed = WholeInFedora(is_public=False, is_collection=False, is_governed=False, own=())
        kept = {iri: restricting(iri, claims[iri], rules, lambda _: closed) for iri in iris}
        return [Change(LedgerEntry(iri, "", CLOSED), None, kept[iri]) for iri in iris]

    def _remove_gone(self) -> None:
        mirror = self._mirror
        gone = sorted(filter(mirror.entry, self._gone))
        # One under a garbled BASE_IRI has not vanished, but has been written again.
        self._deletions.consider(list(filter(self._fedora.ids.owns, gone)))
        for batch in batches(gone, BATCH):
            if self._summary.failed:
                # After a fault nothing is deleted, but what Fedora says is gone is no longer shown.
                self._write(self._closing(batch))
            else:
                self._write([removal(iri) for iri in batch])
                removed = {same_resource(iri) for iri in batch if not mirror.entry(iri)}
                self._summary.deleted += len(removed - mirror.vanished.resources.keys())

    def _publish(self) -> None:
        mirror, reasons = self._mirror, self._held_back.reasons(self._mirror.unsynced)
        for key in sorted(self._pending.keys() & reasons.keys()):
            entry, _ = self._pending.pop(key)
            if mirror.entry(entry.iri) == entry:
                self._summary.held[entry.iri] = why = f"{reasons[key]}, which could not be synced"
                log.warning("Held back %s: %s", entry.iri, why)
        ready = sorted(self._pending)
        for batch in batches(ready, BATCH):
            self._write([more for _, more in self._still_pending(batch) if more])
        mirror.publish(entry for entry, more in self._still_pending(ready) if not more)

    def _still_pending(self, keys: list[str]) -> list[_Pending]:
        """These pending resources, without those that were refused or have changed again."""
        ledger, pending = self._mirror.ledger, self._pending
        return [pending[key] for key in keys if ledger.get(key) == pending[key].entry]
