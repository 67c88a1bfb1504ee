"""schema.org and Open Graph, for search engines and link previews."""

from typing import Any

from readingroom.model.public import PublicWork
from readingroom.model.syntax import doi_url, orcid_url
from readingroom.urls import Urls

_TYPES = {
    "article": "ScholarlyArticle",
    "book": "Book",
    "conference": "ScholarlyArticle",
    "report": "Report",
    "thesis": "Thesis",
    "other": "CreativeWork",
}


def schema_type(work: PublicWork) -> str:
    return _TYPES[work.type.kind]


def schema_org(work: PublicWork, urls: Urls) -> dict[str, Any]:
    def shown(name: str) -> str | None:
        return work.first(name) if name in work.fields else None

    def thing(kind: str, name: str | None) -> dict[str, str] | None:
        return {"@type": kind, "name": name} if name else None

    doi = shown("doi")
    description = {
        "@context": "https://schema.org",
        "@type": schema_type(work),
        "@id": urls.work(work.id),
        "url": urls.work(work.id),
        "name": work.title,
        "author": [
            {"@type": "Person", "name": author.name}
            | ({"@id": orcid_url(author.orcid)} if author.orcid else {})
            for author in work.authors
        ],
        "abstract": work.abstract,
        "datePublished": work.date and work.date.iso(),
        "identifier": doi and doi_url(doi),
        "sameAs": shown("link"),
        "isPartOf": thing("Periodical", shown("journal_title")),
        "publication": thing("PublicationEvent", shown("conference")),
        "publisher": thing("Organization", shown("publisher")),
        "isbn": shown("isbn") if work.type.kind == "book" else None,
        "inSupportOf": shown("degree"),
        "pageStart": work.pages[0],
        "pageEnd": work.pages[1],
        "keywords": work.keywords,
        "inLanguage": shown("language"),
        "license": work.license_url,
        "encoding": work.primary_pdf
        and {
            "@type": "MediaObject",
            "contentUrl": urls.file(work.id, work.primary_pdf.name),
            "encodingFormat": work.primary_pdf.media_type,
        },
    }
    return {key: value for key, value in description.items() if value}


def summary(work: PublicWork, length: int = 300) -> str:
    text = work.abstract
    return (
        text if len(text) <= length else (text[:length].rpartition(" ")[0] or text[:length]) + "…"
    )


def open_graph(work: PublicWork, urls: Urls, site_name: str) -> list[tuple[str, str]]:
    has_picture = work.thumbnail or work.primary_pdf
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
