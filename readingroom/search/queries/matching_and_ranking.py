"""The index's query for what a reader typed."""

from collections.abc import Callable
from functools import cached_property

from tantivy import Occur, Query

from readingroom.index import documents
from readingroom.index.name_keys import keys_typed
from readingroom.index.snapshot import Snapshot, all_of, any_of
from readingroom.index.words import words
from readingroom.search.queries.clause_queries import ClauseQueries
from readingroom.search.queries.english import other_spellings
from readingroom.search.queries.parsed_query import Clause, ParsedQuery, is_years
from readingroom.search.queries.pasted_citations import cited_work
from readingroom.values import syntax

_WHOLE_TITLE_SCORE = 10_000
_LONGEST_INITIALS, _NAME_REACH = 3, 3
# Gives the works whose PDF may answer a clause, or None if there are none.
Pdfs = Callable[[Clause], Query | None]


def _no_pdfs(_: Clause) -> None:
    return None


class SearchQueries:
    """The queries for one search. They read PDFs only where `pdfs` is given."""

    def __init__(
        self, index: Snapshot, parsed: ParsedQuery, clauses: ClauseQueries | None = None
    ) -> None:
        self.index, self.parsed, self.clauses = index, parsed, clauses or ClauseQueries(index)

    def reworded(self, text: str) -> "SearchQueries":
        return SearchQueries(self.index, ParsedQuery(text), self.clauses)

    def matching(self, pdfs: Pdfs = _no_pdfs) -> Query:
        """The query for the search's results, which also ranks them."""
        parsed, anywhere = self.parsed, self.clauses.anywhere
        if self.identified:
            return self.identified
        if not parsed.groups and not parsed.excluded:
            return Query.empty_query()
        query = Query.boolean_query(
            [(Occur.Must, self.required(pdfs))]
            + [(Occur.MustNot, anywhere(each, pdfs(each))) for each in parsed.excluded]
            + [(Occur.Should, each) for each in self._bonuses]
        )
        if not parsed.has_operators:
            return query
        # A title that is pasted in may have what looks like an operator.
        pasted = self.index.where("whole_title", documents.exact_title(parsed.text))
        return any_of(query, Query.const_score_query(pasted, _WHOLE_TITLE_SCORE))

    def required(self, pdfs: Pdfs) -> Query:
        """A query for the works that have what the search asks for, ignoring what it excludes."""
        parsed, anywhere = self.parsed, self.clauses.anywhere
        needed = {
            tuple(group): any_of(*(anywhere(each, pdfs(each), names) for each in group))
            for group, names in zip(parsed.groups, self._names, strict=True)
        }
        if not parsed.little_words:
            return all_of(*needed.values()) if needed else Query.all_query()
        little = all_of(*(needed.pop((each,)) for each in parsed.little_words))
        # The little words need not match if the title has the other plain words.
        plain = (group for group in needed if not any(each.scope for each in group))
        in_title = all_of(*(any_of(*map(self.clauses.in_title, group)) for group in plain))
        return all_of(*needed.values(), any_of(little, Query.const_score_query(in_title, 0)))

    @cached_property
    def years_and_exclusions(self) -> Query:
        """A query for the works of the years asked for whose metadata has nothing excluded."""
        years = map(self.clauses.any_in_record, filter(is_years, self.parsed.groups))
        return Query.boolean_query(
            [(Occur.Must, each) for each in (Query.all_query(), *years)]
            + [(Occur.MustNot, self.clauses.in_record(each)) for each in self.parsed.excluded]
        )

    @cached_property
    def identified(self) -> Query | None:
        """A query for the works that the search is an identifier or a citation of, if there are any."""
        index, text = self.index, self.parsed.text.strip()
        if orcid := syntax.orcid(text):
            query = index.where("author_id", documents.coded_author(orcid))
        elif key := documents.identifier_key(text):
            query = index.where("identifier", key)
        elif cited := cited_work(index, self.parsed):
            # The title of a review or a correction may be a citation of another work.
            return any_of(cited, self.whole_title)
        else:
            return None
        return query if index.count(query) else None

    @cached_property
    def whole_title(self) -> Query:
        """A query for the works whose title is the search's words, with a score above any other."""
        text = self.parsed.plain_text
        titles = map(documents.whole_title, (text, *other_spellings(text)))
        return Query.const_score_query(self.index.where("whole_title", *titles), _WHOLE_TITLE_SCORE)

    @cached_property
    def _bonuses(self) -> list[Query]:
        """Queries that raise the score: of the exact title, then of the words as a phrase or a name."""
        text = self.parsed.plain_text
        return [self.whole_title, *([self.clauses.together(text)] if len(words(text)) > 1 else [])]

    @cached_property
    def _names(self) -> list[set[str]]:
        """For each group, the names that it makes as initials with the words beside it."""
        texts = [group[0].text if len(group) == 1 else "" for group in self.parsed.groups]
        are_short = [bool(t) and min(map(len, words(t))) <= _LONGEST_INITIALS for t in texts]
        found = [set[str]() for _ in texts]
        for start in range(len(texts)):
            for end in range(start + 2, min(start + _NAME_REACH + 1, len(texts)) + 1):
                places = [n for n in range(start, end) if are_short[n]]
                keys = keys_typed(" ".join(texts[start:end])) if places else set()
                for place in places:
                    found[place] |= keys
        return found
