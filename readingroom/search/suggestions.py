"""“Did you mean”. The index proposes works, and the word is taken from their public records."""

from collections import Counter
from difflib import SequenceMatcher

from tantivy import Query

from readingroom.search.entries import Entries
from readingroom.search.matching import matching
from readingroom.search.question import Question
from readingroom.search.snapshot import BY_KEY, Snapshot, all_of
from readingroom.search.text import WORD, words

FEW_WORKS = 10
# A word that does occur is taken for a slip if the same letters make one this much commoner.
_COMMONER = 5
_MOST_WORDS, _WORKS_READ = 8, 20
_SHORTEST_FOR_EDITS = {1: 4, 2: 7}
_LONGEST_WORD = 40


def suggestion(
    index: Snapshot, entries: Entries, among: Query, question: Question, total: int
) -> str | None:
    """The question with its slips mended, if that finds more of the works in `among`."""
    typed = [
        word
        for clause in question.clauses
        if not clause.is_prefix
        for word in WORD.findall(clause.text)
        if 1 < len(word) <= _LONGEST_WORD and word.isalpha() and len(words(word)) == 1
    ]
    if total >= FEW_WORKS or len(typed) > _MOST_WORDS:
        return None
    mended = {word: _mended(index, entries, among, word) for word in set(typed)}
    text = WORD.sub(lambda word: mended.get(word[0]) or word[0], question.text)
    if text == question.text:
        return None
    return text if index.count(all_of(among, matching(index, Question(text)))) > total else None


def _mended(index: Snapshot, entries: Entries, among: Query, typed: str) -> str | None:
    [word] = words(typed)
    uses = index.count(all_of(among, matching(index, Question(word))))
    swaps = {word[:n] + word[n + 1] + word[n] + word[n + 2 :] for n in range(len(word) - 1)}
    counts = {each: index.count(all_of(among, index.where("spelling", each))) for each in swaps}
    swapped = max(sorted(swaps), key=counts.__getitem__)
    # The commonest slip comes first.
    attempts = [(index.where("spelling", swapped), swapped)] * (counts[swapped] > _COMMONER * uses)
    attempts += [
        (index.near("spelling", word, edits), word)
        for edits, shortest in _SHORTEST_FOR_EDITS.items()
        if not uses and len(word) >= shortest
    ]
    for query, target in attempts:
        if found := _nearest(index, entries, all_of(among, query), target):
            return found.lower() if typed.islower() else found
    return None


def _nearest(index: Snapshot, entries: Entries, query: Query, target: str) -> str | None:
    works = entries.works(index.rows(query, BY_KEY, _WORKS_READ))
    texts = (value.text for work, _ in works for each in work.fields.values() for value in each)
    spelt = Counter(WORD.findall(" ".join(texts)))
    alike = SequenceMatcher(b=target)

    def likeness(word: str) -> float:
        alike.set_seq1("".join(words(word)))
        return round(alike.ratio(), 1) if alike.quick_ratio() > 0.6 else 0

    scored = [(likeness(w), n, w) for w, n in spelt.items() if abs(len(w) - len(target)) <= 2]
    best = max(scored, default=None)
    return best[2] if best and best[0] >= 0.7 else None
