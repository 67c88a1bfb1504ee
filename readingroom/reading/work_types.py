"""Which of the profile's types a work has."""

from typing import NamedTuple

from readingroom.model.namespaces import DC, DCTERMS, EDM, RDF, SCHEMA
from readingroom.model.profile import Profile, WorkType
from readingroom.model.work import File
from readingroom.reading.field_reader import LABELS, terms_of
from readingroom.reading.graph import Graph
from readingroom.values.media_types import PDF

# Each with the name that an explanation gives it.
TYPE_PREDICATES = {EDM.hasType: "edm:hasType", DCTERMS.type: "dcterms:type", DC.type: "dc:type"}
_WRITTEN = TYPE_PREDICATES | {RDF.type: "class"}


class Typing(NamedTuple):
    type: WorkType
    why: str


def type_of(graph: Graph, profile: Profile, iri: str, files: tuple[File, ...]) -> Typing:
    stated = _stated(graph, profile, iri)
    if graph.text(iri, SCHEMA.url) and all(file.is_source_metadata for file in files):
        # A video or dataset that is kept elsewhere is still one, and Scholar takes neither.
        if stated and stated.type.is_replaceable and not stated.type.scholar:
            return stated
        return Typing(profile.types["Citation"], "it has a schema:url and no file")
    why = "it names no type that the profile knows, so it goes by whether its main file is a PDF"
    return stated or Typing(_by_main_file(profile, files), why)


def _by_main_file(profile: Profile, files: tuple[File, ...]) -> WorkType:
    main = next((file for file in files if file.is_content and not file.supplement), None)
    return profile.types["Article" if main and main.media_type == PDF else "Other"]


def stated_type(
    graph: Graph, profile: Profile, iri: str, replaceable: bool = True
) -> WorkType | None:
    stated = _stated(graph, profile, iri, replaceable)
    return stated.type if stated else None


def _stated(graph: Graph, profile: Profile, iri: str, replaceable: bool = True) -> Typing | None:
    """The type that a work names, or that its fields imply.

    Without `replaceable`, it is the type that the work would have but for those types and dc:type.
    """
    for predicate in (EDM.hasType, DCTERMS.type, RDF.type):
        if named := _named(graph, profile, iri, predicate, replaceable):
            return named
    implied = _implied(graph, profile, iri)
    # dc:type is loosely used: a thesis with a degree may be called an Image there.
    is_settled = not replaceable or (implied and implied.type.hide_original)
    if is_settled or DC.type in profile.admin_predicates:
        return implied
    return _named(graph, profile, iri, DC.type, replaceable) or implied


def _named(
    graph: Graph, profile: Profile, iri: str, predicate: str, replaceable: bool
) -> Typing | None:
    if not graph.objects(iri, predicate):
        return None
    labels = [text for n in graph.nodes(iri, predicate) for text in graph.texts(n, *LABELS)]
    names = graph.texts(iri, predicate) + labels
    named = profile.type_named(names + _preferred(profile, predicate, names), replaceable)
    return Typing(named, f"its {_WRITTEN[predicate]} is “{'”, “'.join(names)}”") if named else None


def _implied(graph: Graph, profile: Profile, iri: str) -> Typing | None:
    for work_type in profile.types.values():
        for field in work_type.implied_by:
            if terms_of(graph, iri, field):
                why = f"it names no type that the profile knows, and has the field {field.label}"
                return Typing(work_type, why)
    return None


def _preferred(profile: Profile, predicate: str, names: list[str]) -> list[str]:
    """The spellings that the page shows, where a vocabulary gives them."""
    fields = filter(None, map(profile.fields.get, ("type", "genre")))
    lists = [each.vocabulary for each in fields if each.vocabulary and predicate in each.sources]
    return [entry.label for terms in lists for entry in map(terms.find, names) if entry]


def hides_original(
    graph: Graph, profile: Profile, iri: str, files: tuple[File, ...], work_type: WorkType
) -> bool:
    """Whether a work hides its original. A thesis does, even if it is also called a dataset."""
    if work_type.hide_original or not (work_type.is_replaceable or graph.objects(iri, DC.type)):
        return work_type.hide_original
    otherwise = stated_type(graph, profile, iri, replaceable=False)
    return (otherwise or _by_main_file(profile, files)).hide_original


def may_hide_original(graph: Graph, profile: Profile, iri: str) -> bool:
    """Whether the work's type could hide its original, judged before its files are read."""
    stated = {stated_type(graph, profile, iri, replaceable) for replaceable in (True, False)}
    by_file = [profile.types["Article"], profile.types["Other"]] if None in stated else []
    return any(each.hide_original for each in (*stated, *by_file) if each)
