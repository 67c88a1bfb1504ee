"""Listings and search. Each answer comes from one state of the index."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from tantivy import Query

from readingroom.errors import Unavailable
from readingroom.index import documents
from readingroom.index.reader import IndexReader
from readingroom.index.records import WorkLink
from readingroom.model.people import people_of
from readingroom.model.profile import Field
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.search import facets
from readingroom.search.arrangement import Arrangement
from readingroom.search.collections import Collections
from readingroom.search.harvest_lists import HarvestLists
from readingroom.search.indexed_ids import IndexedIds
from readingroom.search.near_misses.few_results import with_help
from readingroom.search.people.authors import AuthorDetails, Authors
from readingroom.search.record_loader import RecordLoader
from readingroom.search.records_by_id import RecordsById
from readingroom.search.related import works_like
from readingroom.search.result_set import ResultSet
from readingroom.search.results import CountedCollection, Results, SelectionNames, Window
from readingroom.search.selection import Selection
from readingroom.search.stored_works import CheckedWork, StoredWorks
from readingroom.services import Services

_FIRST_HITS = Window(1, 20)


class Finder:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._index = IndexReader(services)
        self.holds = self._index.holds
        self.works = StoredWorks(services, self._index)
        self.by_id = RecordsById(services, self._index)

    def version(self) -> str:
        """Text that changes whenever the index does. No file of the index is read for it."""
        with self._index.reading(checked=False) as index:
            return index.version

    def ping(self) -> None:
        """Raises Unavailable if the index cannot answer."""
        with self._index.reading() as index:
            index.extreme(index.where("key", 0), "key")

    def lag_seconds(self) -> int | None:
        """The seconds since the index was last known to have every change. None if it never was."""
        complete_until = self._index.location.complete_until()
        return max(0, round(time.time() - complete_until)) if complete_until else None

    @contextmanager
    def indexed_ids(self, wait: bool = True) -> Iterator[IndexedIds]:
        with self._index.reading(wait) as index:
            yield IndexedIds(index)

    @contextmanager
    def _reading(self) -> Iterator[RecordLoader]:
        with self._index.reading() as index:
            yield RecordLoader(self._services, index, self._index)

    @contextmanager
    def harvest_lists(self) -> Iterator[HarvestLists]:
        # Read before the index is opened, so that the index is complete up to this time.
        complete_until = self._index.location.complete_until()
        with self._reading() as loader:
            yield HarvestLists(loader, self.holds, complete_until)

    def listed(self, selection: Selection, window: Window) -> Results:
        """One page of a selection's works, without facets or highlighting."""
        with self._reading() as loader:
            return ResultSet(loader, selection).listed(window)

    def latest(self, window: Window) -> Results:
        return self.listed(Selection(sort="added"), window)

    def directly_in(
        self, collection: PublicCollection, window: Window, with_pages: bool = False
    ) -> Results:
        with self._reading() as loader:
            index, id = loader.index, collection.id
            within, directly = Selection(collections=(id,)), index.where("parent", id)
            pdf = [index.where("traits", documents.WITH_PDF)] if with_pages else []
            arrangement = Collections(loader).arrangement(collection)
            return ResultSet(loader, within, directly, *pdf, arrangement=arrangement).listed(window)

    def related(self, page: CheckedWork, wait: bool = True) -> list[PublicWork]:
        """The works that are most like this one, each decided afresh if the index is not current."""
        if not (most := self._services.settings.related_works):
            return []
        with self._index.reading(wait) as index:
            loader = RecordLoader(self._services, index, self._index, page.source_at)
            rows = index.rows(works_like(index, page.work), None, most)
            return [each for each, _ in loader.works(rows) if not each.withdrawal]

    def related_links(self, page: CheckedWork) -> list[WorkLink] | None:
        """Links to the related works: None if the store must be read, and empty in an outage."""
        if most := self._services.settings.related_works:
            with suppress(Unavailable), self._index.reading(wait=False) as index:
                if RecordLoader(self._services, index, self._index, page.source_at).is_current:
                    return index.links(works_like(index, page.work), most)
                return None
        return []

    def has_former_address(self, spellings: list[str]) -> bool:
        """Whether any indexed record, public or not, had this address on an earlier site."""
        with self._index.reading(wait=False) as index:
            keys = map(documents.stable_hash, spellings)
            return bool(index.count(index.where("former_addresses", *keys)))

    def commonest(self, field: Field, most: int) -> dict[str, int]:
        with self._index.reading() as index:
            return facets.commonest(index, field, most)

    def years(self) -> dict[str, int]:
        """The number of works in each year, newest first and the undated last."""
        with self._index.reading() as index:
            counts = index.value_counts_of_works("year", facets.EVERY_YEAR)
        return dict(sorted(counts.items(), key=lambda y: (y[0].isdigit(), y[0]), reverse=True))

    @contextmanager
    def collections(self) -> Iterator[Collections]:
        with self._reading() as loader:
            yield Collections(loader)

    @contextmanager
    def authors(self) -> Iterator[Authors]:
        with self._reading() as loader:
            yield Authors(loader)

    def author(self, selection: Selection, window: Window) -> tuple[Results, AuthorDetails]:
        with self._reading() as loader:
            result_set, id = ResultSet(loader, selection), selection.author
            results = result_set.listed(window)
            years = loader.index.value_counts(result_set.query, {"year": facets.EVERY_YEAR})["year"]
            agents = [people_of(hit.work)[id] for hit in results.hits]
            details = Authors(loader).details(id, result_set.query, agents)
            return replace(results, years=facets.by_year(years)), details

    def names_in(self, selection: Selection) -> SelectionNames:
        with self.collections() as collections:
            found = collections.counted(dict.fromkeys(selection.collections, 0))
        id = selection.author
        hits = self.listed(Selection(author=id), _FIRST_HITS).hits if id else []
        return SelectionNames(found, people_of(hits[0].work)[id].natural if hits else id)

    def search(
        self, selection: Selection, window: Window, arrangement: Arrangement | None = None
    ) -> Results:
        with self._reading() as loader:
            result_set = ResultSet(loader, selection, arrangement=arrangement)
            hits, parsed, pdfs = result_set.hits(window), result_set.parsed, result_set.pdfs
            results = facets.with_facets(hits, loader, result_set.query)
            shows_names = window.page == 1 and not selection.is_narrowed
            exact, near = Authors(loader).named(parsed, results.total) if shows_names else ([], [])
            results = replace(results, authors=exact, near_authors=near)
            if window.page == 1:
                results = with_help(results, loader, result_set)
            return replace(
                results,
                terms=parsed.terms,
                words=parsed.text,
                uses_pdf_text=bool(pdfs.public),
                collections=Collections(loader).named(result_set.search) if shows_names else [],
            )

    def facet_values(
        self, selection: Selection, field: Field, start: str, by_name: bool, window: Window
    ) -> tuple[dict[str, int], int]:
        with self._reading() as loader:
            query = _checked_query(loader, selection)
            return facets.every_value(loader.index, query, field, start, by_name, window)

    def collections_holding(
        self, selection: Selection, window: Window
    ) -> tuple[list[CountedCollection], int]:
        """One page of the collections that hold any of a selection's works, and their total."""
        with self._reading() as loader:
            return Collections(loader).holding(_checked_query(loader, selection), window)


def _checked_query(loader: RecordLoader, selection: Selection) -> Query:
    """The selection's query, less the hidden works that its first page of results drops."""
    result_set = ResultSet(loader, selection)
    result_set.found(_FIRST_HITS)
    return result_set.query
