"""The format of OpenAIRE's Guidelines for Literature Repositories, version 4."""

from readingroom.formats.aggregators import datacite_parts as parts
from readingroom.formats.aggregators import terms
from readingroom.formats.citations.author_date import container
from readingroom.formats.relations import OTHER, related_works
from readingroom.formats.xml import Element, child, children, new_root, value_child
from readingroom.model.namespaces import DC, OAIRE
from readingroom.model.public import CONTAINER_FIELDS, PublicFile, PublicWork, distinct
from readingroom.urls import Urls

NAMESPACE = OAIRE.iri
SCHEMA = "https://www.openaire.eu/schema/repo-lit/4.0/openaire.xsd"
_DATACITE, _DC = f"{{{parts.NAMESPACE}}}", f"{{{DC.iri}}}"


def to_oai_openaire(work: PublicWork, urls: Urls) -> Element:
    root = new_root(NAMESPACE, "resource", oaire=NAMESPACE, datacite=parts.NAMESPACE, dc=DC.iri)
    kind, access = terms.resource_type(work), terms.access(work)
    parts.add_titles(root, work)
    parts.add_creators(root, work.authors)
    parts.add_contributors(root, work)
    parts.add_funding(root, work)
    child(root, _DATACITE + "identifier", urls.work(work.id), identifierType="URL")
    parts.add_alternate_identifiers(root, work, {"DOI": work.cited("doi")})
    # OpenAIRE's schema is older than DataCite's, and has no relation for "see also".
    others = (each for each in related_works(work, urls) if each.relation.datacite != OTHER)
    parts.add_related_identifiers(root, work, others)
    parts.add_dates(root, work)
    child(root, "resourceType", kind.label, resourceTypeGeneral=kind.openaire_group, uri=kind.coar)
    child(root, _DATACITE + "rights", access.label, rightsURI=access.coar)
    parts.add_subjects(root, work)
    for value in work.values("abstract"):
        value_child(root, _DC + "description", value)
    venue = work.first(*CONTAINER_FIELDS)
    plain: dict[str, list[str] | str | None] = {
        _DC + "language": work.cited("language"),
        _DC + "publisher": terms.publishers(work),
        _DC + "format": distinct([file.media_type for file in work.downloads]),
        _DC + "source": ([container(work)] if venue else [])
        + [v.text for v in work.shown("citation")],
        _DC + "coverage": work.cited("place_covered", "period_covered", "period"),
        "citationTitle": venue,
        "citationVolume": work.first("journal_volume"),
        "citationIssue": work.first("journal_issue"),
        "citationStartPage": work.pages[0],
        "citationEndPage": work.pages[1],
    }
    children(root, plain)
    if version := terms.version(work):
        child(root, "version", version.label, uri=version.coar)
    start = terms.opening_day(work) or terms.publication_day(work)
    since = {"startDate": start} if start else {}
    names = {each.iri: each.text for each in (*work.values("license"), *work.values("rights"))}
    for url in work.license_urls:
        child(root, "licenseCondition", names.get(url, url), uri=url, **since)
    for file in work.downloads:
        about = {"mimeType": file.media_type, "objectType": _object_type(work, file)}
        child(root, "file", urls.file(work.id, file.name), accessRightsURI=terms.OPEN.coar, **about)
    return root


def _object_type(work: PublicWork, file: PublicFile) -> str:
    if work.type.kind in ("dataset", "software"):
        return work.type.kind
    is_text = terms.resource_type(work).openaire_group == "literature"
    main = work.primary_pdf or next((each for each in work.downloads if not each.supplement), None)
    return "fulltext" if is_text and main and file in (main, main.stored) else "other"
