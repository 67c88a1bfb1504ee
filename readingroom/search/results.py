"""What a list or a search gives to a page."""

from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import NamedTuple

from markupsafe import Markup

from readingroom.errors import NotFound
from readingroom.index.snapshot import IndexRow
from readingroom.model.profile import Field
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.search import marking
from readingroom.values import syntax
from readingroom.values.markup.excerpts import has_styling

FEW_WORKS = 10  # A search that finds fewer is offered other spellings and the closest works.


@dataclass(frozen=True)
class Hit:
    work: PublicWork
    row: IndexRow
    wanted: frozenset[str] = frozenset()  # the terms to mark
    # A quotation from the PDF and its page, if only the PDF's text matched.
    passage: Markup | None = None
    page: int | None = None

    @property
    def title(self) -> Markup:
        rendered = self.work.title_html
        if self.wanted and has_styling(rendered):
            return marking.highlight_html(rendered, self.wanted)
        return marking.highlight(self.work.title, self.wanted) if self.wanted else Markup(rendered)

    @cached_property
    def snippet(self) -> Markup:
        """The text to show under the title. It is made on demand, since exports do not use it."""
        if self.passage:
            return self.passage
        own = (value for value in self.work.values("abstract") if not value.is_translation)
        rendered = " ".join([value.html or "" for value in own])
        if has_styling(rendered):
            return marking.snippet_html(rendered, self.wanted)
        return marking.snippet(self.work.abstract, self.wanted)

    @property
    def datestamp(self) -> int:
        return self.row.datestamp


@dataclass(frozen=True, slots=True)
class CountedCollection(PublicCollection):
    works: int

    @classmethod
    def of(cls, plain: PublicCollection, works: int) -> "CountedCollection":
        return cls(**{each.name: getattr(plain, each.name) for each in fields(plain)}, works=works)


class Author(NamedTuple):
    id: str
    listed: str  # surname first
    natural: str
    filed_as: str
    works: int
    entry: str  # this spelling, as the index has it

    @property
    def orcid(self) -> str | None:
        return syntax.orcid(self.id)


@dataclass(frozen=True)
class Results:
    hits: list[Hit]
    total: int
    facets: list[tuple[Field, dict[str, int]]] = field(default_factory=list)
    terms: frozenset[str] = frozenset()
    words: str = ""
    years: dict[int, int] = field(default_factory=dict)
    within: list[CountedCollection] = field(default_factory=list)  # the collections that hold them
    with_full_text: int = 0
    suggestion: str | None = None
    # If there are few hits, the works that have most of the words. They count for nothing else.
    closest: "Results | None" = None
    missing: dict[str, list[str]] = field(default_factory=dict)  # the words that each lacks, by id
    # The authors and collections whose own name matches the words.
    authors: list[Author] = field(default_factory=list)
    collections: list[CountedCollection] = field(default_factory=list)
    near_authors: list[Author] = field(default_factory=list)  # whose name nearly does
    # Whether the results reveal the text of a PDF, which may be closed at any moment.
    uses_pdf_text: bool = False


class SelectionNames(NamedTuple):
    """The names of a selection's collections and author. A hidden or missing one keeps its id."""

    collections: list[CountedCollection]
    author: str

    def of_collection(self, id: str) -> str:
        return next((each.full_title for each in self.collections if each.id == id), id)


class Window(NamedTuple):
    page: int
    size: int

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.size

    def pages(self, total: int) -> int:
        return max(1, -(-total // self.size))

    def check_within(self, total: int) -> None:
        if self.page > self.pages(total):
            raise NotFound
