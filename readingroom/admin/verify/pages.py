"""Finding a record's work on the site, and reading which files it lists."""

import re
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import lxml.html
import pyoxigraph as ox
from lxml import etree

from readingroom.admin.verify.client import NoAnswer, Reply, SiteClient, place_of
from readingroom.admin.verify.expectations import ExpectedWork
from readingroom.admin.verify.rows import LOSS, NOTE, PASSED, Verdict
from readingroom.model.namespaces import DCTERMS, FOAF, PCDM, RDF, USE
from readingroom.urls import Urls

ADDRESSES = Urls("")
_PAGE = re.compile(r"/(?:works|collections)/([^/]+)/")


class ListedFile(NamedTuple):
    address: str
    classes: set[str]

    @property
    def place(self) -> str:
        return place_of(self.address)

    @property
    def name(self) -> str:
        return self.place.rpartition("/")[2]

    @property
    def is_cover(self) -> bool:
        return USE.IntermediateFile in self.classes

    @property
    def is_stored_cover(self) -> bool:
        return self.is_cover and USE.PreservationFile in self.classes


@dataclass
class FoundWork:
    own_id: str  # the record's id, with the site's prefix
    id: str  # that of the work that it was merged into, or else the same
    verdict: Verdict
    has_page: bool = False
    files: list[ListedFile] = field(default_factory=list)
    stated: dict[str, list[str]] = field(default_factory=dict)  # its RDF, by predicate

    @property
    def place(self) -> str:
        return f"/works/{self.id}/"

    @property
    def is_merged(self) -> bool:
        return self.id != self.own_id


def id_at(place: str) -> str:
    """The id of the work or collection whose page this is, or an empty string."""
    return found[1] if (found := _PAGE.fullmatch(place)) else ""


def prefix_in(place: str, id: str) -> str | None:
    """What stands before this id in a page's id, as in a container. None if it is another's page."""
    found = id_at(place)
    return found.removesuffix(id) if f"~{found}".endswith(f"~{id}") else None


def find_work(client: SiteClient, expected: ExpectedWork, prefixes: list[str]) -> FoundWork:
    """The work under the first of these prefixes that has it. Raises NoAnswer in an outage."""
    missing = []
    for own_id in dict.fromkeys(prefix + expected.id for prefix in prefixes):
        reply, page = client.fetch(ADDRESSES.work(own_id))
        id = id_at(reply.place) if reply.place.startswith("/works/") else ""
        if id and not reply.fault and reply.status in (200, 410):
            return _read_work(client, expected, own_id, id, reply, page)
        missing.append(
            FoundWork(own_id, own_id, Verdict(LOSS, f"The work is missing: it {reply}."))
        )
    return missing[0]


def _read_work(
    client: SiteClient, expected: ExpectedWork, own_id: str, id: str, reply: Reply, page: bytes
) -> FoundWork:
    found = FoundWork(own_id, id, Verdict(PASSED, "The page is there, with its title."), True)
    titles, authors = _read_rdf(client, found) if reply.status == 200 else ([], [])
    title, is_withdrawn = expected.public.title, bool(expected.public.withdrawal)
    # The RDF states a subtitle apart from its title.
    stated = [title, *(each.text for each in expected.public.values("title")[:1])]
    has_title = not set(map(_letters, stated)).isdisjoint(map(_letters, titles))
    own_authors = {_letters(each.natural) for each in expected.public.authors}
    has_an_author = not own_authors.isdisjoint(map(_letters, authors))
    if reply.status == 410 and not is_withdrawn:
        found.verdict = Verdict(LOSS, "The page is a tombstone, but the record is not withdrawn.")
    elif is_withdrawn and reply.status != 410 and not found.is_merged:
        found.verdict = Verdict(LOSS, "The record is withdrawn, but its page is no tombstone.")
    elif not _is_page_of(page, id, titles or [title]):
        found.verdict = Verdict(LOSS, "The page at this address is not that of the work.")
    elif reply.status == 410:
        found.verdict = Verdict(PASSED, "The work is withdrawn, and its tombstone answers 410.")
    elif not has_title and not has_an_author:
        reason = (
            f"The page at {found.place} has neither the title “{title}” nor any of its authors."
        )
        found.verdict = Verdict(LOSS, reason)
    elif found.is_merged:
        found.verdict = Verdict(NOTE, f"The work was merged into {id}.")
    elif not has_title:
        found.verdict = Verdict(NOTE, f"The page is there, but its title is no longer “{title}”.")
    return found


def _read_rdf(client: SiteClient, found: FoundWork) -> tuple[list[str], list[str]]:
    """The work's titles and its authors' names. Its files and statements are put in `found`."""
    reply, body = client.fetch(ADDRESSES.work(found.id, ".nt"))
    if reply.fault or reply.status != 200:
        raise NoAnswer(f"The work's RDF, which lists its files, {reply}.")
    values: dict[tuple[str, str], list[str]] = defaultdict(list)
    try:
        for triple in ox.parse(body, ox.RdfFormat.N_TRIPLES, lenient=True):
            subject, value = (
                getattr(each, "value", "") for each in (triple.subject, triple.object)
            )
            values[subject, triple.predicate.value].append(value)
    except SyntaxError as error:
        raise NoAnswer(f"The work's RDF cannot be read: {error}.") from None
    typed = (subject for subject, predicate in values if predicate == RDF.type)
    work = next((s for s in typed if place_of(client.address_of(s) or "") == found.place), None)
    if not work:
        raise NoAnswer(f"The work's RDF does not describe {client.public_root}{found.place}.")
    found.stated = {p: each for (subject, p), each in values.items() if subject == work}
    for url in values[work, PCDM.hasFile]:
        if not (address := client.address_of(url)):
            raise NoAnswer(f"The work lists {url}, which is on another site.")
        found.files.append(ListedFile(address, set(values[url, RDF.type])))
    names = [name for each in values[work, DCTERMS.creator] for name in values[each, FOAF.name]]
    return values[work, DCTERMS.title], names


def _is_page_of(page: bytes, id: str, titles: list[str]) -> bool:
    """By its canonical link. A tombstone has none, and shows the work's title or its address."""
    with suppress(etree.ParserError):
        document = lxml.html.document_fromstring(page, lxml.html.HTMLParser(encoding="utf-8"))
        for link in document.iterfind(".//link[@rel='canonical']"):
            return place_of(link.get("href", "")).endswith(f"/works/{id}/")
        text = "".join(map(str, document.itertext()))
        return ADDRESSES.work(id) in text or any(_letters(t) in _letters(text) for t in titles)
    return False


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
