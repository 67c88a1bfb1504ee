"""The records that may be shown. Only `access/publishing.py` makes them; every output uses them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple

from markupsafe import escape

from readingroom.common.disk import digest
from readingroom.model.profile import WorkType
from readingroom.model.subtitles import with_subtitle
from readingroom.model.work import Value
from readingroom.translation.language import ENGLISH, N_, SiteLanguage
from readingroom.values.catalogue_dates import read_date
from readingroom.values.dates import Date, parse_date
from readingroom.values.names import Agent, as_cited
from readingroom.values.rights import known_rights
from readingroom.values.syntax import without_label

UNTITLED = Value(N_("Untitled"), None, "Untitled")
KEYWORD_FIELDS = ("discipline", "keywords", "subject")
CONTAINER_FIELDS = ("journal_title", "book_title", "proceedings", "conference")
_VENUES = (*CONTAINER_FIELDS, "grantor", "publisher")


class Link(NamedTuple):
    """The id and title of a public work or collection."""

    id: str
    title: str


# For each linked record that has titles in several languages, by its id: its title in each.
LinkTitles = Mapping[str, dict[str, str]]


class Withdrawal(NamedTuple):
    date: Date | None
    reason: str | None


@dataclass(frozen=True, slots=True)
class PublicFile:
    id: str
    name: str  # unique in its work, and one path segment
    media_type: str
    size: int | None
    uses: tuple[str, ...]
    supplement: bool
    description: str | None
    # These two are for the file source, and are never rendered.
    bytes_iri: str = field(repr=False)
    location: str | None
    version: str
    cover_of: "PublicFile | None" = None  # set on a copy that we make, with a cover page
    charset: str | None = None
    is_missing: bool = False  # it is described, but its folder does not have it
    # Set on the cover copy that `migrate` stored. It may name a hidden file, so it is never rendered.
    stored_cover: "StoredCover | None" = field(default=None, repr=False)
    # A file that replaced a cover copy answers to that copy's id and name too.
    former_id: str | None = None
    former_name: str | None = None
    is_searchable_copy: bool = False  # it is sent with the text that OCR has read from it

    @property
    def stored(self) -> "PublicFile":
        return self.cover_of or self

    def in_place_of(self, copy: "PublicFile") -> "PublicFile":
        return replace(self, former_id=copy.id, former_name=copy.name)

    def as_cover(self, cover: "StoredCover") -> "PublicFile":
        """This file as a stored cover copy. It has no size, since other bytes may be sent for it."""
        source = cover.source and cover.source.version
        version = digest(self.version, source, cover.source_is_gone, cover.title, cover.authors)
        return replace(self, stored_cover=cover, size=None, version=version)

    def with_source_confirmed(self) -> "PublicFile":
        cover = self.stored_cover
        return replace(self, stored_cover=cover and replace(cover, source_is_confirmed=True))

    def without_source(self) -> "PublicFile":
        cover = self.stored_cover
        return self.as_cover(replace(cover, source=None)) if cover else self


@dataclass(frozen=True, slots=True)
class StoredCover:
    """What a stored cover copy should say now, and the PDF whose pages it should have."""

    work_id: str
    title: str
    authors: tuple[str, ...]
    inverted_authors: tuple[str, ...]  # as the first release printed them
    notes: tuple[str, ...]
    source: PublicFile | None  # None if there is none, or if it is closed in its own right
    source_is_listed: bool
    source_is_gone: bool
    source_is_confirmed: bool = False  # by the policy, just now. Until then it is not read


@dataclass(frozen=True, slots=True)
class PublicWork:
    id: str
    type: WorkType
    fields: Mapping[str, tuple[Value, ...]]
    # Admin-only fields and fallbacks, which reach tags and citations but no page, index or RDF.
    cited_only: Mapping[str, tuple[Value, ...]]
    authors: tuple[Agent, ...]
    authors_are_ordered: bool = True
    files: tuple[PublicFile, ...] = ()
    primary_pdf: PublicFile | None = None
    thumbnail: PublicFile | None = None
    stored_text: PublicFile | None = None  # the ExtractedText file of the primary PDF
    collections: tuple[Link, ...] = ()
    within: tuple[str, ...] = ()  # the ids of its collections and of all their ancestors
    trail: tuple[Link, ...] = ()  # from a top collection down to its innermost one
    parents: tuple[Link, ...] = ()
    children: tuple[Link, ...] = ()
    embargoed: bool = False
    embargo_ends: Date | None = None
    restricted: bool = False
    has_campus_files: bool = False  # readers on campus get files or parts that the public does not
    is_for_campus_later: bool = False  # it is under embargo, and campus-only after that
    withdrawal: Withdrawal | None = None
    is_part: bool = False  # a part of another work has a page, but is in no list
    link_titles: LinkTitles = field(default_factory=dict)
    # Seconds since 1970. They date records for harvesters, and are no part of the content.
    added: float | None = field(default=None, repr=False)
    modified: float | None = field(default=None, repr=False)

    def values(self, name: str) -> tuple[Value, ...]:
        return self.fields.get(name, ())

    def shown(self, name: str) -> tuple[Value, ...]:
        """A bundled field's values. Empty if the site has its own field of that name."""
        return () if name in self.type.namesakes else self.values(name)

    def own(self, name: str) -> list[Value]:
        """A field's values for tags and citations: those that make sense, in the work's own language."""
        shown = self.titles if name == "title" else self.fields.get(name)
        values = shown or self.cited_only.get(name, ())
        return [value for value in values if value.normal and not value.is_translation]

    def cited(self, *names: str) -> list[str]:
        """The normal forms of these bundled fields' values, shown or not, without translations."""
        meant = (name for name in names if name not in self.type.namesakes)
        groups = (self.fields.get(name) or self.cited_only.get(name, ()) for name in meant)
        return [v.normal for values in groups for v in values if v.normal and not v.is_translation]

    def people(self, name: str) -> list[Agent]:
        return [value.agent or Agent(value.text) for value in self.own(name)]

    def cited_people(self, name: str) -> list[Agent]:
        """The authors or editors for citations, with the names of likely organisations kept whole."""
        agents = self.authors if name == "author" else self.people(name)
        publisher = self.first("publisher")
        return [as_cited(each, publisher) for each in agents]

    def first(self, *names: str) -> str | None:
        return next(iter(self.cited(*names)), None)

    def number(self, *names: str) -> str | None:
        """The first of these fields' volumes, issues or pages, without a label such as "Vol."."""
        return (stated := self.first(*names)) and without_label(stated)

    @property
    def shown_authors(self) -> tuple[Agent, ...]:
        """The authors for pages. Empty if the profile keeps them for tags and citations alone."""
        return self.authors if "author" in self.fields else ()

    @property
    def titles(self) -> tuple[Value, ...]:
        """The title and its translations, each with its subtitle."""
        titles = self.fields.get("title", ())
        if "subtitle" not in self.fields:
            return titles
        subtitles = self.shown("subtitle")
        return tuple(with_subtitle(each, subtitles, not n) for n, each in enumerate(titles))

    @property
    def title(self) -> str:
        return (self.titles or (UNTITLED,))[0].text

    @property
    def title_html(self) -> str:
        return (self.titles or (UNTITLED,))[0].html or escape(self.title)

    @property
    def title_language(self) -> str | None:
        stated = self.values("title")
        return (stated and stated[0].language) or self.first("language")

    @property
    def abstract(self) -> str:
        return " ".join(value.text for value in self.values("abstract") if not value.is_translation)

    @property
    def date(self) -> Date | None:
        return parse_date(self.first("date_degree", "date_publication") or "")

    @property
    def date_wording(self) -> str | None:
        """The date in English, for themes' copies of the released work.html."""
        return self.date_in(ENGLISH)

    def date_in(self, language: SiteLanguage) -> str | None:
        """The date in words, with its doubts, season or range."""
        stated = self.own("date_degree") + self.own("date_publication")
        reading = read_date(stated[0].text, language) if stated else None
        return reading.wording if reading else None

    @property
    def venue(self) -> str | None:
        """Where the work appeared, or who issued it."""
        return self.first(*_VENUES)

    @property
    def shown_venue(self) -> str | None:
        """Where the work appeared or who issued it, from the fields that a page may show."""
        return self.first(*(name for name in _VENUES if name in self.fields))

    @property
    def pages(self) -> tuple[str | None, str | None]:
        start = self.number("journal_page_start", "page_start")
        return start, self.number("journal_page_end", "page_end")

    @property
    def keywords(self) -> list[str]:
        return distinct(self.cited(*KEYWORD_FIELDS))

    @property
    def license_urls(self) -> list[str]:
        """The addresses of the licences. If none is stated, those among the rights, where Hyrax puts them."""
        rights = (known_rights(value.iri or "") for value in self.values("rights"))
        stated = [value.iri for value in self.values("license") if value.iri]
        urls = stated or [each.url for each in rights if each and each.is_licence]
        return list(dict.fromkeys(urls))

    @property
    def license_url(self) -> str | None:
        return next(iter(self.license_urls), None)

    @property
    def downloads(self) -> list[PublicFile]:
        return [file for file in self.files if not file.is_missing]

    @property
    def has_full_text(self) -> bool:
        return any(not file.supplement for file in self.downloads)

    def file_named(self, name: str) -> PublicFile | None:
        former = next((file for file in self.files if file.former_name == name), None)
        return next((file for file in self.files if file.name == name), former)

    def file_with_id(self, id: str) -> PublicFile | None:
        return next((file for file in self.files if id in (file.id, file.former_id)), None)


class CampusWork(NamedTuple):
    """What readers on campus get of a work, beyond the public. Only the campus routes use it."""

    work: PublicWork  # as they may see it, for its title and for a cover page
    has_page: bool  # false for a part of a campus-only work, which the public cannot see
    files: tuple[PublicFile, ...]
    parts: tuple[Link, ...]  # those with titles, each of which has campus files of its own

    def file_named(self, name: str) -> PublicFile | None:
        file = self.work.file_named(name)
        return file if file in self.files else None


class DivisionKind(StrEnum):
    VOLUME = N_("Volume")
    ISSUE = N_("Issue")
    PROCEEDINGS = N_("Proceedings")
    SESSION = N_("Session")


class Division(NamedTuple):
    """A collection's place in a journal or a conference. What is not stated is empty."""

    kind: DivisionKind
    volume: str
    issue: str
    date: str

    def date_in(self, language: SiteLanguage) -> str | None:
        date = parse_date(self.date)
        return date.spelt(language) if date else None


@dataclass(frozen=True, slots=True)
class PublicCollection:
    id: str
    title: str
    description: Value | None
    parents: tuple[Link, ...]
    titles: tuple[Value, ...]  # all its titles, each with its language
    is_top: bool  # it is in no public collection, except those that it also contains
    trail: tuple[Link, ...]  # from a top collection down to its parent
    division: Division | None
    divides: Link | None  # the journal, conference or proceedings that it is a division of
    link_titles: LinkTitles  # its own, and those of the collections above it
    descriptions: Mapping[str, Value]  # by language, if it has several

    @property
    def full_title(self) -> str:
        """A title for lists that mix collections, in which "Volume 2" alone would say too little."""
        if not self.divides:
            return self.title
        full = self.title
        for link in reversed(self.trail[self.trail.index(self.divides) :]):
            # A title often repeats the one above it, as "Volume 2, Issue 1" does.
            if link.title.casefold() not in full.casefold():
                full = f"{link.title}{': ' if link == self.divides else ', '}{full}"
        return full


def distinct(texts: list[str]) -> list[str]:
    """The texts in the order given, without repeats in any letter case."""
    kept: dict[str, str] = {}
    for text in texts:
        kept.setdefault(text.casefold(), text)
    return list(kept.values())
