"""Simple Dublin Core, with the terms and the order that OpenAIRE 3 and CORE ask for."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from readingroom.formats.aggregators import terms
from readingroom.formats.citations.author_date import container
from readingroom.formats.relations import doi_of, related_works
from readingroom.formats.xml import Element, child, new_root, set_language
from readingroom.model.namespaces import DC
from readingroom.model.public import CONTAINER_FIELDS, KEYWORD_FIELDS, PublicWork, distinct
from readingroom.urls import Urls
from readingroom.values.syntax import doi_url

NAMESPACE = "http://www.openarchives.org/OAI/2.0/oai_dc/"
SCHEMA = "http://www.openarchives.org/OAI/2.0/oai_dc.xsd"
# OpenAIRE takes one access term, so any among the work's rights gives way to the one we work out.
_ACCESS_TERM = re.compile(re.escape(terms.EU_REPO) + r"\w+Access")


class DcElement(NamedTuple):
    name: str
    text: str
    language: str | None = None


def record(elements: Iterable[DcElement]) -> Element:
    root = new_root(NAMESPACE, "dc", oai_dc=NAMESPACE, dc=DC.iri)
    for name, text, language in elements:
        set_language(child(root, f"{{{DC.iri}}}{name}", text), language)
    return root


def to_oai_dc(work: PublicWork, urls: Urls) -> Element:
    return record(dublin_core(work, urls))


def dublin_core(work: PublicWork, urls: Urls) -> list[DcElement]:
    def shown(*names: str) -> list[str]:
        values = (value for name in names for value in work.shown(name))
        return [v.agent.with_life_dates if v.agent else v.normal or v.text for v in values]

    pdf = [urls.file(work.id, work.primary_pdf.name)] if work.primary_pdf else []
    version, opening = terms.version(work), terms.opening_day(work)
    titles = [each.normal or each.text for each in work.titles]
    venues = [v for name in CONTAINER_FIELDS for v in work.shown(name)]
    translations = [each.text for each in venues if each.is_translation]
    subjects = (v.normal for name in KEYWORD_FIELDS for v in work.values(name) if v.normal)
    elements: dict[str, Sequence[str | None]] = {
        "title": (titles or [work.title]) + shown("alternative_title"),
        "creator": [author.with_life_dates for author in work.authors],
        "contributor": shown("editor", "advisor", "committee_member", "contributor"),
        "subject": distinct([*work.keywords, *subjects]),
        "description": shown("abstract"),
        "publisher": distinct(shown("publisher") + terms.publishers(work)),
        "date": [
            terms.publication_day(work),
            opening and f"info:eu-repo/date/embargoEnd/{opening}",
        ],
        "type": [
            terms.EU_REPO + terms.resource_type(work).eu_repo,
            *distinct(shown("type", "genre")),
            version and version.eu_repo,
        ],
        "format": distinct([file.media_type for file in work.files] + shown("extent")),
        "identifier": [
            urls.work(work.id),
            *map(doi_url, work.cited("doi")),
            *(f"urn:isbn:{isbn}" for isbn in work.cited("isbn")),
            *shown("handle"),
            *pdf,
        ],
        "source": ([container(work), *translations] if venues else []) + shown("citation"),
        "language": shown("language"),
        "relation": [
            *shown("link"),
            *pdf,
            *(other.url or other.name for other in related_works(work, urls)),
            *_openaire_relations(work),
        ],
        "coverage": shown("place_covered", "period_covered", "period"),
        "rights": [
            terms.access(work).eu_repo,
            *(each for each in shown("license", "rights") if not _ACCESS_TERM.fullmatch(each)),
            *work.license_urls,
        ],
    }
    groups = (*work.fields.values(), work.titles)
    languages = {v.text: v.language for each in groups for v in each if v.language}
    return [
        DcElement(name, text, languages.get(text))
        for name, texts in elements.items()
        # Two people may have one name, so only the other elements lose their repeats.
        for text in (texts if name in ("creator", "contributor") else dict.fromkeys(texts))
        if text
    ]


def _openaire_relations(work: PublicWork) -> list[str]:
    def escaped(text: str) -> str:
        return text.replace("/", "%2F")

    written, articles = terms.agreement_ids(work), map(doi_of, work.shown("related_article"))
    # The part between the funder and the number is the programme, which no field gives.
    grants = (
        each
        for each in terms.fundings(work)[len(written) :]
        if each.grant and each.funder != each.identifier
    )
    return [
        *written,
        *(f"{terms.GRANT_AGREEMENT}{escaped(g.funder)}//{escaped(g.grant or '')}" for g in grants),
        *(
            f"{terms.EU_REPO}altIdentifier/{name}/{id}"
            for name in ("doi", "isbn")
            for id in work.cited(name)
        ),
        *(f"{terms.EU_REPO}reference/doi/{doi}" for doi in articles if doi),
    ]
