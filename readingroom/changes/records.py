"""Records, each with the resources that it was read from."""

import logging
import math
import time
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from readingroom.access.evidence import PENDING
from readingroom.access.policy import Policy
from readingroom.access.publishing import Publisher
from readingroom.access.reasons import Standing
from readingroom.catalog import BATCH, Catalog, unless_unreadable
from readingroom.changes.dependencies import Dependency, read_by
from readingroom.changes.journal import journal_name
from readingroom.common.batches import batches
from readingroom.errors import Unavailable
from readingroom.model.namespaces import DERIVED, READINGROOM
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.reading import structure
from readingroom.reading.fetch_plan import DESCRIPTION, MAX_HOLDERS, WHOLE, StepsTaken
from readingroom.reading.graph import Graph
from readingroom.reading.paths import Step, is_blank
from readingroom.reading.roles import Role
from readingroom.stores.graph_reader import GraphReading

log = logging.getLogger(__name__)
FOR_EVER = 2**62
PublicRecord = PublicWork | PublicCollection


class Delisting(NamedTuple):
    """When a work that was once public left the lists, and the collections that it was in."""

    within: tuple[str, ...]
    time: int


class RecordWithDependencies(NamedTuple):
    """What one id gave when it was read. Times are milliseconds since 1970."""

    id: str
    role: Role  # whether it was read as a work (CANDIDATE) or as a collection
    exists: bool  # in that role, whether public or not
    record: PublicRecord | None  # None unless it may be in a list
    is_public_part: bool
    # By the journal's names. Records that claim one file share the set that is read by way of it.
    dependencies: list[frozenset[Dependency]]
    steps: list[StepsTaken]  # the same, in full detail
    triples: Graph  # those of its whole batch, as the store has them
    turning_points: list[int]  # when its embargoes and leases end
    read_at: int
    is_synced: bool  # whether sync decided all the ACLs that bear on it
    record_at: Callable[[int], PublicRecord | None]
    standing: Standing | None  # of a work that is no part
    is_pending: bool  # sync is writing it, and has not yet said whether it is public
    most_claimants: int  # of anything that was read with its batch
    order: list[str]  # the ids that a collection puts in order, hidden and missing ones included
    # The rest is filled in from the journal, if there is one.
    changed: int = 0
    opened: int = 0
    delisting: Delisting | None = None

    @property
    def valid_from(self) -> int:
        return max([0, *(each for each in self.turning_points if each <= self.read_at)])

    @property
    def valid_until(self) -> int:
        return min((each for each in self.turning_points if each > self.read_at), default=FOR_EVER)

    @property
    def former_addresses(self) -> set[str]:
        """The addresses that the record and its files had on an earlier site."""
        stating = (n for each in self.steps for n, step in each if step in (WHOLE, DESCRIPTION))
        if READINGROOM.formerAddress not in self.triples.predicates:
            return set()
        return {each for n in stating for each in self.triples.texts(n, READINGROOM.formerAddress)}


def next_batch_size(batch: list[RecordWithDependencies]) -> int:
    """How many works to read next: at least as many as claim one file, since all are read."""
    return min(max(BATCH, *(each.most_claimants for each in batch)), MAX_HOLDERS)


def records_among(catalog: Catalog, iris: Iterable[str]) -> tuple[set[str], set[str]]:
    """The ids of the works among these IRIs, and the ids of the collections."""
    works, collections, ids = set(), set(), catalog.store.ids
    for batch in batches(filter(ids.to_id, iris), 2 * BATCH):
        graph = catalog.policy(batch, Role.NAMED).graph
        works |= {ids.to_id(iri) or "" for iri in batch if structure.is_work(graph, iri)}
        collections |= {ids.to_id(i) or "" for i in batch if structure.is_collection(graph, i)}
    return works, collections


def read_records(catalog: Catalog, ids: Sequence[str], role: Role) -> list[RecordWithDependencies]:
    """The record of each id, read as a work (CANDIDATE) or as a collection."""
    now, spellings = time.time(), {id: catalog.store.ids.to_iris(id) for id in ids}
    policy, reading = catalog.read([iri for each in spellings.values() for iri in each], role, now)
    batch = _Batch(policy, reading, role, int(now * 1000))
    return [batch.read(id, iris) for id, iris in spellings.items()]


def read_collections(catalog: Catalog, ids: Sequence[str]) -> list[RecordWithDependencies]:
    """The record of each collection, with its order unless the store cannot follow that in time."""
    try:
        return read_records(catalog, ids, Role.ORDERED_COLLECTION)
    except Unavailable as error:
        unordered = read_records(catalog, ids, Role.COLLECTION)  # In an outage, this fails too.
        if len(ids) == 1:
            log.warning("The order of the collection %s is ignored. %s", ids[0], error)
            return unordered
    return [each for id in ids for each in read_collections(catalog, [id])]


class _Facts(NamedTuple):
    """The resources that some steps read, and when their embargoes and leases end."""

    dependencies: frozenset[Dependency]
    turning_points: frozenset[int]


class _Batch:
    """Records that were read together. They share most of their collections and terms."""

    def __init__(self, policy: Policy, reading: GraphReading, role: Role, now: int) -> None:
        self._policy, self._role, self._now = policy, role, now
        self._plan, self._stored = reading.plan, reading.stored
        self._publisher = Publisher(policy)
        self._known: dict[tuple[str, Step], tuple[Dependency, list[int]]] = {}
        self._facts: dict[StepsTaken, _Facts] = {}
        self._documents: dict[StepsTaken, set[str | None]] = {}

    def read(self, id: str, iris: list[str]) -> RecordWithDependencies:
        policy, taken = self._policy, self._plan.steps_for(iris, self._role)
        is_one = structure.is_work if self._role is Role.CANDIDATE else structure.is_collection
        iri = next((each for each in iris if is_one(policy.graph, each)), None)
        published = self._published(self._publisher, iri)
        facts = list(map(self._facts_of, taken))
        return RecordWithDependencies(
            id=id,
            role=self._role,
            exists=iri is not None,
            record=_listed(published),
            is_public_part=bool(published and not _listed(published)),
            dependencies=[each.dependencies for each in facts],
            steps=taken,
            triples=self._stored,
            turning_points=[moment for each in facts for moment in each.turning_points],
            read_at=self._now,
            is_synced=not policy.unrecorded or all(map(self._is_synced, taken)),
            record_at=lambda moment: _listed(
                self._published(Publisher(policy.at(moment / 1000)), iri)
            ),
            standing=self._standing(iri),
            is_pending=bool(iri and PENDING in policy.graph.texts(iri, DERIVED.access)),
            most_claimants=self._plan.most_claimants,
            order=self._order(iri) if iri and self._role is Role.ORDERED_COLLECTION else [],
        )

    def _order(self, collection: str) -> list[str]:
        members = structure.stated_order(self._policy.graph, collection)
        return list(dict.fromkeys(filter(None, map(self._policy.ids.to_id, members))))

    def _facts_of(self, taken: StepsTaken) -> _Facts:
        if taken not in self._facts:
            named = (each for each in taken if not is_blank(each[0]))
            known = [self._known.get(each) or self._work_out(*each) for each in named]
            moments = frozenset(each for _, moments in known for each in moments)
            dependencies = frozenset(dependency for dependency, _ in known)
            # Whatever outdates a reading of a summary also outdates one of the whole.
            summaries = ((each.resource, True) for each in dependencies if not each.summary)
            self._facts[taken] = _Facts(dependencies.difference(summaries), moments)
        return self._facts[taken]

    def _is_synced(self, taken: StepsTaken) -> bool:
        if taken not in self._documents:
            self._documents[taken] = {self._policy.ids.document(node) for node, _ in taken}
        return self._policy.unrecorded.isdisjoint(self._documents[taken])

    def _standing(self, iri: str | None) -> Standing | None:
        if not iri or self._role is not Role.CANDIDATE:
            return None
        try:
            is_part = structure.is_part(self._policy.graph, iri)
            return None if is_part else self._policy.standing(iri)
        except Unavailable:
            raise
        except Exception:
            return Standing.CLOSED  # `_published` has met the same fault, and logged it.

    def _work_out(self, node: str, step: Step) -> tuple[Dependency, list[int]]:
        # Sync hides a resource while it writes it, and may then touch no more than its body.
        is_settled = PENDING not in self._policy.graph.texts(node, DERIVED.access)
        resource, summary = read_by(node, step)
        dependency = Dependency(journal_name(resource), summary and is_settled)
        moments = [math.ceil(each * 1000) for each in self._policy.turning_points(node)]
        self._known[node, step] = dependency, moments
        return dependency, moments

    def _published(self, publisher: Publisher, iri: str | None) -> PublicRecord | None:
        if iri is None:
            return None
        with unless_unreadable(iri):
            if self._role is not Role.CANDIDATE:
                return publisher.collection(iri)
            work = publisher.policy.read(iri)
            return publisher.work(work) if work else None
        return None


def _listed(record: PublicRecord | None) -> PublicRecord | None:
    return None if isinstance(record, PublicWork) and record.is_part else record
