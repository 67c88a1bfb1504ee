"""Simple Dublin Core, as harvesters take it."""

from lxml import etree

from readingroom.formats.citation import container
from readingroom.formats.xml import Element, child
from readingroom.model.public import PublicWork, distinct
from readingroom.model.syntax import doi_url
from readingroom.model.vocab import DC
from readingroom.urls import Urls

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_ACCESS = "info:eu-repo/semantics/"


def to_oai_dc(work: PublicWork, urls: Urls) -> Element:
    root = etree.Element(f"{{{NAMESPACE}}}dc", nsmap={"oai_dc": NAMESPACE, "dc": DC.iri})
    for name, text in dublin_core(work, urls):
        child(root, f"{{{DC.iri}}}{name}", text)
    return root


def dublin_core(work: PublicWork, urls: Urls) -> list[tuple[str, str]]:
    def shown(*names: str) -> list[str]:
        return [value.normal or value.text for name in names for value in work.values(name)]

    pdf = work.primary_pdf
    in_serial = shown("journal_title", "conference")
    elements = {
        "title": shown("title") or [work.title],
        "creator": [author.name for author in work.authors],
        "contributor": shown("editor", "advisor", "committee_member"),
        "subject": work.keywords,
        "description": shown("abstract"),
        "publisher": shown("publisher"),
        "date": [work.date.iso()] if work.date else [],
        "type": distinct(shown("type", "genre")),
        "format": distinct([file.media_type for file in work.files]),
        "identifier": [
            urls.work(work.id),
            *map(doi_url, work.cited("doi")),
            *(f"urn:isbn:{isbn}" for isbn in work.cited("isbn")),
        ],
        "source": [container(work)] if in_serial else [],
        "language": shown("language"),
        "relation": shown("link") + ([urls.file(work.id, pdf.name)] if pdf else []),
        "rights": shown("license", "rights") + _access(work),
    }
    return [(name, text) for name, texts in elements.items() for text in texts]


def _access(work: PublicWork) -> list[str]:
    if work.embargoed or work.restricted:
        return [_ACCESS + ("restrictedAccess" if work.restricted else "embargoedAccess")]
    return [_ACCESS + "openAccess"] if work.files else []
