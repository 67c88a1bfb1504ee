"""A record as Turtle, in the profile's properties."""

import math
import re
import time
from collections.abc import Iterator
from dataclasses import dataclass
from urllib.parse import quote

import pyoxigraph as ox

from readingroom.admin.migrate.field_values import FieldValues, day_of
from readingroom.admin.migrate.record import ArchiveRecord
from readingroom.admin.migrate.rules import RESTRICTED
from readingroom.formats.linked_data.author_list import author_list
from readingroom.model.namespaces import (
    DCTERMS,
    FABIO,
    FOAF,
    PCDM,
    PREFIXES,
    PROV,
    RDF,
    RDFS,
    READINGROOM,
    SCHEMA,
    WORKS,
)
from readingroom.stores.folder.reader import DEFAULT_BASE
from readingroom.values import syntax
from readingroom.values.addresses import address_key, key_of_url
from readingroom.values.dates import end_of, instant, parse_date
from readingroom.values.markup import rendering

_EMAIL = re.compile(r"(?:mailto:)?(?<![\w.+-])[\w.+-]+@[\w-]+(?:\.[\w-]+)*\.[^\W\d_]{2,}")
_OFFSET = r"(?:Z|[+-][01]\d:?\d\d(?::\d\d)?)?"
_MIDNIGHT = re.compile(rf"[T ](?:0?0:00(?::00(?:\.0+)?)?{_OFFSET}|12:00(?::00)? ?[Aa][Mm])$")
_TIMESTAMP = re.compile(rf"\d{{4}}-\d\d-\d\d[T ][\d:.]+{_OFFSET}")
_Object = ox.NamedNode | ox.Literal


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
    """A work's id, such as `gamut.vol1.iss1.1`. It is flat, so any work can be loaded alone."""
    segments = (quote(each, safe="").replace(".", "%2E") for each in submission_path.split("/"))
    return ".".join(segments).replace("%", "+").replace("~", "+7E")


def download_addresses(record: ArchiveRecord, series: str) -> tuple[str, ...]:
    found = [key_of_url(url) for url in [record.url("fulltext-url")] if url]
    if article := record.text("articleid"):
        query = [("article", article), ("context", series)]
        found.append(address_key("cgi/viewcontent.cgi", query))
    return tuple(dict.fromkeys(found))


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


def _triple(subject: str, predicate: str, value: _Object) -> ox.Triple:
    return ox.Triple(ox.NamedNode(subject), ox.NamedNode(predicate), value)


def _text(value: str) -> ox.Literal:
    is_link = value.startswith(("http://", "https://")) and " " not in value
    return ox.Literal(value if is_link else _without_emails(value))


def _without_emails(text: str) -> str:
    return _EMAIL.sub("[address removed]", text)


class WorkTriples:
    def __init__(self, record: ArchiveRecord, path: str, values: FieldValues) -> None:
        self.iri = DEFAULT_BASE + id_of(path)
        self.notes = list(map(_without_emails, values.notes))
        self._work = ox.NamedNode(self.iri)
        self._triples: list[ox.Triple] = []
        self._state(RDF.type, ox.NamedNode(WORKS.Work))
        for field, value in values.taken:
            self._state(field.predicate, _text(value))
        self._restrictions(record)
        self._state(PCDM.memberOf, ox.NamedNode(DEFAULT_BASE + id_of(path.split("/")[0])))
        self._state(READINGROOM.formerAddress, ox.Literal(address_key(path)))
        if url := record.url("coverpage-url"):
            self._state(READINGROOM.formerAddress, ox.Literal(key_of_url(url)))
        self._authors = list(self._author_triples(record))

    def _author_triples(self, record: ArchiveRecord) -> Iterator[ox.Triple]:
        """The author list. An author with an institution is a resource, and the others are names."""
        members: list[_Object] = []
        about = []
        for person in (each for each in record.people if not each.is_editor):
            name = _text(rendering.render(person.name).text)
            node = f"{self.iri}#author{len(members) + 1}"
            members.append(ox.NamedNode(node) if person.institution else name)
            if person.institution:
                about += [_triple(node, FOAF.name, name)]
                about += [_triple(node, SCHEMA.affiliation, _text(person.institution))]
        yield from author_list(self._work, members, "author")
        yield from about

    def _state(self, predicate: str, value: _Object) -> None:
        self._triples.append(_triple(self.iri, predicate, value))

    def _restrictions(self, record: ArchiveRecord) -> None:
        # Nearly every record has an embargo date, which is only its deposit date.
        for text in record.fields.get("embargo_date", ()):
            end = _embargo_end(text)
            if end is None:
                # Marked, so that no reader of the folder takes a part of it for the date.
                stated = f"unreadable: {text}" if parse_date(text) else text
                self._state(FABIO.hasEmbargoDate, _text(stated))
                self.notes.append(f"The embargo date “{text}” cannot be read, so it never ends.")
            elif (end_of(end) or math.inf) > time.time():
                self._state(FABIO.hasEmbargoDate, _text(end))
        if record.is_withdrawn:
            self._state(PROV.invalidatedAtTime, _text(day_of(record.text("withdrawn"))))

    def triples(self, deposits: list[Deposit]) -> list[ox.Triple]:
        files = {f"{self.iri}/{each.slug}": each for each in deposits}
        links = [_triple(self.iri, PCDM.hasFile, ox.NamedNode(iri)) for iri in files]
        about = [_triple(iri, p, o) for iri, d in files.items() for p, o in self._about_file(d)]
        return list(dict.fromkeys([*self._triples, *links, *self._authors, *about]))

    def _about_file(self, deposit: Deposit) -> Iterator[tuple[str, _Object]]:
        yield from ((RDF.type, ox.NamedNode(each)) for each in (PCDM.File, *deposit.classes))
        yield PCDM.fileOf, self._work
        yield RDFS.label, ox.Literal(deposit.label)
        texts = {
            DCTERMS.format: deposit.media_type,
            DCTERMS.description: rendering.render(deposit.description).text,
            DCTERMS.accessRights: RESTRICTED if deposit.is_hidden else "",
        }
        yield from ((predicate, _text(text)) for predicate, text in texts.items() if text)
        yield from ((READINGROOM.formerAddress, ox.Literal(each)) for each in deposit.addresses)


def collection_triples(path: str, title: str, address: str) -> list[ox.Triple]:
    """The collection at a path below the base. Its address on the old site may be empty."""
    iri = DEFAULT_BASE + path
    addresses = [ox.Literal(address_key(address))] if address else []
    return [
        _triple(iri, RDF.type, ox.NamedNode(PCDM.Collection)),
        _triple(iri, DCTERMS.title, _text(title)),
        *(_triple(iri, READINGROOM.formerAddress, each) for each in addresses),
    ]


def link(source: str, predicate: str, target: str) -> ox.Triple:
    """A statement that joins two resources, each named by its path below the base."""
    return _triple(DEFAULT_BASE + source, predicate, ox.NamedNode(DEFAULT_BASE + target))


def turtle(triples: list[ox.Triple]) -> bytes:
    used = " ".join(f"{each.predicate} {each.object}" for each in triples)
    prefixes = {prefix: iri for prefix, iri in PREFIXES.items() if f"<{iri}" in used}
    return ox.serialize(triples, format=ox.RdfFormat.TURTLE, prefixes=prefixes) or b""
