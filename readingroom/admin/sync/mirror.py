"""The triplestore as sync sees it: what it has written there, and how it replaces that."""

import logging
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from readingroom.access.evidence import CLOSED, PENDING, PUBLIC
from readingroom.access.webac import same_resource
from readingroom.admin.sync.closed_claims import is_restriction
from readingroom.admin.sync.journal import JournalWriter
from readingroom.admin.sync.plan import Change, LedgerEntry, UpdatePlan, removal
from readingroom.admin.sync.store_check import check_store
from readingroom.admin.sync.stored_graph import StoredGraph, UpdateStep, swapping
from readingroom.admin.sync.triples import RawLiteral, Triple, line
from readingroom.admin.sync.vanished import VanishedNotes
from readingroom.admin.sync.works_before import ListedWork, WorksBefore, works_before
from readingroom.catalog import Catalog
from readingroom.census.empty_site import log_counts
from readingroom.changes.journal import ChangeScope
from readingroom.common.batches import batches
from readingroom.common.disk import digest
from readingroom.errors import Unavailable
from readingroom.model.access_rules import AccessRules
from readingroom.model.namespaces import DERIVED
from readingroom.services import LONG_TIMEOUT_SECONDS, Services
from readingroom.settings import Settings
from readingroom.stores.endpoint import Endpoint

log = logging.getLogger(__name__)
# Part of each digest, so that a new way of writing resources has them all compared with the store.
FORMAT = 2


@dataclass(frozen=True)
class Resource:
    iri: str
    access: str  # whom its ACL admits: PUBLIC, CAMPUS or CLOSED
    own: set[Triple]  # about itself and its hash IRIs
    claims: set[Triple]  # about other subjects, to be written while it is public
    closed_claims: set[Triple]  # about other subjects, to be written while it is not public

    @cached_property
    def _own_digest(self) -> str:
        return digest(FORMAT, sorted(map(line, self.own)))

    def change(self, former_access: str | None) -> Change:
        """The change that stores this resource, as pending if it is now more open than it was.

        A pending resource stays hidden until the crawl has read all that might restrict it.
        """
        is_wider = self.access != CLOSED and former_access not in (PUBLIC, self.access)
        access = PENDING if is_wider else self.access
        claims = self.claims if access == PUBLIC else self.closed_claims
        checksum = digest(self._own_digest, sorted(map(line, claims)))
        return Change(LedgerEntry(self.iri, checksum, access), self.own, claims)


class Mirror:
    def __init__(self, settings: Settings) -> None:
        settings.require("SPARQL_UPDATE_URL", "to name where sync writes")
        self.store = Endpoint(settings, LONG_TIMEOUT_SECONDS)
        self._services = Services(settings.model_copy(update={"folder": None}), long_timeouts=True)
        self.graph = StoredGraph(self.store, settings.sparql_graph)
        self.journal = JournalWriter(self.store, self.graph)
        self.ledger: dict[str, LedgerEntry] = {}
        # The resources that failed when they were last tried. The next crawl needs to know them.
        self.unsynced: set[str] = set()
        # True until the first pass over an empty store has ended. Its works are not "recent".
        self.is_filling = False
        # True from when the store is found restored or emptied, until a full pass has ended.
        self.was_replaced = False
        self.vanished, self.hold_hours = VanishedNotes(self.store), settings.deletion_hold_hours
        # Public works that events have deleted since the last pass. They add up to a mass deletion.
        self.deleted_works = 0
        self.has_warned_of_login = False
        self._is_checked = False

    @property
    def catalog(self) -> Catalog:
        return self._services.catalog

    @property
    def rules(self) -> AccessRules:
        return self._services.profile.access

    def follow_profile(self) -> bool:
        """Takes up the profile if it has been saved with a change. True if its rules differ."""
        before = repr(self.rules)
        self._services = self._services.with_newer_profile() or self._services
        return repr(self.rules) != before

    def read_ledger(self) -> None:
        self.was_replaced |= not self.journal.resume()
        ids, ledger = self.store.ids, dict[str, LedgerEntry]()
        garbled_base = ids.base.encode().decode("latin-1")
        for entry in (LedgerEntry(*row) for row in self.store.select("sync_ledger")):
            if ids.owns(entry.iri) or f"{entry.iri}/".startswith(garbled_base):
                # Two states mean that a write was cut short.
                key = same_resource(entry.iri)
                ledger[key] = LedgerEntry(entry.iri, "", PENDING) if key in ledger else entry
        self.ledger = ledger
        self.vanished.read()
        has_public = any(each.access == PUBLIC for each in ledger.values())
        self.is_filling = not (has_public or self.vanished.resources)

    def log_counts(self) -> None:
        try:
            log_counts(self._services)
        except Unavailable as error:
            log.warning("Could not count the works: %s", error)

    def entry(self, iri: str) -> LedgerEntry | None:
        return self.ledger.get(same_resource(iri))

    def related(self, query: str, variable: str, iris: Iterable[str]) -> set[str]:
        """The repository resources that a one-column query finds from these."""
        found = {iri for (iri,) in self.graph.select(query, variable, iris)}
        return {iri.partition("#")[0] for iri in found if self.store.ids.owns(iri)}

    def check(self, again: bool = False) -> None:
        if again or not self._is_checked:
            check_store(self.graph, self.store.ids.base)
            self._is_checked = True

    def plan(self, changes: Sequence[Change]) -> UpdatePlan:
        self.check()
        named = ((each.entry.iri, self.entry(each.entry.iri)) for each in changes)
        respelt = [removal(known.iri) for iri, known in named if known and known.iri != iri]
        return UpdatePlan(
            self.graph,
            [*respelt, *changes],
            self._owner_of,
            self.store.ids.owns,
            partial(is_restriction, rules=self.rules),
        )

    def _owner_of(self, subject: str) -> LedgerEntry | None:
        for iri in (subject, subject.rpartition("#")[0]):
            if (known := self.entry(iri)) and known.iri == iri:
                return known
        return None

    def apply(self, plan: UpdatePlan) -> None:
        try:
            listed, hidden, _ = self.works_before(plan.touched)
        except Unavailable as error:
            # The change may be a restriction, and must not wait for this.
            log.warning("Could not note for harvesters which works were public: %s", error)
            listed, hidden = {}, set()
        listed = {id: each for id, each in listed.items() if not self.vanished.is_held(id)}
        touched = plan.touched | dict.fromkeys(hidden, ChangeScope.OPENED)
        self.write_record(plan.steps(), touched, listed, self._undated(plan, touched))
        for entry in plan.entries.values():
            if entry.access:
                self.ledger[same_resource(entry.iri)] = entry
            else:
                self.ledger.pop(same_resource(entry.iri), None)

    def _undated(self, plan: UpdatePlan, touched: Iterable[str]) -> set[str]:
        """The touched resources that keep their datestamps as a mass deletion is held or undone."""
        vanished = self.vanished
        if vanished.undated.isdisjoint(map(same_resource, plan.entries)):
            return set()
        keys = {iri: same_resource(iri) for iri in touched}
        return {iri for iri, k in keys.items() if k in vanished.resources or k not in self.ledger}

    def publish(self, pending: Iterable[LedgerEntry]) -> None:
        """Makes these pending resources public. Their claims must all be written already."""
        for batch in batches(pending, 1000):
            new, old = (
                [(each.iri, DERIVED.access, RawLiteral(access)) for each in batch]
                for access in (PUBLIC, PENDING)
            )
            opened = {each.iri: ChangeScope.OPENED for each in batch}
            back = {iri for iri in opened if same_resource(iri) in self.vanished.undated}
            self.write_record(swapping(new, old), opened, {}, back)
            self.ledger |= {same_resource(e.iri): e._replace(access=PUBLIC) for e in batch}
        self.journal.settle()

    def write_record(
        self,
        steps: list[UpdateStep],
        touched: Mapping[str, ChangeScope],
        listed: Mapping[str, ListedWork],
        undated: set[str],
    ) -> None:
        """Applies the steps as one record of the journal, which says what they touched."""
        self.check()
        dated = {iri: scope for iri, scope in touched.items() if iri not in undated}
        # Neither the first filling nor the return of a held work brings anything new.
        old = [iri for iri in dated if self.is_filling or same_resource(iri) in self.vanished.works]
        dated |= {iri: min(dated[iri], ChangeScope.SUMMARY) for iri in old}
        self.journal.write(steps, dated, listed, undated)

    def works_before(self, touched: Collection[str]) -> WorksBefore:
        def is_public(iri: str) -> bool:
            return (entry := self.entry(iri)) is not None and entry.access == PUBLIC

        known = [] if self.is_filling else list(filter(self.entry, touched))
        return works_before(self.catalog, known, is_public)
