"""The collections that divide a journal or a conference: volumes, issues, years and sessions."""

from readingroom.model.namespaces import BIBO, DCTERMS, FABIO, SCHEMA
from readingroom.model.public import Division, DivisionKind
from readingroom.reading.graph import Graph
from readingroom.values.markup.rendering import decoded
from readingroom.values.syntax import iso_date

_CLASSES = {
    DivisionKind.ISSUE: (BIBO.Issue, FABIO.JournalIssue, SCHEMA.PublicationIssue),
    DivisionKind.VOLUME: (FABIO.JournalVolume, SCHEMA.PublicationVolume),
    DivisionKind.PROCEEDINGS: (BIBO.Proceedings, FABIO.ConferenceProceedings),
    DivisionKind.SESSION: (BIBO.DocumentPart,),
}
PREDICATES = (BIBO.volume, BIBO.issue, DCTERMS.issued)


def division_kind(graph: Graph, collection: str) -> DivisionKind | None:
    return next(
        (k for k, classes in _CLASSES.items() if graph.has_type(collection, *classes)), None
    )


def division_of(graph: Graph, collection: str) -> Division | None:
    if not (kind := division_kind(graph, collection)):
        return None
    volume, issue, date = (decoded(graph.text(collection, each) or "") for each in PREDICATES)
    return Division(kind, volume, issue, iso_date(date) or "")
