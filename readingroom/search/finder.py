"""Listings and search. Each answer comes from one state of the index."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from tantivy import Query

from readingroom.model.profile import Field
from readingroom.model.public import PublicCollection
from readingroom.search import documents, facets
from readingroom.search.entries import Entries
from readingroom.search.inventory import Inventory
from readingroom.search.results import Counted, Results, Window
from readingroom.search.selected import Selected
from readingroom.search.selection import BY_TITLE, Selection
from readingroom.search.snapshot import IndexReader, Snapshot, all_of
from readingroom.search.suggestions import suggestion
from readingroom.services import Services

_FIRST_HITS = Window(1, 20)


class Finder:
    def __init__(self, services: Services) -> None:
        self._services = services
        self._index = IndexReader(services)

    def version(self) -> str:
        with self._index.reading() as index:
            return index.version

    def lag_seconds(self) -> int | None:
        """How long ago the index last knew that it had every change."""
        promised = self._index.location.promised()
        return max(0, round(time.time() - promised)) if promised else None

    @contextmanager
    def _reading(self) -> Iterator[tuple[Snapshot, Entries]]:
        with self._index.reading() as index:
            yield index, Entries(self._services, index, self._index.location)

    @contextmanager
    def inventory(self) -> Iterator[Inventory]:
        # Before the index, which then holds at least as much.
        promised = self._index.location.promised()
        with self._reading() as (index, entries):
            yield Inventory(index, entries, promised)

    def listed(self, selection: Selection, window: Window) -> Results:
        """With no facets, and nothing marked."""
        with self._reading() as (index, entries):
            return Selected(self._services, index, entries, selection).listed(window)

    def latest(self, window: Window) -> Results:
        return self.listed(Selection(sort="added"), window)

    def directly_in(self, id: str, window: Window) -> Results:
        with self._reading() as (index, entries):
            selected = Selected(self._services, index, entries, Selection(collections=(id,)))
            selected.narrowed = all_of(selected.narrowed, index.where("parent", id))
            return selected.listed(window)

    def years(self) -> dict[str, int]:
        """Newest first, and the undated last."""
        with self._index.reading() as index:
            counts = index.tally(index.works(), {"year": facets.EVERY_YEAR})["year"]
        return dict(sorted(counts.items(), key=lambda y: (y[0].isdigit(), y[0]), reverse=True))

    def collections(self, parent: str, window: Window) -> tuple[list[PublicCollection], int]:
        """Those directly below `parent`, which is documents.TOP for the top level."""
        with self._reading() as (index, entries):
            query = all_of(index.where("kind", documents.COLLECTION), index.where("parent", parent))
            rows = index.rows(query, BY_TITLE, window.size, window.offset)
            found = entries.collections(rows)
            return found, index.count(query) - (len(rows) - len(found))

    def collection_titles(self, ids: tuple[str, ...]) -> dict[str, str]:
        with self._reading() as (index, entries):
            found = facets.counted(index, entries, dict.fromkeys(ids, 0))
        return {each.collection.id: each.collection.title for each in found}

    def search(self, selection: Selection, window: Window) -> Results:
        with self._reading() as (index, entries):
            selected = Selected(self._services, index, entries, selection)
            hits, fields = selected.hits(window), self._services.profile.facets
            results = facets.with_facets(hits, index, entries, selected.query, fields)
            question = selected.question
            better = suggestion(index, entries, selected.narrowed, question, results.total)
            return replace(results, terms=question.terms, suggestion=better)

    def facet_values(
        self, selection: Selection, field: Field, start: str, by_name: bool, window: Window
    ) -> tuple[dict[str, int], int]:
        with self._reading() as (index, entries):
            query = self._checked(index, entries, selection)
            return facets.every_value(index, query, field, start, by_name, window)

    def holding(self, selection: Selection, window: Window) -> tuple[list[Counted], int]:
        """The collections that have any of these works."""
        with self._reading() as (index, entries):
            query = self._checked(index, entries, selection)
            return facets.every_collection(index, entries, query, window)

    def _checked(self, index: Snapshot, entries: Entries, selection: Selection) -> Query:
        """So that a facet's page counts the same works as the first page of results."""
        selected = Selected(self._services, index, entries, selection)
        selected.found(_FIRST_HITS)
        return selected.query
