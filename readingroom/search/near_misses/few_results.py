"""What is offered when a search finds little: a better spelling, and the closest works."""

import re
import string
from collections.abc import Sequence
from dataclasses import replace

from tantivy import Query

from readingroom.index.snapshot import all_of
from readingroom.index.words import words
from readingroom.search.near_misses.closest import CloseRow, closest_rows
from readingroom.search.near_misses.suggestions import Suggester
from readingroom.search.queries.matching_and_ranking import SearchQueries
from readingroom.search.queries.parsed_query import Alternatives, ParsedQuery
from readingroom.search.record_loader import RecordLoader
from readingroom.search.result_set import ResultSet
from readingroom.search.results import FEW_WORKS, Hit, Results
from readingroom.search.selection import Selection

# In words. A shorter title, such as `Honey bees`, may well be typed as a subject.
_LONG_TITLE = 4
# What is an operator elsewhere, or comes with a pasted citation, is only text here.
_FOREIGN_SYNTAX = {r" (?:AND )?NOT ": " -", r" AND ": " ", r",? et\.? al\b\.?": ""}
_PUNCTUATION = string.punctuation.translate(str.maketrans("", "", "+#")) + "‘’"


def with_help(results: Results, loader: RecordLoader, result_set: ResultSet) -> Results:
    """The first page of results, with a suggestion and the closest works if it has few."""
    index, typed, among = loader.index, result_set.search, result_set.filtered
    if results.total >= FEW_WORKS or not typed.parsed.clauses:
        return results
    found = [hit.row.key for hit in results.hits]
    listed = index.where("key", *found)
    if found and _names_one_of(typed, listed):
        return results
    if not found:
        result_set.pdfs.check_nearest()
    search = _in_our_syntax(typed)
    rows = closest_rows(search, among.and_must_not_match(listed))
    suggester = Suggester(loader, among, result_set.pdfs.confirmed)
    if search is not typed and suggester.count(search) > results.total:
        suggestion: str | None = search.parsed.text
    else:
        suggestion = suggester.respelt(search, found, rows)
    # Somebody who has found a person does not want the works of all who share the given name.
    shown = [] if results.authors else rows
    closest = _public(loader, result_set.selection, search.parsed, shown)
    return replace(results, suggestion=suggestion, closest=closest)


def _names_one_of(search: SearchQueries, works: Query) -> bool:
    """Whether the search is the identifier, the citation or the long title of one of these works."""
    if search.identified:
        return True
    is_long = len(words(search.parsed.plain_text)) >= _LONG_TITLE
    return is_long and bool(search.index.count(all_of(works, search.whole_title)))


def _in_our_syntax(typed: SearchQueries) -> SearchQueries:
    text = typed.parsed.text
    for pattern, ours in _FOREIGN_SYNTAX.items():
        text = re.sub(pattern, ours, text)
    return typed if text == typed.parsed.text else typed.reworded(text)


def _public(
    loader: RecordLoader, selection: Selection, parsed: ParsedQuery, rows: Sequence[CloseRow]
) -> Results | None:
    """The closest rows as a list to show, less any that is hidden by now. None if none is left."""
    works = loader.works([each.row for each in rows])
    hits = [Hit(work, row, parsed.terms) for work, row in works if selection.admits(work)]
    missing = {each.row.id: list(map(_as_typed, each.missing)) for each in rows}
    return Results(hits, len(hits), terms=parsed.terms, missing=missing) if hits else None


def _as_typed(word: Alternatives) -> str:
    return " OR ".join(each.text.strip(_PUNCTUATION) + "*" * each.is_prefix for each in word)
