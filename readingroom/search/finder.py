"""Listings and search."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup
from tantivy import Query

from readingroom.model.profile import Field
from readingroom.model.public import PublicCollection, PublicFile, PublicWork
from readingroom.search import documents, marking
from readingroom.search.entries import Entries
from readingroom.search.inventory import Inventory
from readingroom.search.matching import matching
from readingroom.search.question import Question
from readingroom.search.snapshot import BY_KEY, IndexReader, Row, Snapshot, all_of
from readingroom.services import Services

RECENT_SECONDS = 14 * 86_400
FACET_VALUES = 25
BY_TITLE = "title_order"
SORTS = {
    "relevance": None,
    "newest": "newest_order",
    "oldest": "oldest_order",
    "title": BY_TITLE,
}


class Hit(NamedTuple):
    work: PublicWork
    row: Row
    title: Markup
    snippet: Markup

    @property
    def datestamp(self) -> int:
        return self.row.datestamp


@dataclass(frozen=True)
class Results:
    hits: list[Hit]
    total: int
    facets: list[tuple[Field, dict[str, int]]] = field(default_factory=list)
    terms: frozenset[str] = frozenset()


class Window(NamedTuple):
    page: int
    size: int

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.size

    def pages(self, total: int) -> int:
        return max(1, -(-total // self.size))


class Finder:
    def __init__(self, services: Services) -> None:
        self._services, self._catalog = services, services.catalog
        self._index = IndexReader(services)

    def version(self) -> str:
        with self._index.reading() as index:
            return index.version

    def lag_seconds(self) -> int | None:
        """How long ago the index last knew that it had every change."""
        promised = self._index.location.promised()
        return max(0, round(time.time() - promised)) if promised else None

    @contextmanager
    def inventory(self) -> Iterator[Inventory]:
        # Before the index, which then holds at least as much.
        promised = self._index.location.promised()
        with self._index.reading() as index:
            yield Inventory(index, self._entries(index), promised)

    def _entries(self, index: Snapshot) -> Entries:
        return Entries(self._services, index, self._index.location)

    def _listing(self, index: Snapshot, query: Query, sort: str | None, window: Window) -> Results:
        rows = index.rows(query, sort, window.size, window.offset)
        found = self._entries(index).works(rows)
        hits = [_hit(work, row) for work, row in found if not work.withdrawal]
        return Results(hits, index.count(query) - (len(rows) - len(hits)))

    def latest(self, window: Window, two_weeks: bool = False) -> Results:
        with self._index.reading() as index:
            since = [index.between("added", int(time.time()) - RECENT_SECONDS)] if two_weeks else []
            return self._listing(index, index.works(*since), "added_order", window)

    def of_year(self, year: str, window: Window) -> Results:
        with self._index.reading() as index:
            return self._listing(index, index.works(index.where("year", year)), BY_TITLE, window)

    def in_collection(self, id: str, window: Window, direct: bool = False) -> Results:
        with self._index.reading() as index:
            query = index.works(index.where("parent" if direct else "within", id))
            results = self._listing(index, query, SORTS["newest"], window)
        return Results([hit for hit in results.hits if id in hit.work.within], results.total)

    def years(self) -> dict[str, int]:
        """Newest first, and the undated last."""
        with self._index.reading() as index:
            counts = index.tally(index.works(), ["year"], 10_000)["year"]
        return dict(sorted(counts.items(), key=lambda y: (y[0].isdigit(), y[0]), reverse=True))

    def collections(self, parent: str, window: Window) -> tuple[list[PublicCollection], int]:
        """Those directly below `parent`, which is documents.TOP for the top level."""
        with self._index.reading() as index:
            query = all_of(index.where("kind", documents.COLLECTION), index.where("parent", parent))
            rows = index.rows(query, BY_TITLE, window.size, window.offset)
            found = self._entries(index).collections(rows)
            return found, index.count(query) - (len(rows) - len(found))

    def search(
        self, words: str, filters: Sequence[tuple[Field, str]], sort: str, window: Window
    ) -> Results:
        question = Question(words)
        wanted = question.terms
        with self._index.reading() as index:
            narrowed = [index.where(documents.facet_column(f), value) for f, value in filters]
            query = index.works(*narrowed, *([matching(index, question)] if words else []))
            order = SORTS["newest" if sort == "relevance" and not words else sort]
            rows = index.rows(query, order, window.size, window.offset)
            by_text = self._matched_by_text(index, question, rows)
            # Such a hit gives away a word of the PDF, so it passes the same check as a download.
            pdfs = self._catalog.primary_pdfs(row.id for row in rows if row.key in by_text)
            others = self._entries(index).works([row for row in rows if row.key not in by_text])
            found = {row.id: _hit(work, row, wanted) for work, row in others if not work.withdrawal}
            hits = [
                hit
                for row in rows
                if (
                    hit := self._text_hit(*pdfs[row.id], row, wanted)
                    if row.id in pdfs
                    else found.get(row.id)
                )
            ]
            # What has just dropped out must not linger in the count or the facets.
            if gone := {row.key for row in rows} - {hit.row.key for hit in hits}:
                query = query.and_must_not_match(index.where("key", *gone))
            fields = self._services.profile.facets
            counts = index.tally(query, list(map(documents.facet_column, fields)), FACET_VALUES)
            facets = [(each, counts[documents.facet_column(each)]) for each in fields]
            return Results(hits, index.count(query), [each for each in facets if each[1]], wanted)

    def _matched_by_text(self, index: Snapshot, question: Question, rows: list[Row]) -> set[int]:
        with_text = [row.key for row in rows if row.text_key]
        if not question.text or not with_text:
            return set()
        by_metadata = all_of(
            index.where("key", *with_text), matching(index, question, full_text=False)
        )
        return set(with_text) - {row.key for row in index.rows(by_metadata, BY_KEY, len(with_text))}

    def _text_hit(
        self, work: PublicWork, pdf: PublicFile, row: Row, wanted: frozenset[str]
    ) -> Hit | None:
        if work.is_part or documents.text_key(pdf) != row.text_key:
            return None
        hit = _hit(work, row, wanted)
        full_text = self._services.pdfs.known_full_text(pdf) or ""
        return hit._replace(snippet=marking.snippet(full_text, wanted))


def _hit(work: PublicWork, row: Row, wanted: frozenset[str] = frozenset()) -> Hit:
    title = marking.highlight(work.title, wanted) if wanted else Markup("")
    snippet = marking.snippet(work.abstract, wanted)
    return Hit(work, row, title if "<mark>" in title else Markup(work.title_html), snippet)
