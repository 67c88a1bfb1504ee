"""From triples to a Work, by the profile."""

import logging
from collections.abc import Callable
from functools import lru_cache

from readingroom.model.ids import Ids
from readingroom.model.namespaces import DCTERMS, DERIVED, FEDORA
from readingroom.model.profile import Profile, WorkType
from readingroom.model.work import Fields, Value, Work
from readingroom.reading import lists, versions
from readingroom.reading.field_reader import MAX_VALUES, FieldReader, foreignness, terms_of
from readingroom.reading.field_values import make_value
from readingroom.reading.file_reader import read_files
from readingroom.reading.graph import Graph
from readingroom.reading.people_reader import People, read_people
from readingroom.reading.work_types import hides_original, type_of
from readingroom.values import languages
from readingroom.values.dates import start_of

log = logging.getLogger(__name__)
MODIFIED = (FEDORA.lastModified, DCTERMS.modified)


class WorkReader:
    """Reads works. `may_name` says whether another resource's label may stand as a value."""

    def __init__(
        self, graph: Graph, profile: Profile, ids: Ids, may_name: Callable[[str], bool]
    ) -> None:
        self._graph, self._profile, self._ids = graph, profile, ids
        self._reader = FieldReader(graph, profile, ids, may_name)

    def read(self, iri: str, id: str) -> Work:
        graph = self._graph
        files = read_files(graph, self._ids, iri)
        work_type, why_type = type_of(graph, self._profile, iri, files)
        fields, authors, cut = self._fields(iri, work_type)
        _pair_lone_orcid(fields)
        _infer_version(fields, work_type)
        has_order = bool(graph.objects(iri, lists.VALUE_ORDER))
        return Work(
            iri=iri,
            id=id,
            type=work_type,
            why_type=why_type,
            fields=_own_language_first(fields, has_order),
            authors=tuple(v.agent for v in fields.get("author", ()) if v.agent and v.normal),
            authors_are_ordered=authors.are_ordered,
            unnamed_authors=authors.unnamed,
            files=files,
            hides_original=hides_original(graph, self._profile, iri, files, work_type),
            modified=self._latest(iri, *MODIFIED) or self._latest(iri, DERIVED.saved),
            added=self._latest(iri, DCTERMS.dateSubmitted)
            or self._latest(iri, FEDORA.created)
            or self._latest(iri, DCTERMS.issued),
            cut_fields=tuple(cut),
        )

    def _latest(self, iri: str, *predicates: str) -> float | None:
        return max(filter(None, map(start_of, self._graph.texts(iri, *predicates))), default=None)

    def _fields(self, iri: str, work_type: WorkType) -> tuple[Fields, People, list[str]]:
        """A work's fields, its authors, and the names of the fields that have too many values."""
        fields, authors, cut = {}, People((), True, ()), []
        graph = self._graph
        stated = graph.about(iri).keys()
        has_versions = bool(versions.linked_from(graph, iri))
        for name, field in work_type.fields.items():
            is_stated = not stated.isdisjoint(field.sources) or lists.OF_PEOPLE.get(name) in stated
            if not (is_stated or (has_versions and field.syntax == "work")):
                continue
            terms = terms_of(graph, iri, field)
            if field.syntax == "work":
                others = versions.stated_by_others(graph, self._profile, iri, field)
                terms = [each for each in dict.fromkeys([*terms, *others]) if each != iri]
            if field.syntax == "name":
                people = read_people(self._reader, iri, field, terms)
                values, authors = people.values, people if name == "author" else authors
            else:
                values = self._reader.values(iri, field, terms)
            if len(values) > MAX_VALUES or len(terms) > MAX_VALUES + 1:
                values = values[:MAX_VALUES]
                cut.append(name)
                _warn_of_cut(iri, field.label)
            if values:
                fields[name] = values
        return fields, authors, cut


@lru_cache(maxsize=1024)  # so that each is logged once
def _warn_of_cut(iri: str, label: str) -> None:
    log.warning(
        "%s of %s has over %s values. The rest are left out.", label, iri, f"{MAX_VALUES:,}"
    )


def _pair_lone_orcid(fields: Fields) -> None:
    match fields.get("author"), fields.get("orcidID"):
        case [author], [orcid] if author.agent and not author.agent.orcid:
            fields["author"] = (author._replace(agent=author.agent._replace(orcid=orcid.normal)),)


def _infer_version(fields: Fields, work_type: WorkType) -> None:
    """Fills in the version from a type such as Preprint, which is how many catalogues give it."""
    field = work_type.fields.get("version")
    if not field or not field.vocabulary or "version" in fields or "version" in work_type.namesakes:
        return
    for name in ("type", "genre"):
        for stated in fields.get(name, ()):
            entry = field.vocabulary.find(stated.iri or stated.text)
            if entry and not work_type.fields[name].admin_only:
                fields["version"] = tuple(filter(None, [make_value(entry.label, field)]))
                return


def _own_language_first(fields: Fields, has_order: bool) -> Fields:
    """The fields with values in the work's language first, and others marked as translations."""
    mixed = [
        name
        for name, values in fields.items()
        if len(values) > 1 and any(each.language for each in values) and not values[0].agent
    ]
    if not mixed:
        return fields
    stated = next((each.normal for each in fields.get("language", ()) if each.normal), None)
    if "title" in mixed and (stated or not has_order):
        fields["title"] = _sorted(fields["title"], stated)
    leading = (*fields.get("title", ())[:1], *_sorted(fields.get("abstract", ()), None)[:1])
    language = stated or next((languages.primary(v.language) for v in leading if v.language), None)
    for name in mixed:
        values = fields[name] if name == "title" else _sorted(fields[name], language)
        best = languages.primary(values[0].language)
        if name in ("title", "abstract") or (language and best == language):
            values = tuple(
                each._replace(is_translation=languages.primary(each.language) not in (None, best))
                for each in values
            )
        fields[name] = values
    return fields


def _sorted(values: tuple[Value, ...], language: str | None) -> tuple[Value, ...]:
    return tuple(sorted(values, key=lambda each: foreignness(each.language, language)))
