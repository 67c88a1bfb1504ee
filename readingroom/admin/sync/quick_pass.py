"""A pass that reads only what Fedora's search and ACLs show to have changed, where that is sound."""

import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime

from readingroom.access.webac import same_resource
from readingroom.admin.sync.crawl import BATCH, Crawl, CrawlSummary
from readingroom.admin.sync.mirror import Mirror, Resource
from readingroom.admin.sync.plan import LedgerEntry
from readingroom.admin.sync.reading import ReadResult, Target
from readingroom.admin.sync.search_listing import SearchListing, SeenInFedora
from readingroom.admin.sync.stamps import Stamps
from readingroom.admin.sync.triples import RawLiteral
from readingroom.common.batches import batches
from readingroom.errors import Unavailable
from readingroom.fedora.client import Fedora
from readingroom.model.namespaces import FEDORA

log = logging.getLogger(__name__)


class QuickPass(Crawl):
    """A crawl with the result of a full pass. It turns into a full pass when in doubt."""

    def __init__(
        self,
        fedora: Fedora,
        mirror: Mirror,
        workers: int,
        after_batch: Callable[[int], bool],
        *,
        take_listing: Callable[[], SearchListing | None],
        stamps: Stamps,
        is_full: bool,
        reads_acls: bool,
    ) -> None:
        super().__init__(fedora, mirror, workers, after_batch)
        self.is_full, self.reads_acls = is_full or stamps.is_full_pass_due, reads_acls
        self._take_listing, self._stamps = take_listing, stamps
        self._base = same_resource(fedora.ids.base)
        self._listing: SearchListing | None = None
        self._read: set[str] = set()
        # The resources of which Fedora has shown something newer than the listing.
        self._ahead: dict[str, SeenInFedora] = {}
        self._is_search_wrong = False

    def everything(self) -> CrawlSummary:
        summary = super().everything()
        if self._listing:
            current = self._stamps.current(self._listing) if self._can_trust_search() else {}
            kept = self._stamps.kept
            stamps = {each for key, each in current.items() if key in self._read or each in kept}
            self._stamps.keep(stamps, self.is_full)
        summary.unchanged += len(self._mirror.ledger.keys() - self._seen.keys() - self._counted)
        return summary

    def _visit_targets(self, targets: list[Target]) -> list[Target]:
        # The listing is taken first, so that a stamp is never newer than what was read.
        self._listing = self._take_listing()
        self.is_full |= self._mirror.was_replaced
        if self._listing and not self.is_full and self._visit_changed(self._listing):
            return []
        self.is_full = self.reads_acls = True
        return super()._visit_targets(targets)

    def _visit_changed(self, listing: SearchListing) -> bool:
        """Reads what the listing shows to have changed. False if a full pass is needed after all."""
        changed, ledger = self._changed(listing), self._mirror.ledger
        if ledger.keys() <= changed.keys() or (len(ledger) > 1 and not listing.iris):
            return False
        # The search does not list the repository's root.
        self._visit_alone([*(changed | {self._base: self._fedora.ids.base}).values()])
        summary = self._summary
        if summary.created or summary.updated or self._gone:
            # The events that were missed may have been about ACLs too.
            self.reads_acls = True
        if changed:
            # A container that has just been read may name another membership resource.
            self._visit_alone(self._changed(listing).values())
        if self.reads_acls:
            self._visit_changed_access()
        self._visit_dependents()
        # Only the links of the whole repository tell what a failed resource could restrict.
        return self._can_trust_search() and not (self._mirror.unsynced and self._pending)

    def _changed(self, listing: SearchListing) -> dict[str, str]:
        """The IRIs, by key, of what is new, edited, no longer listed or unfinished."""
        mirror, kept = self._mirror, self._stamps.kept
        iris = listing.iris | {key: entry.iri for key, entry in mirror.ledger.items()}
        iris |= {same_resource(iri): iri for iri in mirror.unsynced}
        same = {key for key, stamp in self._stamps.current(listing).items() if stamp in kept}
        return {
            key: self._fedora.ids.base if key == self._base else iri
            for key, iri in iris.items()
            if key not in same and self._fedora.ids.owns(iri)
        }

    def _visit_alone(self, iris: Iterable[str]) -> None:
        self._visit(Target(iri, deep=False, alone=True) for iri in sorted(iris))

    def _visit_changed_access(self) -> None:
        """Reads the resources whose access has changed. No listing shows that, so each is checked."""
        ledger = self._mirror.ledger
        for keys in batches(sorted(ledger.keys() - self._seen.keys()), BATCH):
            differing: list[str] = []
            # From the top down, or several threads would ask for one container's ACL at once.
            for depth in sorted({key.count("/") for key in keys}):
                entries = [ledger[key] for key in keys if key.count("/") == depth and key in ledger]
                verdicts = zip(entries, self._pool.map(self._has_same_access, entries), strict=True)
                differing += [entry.iri for entry, is_same in verdicts if not is_same]
            self._visit_alone(differing)
            self._end_batch(len(keys))

    def _has_same_access(self, entry: LedgerEntry) -> bool:
        if entry.iri in self._gone:
            return True
        with suppress(Unavailable):
            return self._reader.access_of(entry.iri) == entry.access
        return False

    def _resources_in(self, readings: list[ReadResult]) -> list[Resource]:
        for target, resource, _, fault in readings:
            if not fault:
                key, found = same_resource(target.iri), _seen_in_fedora(resource)
                self._read.add(key)
                if self._listing and key != self._base and self._listing.is_behind(key, found):
                    self._ahead[key] = found
        return super()._resources_in(readings)

    def _can_trust_search(self) -> bool:
        """False if the search has lost a change, which even a second listing does not show."""
        if self._ahead and not self._is_search_wrong:
            again = self._take_listing()
            ahead, self._ahead = self._ahead.items(), {}
            # One that an event has removed meanwhile is rightly missing.
            standing = [(k, f) for k, f in ahead if not f.exists or k in self._mirror.ledger]
            if lost := [k for k, found in standing if not again or again.is_behind(k, found)]:
                self._is_search_wrong = True
                log.warning("Fedora's search is out of date for %s, so passes are full.", lost[0])
        return not self._is_search_wrong


def _seen_in_fedora(resource: Resource | None) -> SeenInFedora:
    if resource is None:
        return SeenInFedora(exists=False)
    for subject, predicate, value in resource.own:
        is_date = (subject, predicate) == (resource.iri, FEDORA.lastModified)
        if is_date and isinstance(value, RawLiteral):
            with suppress(ValueError):
                time = datetime.fromisoformat(value.value)
                return SeenInFedora(exists=True, modified=time if time.tzinfo else None)
    return SeenInFedora(exists=True)
