"""Which of the profile's types a work has."""

from readingroom.model.field_reader import LABELS, terms_of
from readingroom.model.graph import Graph
from readingroom.model.profile import Profile, WorkType
from readingroom.model.vocab import DCTERMS, EDM, RDF, SCHEMA
from readingroom.model.work import PDF, File

TYPE_PREDICATES = (EDM.hasType, DCTERMS.type)


def type_of(graph: Graph, profile: Profile, iri: str, files: tuple[File, ...]) -> WorkType:
    stated = stated_type(graph, profile, iri)
    if graph.text(iri, SCHEMA.url) and all(file.is_source_metadata for file in files):
        # A video or dataset that is kept elsewhere is still one, and Scholar takes neither.
        keeps_its_type = stated and stated.is_replaceable and not stated.scholar
        return stated if stated and keeps_its_type else profile.types["Citation"]
    return stated or _by_main_file(profile, files)


def _by_main_file(profile: Profile, files: tuple[File, ...]) -> WorkType:
    main = next((file for file in files if file.is_content and not file.supplement), None)
    return profile.types["Article" if main and main.media_type == PDF else "Other"]


def stated_type(
    graph: Graph, profile: Profile, iri: str, replaceable: bool = True
) -> WorkType | None:
    """The type that a work names, or that its fields imply."""
    for predicate in (*TYPE_PREDICATES, RDF.type):
        labels = [text for n in graph.nodes(iri, predicate) for text in graph.texts(n, *LABELS)]
        names = graph.texts(iri, predicate) + labels
        if named := profile.type_named(names + _preferred(profile, predicate, names), replaceable):
            return named
    for work_type in profile.types.values():
        if any(terms_of(graph, iri, field) for field in work_type.implied_by):
            return work_type
    return None


def _preferred(profile: Profile, predicate: str, names: list[str]) -> list[str]:
    """The spellings that the page shows, where a vocabulary gives them."""
    fields = filter(None, map(profile.fields.get, ("type", "genre")))
    lists = [each.vocabulary for each in fields if each.vocabulary and predicate in each.sources]
    return [entry.label for terms in lists for entry in map(terms.find, names) if entry]


def hides_original(
    graph: Graph, profile: Profile, iri: str, files: tuple[File, ...], work_type: WorkType
) -> bool:
    """A thesis that is also called a chapter or a dataset keeps its signed original hidden."""
    if work_type.hide_original or not work_type.is_replaceable:
        return work_type.hide_original
    otherwise = stated_type(graph, profile, iri, replaceable=False)
    return (otherwise or _by_main_file(profile, files)).hide_original


def may_hide_original(graph: Graph, profile: Profile, iri: str) -> bool:
    """The same, before its files are read."""
    stated = {stated_type(graph, profile, iri, replaceable) for replaceable in (True, False)}
    by_file = [profile.types["Article"], profile.types["Other"]] if None in stated else []
    return any(each.hide_original for each in (*stated, *by_file) if each)
