"""DataCite XML, kernel 4, to register a DOI with."""

import time
from datetime import UTC, datetime

from readingroom.formats.aggregators import datacite_parts as parts
from readingroom.formats.aggregators import terms
from readingroom.formats.aggregators.datacite_parts import NAMESPACE, add_group
from readingroom.formats.relations import related_works
from readingroom.formats.xml import (
    Element,
    child,
    children,
    document,
    new_root,
    set_schema,
    value_child,
)
from readingroom.model.public import PublicWork
from readingroom.urls import Urls
from readingroom.values.names import Agent

MEDIA_TYPE = "application/vnd.datacite.datacite+xml"
_SCHEMA = "https://schema.datacite.org/meta/kernel-4/metadata.xsd"
# DataCite's own codes, for a value that is to be assigned and one that is unavailable.
TO_BE_ASSIGNED, UNAVAILABLE = "(:tba)", "(:unav)"
_CONTAINERS = {
    "journal_title": "Journal",
    "book_title": "Book",
    "proceedings": "ConferenceProceeding",
    "conference": "ConferenceProceeding",
}


def to_datacite(work: PublicWork, urls: Urls, holder: str) -> bytes:
    """The work's record. `holder` runs the repository, and is the publisher if the work names none."""
    root = new_root(NAMESPACE, "resource")
    set_schema(root, NAMESPACE, _SCHEMA)
    child(root, "identifier", work.first("doi") or TO_BE_ASSIGNED, identifierType="DOI")
    parts.add_creators(root, work.authors or work.people("editor") or [Agent(UNAVAILABLE)])
    parts.add_titles(root, work)
    child(root, "publisher", next(iter(terms.publishers(work)), holder))
    child(root, "publicationYear", _year(work))
    general = terms.resource_type(work).datacite
    child(root, "resourceType", work.type.name, resourceTypeGeneral=general)
    parts.add_subjects(root, work)
    parts.add_contributors(root, work)
    parts.add_dates(root, work)
    children(root, {"language": work.first("language"), "version": work.first("release")})
    parts.add_alternate_identifiers(root, work, {"URL": [urls.work(work.id)]})
    parts.add_related_identifiers(root, work, related_works(work, urls))
    files = work.downloads
    sizes = [f"{file.size} bytes" for file in files if file.size is not None]
    sizes += [each.text for each in work.shown("extent")]
    add_group(root, "sizes", "size", ((each, {}) for each in sizes))
    add_group(root, "formats", "format", {each.media_type: {} for each in files}.items())
    _add_rights(root, work)
    if abstracts := work.values("abstract"):
        parent = child(root, "descriptions")
        for each in abstracts:
            value_child(parent, "description", each, descriptionType="Abstract")
    if places := work.cited("place_covered"):
        parent = child(root, "geoLocations")
        for place in places:
            child(child(parent, "geoLocation"), "geoLocationPlace", place)
    parts.add_funding(root, work)
    _add_container(root, work)
    return document(root)


def _year(work: PublicWork) -> str:
    """The year of publication, or else of deposit, or else this year, since the schema needs one."""
    if day := terms.publication_day(work):
        return day[:4]
    return str(datetime.fromtimestamp(work.added or time.time(), UTC).year)


def _add_rights(root: Element, work: PublicWork) -> None:
    access = terms.access(work)
    rights = {access.label: {"rightsURI": access.eu_repo}}
    for value in (*work.values("license"), *work.values("rights")):
        rights[value.text] = {"rightsURI": value.iri} if value.iri else {}
    level, *licences = rights.items()
    # The licence comes first, since some readers take only one.
    add_group(root, "rightsList", "rights", [*licences, level])


def _add_container(root: Element, work: PublicWork) -> None:
    field = next((name for name in _CONTAINERS if work.first(name)), None)
    if not field or work.type.kind in ("poster", "presentation"):
        return
    kind = {"relatedItemType": _CONTAINERS[field], "relationType": "IsPublishedIn"}
    item = child(child(root, "relatedItems"), "relatedItem", **kind)
    child(child(item, "titles"), "title", work.first(field))
    children(item, {"volume": work.first("journal_volume"), "issue": work.first("journal_issue")})
    children(item, {"firstPage": work.pages[0], "lastPage": work.pages[1]})
