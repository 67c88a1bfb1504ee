"""The works that a selection names, in one state of the index."""

import time
from collections.abc import Iterator

from tantivy import Query

from readingroom.index import documents
from readingroom.index.snapshot import IndexRow, Snapshot, all_of, any_of
from readingroom.model.public import PublicFile, PublicWork
from readingroom.search import marking
from readingroom.search.arrangement import Arrangement
from readingroom.search.passages import Group, best_passage
from readingroom.search.pdf_access import PdfAccess
from readingroom.search.queries.matching_and_ranking import SearchQueries
from readingroom.search.queries.parsed_query import ParsedQuery
from readingroom.search.record_loader import RecordLoader
from readingroom.search.results import Hit, Results, Window
from readingroom.search.selection import RECENT_SECONDS, Selection
from readingroom.values.folding import without_controls
from readingroom.values.media_types import PDF

# A work, its row, and its PDF if only the PDF's text matched.
Found = tuple[PublicWork, IndexRow, PublicFile | None]


class ResultSet:
    def __init__(
        self,
        loader: RecordLoader,
        selection: Selection,
        *more: Query,
        arrangement: Arrangement | None = None,
    ) -> None:
        self._arrangement = arrangement or Arrangement(selection.order)
        services, index = loader.services, loader.index
        self._services, self._index, self._loader = services, index, loader
        self.selection, self.parsed = selection, ParsedQuery(selection.words)
        self.filtered = index.works(*_filters(index, selection), *more)  # by all but its words
        self.search = SearchQueries(index, self.parsed)
        self.pdfs = PdfAccess(services, self.search, self.filtered)
        words = [self.pdfs.query] if selection.words else []
        self.query = all_of(self.filtered, *words)

    def found(self, window: Window) -> list[Found]:
        """One page of works. Any that is hidden by now also leaves `query`, and so the counts."""
        index = self._index
        rows = self._arrangement.rows(index, self.query, window)
        by_text = self._matched_by_text(rows)
        # Such a hit gives away a word of the PDF, so it passes the same check as a download.
        self.pdfs.check(row for row in rows if row.key in by_text)
        others = self._loader.works([row for row in rows if row.key not in by_text])
        public: dict[str, Found] = {row.id: (work, row, None) for work, row in others}
        for row in (each for each in rows if each.key in by_text and each.key in self.pdfs.public):
            work, pdf = self.pdfs.public[row.key]
            public[row.id] = work, row, pdf
        in_order = (public[row.id] for row in rows if row.id in public)
        kept = [each for each in in_order if self.selection.admits(each[0])]
        if gone := {row.key for row in rows} - {row.key for _, row, _ in kept}:
            self.query = self.query.and_must_not_match(index.where("key", *gone))
        return kept

    def listed(self, window: Window) -> Results:
        hits = [Hit(work, row) for work, row, _ in self.found(window)]
        return Results(hits, self._index.count(self.query), uses_pdf_text=bool(self.pdfs.public))

    def hits(self, window: Window) -> list[Hit]:
        found = self.found(window)
        groups = self._groups_in_pdfs([row for _, row, pdf in found if pdf])
        return [self._hit(work, row, pdf, groups.get(row.id, [])) for work, row, pdf in found]

    def _groups_in_pdfs(self, rows: list[IndexRow]) -> dict[str, list[Group]]:
        """The groups of terms that each work's PDF has, by id, so that no others are looked for."""
        index, found = self._index, {row.id: list[Group]() for row in rows}
        these = index.where("key", *(row.key for row in rows))
        for group, clauses in self.parsed.passage_groups.items() if rows else ():
            in_pdf = any_of(*map(self.search.clauses.in_pdf, clauses))
            for id in index.ids(all_of(these, in_pdf), [documents.WORK]):
                found[id].append(group)
        return found

    def _matched_by_text(self, rows: list[IndexRow]) -> set[int]:
        index, with_text = self._index, [row.key for row in rows if row.text_key]
        if not self.pdfs.is_used or not with_text:
            return set()
        query = all_of(index.where("key", *with_text), self.search.matching())
        return set(with_text) - index.keys(query, len(with_text))

    def _hit(
        self, work: PublicWork, row: IndexRow, pdf: PublicFile | None, groups: list[Group]
    ) -> Hit:
        known = self._services.pdfs.known_full_text(pdf) if pdf else None
        pages = known.pages if known else []
        if not (found := best_passage(pages, groups)):
            return Hit(work, row, self.parsed.terms)
        text, passages = without_controls(pages[found.page - 1]), self.parsed.passages
        wanted = passages if marking.matches(text, passages) else self.parsed.terms
        # A stored text may not say where its pages end.
        page = found.page if pages[1:] or (pdf and pdf.media_type == PDF) else None
        return Hit(work, row, self.parsed.terms, marking.snippet(text, wanted), page)


def _filters(index: Snapshot, selection: Selection) -> Iterator[Query]:
    for field, value in selection.filters:
        yield index.where(documents.facet_column(field), documents.facet_key(field, value))
    yield from (index.where("within", id) for id in selection.collections)
    if selection.author:
        yield index.where("author_id", documents.coded_author(selection.author))
    first, last = selection.first_year, selection.last_year
    if first is not None and first == last:
        yield index.where("year", str(first))
    elif first is not None or last is not None:
        yield index.between("year_number", first or 0, 9999 if last is None else last)
    if selection.is_undated:
        yield index.where("year", documents.UNDATED)
    if selection.has_full_text:
        yield index.where("holds", documents.FULL_TEXT)
    if selection.is_recent:
        yield index.between("added", int(time.time()) - RECENT_SECONDS)
