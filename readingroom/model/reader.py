"""From triples to a Work, by the profile."""

import unicodedata
from collections.abc import Callable

from readingroom.model import markup, syntax
from readingroom.model.dates import start_of, whole_date
from readingroom.model.dialects.pcdm import EMBARGO
from readingroom.model.file_reader import read_files
from readingroom.model.graph import Graph, Literal, Term, text_of
from readingroom.model.ids import Ids
from readingroom.model.profile import Field, Profile, WorkType
from readingroom.model.vocab import (
    BIBO,
    DC,
    DCTERMS,
    DERIVED,
    EDM,
    FEDORA,
    FOAF,
    FRAPO,
    RDF,
    RDFS,
    SCHEMA,
    SKOS,
)
from readingroom.model.work import PDF, Author, File, Value, Work

LABELS = (FOAF.name, SKOS.prefLabel, RDFS.label, SCHEMA.name, DCTERMS.title, DC.title)
TYPE_PREDICATES = (EDM.hasType, DCTERMS.type)


def alphabetical(text: str) -> tuple[str, str]:
    folded = text if text.isascii() else unicodedata.normalize("NFKD", text)
    return folded.casefold(), text


class WorkReader:
    """`may_name` says whether another resource's label may stand as a value."""

    def __init__(
        self, graph: Graph, profile: Profile, ids: Ids, may_name: Callable[[str], bool]
    ) -> None:
        self._graph, self._profile, self._ids, self._may_name = graph, profile, ids, may_name

    def read(self, iri: str, id: str) -> Work:
        files = read_files(self._graph, self._ids, iri)
        work_type = self._type(iri, files)
        fields = {
            name: values
            for name, field in work_type.fields.items()
            if (values := self._values(iri, field))
        }
        if len(fields.get("title", ())) > 1:
            fields["title"] = _own_language_first(fields["title"], fields.get("language", ()))
        listed = self._listed_authors(iri, work_type.fields["author"])
        authors = _all_authors(listed, fields.get("author", ()), fields.get("orcidID", ()))
        if authors:
            stated = {value.text: value for value in fields.get("author", ())}
            fields["author"] = tuple(stated.get(a.name, Value(a.name, a.name)) for a in authors)
        return Work(
            iri=iri,
            id=id,
            type=work_type,
            fields=fields,
            authors=authors,
            authors_are_ordered=len(authors) <= max(len(listed), 1),
            files=files,
            modified=self._latest(iri, FEDORA.lastModified, DCTERMS.modified)
            or self._latest(iri, DERIVED.saved),
            added=self._latest(iri, DCTERMS.dateSubmitted)
            or self._latest(iri, FEDORA.created)
            or self._latest(iri, DCTERMS.issued),
        )

    def _latest(self, iri: str, *predicates: str) -> float | None:
        return max(filter(None, map(start_of, self._graph.texts(iri, *predicates))), default=None)

    def _type(self, iri: str, files: tuple[File, ...]) -> WorkType:
        graph, profile = self._graph, self._profile
        if graph.text(iri, SCHEMA.url) and all(file.is_source_metadata for file in files):
            return profile.types["Citation"]
        if stated := stated_type(graph, profile, iri):
            return stated
        main = next((file for file in files if file.is_content and not file.supplement), None)
        return profile.types["Article" if main and main.media_type == PDF else "Other"]

    def _values(self, iri: str, field: Field) -> tuple[Value, ...]:
        terms = _terms(self._graph, iri, field)
        if len(terms) < 2:
            only = self._value(terms[0], field) if terms else None
            return (only,) if only else ()
        values = [value for term in terms if (value := self._value(term, field))]
        values.sort(
            key=lambda v: (alphabetical(v.text), v.language or "", v.iri or "", v.html or "")
        )
        return tuple({value.normal or value.text: value for value in values}.values())

    def _value(self, term: Term, field: Field) -> Value | None:
        # An address in the repository is Fedora's own, unless it is given as the link to follow.
        is_ours = self._ids.owns(text_of(term)) and (field.syntax != "url" or term in self._graph)
        if isinstance(term, Literal):
            return (
                None
                if is_ours and " " not in term.text
                else make_value(term.text, field, term.language)
            )
        internal = is_ours or term.startswith("_:")
        if not internal and field.syntax in syntax.NORMALISERS:
            value = make_value(term, field)
            if value and (value.normal or term not in self._graph):
                return value
        label = self._label(term) if self._may_name(term) else None
        if label is None and not internal:
            known = self._profile.type_named([term]) if field.name in ("type", "genre") else None
            label = Literal(known.name if known else term)
        value = label and make_value(label.text, field, label.language)
        if value is None or internal:
            return value
        # A bare IRI is a link, but it is no name or keyword to give to Scholar.
        normal = None if value.text == term and field.tags else value.normal
        return value._replace(iri=syntax.url(term), normal=normal)

    def _label(self, node: str) -> Literal | None:
        for predicate in LABELS:
            terms = self._graph.objects(node, predicate)
            if labels := [term for term in terms if isinstance(term, Literal) and term.text]:
                return min(labels, key=lambda each: (_foreignness(each.language, "en"), each.text))
        return None

    def _listed_authors(self, iri: str, field: Field) -> list[Author]:
        graph = self._graph
        lists = []
        for head in graph.nodes(iri, BIBO.authorList):
            authors = []
            for member in graph.chain(head, RDF.first, RDF.rest):
                if (value := self._value(member, field)) and value.normal:
                    stated = graph.texts(member, FRAPO.hasORCID) if isinstance(member, str) else []
                    orcids = map(syntax.orcid, [*stated, value.iri or ""])
                    authors.append(Author(value.text, next(filter(None, orcids), None)))
            lists.append(authors)
        return max(lists, key=lambda each: (len(each), [a.name for a in each]), default=[])


def stated_type(graph: Graph, profile: Profile, iri: str) -> WorkType | None:
    """The type that a work names, or that its fields imply."""
    for predicate in (*TYPE_PREDICATES, RDF.type):
        labels = [text for n in graph.nodes(iri, predicate) for text in graph.texts(n, *LABELS)]
        if named := profile.type_named(graph.texts(iri, predicate) + labels):
            return named
    for work_type in profile.types.values():
        if any(_terms(graph, iri, field) for field in work_type.implied_by):
            return work_type
    return None


def _terms(graph: Graph, iri: str, field: Field) -> list[Term]:
    about = graph.about(iri)
    for predicate in field.sources:
        if predicate in about and (terms := [term for term in about[predicate] if text_of(term)]):
            return terms
    return []


def make_value(source: str, field: Field, language: str | None = None) -> Value | None:
    source = unicodedata.normalize("NFC", source)
    if field.syntax in ("line", "paragraphs"):
        text, html = markup.render(source, field.syntax == "paragraphs")
        return Value(text, text, html, None, language) if text else None
    text = markup.one_line(source)
    if not text:
        return None
    if field.syntax == "text":
        return Value(text, text, None, syntax.url(text) if "://" in text else None, language)
    if field.predicate == EMBARGO and not whole_date(text):
        return Value(text, None)
    return Value(text, syntax.NORMALISERS[field.syntax](text))


def _all_authors(
    listed: list[Author], stated: tuple[Value, ...], orcids: tuple[Value, ...]
) -> tuple[Author, ...]:
    def same(name: str) -> str:
        # "Ada King" in the list is the "King, Ada" of the field.
        return " ".join(sorted(name.casefold().replace(",", " ").replace(".", " ").split()))

    known = {same(author.name) for author in listed}
    rest = [value for value in stated if value.normal and same(value.text) not in known]
    authors = listed + [Author(value.text, syntax.orcid(value.iri or "")) for value in rest]
    if len(authors) == len(orcids) == 1 and not authors[0].orcid:
        authors = [Author(authors[0].name, orcids[0].normal)]
    return tuple(authors)


def _foreignness(tag: str | None, wanted: str | None) -> int:
    language = tag and tag.partition("-")[0].lower()
    return 0 if language == wanted else 1 if language is None else 2 if language == "en" else 3


def _own_language_first(titles: tuple[Value, ...], stated: tuple[Value, ...]) -> tuple[Value, ...]:
    language = stated[0].normal if stated else None
    return tuple(sorted(titles, key=lambda title: _foreignness(title.language, language)))
