"""Counting what the works state and nothing reads, and what the site's own rules match.

It asks the store for nothing: it looks at the triples that each work was read from.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from readingroom.access.policy import Policy
from readingroom.admin.check.read_terms import ReadTerms
from readingroom.admin.check.word_guesses import (
    Sense,
    bare_mark,
    looks_personal,
    sense_of,
    words_of,
)
from readingroom.catalog import Decision, unless_unreadable
from readingroom.model.access_rules import Effect, SiteRule
from readingroom.model.namespaces import RDF
from readingroom.model.profile import Profile
from readingroom.model.work import Work
from readingroom.reading import site_rules, structure
from readingroom.reading.dialects.base import Platform
from readingroom.reading.graph import Graph, text_of
from readingroom.reading.work_types import stated_type

# A property with more values than this is no code, so its values are not told apart.
MOST_VALUES = 10


@dataclass
class Occurrences:
    """How many resources of each kind have something, and which values they have."""

    kinds: Counter[str] = field(default_factory=Counter)
    values: set[str] = field(default_factory=set)  # at most one more than MOST_VALUES
    example: str = ""  # the id of a work

    def add(self, kind: str, id: str, values: Iterable[str] = ()) -> None:
        self.kinds[kind] += 1
        self.example = self.example or id
        for value in values:
            if len(self.values) <= MOST_VALUES:
                self.values.add(value)


@dataclass
class UnreadTerm:
    example: str  # the id of a work
    value: str = ""  # its value there, if the term is a property
    types: Counter[str] = field(default_factory=Counter)  # of the works that have it
    stated_types: set[str] = field(default_factory=set)  # those of them that are no guess
    filled: set[str] = field(default_factory=set)  # the fields that any of those works has
    is_personal: bool = False


class Mark(NamedTuple):
    """A property or a class that seems to be about access, with what it seems to say."""

    term: str
    is_class: bool
    sense: Effect | Sense


class TermSurvey:
    def __init__(self, profile: Profile, platform: Platform) -> None:
        self._profile, self._rules = profile, profile.access
        self._read = ReadTerms(profile, platform)
        self._rights_predicates = {
            source
            for work_type in profile.types.values()
            for each in work_type.fields.values()
            if each.syntax == "rights"
            for source in each.sources
        }
        self._seen_files: set[str] = set()  # Several works may claim one.
        self.properties: dict[str, UnreadTerm] = {}
        self.classes: dict[str, UnreadTerm] = {}
        self.marks: dict[Mark, Occurrences] = defaultdict(Occurrences)
        # What matches each rule that closes, and what lacks each that is required.
        self.matches: dict[SiteRule, Occurrences] = defaultdict(Occurrences)
        self.unmet: dict[SiteRule, Occurrences] = defaultdict(Occurrences)
        self.rights: dict[str, Occurrences] = defaultdict(Occurrences)
        self.works = 0  # not counting parts
        # Those that no rule of the site closes, and that have no mark which seems to close them.
        self._unmarked_works = 0
        self._unmarked_with: Counter[Mark] = Counter()  # how many of those have each other mark
        self._hidden_works = 0  # by the site's rules

    def noting(self, decisions: Iterable[Decision]) -> Iterator[Decision]:
        """Yields each decision, after counting what its work states."""
        for decision in decisions:
            with unless_unreadable(decision.work.iri):
                self._add(decision.policy, decision.work)
            yield decision

    def works_lacking(self, mark: Mark) -> int:
        """How many works lack a mark such as Public, with no other mark to account for that."""
        if mark.is_class and "published" in words_of(mark.term):
            # A work may be meant for the campus, and still be a draft.
            return self.works - self._hidden_works - self.marks[mark].kinds["work"]
        return self._unmarked_works - self._unmarked_with[mark]

    def add_collection(self, graph: Graph, iri: str, id: str) -> None:
        for rule in set(site_rules.matching(graph, iri, self._rules, Effect.HIDDEN)):
            self.matches[rule].add("collection", id)

    def _add(self, policy: Policy, work: Work) -> None:
        graph, iri = policy.graph, work.iri
        kind = "part" if structure.is_part(graph, iri) else "work"
        unmet = set(site_rules.unmet(graph, iri, self._rules))
        for rule in unmet:
            self.unmet[rule].add(kind, work.id)
        effect = self._add_rules(policy, iri, kind, work.id)
        is_hidden = bool(unmet) or effect is Effect.HIDDEN
        properties = self._read.unread_of_work(graph, work)
        classes = self._read.unread_classes(graph, iri)
        self._add_unread(graph, work, properties, classes)
        marks = {} if is_hidden else self._marks(graph, iri, properties, classes)
        is_unmarked = kind == "work" and not (is_hidden or effect)
        is_unmarked = is_unmarked and not any(isinstance(each.sense, Effect) for each in marks)
        self.works += kind == "work"
        self._unmarked_works += is_unmarked
        self._hidden_works += kind == "work" and is_hidden
        for mark, values in marks.items():
            self.marks[mark].add(kind, work.id, values)
            self._unmarked_with[mark] += is_unmarked
        self._add_files(policy, work, is_hidden)

    def _add_files(self, policy: Policy, work: Work, is_hidden: bool) -> None:
        graph = policy.graph
        nodes = dict.fromkeys(structure.file_sets_of(graph, work.iri), "FileSet")
        nodes |= {node: "file" for file in work.files for node in (file.iri, file.bytes_iri)}
        for node in nodes.keys() - self._seen_files:
            effect = self._add_rules(policy, node, nodes[node], work.id)
            if is_hidden or effect >= Effect.CLOSED:
                continue
            unread = self._read.unread_of_file(graph, node), self._read.unread_classes(graph, node)
            for mark, values in self._marks(graph, node, *unread).items():
                if mark.sense is not Sense.OPEN:
                    self.marks[mark].add(nodes[node], work.id, values)
        self._seen_files.update(nodes)

    def _add_rules(self, policy: Policy, node: str, kind: str, id: str) -> Effect:
        """Counts the rules and access rights that close a resource. Gives the strongest rule's effect."""
        for value in set(policy.closing_rights(node)):
            self.rights[value].add(kind, id)
        graph = policy.graph
        met = [
            (e, rule) for e, rule in self._rules.closing if site_rules.matches(graph, node, rule)
        ]
        for rule in {rule for _, rule in met}:
            self.matches[rule].add(
                kind, id, filter(rule.accepts, graph.texts(node, rule.predicate))
            )
        return max((effect for effect, _ in met), default=Effect.NONE)

    def _add_unread(
        self, graph: Graph, work: Work, properties: list[str], classes: list[str]
    ) -> None:
        for predicate in properties:
            values = graph.texts(work.iri, predicate)
            if values and predicate not in self._rules.predicates:
                term = self.properties.setdefault(predicate, UnreadTerm(work.id, values[0]))
                term.types[work.type.name] += 1
                term.filled.update(work.fields)
                term.is_personal = term.is_personal or any(
                    looks_personal(predicate, v) for v in values
                )
        classes = [each for each in classes if not self._is_ruled(RDF.type, each)]
        is_stated = classes and stated_type(graph, self._profile, work.iri)
        for iri in classes:
            term = self.classes.setdefault(iri, UnreadTerm(work.id))
            term.types[work.type.name] += 1
            if is_stated:
                term.stated_types.add(work.type.name)

    def _marks(
        self, graph: Graph, node: str, properties: list[str], classes: list[str]
    ) -> dict[Mark, list[str]]:
        """The statements that seem to be about access, and that no rule of the site names."""
        stated = [(p, text_of(term)) for p in properties for term in graph.objects(node, p)]
        found = defaultdict(list)
        for predicate, value in (*stated, *((RDF.type, each) for each in classes)):
            if (
                value
                and (sense := sense_of(predicate, value))
                and not self._is_ruled(predicate, value)
            ):
                is_class = predicate == RDF.type
                # A site that has a rule for this property knows what its other values mean.
                if isinstance(sense, Effect) or is_class or predicate not in self._rules.predicates:
                    found[Mark(value if is_class else predicate, is_class, sense)].append(value)
        # A rights statement is shown, but closes nothing. Some sites keep their restrictions there.
        for predicate in self._rights_predicates:
            for value in graph.texts(node, predicate):
                effect = predicate not in properties and bare_mark(value)
                if effect and not self._is_ruled(predicate, value):
                    found[Mark(predicate, False, effect)].append(value)
        return found

    def _is_ruled(self, predicate: str, value: str) -> bool:
        return bool(self._rules.effect_of(predicate, value)) or self._rules.is_required(
            predicate, value
        )
