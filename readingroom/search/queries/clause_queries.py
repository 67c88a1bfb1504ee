"""The index's query for one word, phrase or prefix of a search."""

from collections.abc import Iterable, Sequence

from tantivy import Query

from readingroom.index.documents import NAME_KEYS, UNDATED
from readingroom.index.name_keys import keys_typed
from readingroom.index.snapshot import Snapshot, all_of, any_of
from readingroom.index.words import terms, words
from readingroom.search.queries.english import other_spellings
from readingroom.search.queries.parsed_query import AUTHOR, TITLE, YEAR, Clause

METADATA = "title", "people", "other_people", "abstract", "other"
_BOOSTS = {"title": 5.0, "people": 4.0, "other_people": 1.5, "abstract": 1.5, "other": 1.5}
_BOOSTS |= {"text": 0.4}
_OTHER_SPELLING_BOOST = 0.7
_SCOPES = {AUTHOR: "people", TITLE: "title"}
# A key has no frequency, so it scores about as much as a rare word does.
_NAME_SCORE = 10
_MOST_COMPLETIONS = 200


class ClauseQueries:
    """Makes the queries of one request, each only once. `within` is the default scope."""

    def __init__(self, index: Snapshot, within: str | None = None) -> None:
        self._index, self._within = index, within
        self._made: dict[tuple[Clause, tuple[str, ...]], Query] = {}

    def in_record(self, clause: Clause, names: Iterable[str] = ()) -> Query:
        """A query for a clause in the metadata. `names` are keys of names that also answer it."""
        index = self._index
        if clause.scope == YEAR:
            years = clause.years
            return index.between("year_number", *years) if years else index.where("year", UNDATED)
        scope = clause.scope or self._within
        columns = (_SCOPES[scope],) if scope else METADATA
        spelt = self._spelt(clause, columns)
        named = self._named(columns, {*keys_typed(clause.text), *names})
        return any_of(spelt, *named) if named else spelt

    def any_in_record(self, clauses: Iterable[Clause]) -> Query:
        return any_of(*map(self.in_record, clauses))

    def in_title(self, clause: Clause) -> Query:
        return self._spelt(clause, ("title",))

    def in_pdf(self, clause: Clause) -> Query:
        return self._spelt(clause, ("text",))

    def only_by_pdf(self, clause: Clause) -> Query:
        """The works that match a clause with their PDF's text, and would not without it."""
        return self._with_pdf(clause).and_must_not_match(self.in_record(clause))

    def anywhere(self, clause: Clause, pdfs: Query | None, names: Iterable[str] = ()) -> Query:
        """A query for a clause in the metadata, or in the PDF of the works that `pdfs` matches."""
        stated = self.in_record(clause, names)
        if clause.scope or not pdfs:
            return stated
        # A PDF adds nothing where the metadata matches, or the order would tell what is in it.
        allowed = Query.const_score_query(pdfs, 0)
        return any_of(stated, all_of(allowed, self._with_pdf(clause)).and_must_not_match(stated))

    def together(self, text: str) -> Query:
        """A query for the text's words as one phrase of the metadata, or as an author's name."""
        return any_of(self._phrase(METADATA, text), *self._named(["people"], keys_typed(text)))

    def _with_pdf(self, clause: Clause) -> Query:
        """A query for a clause in the PDF. Of one like `bee-keeper`, a piece may be in the metadata."""
        is_in_pieces = any(len(pieces) > 1 for pieces in clause.spellings)
        return self._spelt(clause, (*METADATA, "text")) if is_in_pieces else self.in_pdf(clause)

    def _spelt(self, clause: Clause, columns: tuple[str, ...]) -> Query:
        if (clause, columns) not in self._made:
            ways = []
            for pieces in filter(None, clause.spellings):
                start = [self._start(columns, pieces.pop())] if clause.is_prefix else []
                ways.append(all_of(*(self._phrase(columns, each) for each in pieces), *start))
            self._made[clause, columns] = any_of(*ways)
        return self._made[clause, columns]

    def _phrase(self, columns: Sequence[str], text: str) -> Query:
        stems, whole, phrase = terms(text), words(text), self._index.phrase
        boosted = [
            (phrase(column, whole if column in NAME_KEYS else stems), _BOOSTS[column])
            for column in columns
        ]
        # Gray and Grey are two people, so names have no other spelling.
        boosted += [
            (phrase(column, terms(other)), _BOOSTS[column] * _OTHER_SPELLING_BOOST)
            for other in other_spellings(text)
            for column in columns
            if column not in NAME_KEYS
        ]
        return any_of(*(Query.boost_query(*each) for each in boosted))

    def _start(self, columns: Sequence[str], prefix: str) -> Query:
        """A query for a prefix. It adds shorter stems, such as `translat` for `translati*`."""
        index = self._index
        whole = index.values_starting("spelling", prefix, limit=_MOST_COMPLETIONS)
        stems = {stem for word in whole for stem in terms(word) if not stem.startswith(prefix)}
        starts = []
        for column in columns:
            shorter = [index.where(column, *stems)] if stems and column not in NAME_KEYS else []
            query = any_of(index.starting(column, prefix), *shorter)
            starts.append(Query.const_score_query(query, _BOOSTS[column]))
        return any_of(*starts)

    def _named(self, columns: Sequence[str], keys: set[str]) -> list[Query]:
        return [
            Query.const_score_query(
                any_of(*(self._index.where(NAME_KEYS[column], key) for key in keys)),
                _NAME_SCORE * _BOOSTS[column],
            )
            for column in columns
            if keys and column in NAME_KEYS
        ]
