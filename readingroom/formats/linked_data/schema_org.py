"""schema.org and Open Graph, for search engines and link previews."""

from typing import Any

from readingroom.formats.json_objects import without_empty
from readingroom.formats.kinds import kind_names, medium
from readingroom.formats.relations import related_works
from readingroom.model.public import PublicFile, PublicWork
from readingroom.urls import Urls
from readingroom.values.names import Agent
from readingroom.values.syntax import doi_url, orcid_url

Thing = dict[str, Any]
_MEDIA = ("video", "audio", "image")


def schema_org(work: PublicWork, urls: Urls) -> Thing:
    def shown(name: str) -> list[str]:
        return work.cited(name) if name in work.fields else []

    def one(name: str) -> str | None:
        return work.first(name) if name in work.fields else None

    kind, doi = work.type.kind, one("doi")
    authors = list(map(_agent, work.shown_authors))
    description = {
        "@context": "https://schema.org",
        "@type": kind_names(work).schema_org,
        "@id": urls.work(work.id),
        "url": urls.work(work.id),
        "name": work.title,
        "alternateName": shown("alternative_title"),
        "author": authors,
        "editor": list(map(_agent, work.people("editor"))) if "editor" in work.fields else None,
        "contributor": [_agent(each.agent) for each in work.shown("contributor") if each.agent],
        "abstract": work.abstract,
        "datePublished": work.date and work.date.iso(),
        "identifier": doi_url(doi) if doi else one("handle"),
        "sameAs": one("link"),
        "isPartOf": _named("Periodical", one("journal_title"), issn=shown("issn"))
        or _named("Book", one("book_title"), isbn=one("isbn")),
        "publication": _named("PublicationEvent", one("conference")),
        "publisher": _named("Organization", one("publisher")),
        "isbn": one("isbn") if kind == "book" else None,
        "reportNumber": one("report_number"),
        "version": one("release") or one("version"),
        "inSupportOf": one("degree"),
        "pageStart": work.pages[0],
        "pageEnd": work.pages[1],
        "keywords": work.keywords,
        "inLanguage": one("language"),
        "license": work.license_url,
        "funder": _funders(shown("funder"), shown("funder_id")),
        "funding": [{"@type": "Grant", "identifier": each} for each in shown("grant")],
        "spatialCoverage": shown("place_covered"),
        "temporalCoverage": one("period_covered") or one("period"),
        **_relations(work, urls),
        "encoding": work.primary_pdf and _download("MediaObject", work, work.primary_pdf, urls),
    }
    if medium(work):
        # Google's searches for data and video ask for these names.
        description |= {"creator": authors, "description": work.abstract}
        description |= _content(work, urls)
    return without_empty(description)


def _relations(work: PublicWork, urls: Urls) -> Thing:
    found: Thing = {}
    for other in related_works(work, urls):
        relation, thing = other.relation, {"@type": "CreativeWork", "name": other.name}
        side = found.setdefault("@reverse", {}) if relation.is_reversed else found
        # A citation may be plain text, so an address alone stands for itself there.
        is_plain = relation.schema_org == "citation" and not other.name
        described = without_empty(thing | {"@id": other.url, "url": other.url})
        side.setdefault(relation.schema_org, []).append(other.url if is_plain else described)
    return found


def _content(work: PublicWork, urls: Urls) -> Thing:
    kind, files = work.type.kind, work.downloads
    if kind == "dataset":
        return {"distribution": [_download("DataDownload", work, file, urls) for file in files]}
    if kind not in _MEDIA:
        return {}
    main = next((file for file in files if file.media_type.startswith(kind + "/")), None)
    return {
        "contentUrl": main and urls.file(work.id, main.name),
        "encodingFormat": main and main.media_type,
        "thumbnailUrl": work.thumbnail and urls.thumbnail(work.id),
        "uploadDate": work.first("date_submission") if "date_submission" in work.fields else None,
    }


def _download(kind: str, work: PublicWork, file: PublicFile, urls: Urls) -> Thing:
    url = urls.file(work.id, file.name)
    return {"@type": kind, "contentUrl": url, "encodingFormat": file.media_type}


def _funders(names: list[str], identifiers: list[str]) -> list[Thing]:
    """The funders. A name and an identifier are paired only if there is one of each."""
    if len(names) == len(identifiers) == 1:
        return [{"@type": "Organization", "name": names[0], "identifier": identifiers[0]}]
    stated = [*(("name", each) for each in names), *(("identifier", i) for i in identifiers)]
    return [{"@type": "Organization", key: value} for key, value in stated]


def _agent(agent: Agent) -> Thing:
    description = {
        "@type": "Organization" if agent.is_organisation else "Person",
        "@id": agent.orcid and orcid_url(agent.orcid),
        "name": agent.natural,
        "givenName": agent.given,
        "familyName": agent.surname,
        "affiliation": [_named("Organization", each) for each in agent.affiliations],
    }
    return without_empty(description)


def _named(kind: str, name: str | None, **more: object) -> Thing | None:
    return without_empty({"@type": kind, "name": name, **more}) if name else None


def summary(work: PublicWork, length: int = 300) -> str:
    if len(text := work.abstract) <= length:
        return text
    return (text[:length].rpartition(" ")[0] or text[:length]) + "…"


def open_graph(
    work: PublicWork, urls: Urls, site_name: str, has_pages: bool
) -> list[tuple[str, str]]:
    has_picture = work.thumbnail or has_pages
    tags = {
        "og:title": work.title,
        # Never `website`, which Zotero would save as a web page.
        "og:type": "book" if work.type.kind == "book" else "article",
        "og:url": urls.work(work.id),
        "og:site_name": site_name,
        "og:description": summary(work),
        "og:image": urls.thumbnail(work.id) if has_picture else "",
    }
    return [(name, value) for name, value in tags.items() if value]
