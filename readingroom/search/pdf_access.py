"""Deciding which works' PDFs a search may match.

The index learns of a new ACL only from sync, but a PDF's text is closed as soon as its download
is. So the works that a search could find, or leave out, by their PDF are decided as downloads are.
"""

from collections.abc import Iterable, Sequence
from itertools import islice

from tantivy import Query

from readingroom.index import documents
from readingroom.index.snapshot import BY_KEY, IndexRow, all_of, any_of
from readingroom.model.public import PublicFile, PublicWork
from readingroom.search.queries.matching_and_ranking import SearchQueries
from readingroom.search.queries.parsed_query import Clause
from readingroom.services import Services

# Each costs a few requests to Fedora, so a word that more PDFs have cannot be checked in them all.
MOST_CHECKED = 100
# For all of a search's rarer words together. The PDFs beyond that count as closed.
MOST_CHECKED_IN_ALL = 1000
_CHECKED_FOR_A_SUGGESTION = 10


class PdfAccess:
    """The PDFs that one search has found to be public, among the works that its filters leave."""

    def __init__(self, services: Services, search: SearchQueries, among: Query) -> None:
        self._services, self._index = services, search.index
        self._search, self._among = search, among
        self._checked: set[int] = set()
        # The works whose PDF could be downloaded now, by key, each with the file that was indexed.
        self.public: dict[int, tuple[PublicWork, PublicFile]] = {}
        clauses = () if search.identified else (*search.parsed.clauses, *search.parsed.excluded)
        self._only_by_pdf = {c: search.clauses.only_by_pdf(c) for c in clauses if not c.scope}
        # For each clause, the works whose PDF may answer it.
        self._pdfs: dict[Clause, Query | None] = dict.fromkeys(self._only_by_pdf, Query.all_query())
        self._check_needed_pdfs()

    @property
    def query(self) -> Query:
        return self._search.matching(self._pdfs.get)

    @property
    def is_used(self) -> bool:
        """Whether `query` reads the text of any PDF."""
        return any(self._pdfs.values())

    @property
    def confirmed(self) -> Query | None:
        """A query for the works in `public`. None if there are none."""
        return self._index.where("key", *self.public) if self.public else None

    def check(self, rows: Iterable[IndexRow]) -> None:
        """Adds to `public` the rows whose PDF is public now, and is the one that was indexed."""
        new = {row.id: row for row in rows if row.key not in self._checked}
        self._checked.update(row.key for row in new.values())

        def is_indexed(work: PublicWork, file: PublicFile | None) -> bool:
            return bool(file and documents.text_key(file) == new[work.id].text_key)

        files = self._services.catalog.searched_files(new, lambda w: is_indexed(w, w.stored_text))
        for id, (work, file) in files.items():
            indexed = file if is_indexed(work, file) else self._services.pdfs.ocr.copy_of(file)
            if indexed and is_indexed(work, indexed) and not work.is_part:
                self.public[new[id].key] = work, indexed

    def check_nearest(self) -> None:
        """Checks the PDFs that have the most of the words, so that a suggestion can use them."""
        query = all_of(self._among, any_of(*self._only_by_pdf.values()))
        rows = iter(self._index.rows(query, None, MOST_CHECKED))
        while batch := list(islice(rows, max(0, _CHECKED_FOR_A_SUGGESTION - len(self.public)))):
            self.check(batch)

    def _check_needed_pdfs(self) -> None:
        clauses, count = list(self._only_by_pdf), self._index.count
        if not clauses or self._confirm_if_few(clauses):
            return
        # Rare words are settled apart, or `rare OR common` would hide one in a large count.
        rare = [each for each in clauses if count(self._only_by_pdf[each]) <= MOST_CHECKED]
        if rare:
            self._confirm(rare, self._depending_on(rare))
            self._confirm_if_few([each for each in clauses if each not in rare])

    def _confirm_if_few(self, clauses: Sequence[Clause]) -> bool:
        works = self._depending_on(clauses)
        if not (count := self._index.count(works)):
            self._pdfs |= dict.fromkeys(clauses, self.confirmed)
        elif count <= MOST_CHECKED:
            self._confirm(clauses, works)
        return count <= MOST_CHECKED

    def _depending_on(self, clauses: Sequence[Clause]) -> Query:
        """A query for the possible results that match one of these clauses only in their PDF."""
        possible = self._search.required(self._pdfs.get)
        return all_of(self._among, possible, any_of(*map(self._only_by_pdf.__getitem__, clauses)))

    def _confirm(self, clauses: Sequence[Clause], works: Query) -> None:
        self.check(self._index.rows(works, BY_KEY, MOST_CHECKED_IN_ALL))
        self._pdfs |= dict.fromkeys(clauses, self.confirmed)
