"""Making the mirror true to Fedora, for the whole repository or a part."""

from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import NamedTuple

import pyoxigraph as ox

from readingroom.access.evidence import CLOSED, PENDING, PUBLIC
from readingroom.access.live_acls import LiveAcls
from readingroom.access.webac import same_resource
from readingroom.admin.sync.mirror import Mirror, Resource
from readingroom.admin.sync.statements import statements
from readingroom.common.batches import batches
from readingroom.errors import InputError, Unavailable
from readingroom.fedora.client import FEDORA, Fedora
from readingroom.model.vocab import DERIVED, LDP, PCDM
from readingroom.stores.endpoint import Refused

BATCH = 200


@dataclass
class Summary:
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    deleted: int = 0
    failed: dict[str, str] = field(default_factory=dict)

    def __str__(self) -> str:
        return (
            f"{self.created:,} new, {self.updated:,} updated, {self.unchanged:,} unchanged, "
            f"{self.deleted:,} deleted, {len(self.failed):,} failed"
        )


class Target(NamedTuple):
    iri: str
    deep: bool  # whether all below it is read too
    likely_binary: bool = False  # which saves Fedora a request


class _Reading(NamedTuple):
    target: Target
    resource: Resource | None = None  # None if it is gone, or could not be read
    children: tuple[Target, ...] = ()
    fault: str | None = None


class Crawl:
    """One pass. Each batch is complete once written, so a pass that is cut short loses nothing."""

    def __init__(
        self,
        fedora: Fedora,
        mirror: Mirror,
        workers: int,
        after_batch: Callable[[int], bool | None] = lambda count: False,
    ) -> None:
        """`after_batch` returns True if it has let newer changes through."""
        self._fedora, self._mirror, self._workers = fedora, mirror, workers
        self._after_batch = after_batch
        self._acls = LiveAcls(fedora)
        self._seen: set[str] = set()
        self._gone: set[str] = set()
        self._pending: list[str] = []
        self._summary = Summary()

    def everything(self) -> Summary:
        self._fedora.ping()
        self._mirror.read_ledger()
        return self.run([Target(self._fedora.ids.base, deep=True)])

    def run(self, targets: list[Target]) -> Summary:
        with ThreadPoolExecutor(self._workers) as self._pool:
            self._visit(targets)
            # Not being listed is no proof: Fedora is asked about each, and must say it is gone.
            below = tuple(same_resource(each.iri) + "/" for each in targets if each.deep)
            known = self._mirror.ledger.items()
            unlisted = [entry.iri for key, entry in known if below and key.startswith(below)]
            self._visit(Target(iri, deep=False) for iri in unlisted)
            self._remove_gone()
        self._publish()
        return self._summary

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
                    self._seen.add(key)
                    done_deep.update([key] if target.deep else [])
            readings = list(self._pool.map(self._read, batch))
            self._write(self._sort_out(readings))
            for reading in readings:
                # Depth first, so that a work's files follow it closely.
                waiting.extendleft(reading.children)
            if self._after_batch(len(batch)):
                self._acls = LiveAcls(self._fedora)

    def _read(self, target: Target) -> _Reading:
        for _ in range(2):
            try:
                return self._fetch(target)
            except Unavailable as error:
                fault = error.detail
        return _Reading(target, fault=fault)

    def _fetch(self, target: Target) -> _Reading:
        url = self._fedora.url_of(target.iri)
        found = self._fedora.describe(url, target.deep, target.likely_binary)
        if found is None:
            return _Reading(target)
        named = {
            each.subject.value for each in found.triples if isinstance(each.subject, ox.NamedNode)
        }
        own = min(
            (each for each in named if same_resource(each) == same_resource(url)), default=None
        )
        if own is None:
            raise Unavailable(FEDORA, f"it does not describe {url} under that name")
        iri = self._in_store(own)
        stated = statements(found.triples, iri, self._in_store)
        if not target.deep and self._reaches_children(url, (p for _, p, _ in stated)):
            return self._fetch(Target(target.iri, deep=True))
        children = (o for s, p, o in stated if (s, p) == (iri, LDP.contains) and isinstance(o, str))
        kept = {s for s in stated if s[1] != LDP.contains and not s[1].startswith(DERIVED.iri)}
        resource = Resource(iri, kept, self._acls.allows(iri))
        files = {o for _, p, o in stated if p == PCDM.hasFile}
        below = sorted(filter(self._fedora.ids.owns, children))
        return _Reading(
            target, resource, tuple(Target(each, True, each in files) for each in below)
        )

    def _reaches_children(self, url: str, predicates: Iterable[str]) -> bool:
        """An edit to it can change its children's triples, or by its class their access."""
        by_class = self._fedora.has_account and any(r.classes for r in self._acls.rules_of(url))
        return by_class or LDP.isMemberOfRelation in predicates

    def _in_store(self, iri: str) -> str:
        rest = iri.removeprefix(self._fedora.url)
        if rest == iri or rest[:1] not in ("", "/", "#"):
            return iri
        base = self._fedora.ids.base
        return base + rest[1:] if rest.startswith("/") else base[:-1] + rest

    def _sort_out(self, readings: list[_Reading]) -> list[Resource]:
        """Counts them, and gives those that differ from the mirror."""
        changed, summary = [], self._summary
        for target, resource, _, fault in readings:
            known = self._mirror.entry(target.iri)
            is_root = target.iri == self._fedora.ids.base
            if is_root and not resource:
                raise Unavailable(FEDORA, fault or f"{self._fedora.url} cannot be read")
            if fault:
                summary.failed[target.iri] = fault
            elif resource is None:
                self._gone.update([known.iri] if known else [])
            else:
                if not known or known.access != PUBLIC:
                    self._pending.append(resource.iri)
                if self._mirror.is_current(resource):
                    summary.unchanged += 1
                else:
                    changed.append(resource)
                    summary.updated += known is not None
                    summary.created += known is None
        return changed

    def _write(self, resources: list[Resource], gone: list[str] | None = None) -> None:
        # Withdrawing a statement about another resource also takes that one's own copy of it.
        replaced = [each.iri for each in resources if self._mirror.entry(each.iri)] + (gone or [])
        other_subjects = self._mirror.related("sync_other_subjects", "resource", replaced)
        others = other_subjects - {each.iri for each in resources} - set(replaced)
        again = self._pool.map(self._read, (Target(iri, deep=False) for iri in others))
        resources = resources + [each.resource for each in again if each.resource]
        try:
            self._mirror.replace(resources, gone or [])
        except Refused:
            self._mirror.replace([], gone or [])
            self._write_singly(resources)

    def _write_singly(self, resources: list[Resource]) -> None:
        refusals = {}
        for resource in resources:
            try:
                self._mirror.replace([resource])
            except Refused as error:
                refusals[resource.iri] = error.detail
        if len(refusals) == len(resources) and not self._mirror.ledger:
            raise InputError(f"The store refuses every update: {refusals.popitem()[1]}")
        self._summary.failed |= refusals
        # What the store has of them is out of date, and may lack a restriction.
        self._mirror.mark(filter(self._mirror.entry, refusals), CLOSED)

    def _remove_gone(self) -> None:
        gone = sorted(filter(self._mirror.entry, self._gone))
        if self._summary.failed:
            # After a fault nothing is deleted, but what Fedora says is gone is no longer shown.
            self._mirror.mark(gone, CLOSED)
            return
        for batch in batches(gone, BATCH):
            self._write([], batch)
        self._summary.deleted = len(gone)

    def _publish(self) -> None:
        """Except what holds or links to something unread, which might have restricted it."""
        lineages = map(self._fedora.ids.lineage, self._summary.failed)
        held = {iri for lineage in lineages for iri in lineage[:-1]}
        held |= self._mirror.related("sync_linking", "resource", held)
        entries = filter(None, map(self._mirror.entry, self._pending))
        ready = {each.iri for each in entries if each.access == PENDING}
        self._mirror.mark(sorted(ready - held), PUBLIC)
