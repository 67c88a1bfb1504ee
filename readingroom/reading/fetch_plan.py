"""Which triples it takes to show a record, and to know all that could restrict it."""

from collections.abc import Callable, Collection, Container, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from readingroom.model.namespaces import DERIVED, FRAPO, IANA, LDP, PCDM, RDF, READINGROOM
from readingroom.model.profile import Profile
from readingroom.reading import (
    accounts,
    dialects,
    divisions,
    lists,
    people_reader,
    structure,
    versions,
)
from readingroom.reading.dialects.base import BYTES, Platform
from readingroom.reading.field_reader import LABELS
from readingroom.reading.file_relations import other_owners_of, works_that_may_hide
from readingroom.reading.graph import Graph
from readingroom.reading.paths import Path, Step, is_blank
from readingroom.reading.roles import Role
from readingroom.reading.work_types import TYPE_PREDICATES

# A work, its parts and its files are read whole, with all the links that lead to them.
WHOLE = Step((LDP.contains,), excluding=True)
LINKS_TO = Step(
    (
        PCDM.hasMember,
        PCDM.memberOf,
        PCDM.hasFile,
        PCDM.fileOf,
        *dialects.RULE_BACKLINKS,
        *dialects.BACKLINKS,
        *versions.INVERSES,
    ),
    inbound=True,
)
# Anything else may be a collection of 100,000, so only its names and restrictions are read.
SUMMARY = Step(
    (
        *(RDF.type, *LABELS, FRAPO.hasORCID, PCDM.memberOf, PCDM.fileOf, DERIVED.access),
        *dialects.GENERAL_RESTRICTIONS,
        *dialects.SIGNS,
    ),
    one_by_one=True,
)
RULE = Step((*dialects.RESTRICTIONS, *dialects.SIGNS, *dialects.RULE_FACTS), one_by_one=True)
DESCRIPTION = Step(
    (*structure.DESCRIPTIONS, *divisions.PREDICATES, IANA.first, READINGROOM.formerAddress),
    one_by_one=True,
)
PERSON = Step((*people_reader.PREDICATES, *accounts.SAME_AS), one_by_one=True)
PARENTS = Step((PCDM.hasMember,), inbound=True)
HOLDERS = Step((PCDM.hasFile,), inbound=True)
RULES = tuple(Step((each,), inbound=True) for each in dialects.RULE_BACKLINKS)

LIST_HEADS = Step((*lists.PREDICATES, IANA.first))
LIST_CELLS = Step((RDF.rest, IANA.next, RDF.first), repeated=True)
_NEXT_CELL = Step((RDF.rest, IANA.next))
MAX_HOLDERS = 1000
_CROWD = 10  # With more claimants than this, what they have in common is worked out once.
# Resources, each with a step that was taken from it.
StepsTaken = frozenset[tuple[str, Step]]
_RULE_LINKS = frozenset(dialects.RULE_LINKS)

_STEPS: dict[Role, tuple[Step, ...]] = {
    Role.CANDIDATE: (SUMMARY,),
    **dict.fromkeys((Role.WORK, Role.PART, Role.FILE), (WHOLE, LINKS_TO)),
    Role.RULE: (RULE,),
    Role.PERSON: (PERSON,),
    Role.ALIAS: (LINKS_TO,),
    **dict.fromkeys((Role.OTHER_OWNER, Role.LIST, Role.BYTES), (WHOLE,)),
    Role.DOWNLOAD: (SUMMARY, HOLDERS, PARENTS),
    Role.COLLECTION: (SUMMARY, DESCRIPTION, PARENTS, *RULES),
    Role.ORDERED_COLLECTION: (SUMMARY, DESCRIPTION),
    **dict.fromkeys((Role.ANCESTOR, Role.MEMBER), (SUMMARY, PARENTS, *RULES)),
    Role.NAMED: (SUMMARY, PARENTS, HOLDERS, *RULES),
}


@lru_cache(maxsize=64)
def wider(step: Step) -> Step:
    """The step that brings all of this one's triples too, or else itself."""
    if not step.inbound:
        return WHOLE
    return LINKS_TO if set(step.predicates) <= set(LINKS_TO.predicates) else step


class MissingPath(NamedTuple):
    node: str
    path: Path
    restricts: str | None  # the resource that it may close
    anchor: str  # the nearest resource on the way to it that is not blank


class FetchPlan:
    """One walk over the graph so far. It stops at each resource that has not been fetched yet."""

    def __init__(
        self,
        graph: Graph,
        platform: Platform,
        profile: Profile,
        is_fetched: Callable[[str, Step], bool],
    ) -> None:
        self._graph, self._platform, self._profile = graph, platform, profile
        self._ids, self._dialects = platform.ids, dialects.applying_to(graph)
        self._is_fetched = is_fetched
        # What the site's own rules read, beyond what every summary has.
        ruled = profile.access.predicates
        self._rule_predicates = tuple(each for each in ruled if each not in SUMMARY.predicates)
        self.missing: list[MissingPath] = []
        # For each resource in each of its roles, the steps that it took and where they led.
        self._taken: dict[tuple[str, Role], list[tuple[str, Step]]] = {}
        self._led_to: dict[tuple[str, Role], list[tuple[str, Role]]] = {}
        self._taking: list[tuple[str, Step]] = []
        # The resources that many claim, and all that is read by way of each.
        self._crowded: dict[tuple[str, Role], StepsTaken | None] = {}
        self.most_claimants = 0

    def walk(self, roots: Iterable[str], role: Role) -> "FetchPlan":
        waiting = [(root, role, root, root) for root in roots]
        lacking: dict[tuple[str, Role], list[Step]] = {}
        while waiting:
            node, role, needed_by, anchor = waiting.pop()
            anchor = anchor if is_blank(node) else node
            if (node, role) not in lacking:
                self._taking = self._taken[node, role] = []
                lacking[node, role] = self._lacking(node, role)
                if not lacking[node, role]:
                    onward = self._onward(node, role, anchor)
                    led_to = [(each, its) for nodes, its in onward for each in nodes]
                    self._led_to[node, role] = led_to
                    if len(led_to) > _CROWD:
                        self._note_claimants(node, role)
                    waiting += [(each, its, node, anchor) for each, its in led_to]
            # Once for each resource that needs it, since it may close any of them.
            restricts = needed_by if role in (Role.RULE, Role.ANCESTOR) else None
            self.missing += [
                MissingPath(node, (step,), restricts, anchor) for step in lacking[node, role]
            ]
        return self

    def _note_claimants(self, node: str, role: Role) -> None:
        claimants = sum(its is Role.ANCESTOR for _, its in self._led_to[node, role])
        if claimants > _CROWD and role not in (Role.CANDIDATE, Role.WORK):
            self._crowded[node, role] = None
            self.most_claimants = max(self.most_claimants, claimants)

    def steps_for(self, roots: Iterable[str], role: Role) -> list[StepsTaken]:
        """The steps that the walk took for these of its roots, each with its resource.

        What is read by way of a resource that many claim is a set of its own, which they all share.
        """
        reached = self._reached([(root, role) for root in roots], short_of=self._crowded)
        return [self._reading(reached), *map(self._shared, reached & self._crowded.keys())]

    def _shared(self, place: tuple[str, Role]) -> StepsTaken:
        reading = self._crowded[place] or self._reading(self._reached([place], short_of=()))
        self._crowded[place] = reading
        return reading

    def _reached(
        self, waiting: list[tuple[str, Role]], short_of: Container[tuple[str, Role]]
    ) -> set[tuple[str, Role]]:
        reached = set(waiting)
        while waiting:
            if (place := waiting.pop()) not in short_of:
                new = set(self._led_to.get(place, ())) - reached
                reached |= new
                waiting += new
        return reached

    def _reading(self, places: Iterable[tuple[str, Role]]) -> StepsTaken:
        return frozenset(each for place in places for each in self._taken.get(place, ()))

    def _use(self, node: str, step: Step) -> bool:
        self._taking.append((node, step))
        return self._is_fetched(node, step)

    def _lacking(self, node: str, role: Role) -> list[Step]:
        usual = self._steps(node, role)
        lacking = [step for step in usual if not self._use(node, step)]
        if lacking or role in (Role.RULE, Role.ALIAS, Role.PERSON) or usual[0] is WHOLE:
            return lacking
        details = [each.details(self._graph, node, self._platform) for each in self._dialects]
        details.append(self._rule_predicates)
        steps = (Step(predicates, one_by_one=True) for predicates in details if predicates)
        return [step for step in steps if not self._use(node, step)]

    def _steps(self, node: str, role: Role) -> tuple[Step, ...]:
        # A person with a hash IRI came whole with the work. To say so keeps its page's check short.
        is_part = role in (Role.NAMED, Role.PERSON) and "#" in node
        if is_part and self._is_fetched(node, WHOLE) and self._is_fetched(node, LINKS_TO):
            return WHOLE, LINKS_TO
        is_outside = role is Role.NAMED and not self._ids.owns(node)
        return (SUMMARY,) if is_outside else _STEPS[role]

    def _onward(self, node: str, role: Role, anchor: str) -> Iterator[tuple[Iterable[str], Role]]:
        graph = self._graph
        if role is Role.CANDIDATE:
            yield [node] if structure.is_work(graph, node) else [], Role.WORK
        elif role is Role.ORDERED_COLLECTION:
            yield [node], Role.COLLECTION
            yield [node] if graph.nodes(node, IANA.first) else [], Role.LIST
        elif role is Role.OTHER_OWNER:
            yield self._values(node, TYPE_PREDICATES), Role.NAMED
        elif role is Role.RULE:
            yield self._values(node, _RULE_LINKS), Role.RULE
        elif role is Role.PERSON:
            yield graph.nodes(node, people_reader.AFFILIATION), Role.NAMED
        elif role is Role.LIST:
            yield from self._listed(node, anchor)
        elif role not in (Role.ALIAS, Role.BYTES):
            yield from self._what_restricts(node, role)
            yield from self._for_dialects(node, role, anchor)
        if role is Role.FILE:
            yield graph.nodes(node, BYTES), Role.BYTES
            yield graph.nodes(node, BYTES), Role.NAMED
        if role is Role.MEMBER and structure.is_file_set(graph, node):
            yield [node], Role.PART
        if role in (Role.WORK, Role.PART):
            yield self._ends(node, PCDM.hasFile, PCDM.fileOf), Role.FILE
            yield self._ends(node, PCDM.hasMember, PCDM.memberOf), Role.MEMBER
            yield from self._listed(node, anchor)
        if role is Role.WORK:
            yield self._values(node, TYPE_PREDICATES), Role.NAMED
            yield self._values(node, self._profile.predicates), Role.NAMED
            yield self._values(node, self._profile.name_predicates), Role.PERSON
            yield versions.linked_from(graph, node), Role.NAMED

    def _for_dialects(self, node: str, role: Role, anchor: str) -> Iterator[tuple[list[str], Role]]:
        for dialect in self._dialects:
            for other, wanted in dialect.further_reading(self._graph, node, role, self._platform):
                if isinstance(wanted, Role):
                    yield [other], wanted
                elif not self._use(other, wanted):
                    self.missing.append(MissingPath(other, (wanted,), node, anchor))

    def _what_restricts(self, node: str, role: Role) -> Iterator[tuple[Iterable[str], Role]]:
        graph = self._graph
        yield self._values(node, _RULE_LINKS), Role.RULE
        for link in dialects.RULE_BACKLINKS:
            yield graph.subjects(link, node), Role.RULE
        if (document := self._ids.document(node)) and document != node:
            yield [document], Role.ANCESTOR
        if role not in (Role.NAMED, Role.MEMBER) or not structure.stands_alone(graph, node):
            yield self._ends(node, PCDM.memberOf, PCDM.hasMember), Role.ANCESTOR
        if role in (Role.FILE, Role.DOWNLOAD):
            holders = self._ends(node, PCDM.fileOf, PCDM.hasFile)
            if len(holders) > MAX_HOLDERS:
                self.most_claimants = max(self.most_claimants, len(holders))
                graph.leave_out(node, f"A file that over {MAX_HOLDERS:,} works claim is hidden.")
                return
            yield holders, Role.ANCESTOR
        if role is Role.FILE and (other_owners := other_owners_of(graph, node)):
            yield other_owners, Role.OTHER_OWNER
            yield works_that_may_hide(graph, self._profile, node), Role.WORK

    def _ends(self, node: str, link: str, inverse: str) -> set[str]:
        return {*self._graph.nodes(node, link), *self._graph.subjects(inverse, node)}

    def _values(self, node: str, predicates: Collection[str]) -> list[str]:
        about = self._graph.about(node)
        if about.keys().isdisjoint(predicates):
            return []
        return [
            v for each in about if each in predicates for v in about[each] if isinstance(v, str)
        ]

    def _listed(self, owner: str, anchor: str) -> list[tuple[list[str], Role]]:
        members = self._list_members(owner, anchor)
        return [(members, Role.NAMED), (members, Role.PERSON)]

    def _list_members(self, owner: str, anchor: str) -> list[str]:
        graph, cells = self._graph, set[str]()
        waiting = heads = LIST_HEADS.ends(graph, [owner])
        while waiting := waiting - cells - {RDF.nil}:
            cells |= waiting
            if lacking := [cell for cell in waiting if not self._use(cell, WHOLE)]:
                self._ask_for_cells(lacking[0], owner, anchor)
                return []
            waiting = _NEXT_CELL.ends(graph, waiting)
        numbered = (term for head in heads for term in lists.numbered_members(graph, head))
        members = [member for cell in cells for member in graph.nodes(cell, RDF.first)]
        return members + [term for term in numbered if isinstance(term, str)]

    def _ask_for_cells(self, cell: str, owner: str, anchor: str) -> None:
        """Notes all of a list's cells as missing at once, to save a query for each."""
        document = self._ids.document(cell)
        if document and document != cell and not self._is_fetched(document, WHOLE):
            nodes = [document]
        else:
            # Sync lists a resource's hash IRIs. Blazegraph is slow to follow a long chain.
            nodes = self._graph.nodes(document, DERIVED.part) if document else []
            nodes = nodes if cell in nodes else []
        self.missing += [MissingPath(each, (WHOLE,), None, anchor) for each in nodes]
        if not nodes:
            start = cell if is_blank(cell) else owner
            self.missing.append(MissingPath(start, (LIST_HEADS, LIST_CELLS, WHOLE), None, anchor))
