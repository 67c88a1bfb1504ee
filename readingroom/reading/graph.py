"""A few works' worth of triples, held for quick reading."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Self

import pyoxigraph as ox

from readingroom.model.namespaces import RDF, official
from readingroom.values.folding import with_marks_in_short_runs, without_controls

_LONG_TEXT = 5000
_official = lru_cache(maxsize=4096)(official)


class Literal(NamedTuple):
    text: str
    language: str | None = None


# A node is a plain string: its IRI, or `_:label` for a blank one.
Term = str | Literal
Row = tuple[Term | None, ...]
GraphTriple = tuple[str, str, Term]
_NOTHING: dict[str, list[Term]] = {}


def text_of(term: Term) -> str:
    return term if isinstance(term, str) else term.text


def term_of(term: object) -> Term | None:
    """Our term for one of Oxigraph's. None for an unbound variable or a quoted triple."""
    if isinstance(term, ox.Literal):
        return Literal(term.value, term.language)
    if isinstance(term, ox.BlankNode):
        return str(term)
    return term.value if isinstance(term, ox.NamedNode) else None


def triples_in(rows: Iterable[Row]) -> Iterator[GraphTriple]:
    """The rows that are whole triples, in our one spelling."""
    rdf_type = RDF.type
    for subject, predicate, term in rows:
        if isinstance(subject, str) and isinstance(predicate, str) and term is not None:
            if not isinstance(term, str):
                text = without_controls(term.text).strip()
                if len(text) > _LONG_TEXT:
                    text = with_marks_in_short_runs(text)
                if text != term.text:
                    term = Literal(text, term.language)
            elif predicate == rdf_type:
                term = _official(term)
            yield subject, _official(predicate), term


class Graph:
    def __init__(self, triples: Iterable[ox.Triple | ox.Quad] = ()) -> None:
        self._about: dict[str, dict[str, list[Term]]] = {}
        self._pointing: dict[tuple[str, str], list[str]] = {}
        self._triples: dict[GraphTriple, None] = {}
        # Each predicate that the graph has, or has had.
        self.predicates: set[str] = set()
        self._is_shared = False
        # Resources that could not be read in full, and that the policy must take to be closed.
        self.unreadable: set[str] = set()
        # What the administrator should be told, each with one resource that it is true of.
        self.problems: dict[str, str] = {}
        # What dialects.kind_of has worked out.
        self.kinds: dict[str, Any] = {}
        self.read((term_of(t.subject), t.predicate.value, term_of(t.object)) for t in triples)

    def read(self, rows: Iterable[Row]) -> Self:
        for triple in triples_in(rows):
            self.add(*triple)
        return self

    def add(self, subject: str, predicate: str, term: Term) -> None:
        if (triple := (subject, predicate, term)) in self._triples:
            return
        if self._is_shared:
            self._stop_sharing()
        self._triples[triple] = None
        if self.kinds:
            self.kinds.pop(subject, None)
        if (about := self._about.get(subject)) is None:
            about = self._about[subject] = {}
        if predicate in about:
            about[predicate].append(term)
        else:
            about[predicate] = [term]
            self.predicates.add(predicate)
        if isinstance(term, str):
            self._pointing.setdefault((predicate, term), []).append(subject)

    def copy(self) -> Self:
        """A graph with the same triples. It costs nothing until one of the two is changed."""
        self._is_shared = True
        other = copy.copy(self)
        other.unreadable, other.problems, other.kinds = set(), {}, {}
        return other

    def _stop_sharing(self) -> None:
        self._is_shared = False
        self._triples, self.predicates = self._triples.copy(), self.predicates.copy()
        self._pointing = {link: nodes.copy() for link, nodes in self._pointing.items()}
        self._about = {
            node: {predicate: terms.copy() for predicate, terms in about.items()}
            for node, about in self._about.items()
        }

    def including(self, other: "Graph") -> Self:
        for triple in other._triples:
            self.add(*triple)
        return self

    def remove(self, subject: str, predicate: str, term: Term) -> None:
        if self._is_shared:
            self._stop_sharing()
        del self._triples[subject, predicate, term]
        self._about[subject][predicate].remove(term)
        self.kinds.pop(subject, None)
        if isinstance(term, str):
            self._pointing[predicate, term].remove(subject)

    def leave_out(self, node: str, cause: str) -> None:
        self.unreadable.add(node)
        self.problems.setdefault(cause, node)

    def having(self, predicate: str) -> list[str]:
        if predicate not in self.predicates:
            return []
        return [node for node, about in self._about.items() if about.get(predicate)]

    def __bool__(self) -> bool:
        return bool(self._about)

    def __contains__(self, node: Term) -> bool:
        return node in self._about

    def __iter__(self) -> Iterator[str]:
        return iter(self._about)

    def about(self, node: str) -> Mapping[str, Sequence[Term]]:
        return self._about.get(node, _NOTHING)

    def objects(self, node: str, predicate: str) -> Sequence[Term]:
        return self._about.get(node, _NOTHING).get(predicate, ())

    def subjects(self, predicate: str, node: str) -> Sequence[str]:
        return self._pointing.get((predicate, node), ())

    def nodes(self, node: str, predicate: str) -> list[str]:
        terms = self._about.get(node, _NOTHING).get(predicate)
        return [term for term in terms if isinstance(term, str)] if terms else []

    def linked(self, node: str, predicate: str, inverse: str) -> list[str]:
        """Described nodes at the other end of a link, whichever end states it."""
        ends = {*self.nodes(node, predicate), *self.subjects(inverse, node)}
        ends.discard(node)
        return sorted(filter(self._about.__contains__, ends))

    def texts(self, node: str, *predicates: str) -> list[str]:
        """Non-empty values, by the order of `predicates` and then sorted, so always alike."""
        about, found = self._about.get(node, _NOTHING), []
        for predicate in predicates:
            if predicate in about:
                found += sorted(filter(None, map(text_of, about[predicate])))
        return found

    def text(self, node: str, *predicates: str) -> str | None:
        texts = self.texts(node, *predicates)
        return texts[0] if texts else None

    def has_type(self, node: str, *classes: str) -> bool:
        types = self.objects(node, RDF.type)
        return any(map(types.__contains__, classes))

    def cells(self, start: str, link: str) -> list[str]:
        """The cells of a linked list, up to its end or to a cycle."""
        cells: dict[str, None] = {}
        cell: str | None = start
        while cell is not None and cell not in cells:
            cells[cell] = None
            cell = min(self.nodes(cell, link), default=None)
        return list(cells)

    def chain(self, start: str, value: str, link: str) -> list[Term]:
        """The values along a linked list."""
        stated = (self.objects(cell, value) for cell in self.cells(start, link))
        return [min(values, key=text_of) for values in stated if values]
