"""A few works' worth of triples, held for quick reading."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import pyoxigraph as ox

from readingroom.model.vocab import RDF, official

# Characters that XML forbids or that headers and terminals act on.
_CONTROLS = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f\ufffe\uffff]")
_official = lru_cache(maxsize=4096)(official)


class Literal(NamedTuple):
    text: str
    language: str | None = None


# A node is a plain string: its IRI, or `_:label` for a blank one.
Term = str | Literal
_NOTHING: dict[str, list[Term]] = {}


def without_controls(text: str) -> str:
    if text.isprintable():
        return text
    return _CONTROLS.sub(lambda found: " " if found[0].isspace() else "", text)


def text_of(term: Term) -> str:
    return term if isinstance(term, str) else term.text


class Graph:
    def __init__(self, triples: Iterable[ox.Triple | ox.Quad] = ()) -> None:
        self._about: dict[str, dict[str, list[Term]]] = {}
        self._pointing: dict[tuple[str, str], list[str]] = {}
        rdf_type, seen = RDF.type, set()
        for triple in triples:
            head, tail = triple.subject, triple.object
            if isinstance(head, ox.Triple) or isinstance(tail, ox.Triple):
                continue
            subject = head.value if isinstance(head, ox.NamedNode) else str(head)
            predicate = _official(triple.predicate.value)
            term: Term
            if isinstance(tail, ox.Literal):
                term = Literal(without_controls(tail.value).strip(), tail.language)
            else:
                term = tail.value if isinstance(tail, ox.NamedNode) else str(tail)
                if predicate == rdf_type:
                    term = _official(term)
            if (key := (subject, predicate, term)) in seen:
                continue
            seen.add(key)
            self._about.setdefault(subject, {}).setdefault(predicate, []).append(term)
            if isinstance(term, str):
                self._pointing.setdefault((predicate, term), []).append(subject)

    def remove(self, subject: str, predicate: str, node: str) -> None:
        self._about[subject][predicate].remove(node)
        self._pointing[predicate, node].remove(subject)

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
        return [term for term in self.objects(node, predicate) if isinstance(term, str)]

    def linked(self, node: str, predicate: str, inverse: str) -> list[str]:
        """Described nodes at the other end of a link, whichever end states it."""
        ends = {*self.nodes(node, predicate), *self.subjects(inverse, node)}
        return sorted(end for end in ends if end in self._about and end != node)

    def texts(self, node: str, *predicates: str) -> list[str]:
        """Non-empty values, by the order of `predicates` and then sorted, so always alike."""
        about, found = self.about(node), []
        for predicate in predicates:
            if predicate in about:
                found += sorted(filter(None, map(text_of, about[predicate])))
        return found

    def text(self, node: str, *predicates: str) -> str | None:
        return next(iter(self.texts(node, *predicates)), None)

    def has_type(self, node: str, *classes: str) -> bool:
        types = self.objects(node, RDF.type)
        return any(each in types for each in classes)

    def chain(self, start: str, value: str, link: str) -> list[Term]:
        """The values along a linked list. A cycle ends it."""
        values: list[Term] = []
        cell: str | None = start
        seen = set()
        while cell is not None and cell not in seen:
            seen.add(cell)
            values += sorted(self.objects(cell, value), key=text_of)[:1]
            cell = min(self.nodes(cell, link), default=None)
        return values
