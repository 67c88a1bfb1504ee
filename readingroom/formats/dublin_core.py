"""Simple Dublin Core, as harvesters take it."""

import re

from lxml import etree

from readingroom.formats.citation import container
from readingroom.formats.xml import Element, child
from readingroom.model.public import KEYWORD_FIELDS, PublicWork, distinct
from readingroom.model.syntax import doi_url
from readingroom.model.vocab import DC
from readingroom.urls import Urls

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
_LANGUAGE_TAG = re.compile(r"[a-zA-Z]{1,8}(?:-[a-zA-Z0-9]{1,8})*")
_ACCESS = "info:eu-repo/semantics/"


def to_oai_dc(work: PublicWork, urls: Urls) -> Element:
    root = etree.Element(f"{{{NAMESPACE}}}dc", nsmap={"oai_dc": NAMESPACE, "dc": DC.iri})
    for name, text, language in dublin_core(work, urls):
        element = child(root, f"{{{DC.iri}}}{name}", text)
        if language and _LANGUAGE_TAG.fullmatch(language):
            element.set("{http://www.w3.org/XML/1998/namespace}lang", language)
    return root


def dublin_core(work: PublicWork, urls: Urls) -> list[tuple[str, str, str | None]]:
    """Each element's name, text and language."""

    def shown(*names: str) -> list[str]:
        meant = (name for name in names if name not in work.type.namesakes)
        return [value.normal or value.text for name in meant for value in work.values(name)]

    pdf = work.primary_pdf
    in_serial = shown("journal_title", "book_title", "conference")
    subjects = (v.normal for name in KEYWORD_FIELDS for v in work.values(name) if v.normal)
    elements = {
        "title": (shown("title") or [work.title]) + shown("alternative_title"),
        "creator": [author.name for author in work.authors],
        "contributor": shown("editor", "advisor", "committee_member"),
        "subject": distinct([*work.keywords, *subjects]),
        "description": shown("abstract"),
        "publisher": shown("publisher"),
        "date": [work.date.iso()] if work.date else [],
        "type": distinct(shown("type", "genre")),
        "format": distinct([file.media_type for file in work.files]),
        "identifier": [
            urls.work(work.id),
            *map(doi_url, work.cited("doi")),
            *(f"urn:isbn:{isbn}" for isbn in work.cited("isbn")),
            *shown("handle"),
        ],
        "source": [container(work)] if in_serial else [],
        "language": shown("language"),
        "relation": shown("link") + ([urls.file(work.id, pdf.name)] if pdf else []),
        "coverage": shown("place_covered", "period_covered"),
        "rights": shown("license", "rights") + _access(work),
    }
    languages = {v.text: v.language for each in work.fields.values() for v in each if v.language}
    return [(name, text, languages.get(text)) for name, texts in elements.items() for text in texts]


def _access(work: PublicWork) -> list[str]:
    if work.embargoed or work.restricted:
        return [_ACCESS + ("restrictedAccess" if work.restricted else "embargoedAccess")]
    return [_ACCESS + "openAccess"] if work.files else []
