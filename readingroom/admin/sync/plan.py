"""The updates that bring some resources up to date in the store.

Only what differs is written, and what is new goes in before what is old comes out. So a
restriction that stays is never missing. A resource is hidden and has no digest while it is being
written. So wherever the updates stop, nothing more is open, and the next pass finishes them.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from readingroom.access.evidence import CAMPUS, CLOSED, PENDING, PUBLIC
from readingroom.admin.sync.claims import ClaimChanges
from readingroom.admin.sync.stored_graph import StoredGraph, UpdateStep, deleting, swapping
from readingroom.admin.sync.triples import (
    RawLiteral,
    Triple,
    as_graph,
    can_be_written,
    comparable,
    differences,
)
from readingroom.changes.dependencies import touched_by
from readingroom.changes.journal import ChangeScope
from readingroom.model.namespaces import DERIVED, official
from readingroom.reading import structure

_STATE = (DERIVED.access, DERIVED.digest)


class LedgerEntry(NamedTuple):
    iri: str
    digest: str  # empty if it must be written again
    access: str  # empty if it is to be removed


class Change(NamedTuple):
    entry: LedgerEntry
    own: Collection[Triple] | None  # about itself and its hash IRIs. None leaves them as they are
    claims: Collection[Triple]  # about other subjects


def removal(iri: str) -> Change:
    return Change(LedgerEntry(iri, "", ""), (), ())


def _scopes(triples: Iterable[Triple]) -> dict[str, ChangeScope]:
    """The resources that a change to these triples affects, each with its widest scope."""
    rows = ((s, official(p), o if isinstance(o, str) else None) for s, p, o in triples)
    dependencies = {each for row in rows for each in touched_by(*row)}
    return {resource: ChangeScope(summary) for resource, summary in sorted(dependencies)}


def _collections_with_same_summary(
    own: Mapping[str, Collection[Triple]], touched: Mapping[str, ChangeScope]
) -> set[str]:
    """The collections whose summary is unchanged, and which so need no hiding while written.

    To hide a collection even briefly would take it off the pages of all its works.
    """
    routine = (iri for iri in own if touched.get(iri) is ChangeScope.CHANGED)
    return {iri for iri in routine if structure.is_collection(as_graph(own[iri]), iri)}


class UpdatePlan:
    def __init__(
        self,
        graph: StoredGraph,
        changes: Sequence[Change],
        owner_of: Callable[[str], LedgerEntry | None],
        in_repository: Callable[[str], bool],
        restricts: Callable[[Triple], bool],
    ) -> None:
        """`owner_of` finds the stored resource that a subject is, or is a hash IRI of."""
        self._restricts = restricts
        self.entries = {each.entry.iri: each.entry for each in changes}
        # Resources that may make a withdrawn claim themselves. Only reading them can tell.
        self.unconfirmed: set[str] = set()
        replaced = {each.entry.iri: each.own for each in changes if each.own is not None}
        self._owners = {
            s: iri for iri, own in replaced.items() for s in {iri, *(t[0] for t in own)}
        }
        self._parts = {(iri, DERIVED.part, s) for s, iri in self._owners.items() if s != iri}
        stored = self._read_stored(graph)
        made = {each.entry.iri: each.claims for each in changes}
        self._claims = claims = ClaimChanges(graph, made, self._owners, in_repository)

        own = {each for triples in replaced.values() for each in triples}
        data = {each for each in stored if each[1] not in (*_STATE, DERIVED.part)}
        self._wanted = own | claims.made
        self._new, old = differences(own, data)
        self._old = [each for each in old if comparable(each) not in claims.standing]
        changed = [*self._new, *self._old]
        self._differing = {self._owners[each[0]] for each in changed}
        self._differing -= _collections_with_same_summary(replaced, _scopes(changed))
        self._new += claims.made - own
        for claim in claims.withdrawn:
            if claim[0] not in self._owners:
                owner = owner_of(claim[0])
                if owner and owner.iri not in replaced:
                    self._keep_until_confirmed(self.entries.get(owner.iri, owner), claim)
                else:
                    self._old.append(claim)
        self._stored_parts = {each for each in stored if each[1] == DERIVED.part}
        self._states = {each for each in stored if each[1] in _STATE}
        self._states |= graph.bookkeeping(self.entries.keys() - replaced.keys())
        self.touched = _scopes([*changed, *self._old, *claims.first_made]) | self._access_changes()

    def _access_changes(self) -> dict[str, ChangeScope]:
        stored: dict[str, set[str | RawLiteral]] = defaultdict(set)
        for iri, predicate, value in map(comparable, self._states):
            stored[iri].update([value] if predicate == DERIVED.access else [])
        return {
            iri: ChangeScope.OPENED if access == PUBLIC else ChangeScope.SUMMARY
            for iri, _, access in self.entries.values()
            if stored[iri] != ({RawLiteral(access)} if access else set())
        }

    def _read_stored(self, graph: StoredGraph) -> set[Triple]:
        stored = graph.about(self._owners)
        former = {
            part: iri
            for iri, predicate, part in stored
            if predicate == DERIVED.part and isinstance(part, str) and part not in self._owners
        }
        self._owners |= former
        return stored | graph.about(former)

    def _keep_until_confirmed(self, owner: LedgerEntry, claim: Triple) -> None:
        """Keeps a withdrawn claim, and hides its subject until read, unless the claim restricts."""
        hide = owner.access in (PUBLIC, CAMPUS) and not self._restricts(claim)
        self.entries[owner.iri] = LedgerEntry(owner.iri, "", PENDING if hide else owner.access)
        self.unconfirmed.add(owner.iri)
        if claim[0] != owner.iri:
            self._parts.add((owner.iri, DERIVED.part, claim[0]))

    def steps(self) -> list[UpdateStep]:
        claims, entries = self._claims, self.entries.values()
        interim = {each.iri: self._access_while_writing(each) for each in entries}
        meanwhile = {(iri, DERIVED.access, RawLiteral(access)) for iri, access in interim.items()}
        afterwards = {
            (each.iri, predicate, RawLiteral(value))
            for each in entries
            for predicate, value in zip(_STATE, (each.access, each.digest), strict=True)
            if value
        }
        hiding, former_states = differences(meanwhile, self._states)
        new_parts, old_parts = differences(self._parts, self._stored_parts)
        new = sorted(self._new, key=lambda each: not self._restricts(each))
        old = sorted(self._old, key=self._restricts)
        return [
            *swapping([*hiding, *new_parts, *claims.new_speakers], former_states),
            UpdateStep("INSERT", [*claims.new_fields, *new]),
            *deleting(old),
            UpdateStep("INSERT", self._perhaps_deleted_too()),
            *deleting(claims.old_fields),
            UpdateStep("DELETE", [*old_parts, *claims.old_speakers]),
            *swapping(afterwards - meanwhile, meanwhile - afterwards),
        ]

    def _access_while_writing(self, entry: LedgerEntry) -> str:
        if entry.access not in (PUBLIC, CAMPUS):
            return entry.access or CLOSED
        was_so = (entry.iri, DERIVED.access, RawLiteral(entry.access)) in self._states
        return entry.access if was_so and entry.iri not in self._differing else PENDING

    def _perhaps_deleted_too(self) -> list[Triple]:
        """Triples to insert again, since a store may delete a new spelling with the old one."""
        replaced = {each[:2] for each in self._old}
        by_value = {
            (s, p)
            for s, p, o in self._old
            if not can_be_written(o) or (isinstance(o, RawLiteral) and o.datatype)
        }
        literals = {t for t in self._wanted if t[:2] in by_value and isinstance(t[2], RawLiteral)}
        return list(literals | {each for each in self._new if each[:2] in replaced})
