"""The works that have most of a search's words, for a search that finds few with them all.

Only metadata counts, so that no PDF has to be checked for access and nothing tells of one.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from tantivy import Occur, Query

from readingroom.index.snapshot import IndexRow, Snapshot, all_of
from readingroom.search.queries.matching_and_ranking import SearchQueries
from readingroom.search.queries.parsed_query import Alternatives

MOST_SHOWN = 5
# A work needs half of the words or this many, since a citation has many that no record has.
_ENOUGH_WORDS = 4
# Added for each word, so that a work with more of them ranks above one with fewer and rarer ones.
_WORD_SCORE = 25


class CloseRow(NamedTuple):
    row: IndexRow
    missing: list[Alternatives]


def closest_rows(search: SearchQueries, among: Query) -> list[CloseRow]:
    """The rows that have the most of the search's main words, the best first."""
    index, parsed = search.index, search.parsed
    if len(parsed.main_words) < 2:
        return []
    queries = {each: search.clauses.any_in_record(each) for each in parsed.main_words}
    word_score = Query.const_score_query(Query.all_query(), _WORD_SCORE)
    scored = [(Occur.Should, all_of(each, word_score)) for each in queries.values()]
    enough = Query.boolean_query(scored, min(_ENOUGH_WORDS, (len(scored) + 1) // 2))
    query = all_of(among, search.years_and_exclusions, enough)
    if parsed.excluded:
        # A work that matches but is not listed was left out for a word in its PDF.
        query = query.and_must_not_match(search.matching())
    return with_missing(index, index.rows(query, None, MOST_SHOWN), queries)


def with_missing(
    index: Snapshot, rows: Sequence[IndexRow], queries: Mapping[Alternatives, Query]
) -> list[CloseRow]:
    """Each row, with the words whose query does not match it."""
    if not rows:
        return []
    these = index.where("key", *(row.key for row in rows))
    having = {word: index.keys(all_of(these, query), len(rows)) for word, query in queries.items()}
    return [CloseRow(row, [each for each in having if row.key not in having[each]]) for row in rows]
