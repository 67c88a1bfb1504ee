"""Which properties and classes of a work are read, going by the profile and the dialects."""

from collections import defaultdict

from readingroom.model.namespaces import (
    DERIVED,
    FEDORA,
    IANA,
    LDP,
    PCDM,
    RDF,
    READINGROOM,
    SKOS,
    WEBAC,
)
from readingroom.model.profile import Field, Profile
from readingroom.model.work import Work
from readingroom.reading import dialects, file_reader, structure
from readingroom.reading.dialects.base import MEMBER_FILE_OF, Kind, Platform
from readingroom.reading.dialects.pcdm import WITHDRAWN
from readingroom.reading.fetch_plan import LINKS_TO, LIST_HEADS
from readingroom.reading.field_reader import terms_of
from readingroom.reading.graph import Graph
from readingroom.reading.versions import INVERSES
from readingroom.reading.work_reader import MODIFIED
from readingroom.reading.work_types import TYPE_PREDICATES

# Namespaces that the repository and this site keep for their own use.
_HOUSEKEEPING = (
    *(FEDORA.iri, LDP.iri, WEBAC.iri, IANA.iri, DERIVED.iri, READINGROOM.iri),
    *("http://www.jcp.org/jcr/", "http://www.modeshape.org/", "http://mementoweb.org/ns#"),
    "http://fedora.info/definitions/v4/indexing#",
)
_OF_EVERY_RESOURCE = {
    *(RDF.type, *TYPE_PREDICATES, *MODIFIED, *LIST_HEADS.predicates),
    *(each for each in LINKS_TO.predicates if each not in INVERSES),
    *(*dialects.RESTRICTIONS, *dialects.SIGNS, *dialects.RULE_LINKS, *dialects.POSITIONS),
}
_FILE_NAMES = {*file_reader.NAMES, *dialects.FILE_NAMES}
_OF_FILES = {*_FILE_NAMES, *structure.TITLES, *structure.DESCRIPTIONS}
_KINDS = {*dialects.classes_of(*Kind), PCDM.File}


class ReadTerms:
    """Says what the site makes no use of. A site's own access rules are not counted here."""

    def __init__(self, profile: Profile, platform: Platform) -> None:
        self._profile, mark = profile, platform.islandora_published
        self._mark = mark if isinstance(mark, tuple) else ("", "")
        self._classes: dict[str, bool] = {}
        # For each type, the fields that may read each property.
        self._fields: dict[str, dict[str, list[Field]]] = {}
        for work_type in profile.types.values():
            fields = self._fields[work_type.name] = defaultdict[str, list[Field]](list)
            for field in work_type.fields.values():
                for source in field.sources:
                    fields[source].append(field)

    def unread_of_work(self, graph: Graph, work: Work) -> list[str]:
        """The properties of a work whose values reach none of its type's fields."""
        stated = self._not_general(graph, work.iri)
        unread = [each for each in stated if not self._fills_a_field(graph, work, each)]
        if not unread:
            return []
        writers = [each for each in dialects.DIALECTS if each.wrote(graph, work.iri)]
        known = {
            p for each in writers for p in (*each.housekeeping, *each.aliases, *each.save_times)
        }
        if graph.objects(work.iri, WITHDRAWN):
            known.add(SKOS.changeNote)
        if graph.objects(work.iri, MEMBER_FILE_OF):
            known |= _FILE_NAMES
        return [each for each in unread if each not in known]

    def unread_of_file(self, graph: Graph, node: str) -> list[str]:
        """The properties of a file or a FileSet that may say something of access, unnoticed."""
        return [each for each in self._not_general(graph, node) if each not in _OF_FILES]

    def unread_classes(self, graph: Graph, node: str) -> list[str]:
        return [each for each in graph.nodes(node, RDF.type) if not self._is_known_class(each)]

    def _not_general(self, graph: Graph, node: str) -> list[str]:
        return [
            predicate
            for predicate, terms in graph.about(node).items()
            if terms
            and predicate not in _OF_EVERY_RESOURCE
            and predicate != self._mark[0]
            and not predicate.startswith(_HOUSEKEEPING)
            and ":" in predicate  # What a dialect notes for itself is no IRI.
        ]

    def _fills_a_field(self, graph: Graph, work: Work, predicate: str) -> bool:
        fields = self._fields[work.type.name].get(predicate, ())
        if any(field.sources[0] == predicate for field in fields):
            return True
        # An alternative is passed over where a better source has a value.
        taken = (term for field in fields for term in terms_of(graph, work.iri, field))
        return not set(graph.objects(work.iri, predicate)).isdisjoint(taken)

    def _is_known_class(self, iri: str) -> bool:
        if iri not in self._classes:
            is_ours = (
                iri in _KINDS or iri.startswith(_HOUSEKEEPING) or (RDF.type, iri) == self._mark
            )
            self._classes[iri] = is_ours or bool(self._profile.type_named([iri]))
        return self._classes[iri]
