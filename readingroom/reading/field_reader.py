"""From a work's triples to the values of one field, in their order."""

import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from heapq import nsmallest

from readingroom.model.ids import Ids
from readingroom.model.namespaces import DC, DCTERMS, FOAF, RDFS, SCHEMA, SKOS
from readingroom.model.profile import Field, Profile
from readingroom.model.public import UNTITLED
from readingroom.model.work import Value
from readingroom.reading import lists, structure
from readingroom.reading.accounts import is_account
from readingroom.reading.dialects.pcdm import WITHDRAWN
from readingroom.reading.field_values import make_value, value_of_literal
from readingroom.reading.graph import Graph, Literal, Term, text_of
from readingroom.urls import Urls
from readingroom.values import languages, syntax
from readingroom.values.markup.rendering import render

LABELS = (FOAF.name, SKOS.prefLabel, RDFS.label, SCHEMA.name, DCTERMS.title, DC.title)
_IDENTIFIERS = (DCTERMS.identifier, DC.identifier)
MAX_VALUES = 10_000  # in one field of a work


def alphabetical(text: str) -> tuple[str, str]:
    folded = text if text.isascii() else unicodedata.normalize("NFKD", text)
    return folded.casefold(), text


def value_order(value: Value) -> tuple[object, ...]:
    address = value.iri or value.page or ""
    return alphabetical(value.text), value.language or "", address, value.html or ""


def first_of(terms: Iterable[Term]) -> list[Term]:
    """The terms, cut alphabetically to one more than a field may have, so that a cut shows."""
    found = list(terms)
    if len(found) <= MAX_VALUES:
        return found
    return nsmallest(
        MAX_VALUES + 1, found, key=lambda each: (*alphabetical(text_of(each)), repr(each))
    )


def foreignness(tag: str | None, wanted: str | None) -> int:
    language = languages.primary(tag)
    return 0 if language == wanted else 1 if language is None else 2 if language == "en" else 3


def terms_of(graph: Graph, iri: str, field: Field) -> list[Term]:
    about, found = graph.about(iri), list[Term]()
    for predicate in field.sources:
        if predicate in about:
            found += (term for term in about[predicate] if _is_for(term, predicate, field))
            if found and not field.combine:
                break
    if field.hide_accounts:
        return [t for t in found if not is_account(graph, iri, t, field.syntax == "name", LABELS)]
    return found


def _is_for(term: Term, predicate: str, field: Field) -> bool:
    text = text_of(term)
    if field.syntax == "handle" and predicate != field.sources[0]:
        # A general property for identifiers has all kinds, and `1234/5` could be any of them.
        return not text[:1].isdigit() and syntax.handle(text) is not None
    if field.syntax == "doi" and predicate in _IDENTIFIERS and predicate != field.sources[0]:
        return syntax.doi(text) is not None
    return bool(text)


class FieldReader:
    """Reads fields. `may_name` says whether another resource's label may stand as a value."""

    def __init__(
        self, graph: Graph, profile: Profile, ids: Ids, may_name: Callable[[str], bool]
    ) -> None:
        self.graph, self._profile, self._ids, self.may_name = graph, profile, ids, may_name

    def values(self, iri: str, field: Field, terms: Sequence[Term]) -> tuple[Value, ...]:
        """A field's values, in the order that a list gives, or else in alphabetical order."""
        if field.syntax == "language":
            return _distinct(list(self._languages(first_of(terms), field)))
        if len(terms) == 1:
            only = self.value(terms[0], field)
            return (only,) if only else ()
        listed = lists.order_of(self.graph, iri, terms)
        others = first_of(set(terms).difference(listed))
        rest = filter(None, (self.value(term, field) for term in others))
        first = filter(None, (self.value(term, field) for term in listed[: MAX_VALUES + 1]))
        return _distinct([*first, *sorted(rest, key=value_order)])

    def _languages(self, terms: Sequence[Term], field: Field) -> Iterator[Value]:
        """A value for each language, since one term may name several."""
        for value in sorted(filter(None, (self.value(t, field) for t in terms)), key=value_order):
            parts = () if value.normal else languages.each_language(value.text)
            yield from filter(None, (make_value(p, field) for p in parts)) if parts else [value]

    def value(self, term: Term, field: Field) -> Value | None:
        # An address in the repository is Fedora's own, unless it is given as the link to follow.
        is_ours = self._ids.owns(text_of(term)) and (field.syntax != "url" or term in self.graph)
        if isinstance(term, Literal):
            is_an_address = is_ours and " " not in term.text
            return None if is_an_address else value_of_literal(term.text, field, term.language)
        if is_ours and field.syntax == "work":
            return self._link_to(term)
        internal = is_ours or term.startswith("_:")
        if not internal and (value := self._known(term, field)):
            return value
        if label := self.label(term):
            value = value_of_literal(label.text, field, label.language)
        elif internal:
            return None
        else:
            known = self._profile.type_named([term]) if field.name in ("type", "genre") else None
            value = make_value(known.name if known else term, field)
        if value is None or internal:
            return value
        # A bare IRI is a link, but it is no name or keyword to give to Scholar.
        normal = None if value.text == term and field.tags else value.normal
        return value._replace(iri=syntax.url(term), normal=normal)

    def _link_to(self, node: str) -> Value | None:
        """The title and page of a public work or collection. None for anything else."""
        graph, id = self.graph, self._ids.to_id(node)
        is_work = structure.is_work(graph, node)
        has_page = is_work or structure.is_collection(graph, node)
        if not (id and has_page and self.may_name(node)) or graph.objects(node, WITHDRAWN):
            return None
        title = render(graph.text(node, *structure.TITLES) or "").text or UNTITLED.text
        return Value(title, title, page=Urls("").work(id) if is_work else Urls("").collection(id))

    def _known(self, iri: str, field: Field) -> Value | None:
        """The value of an outside IRI, if it needs no label from the store."""
        if field.vocabulary and field.vocabulary.find(iri):
            return make_value(iri, field)
        if field.syntax == "work" and iri not in self.graph:
            return make_value(iri, field)
        if field.syntax in syntax.NORMALISERS:
            value = make_value(iri, field)
            return value if value and (value.normal or iri not in self.graph) else None
        return None

    def label(self, node: str) -> Literal | None:
        if not self.may_name(node):
            return None
        for predicate in LABELS:
            terms = self.graph.objects(node, predicate)
            if labels := [term for term in terms if isinstance(term, Literal) and term.text]:
                return min(labels, key=lambda each: (foreignness(each.language, "en"), each.text))
        return None


def _distinct(values: list[Value]) -> tuple[Value, ...]:
    return tuple({(each.normal or each.text, each.page): each for each in values}.values())
