"""A record as Turtle, in the profile's properties."""

import math
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import quote

import pyoxigraph as ox

from readingroom.admin.migrate.classify import Typed
from readingroom.admin.migrate.people import names_in
from readingroom.admin.migrate.record import Record, unescaped_url
from readingroom.admin.migrate.rules import Rules
from readingroom.model import markup, syntax
from readingroom.model.addresses import address_key, key_of_url
from readingroom.model.author_list import author_list
from readingroom.model.dates import Date, end_of, instant, parse_date
from readingroom.model.profile import Field, Profile
from readingroom.model.vocab import (
    DCTERMS,
    FABIO,
    PCDM,
    PREFIXES,
    PROV,
    RDF,
    RDFS,
    READINGROOM,
    WORKS,
)
from readingroom.stores.folder.reader import DEFAULT_BASE

_EMAIL = re.compile(r"(?:mailto:)?(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)*\.[^\W\d_]{2,}")
_IN_PATH = re.compile(r"/vol([^/]+)/iss([^/]+)/")
_IN_PROSE = re.compile(
    r"(?i)\bvol(?:ume|\.)? ?(\d+)(?:[,:]? ?(?:no\.?|number|issue|iss\.) ?(\d+))?"
    r"|(?<![\d(/.-])(\d{1,3}) ?\((\d{1,2})\)"
)
_OFFSET = r"(?:Z|[+-][01]\d:?\d\d(?::\d\d)?)?"
_MIDNIGHT = re.compile(rf"[T ](?:0?0:00(?::00(?:\.0+)?)?{_OFFSET}|12:00(?::00)? ?[Aa][Mm])$")
_TIMESTAMP = re.compile(rf"\d{{4}}-\d\d-\d\d[T ][\d:.]+{_OFFSET}")
_PEOPLE_FIELDS = ("advisor", "committee_member", "editor")


@dataclass(frozen=True)
class Deposit:
    """A file of the new work."""

    source: str | None  # its name in the archive; None for a cover copy
    slug: str  # its name in the output, and the end of its IRI
    label: str
    classes: tuple[str, ...]
    why: str
    is_hidden: bool = False
    media_type: str = ""
    description: str = ""
    addresses: tuple[str, ...] = ()


def id_of(submission_path: str) -> str:
    """`gamut/vol1/iss1/1` is `gamut.vol1.iss1.1`: flat, so that any part can be loaded alone."""
    segments = (quote(each, safe="").replace(".", "%2E") for each in submission_path.split("/"))
    return ".".join(segments).replace("%", "+").replace("~", "+7E")


def download_addresses(record: Record, series: str) -> tuple[str, ...]:
    found = [key_of_url(url) for url in [record.url("fulltext-url")] if url]
    if article := record.text("articleid"):
        found.append(
            address_key("cgi/viewcontent.cgi", [("article", article), ("context", series)])
        )
    return tuple(dict.fromkeys(found))


def _padded_date(text: str) -> str:
    """The day as written, in Pacific time. The first of a month or year is only padding."""
    known = parse_date(text)
    if known and known.day == 1:
        known = Date(known.year, 0 if known.month == 1 else known.month)
    return known.iso() if known else text


def _day(text: str) -> str:
    return syntax.iso_date(text) or text


def _embargo_end(text: str) -> str | None:
    """The day, or the moment if it is later than midnight. None unless it is one whole date."""
    text = _MIDNIGHT.sub("", text)
    if instant(text) and _TIMESTAMP.fullmatch(text):
        return text
    # Given more than a date, a parser may read only the first part.
    numbers = re.findall(r"\d+", text)
    has_one_year = sum(len(each) >= 4 for each in numbers) == 1
    is_one_date = has_one_year and len(numbers) <= 3 and ":" not in text and text[-1].isalnum()
    return syntax.iso_date(text) if is_one_date else None


def _values(record: Record, path: str, typed: Typed, rules: Rules) -> Iterator[tuple[str, str]]:
    """Pairs of a profile field and a value."""
    published = _padded_date(record.text("publication-date") or record.field("publication_date"))
    yield from (("title", record.text("title")), ("abstract", record.text("abstract")))
    yield from (("type", typed.type), ("genre", record.text("document-type")))
    yield from (("date_publication", published), ("link", typed.link or ""))
    yield "date_submission", _day(record.text("submission-date"))
    yield from (("editor" if each.is_editor else "author", each.name) for each in record.people)
    yield from (("keywords", each) for each in record.texts("keywords/*"))
    yield from (("discipline", each) for each in record.texts("disciplines/*"))
    yield from (("subject", each) for each in record.texts("subject-areas/*"))
    for source, name in rules.fields.items():
        for value in record.fields.get(source, ()) if name else ():
            yield from (
                (name, one) for one in (names_in(value) if name in _PEOPLE_FIELDS else [value])
            )
    if typed.type == "Thesis":
        yield "date_degree", published
    elif typed.type == "Conference Proceeding":
        yield "conference", record.text("publication-title")
    yield from _place_in_journal(record, path)


def _place_in_journal(record: Record, path: str) -> Iterator[tuple[str, str]]:
    if numbers := _IN_PATH.search(path):
        if not record.field("source_publication"):
            yield "journal_title", record.text("publication-title")
    else:
        numbers = _IN_PROSE.search(markup.render(record.field("custom_citation")).text)
    found = list(filter(None, numbers.groups())) if numbers else []
    yield from zip(("journal_volume", "journal_issue"), found, strict=False)
    first, *last = re.split(r"\s*[-–]+\s*(?=\w+$)", record.text("fpage"), maxsplit=1)
    yield "journal_page_start", first
    yield "journal_page_end", record.text("lpage") or "".join(last)


def _clean(field: Field, value: str) -> str | None:
    """None for a value that is not what its field is for."""
    if field.syntax in ("line", "paragraphs"):
        return value
    if value.startswith(("http://", "https://")) and field.syntax != "doi":
        return unescaped_url(value)
    text = markup.render(value).text
    return syntax.doi(text.rstrip(".")) if field.syntax == "doi" else text


def _text(value: str) -> ox.Literal:
    is_link = value.startswith(("http://", "https://")) and " " not in value
    return ox.Literal(value if is_link else _EMAIL.sub("[address removed]", value))


class Description:
    def __init__(
        self, record: Record, path: str, typed: Typed, rules: Rules, profile: Profile
    ) -> None:
        self.iri = DEFAULT_BASE + id_of(path)
        self.notes: list[str] = []
        self._work = ox.NamedNode(self.iri)
        self._triples: list[ox.Triple] = []
        self._state(self._work, RDF.type, ox.NamedNode(WORKS.Work))
        authors = []
        for name, value in _values(record, path, typed, rules):
            field = profile.fields.get(name)
            if field and value and (cleaned := _clean(field, value)):
                self._state(self._work, field.predicate, _text(cleaned))
                authors += [_text(cleaned)] if name == "author" else []
            elif field and value:
                self.notes.append(
                    f"“{_text(value).value[:80]}” is no {field.label}, and was left out."
                )
        self._restrictions(record)
        self._state(
            self._work, PCDM.memberOf, ox.NamedNode(DEFAULT_BASE + id_of(path.split("/")[0]))
        )
        pages = [
            address_key(path),
            *(key_of_url(url) for url in [record.url("coverpage-url")] if url),
        ]
        for address in pages:
            self._state(self._work, READINGROOM.formerAddress, ox.Literal(address))
        self._author_list = list(author_list(self._work, authors, "author"))

    def _state(
        self, subject: ox.NamedNode, predicate: str, value: ox.NamedNode | ox.Literal
    ) -> None:
        self._triples.append(ox.Triple(subject, ox.NamedNode(predicate), value))

    def _restrictions(self, record: Record) -> None:
        # Nearly every record has an embargo date, which is only its deposit date.
        for text in record.fields.get("embargo_date", ()):
            end = _embargo_end(text)
            if end is None:
                # Marked, so that no reader of the folder takes a part of it for the date.
                stated = f"unreadable: {text}" if parse_date(text) else text
                self._state(self._work, FABIO.hasEmbargoDate, _text(stated))
                self.notes.append(f"The embargo date “{text}” cannot be read, so it never ends.")
            elif (end_of(end) or math.inf) > time.time():
                self._state(self._work, FABIO.hasEmbargoDate, _text(end))
        if record.is_withdrawn:
            self._state(self._work, PROV.invalidatedAtTime, _text(_day(record.text("withdrawn"))))

    def triples(self, deposits: list[Deposit]) -> list[ox.Triple]:
        files = {ox.NamedNode(f"{self.iri}/{each.slug}"): each for each in deposits}
        links = [ox.Triple(self._work, ox.NamedNode(PCDM.hasFile), node) for node in files]
        about = [
            ox.Triple(node, ox.NamedNode(predicate), value)
            for node, deposit in files.items()
            for predicate, value in self._about_file(deposit)
        ]
        return list(dict.fromkeys([*self._triples, *links, *self._author_list, *about]))

    def _about_file(self, deposit: Deposit) -> Iterator[tuple[str, ox.NamedNode | ox.Literal]]:
        yield from ((RDF.type, ox.NamedNode(each)) for each in (PCDM.File, *deposit.classes))
        yield PCDM.fileOf, self._work
        yield RDFS.label, ox.Literal(deposit.label)
        texts = {
            DCTERMS.format: deposit.media_type,
            DCTERMS.description: markup.render(deposit.description).text,
            DCTERMS.accessRights: "restricted" if deposit.is_hidden else "",
        }
        yield from ((predicate, _text(text)) for predicate, text in texts.items() if text)
        yield from ((READINGROOM.formerAddress, ox.Literal(each)) for each in deposit.addresses)


def series_triples(series: str, title: str) -> list[ox.Triple]:
    values: dict[str, ox.NamedNode | ox.Literal] = {
        RDF.type: ox.NamedNode(PCDM.Collection),
        DCTERMS.title: _text(title or series),
        READINGROOM.formerAddress: ox.Literal(address_key(series)),
    }
    collection = ox.NamedNode(DEFAULT_BASE + id_of(series))
    return [ox.Triple(collection, ox.NamedNode(predicate), o) for predicate, o in values.items()]


def turtle(triples: list[ox.Triple]) -> bytes:
    used = " ".join(f"{each.predicate} {each.object}" for each in triples)
    prefixes = {prefix: iri for prefix, iri in PREFIXES.items() if f"<{iri}" in used}
    return ox.serialize(triples, format=ox.RdfFormat.TURTLE, prefixes=prefixes) or b""
