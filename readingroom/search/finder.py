"""Listings and search. The index proposes; each entry is then decided afresh by the catalog."""

import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple

from markupsafe import Markup
from tantivy import Query

from readingroom.errors import NotFound
from readingroom.model.profile import Field
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.search import documents, text
from readingroom.search.inventory import Inventory
from readingroom.search.snapshot import BY_KEY, IndexReader, Row, Snapshot, Sort, all_of
from readingroom.services import Services

RECENT_SECONDS = 14 * 86_400
FACET_VALUES = 25
BY_TITLE = Sort("title_order", ascending=True)
SORTS = {
    "relevance": Sort(None),
    "newest": Sort("date"),
    "oldest": Sort("date", ascending=True),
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

    @contextmanager
    def inventory(self) -> Iterator[Inventory]:
        with self._index.reading() as index:
            yield Inventory(index, self._catalog, self._current)

    def _current(self, rows: Sequence[Row]) -> list[tuple[PublicWork, Row]]:
        """Those that are still public, withdrawn ones included."""
        works = {work.id: work for work in self._catalog.works(row.id for row in rows)}
        found = [(works[row.id], row) for row in rows if row.id in works]
        if len(found) < len(rows) or any(
            documents.stable_hash(w) != r.fingerprint for w, r in found
        ):
            self._index.location.ask_for_refresh()
        return found

    def _listing(self, index: Snapshot, query: Query, sort: Sort, window: Window) -> Results:
        rows = index.rows(query, sort, window.size, window.offset)
        hits = [_hit(work, row) for work, row in self._current(rows) if not work.withdrawal]
        return Results(hits, index.count(query) - (len(rows) - len(hits)))

    def latest(self, window: Window, two_weeks: bool = False) -> Results:
        with self._index.reading() as index:
            since = [index.between("added", int(time.time()) - RECENT_SECONDS)] if two_weeks else []
            return self._listing(index, index.works(*since), Sort("added"), window)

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
            total = index.count(query)
        found = list(self._catalog.collections(row.id for row in rows))
        return found, total - (len(rows) - len(found))

    def search(
        self, words: str, filters: Sequence[tuple[Field, str]], sort: str, window: Window
    ) -> Results:
        wanted = frozenset(term for clause in text.clauses(words) for term in clause)
        with self._index.reading() as index:
            narrowed = [index.where(documents.facet_column(f), value) for f, value in filters]
            query = index.works(*narrowed, *([index.matching(words)] if words else []))
            order = SORTS["newest" if sort == "relevance" and not words else sort]
            rows = index.rows(query, order, window.size, window.offset)
            by_text = self._matched_by_text(index, words, rows)
            hits = [
                hit
                for work, row in self._current(rows)
                if not work.withdrawal
                if (
                    hit := self._text_hit(work, row, wanted)
                    if row in by_text
                    else _hit(work, row, wanted)
                )
            ]
            # What has just dropped out must not linger in the count or the facets.
            if gone := {row.key for row in rows} - {hit.row.key for hit in hits}:
                query = query.and_must_not_match(index.where("key", *gone))
            fields = self._services.profile.facets
            counts = index.tally(query, list(map(documents.facet_column, fields)), FACET_VALUES)
            facets = [(each, counts[documents.facet_column(each)]) for each in fields]
            return Results(hits, index.count(query), [each for each in facets if each[1]], wanted)

    def _matched_by_text(self, index: Snapshot, words: str, rows: list[Row]) -> set[Row]:
        with_text = [row for row in rows if row.text_key]
        if not words or not with_text:
            return set()
        among = index.where("key", *(row.key for row in with_text))
        by_metadata = all_of(among, index.matching(words, full_text=False))
        return set(with_text) - set(index.rows(by_metadata, BY_KEY, len(with_text)))

    def _text_hit(self, work: PublicWork, row: Row, wanted: frozenset[str]) -> Hit | None:
        """A hit gives away a word of the PDF, so it passes the same check as a download."""
        try:
            work, pdf = self._catalog.primary_pdf(work.id)
        except NotFound:
            return None
        if documents.text_key(work) != row.text_key:
            return None
        hit = _hit(work, row, wanted)
        full_text = self._services.pdfs.known_full_text(pdf) or ""
        place = text.first_match(full_text, wanted)
        return (
            hit if place is None else hit._replace(snippet=text.snippet(full_text, wanted, place))
        )


def _hit(work: PublicWork, row: Row, wanted: frozenset[str] = frozenset()) -> Hit:
    title = text.highlight(work.title, wanted) if wanted else Markup("")
    abstract = work.abstract
    snippet = text.snippet(abstract, wanted, text.first_match(abstract, wanted) or 0)
    return Hit(work, row, title if "<mark>" in title else Markup(work.title_html), snippet)
