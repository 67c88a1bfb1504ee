"""“Did you mean”. The index proposes works that have the words, or ones like them, all together.

The corrections are then taken from the public records of those works.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from rapidfuzz import process
from rapidfuzz.distance import OSA
from tantivy import Query

from readingroom.index.snapshot import BY_KEY, IndexRow, all_of, any_of
from readingroom.index.words import WORD, words
from readingroom.model.public import PublicWork
from readingroom.search.near_misses.closest import CloseRow, with_missing
from readingroom.search.queries.matching_and_ranking import SearchQueries
from readingroom.search.queries.parsed_query import AUTHOR, Alternatives, Clause, ParsedQuery
from readingroom.search.record_loader import RecordLoader

# A correction must find this many times as many works: if it is a likely one, and if it is not.
_COMMONER, _FAR_COMMONER = 5, 100
# In a search of up to this many words, the closest works do not tell which word is wrong.
_FEW_WORDS = 3
_MOST_SUSPECTS, _WORKS_READ, _TEXTS_TRIED = 8, 10, 3
# The corrections, in the order in which they are tried. Two swapped letters are the commonest typo.
_SWAP, _ONE_EDIT, _TWO_EDITS = 0, 1, 2
_SHORTEST_FOR_ONE_EDIT, _SHORTEST_FOR_TWO_EDITS, _LONGEST_WORD = 4, 7, 40
# For each word that may be corrected, the largest correction.
Edits = Mapping[Clause, int]


class Suggester:
    def __init__(self, loader: RecordLoader, among: Query, pdfs: Query | None) -> None:
        """`pdfs` matches the works whose PDF is known to be public. No other PDF is searched."""
        self._index, self._loader, self._among, self._pdfs = loader.index, loader, among, pdfs

    def count(self, search: SearchQueries) -> int:
        return self._count(search.matching(lambda _: self._pdfs))

    def respelt(
        self, search: SearchQueries, found: Sequence[int], closest: Sequence[CloseRow]
    ) -> str | None:
        """The search with its typos corrected, if that finds far more than the works in `found`."""
        index, parsed = self._index, search.parsed
        suspects = _suspects(parsed, closest)
        if len(suspects) > _MOST_SUSPECTS:
            return None
        typed = {each: self._query(search, [each]) for each in _pieces(chain(*suspects))}
        others = [self._query(search, each) for each in parsed.main_words if each not in suspects]
        among = all_of(self._among, search.years_and_exclusions, *others)
        among = among.and_must_not_match(index.where("key", *found))
        most = {
            piece: _most_edits(piece.text, bool(others), is_known=bool(self._count(query)))
            for piece, query in typed.items()
            if _is_word(piece)
        }
        for step in range(max(most.values(), default=-1) + 1):
            edits = {piece: min(step, each) for piece, each in most.items()}
            alike = (self._alike(each, typed, edits) for each in suspects)
            rows = index.rows(all_of(among, *alike), BY_KEY, _WORKS_READ)
            for text in self._corrected_texts(parsed.text, rows, typed, edits)[:_TEXTS_TRIED]:
                corrected = search.reworded(text)
                is_likely = not found or step == _SWAP or self._makes_a_phrase(search, corrected)
                if self.count(corrected) > len(found) * (_COMMONER if is_likely else _FAR_COMMONER):
                    return text
        return None

    def _count(self, query: Query) -> int:
        return self._index.count(all_of(self._among, query))

    def _query(self, search: SearchQueries, clauses: Iterable[Clause]) -> Query:
        return any_of(*(search.clauses.anywhere(each, self._pdfs) for each in clauses))

    def _makes_a_phrase(self, typed: SearchQueries, corrected: SearchQueries) -> bool:
        """Whether the words stand together in some record only once they are corrected."""
        before, after = (typed.clauses.together(s.parsed.plain_text) for s in (typed, corrected))
        return not self._count(before) and bool(self._count(after))

    def _alike(self, suspect: Alternatives, typed: Mapping[Clause, Query], edits: Edits) -> Query:
        """A query for the works that have this word, or one within so many edits of it."""

        def alike(piece: Clause) -> Query:
            if piece not in edits:
                return typed[piece]
            column, [word] = "people" if piece.scope == AUTHOR else "spelling", words(piece.text)
            if edits[piece] == _SWAP:
                return any_of(typed[piece], self._index.where(column, *_swaps(word)))
            return any_of(typed[piece], self._index.near(column, word, edits[piece]))

        return any_of(*(all_of(*map(alike, _pieces([clause]))) for clause in suspect))

    def _corrected_texts(
        self, text: str, rows: Sequence[IndexRow], typed: Mapping[Clause, Query], edits: Edits
    ) -> list[str]:
        """The text as each of these works would correct it: the least changed and commonest first."""
        missing = dict(with_missing(self._index, rows, {(each,): typed[each] for each in edits}))
        votes = Counter(
            _corrected(text, work, {each: edits[each] for each in chain(*missing[row])})
            for work, row in self._loader.works(rows)
        )
        del votes[text]
        return sorted(votes, key=lambda t: (OSA.distance(text.lower(), t.lower()), -votes[t], t))


def _suspects(parsed: ParsedQuery, closest: Sequence[CloseRow]) -> list[Alternatives]:
    """The words that may be misspelt: in a long search, those that the closest works lack."""
    if len(parsed.main_words) <= _FEW_WORDS or not closest:
        return parsed.main_words
    fewest = min(len(each.missing) for each in closest)
    lacking = (each.missing for each in closest if len(each.missing) == fewest)
    return list(dict.fromkeys(chain.from_iterable(lacking)))


def _pieces(clauses: Iterable[Clause]) -> list[Clause]:
    """A clause for each word of these, such as two for `cross-lingual`. A prefix stays whole."""
    found = []
    for clause in clauses:
        pieces = [Clause(word, clause.scope) for word in WORD.findall(clause.text)]
        found += [clause] if clause.is_prefix else pieces
    return found


def _is_word(piece: Clause) -> bool:
    is_one_word = piece.text.isalpha() and len(words(piece.text)) == 1
    return is_one_word and not piece.is_prefix and 1 < len(piece.text) <= _LONGEST_WORD


def _most_edits(word: str, has_context: bool, is_known: bool) -> int:
    """How far a word may be changed. `has_context` tells if other words say where to look."""
    if len(word) >= _SHORTEST_FOR_TWO_EDITS and not is_known:
        return _TWO_EDITS
    return _ONE_EDIT if len(word) + has_context >= _SHORTEST_FOR_ONE_EDIT else _SWAP


def _swaps(word: str) -> list[str]:
    return [word[:n] + word[n + 1] + word[n] + word[n + 2 :] for n in range(len(word) - 1)]


def _corrected(text: str, work: PublicWork, edits: Edits) -> str:
    """The text, with each of these words replaced by the nearest one in the work's record."""
    record = " ".join(value.text for values in work.fields.values() for value in values)
    spelt = {
        each.lower() if each.isascii() else "".join(words(each)): each
        for each in WORD.findall(record)
    }
    changes = {}
    for piece, most in edits.items():
        [word] = words(piece.text)
        choices = [each for each in _swaps(word) if each in spelt] if most == _SWAP else list(spelt)
        if near := process.extractOne(word, choices, scorer=OSA.distance, score_cutoff=most or 1):
            changes[piece.text] = _in_case_of(piece.text, spelt[near[0]])
    return WORD.sub(lambda word: changes.get(word[0], word[0]), text)


def _in_case_of(typed: str, word: str) -> str:
    if typed.islower():
        return word.lower()
    return word.capitalize() if typed.istitle() and word.islower() else word
