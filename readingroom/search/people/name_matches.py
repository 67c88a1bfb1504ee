"""The index's entries for the authors whose names are like a search, or like another name."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from tantivy import Query

from readingroom.index import documents
from readingroom.index.name_keys import LONGEST_INITIALS, NameWords, name_words
from readingroom.index.snapshot import Snapshot
from readingroom.index.words import respellings, words
from readingroom.search.people import similar_names as similar
from readingroom.values.names import Agent

# One slip, or a short form with a middle name, leaves one of this many words as it is indexed.
_WORDS_LOOKED_UP = 3
_MOST_FOR_ONE_WORD = 24


class Candidate(NamedTuple):
    name: NameWords
    entry: str
    works: int


class NameMatches(NamedTuple):
    """Authors' entries, each with its number of works."""

    exact: dict[str, int]
    near: dict[str, int]


def like_typed(index: Snapshot, text: str, among: Query, has_found_enough: bool) -> NameMatches:
    """The authors whose name this text is, and those whose name it nearly is."""
    found = NameMatches({}, {})
    for typed in map(words, [text, *respellings(text)]):
        candidates = _sharing_a_word(index, typed, among, has_found_enough)
        exact = {
            each.entry: each.works for each in candidates if similar.is_exact(typed, each.name)
        }
        found.exact.update(exact)
        for name, entry, works in candidates if len(typed) > 1 else ():
            if similar.is_mistyped(typed, name) or _is_another_form(typed, name, bool(exact)):
                found.near[entry] = works
    return found


def _sharing_a_word(
    index: Snapshot, typed: Sequence[str], among: Query, has_found_enough: bool
) -> list[Candidate]:
    longest = sorted(dict.fromkeys(typed), key=len, reverse=True)[:_WORDS_LOOKED_UP]
    looked_up = [word for word in longest if not similar.is_initial(word)] or longest
    # A word that many works have is no slip. If it is in no name either, the search is for a topic.
    for word in looked_up if has_found_enough else ():
        is_a_name = len(word) <= LONGEST_INITIALS or similar.is_usual_given_name(word)
        if not is_a_name and not index.values_starting("author_word", word + "\t", limit=1):
            return []
    if len(typed) == 1:
        return _having(index, typed[0], among, most=_MOST_FOR_ONE_WORD)
    found = []
    for word in looked_up:
        others = list(typed)
        others.remove(word)
        found += _having(index, word, among, set().union(*map(similar.traces, others)))
    return found


def _is_another_form(typed: Sequence[str], name: NameWords, is_a_name: bool) -> bool:
    asked = similar.read_as(typed, name.surname)
    if not asked or not similar.may_be_one_person(asked, name):
        return False
    # Somebody who types "case law" does not mean C. Law.
    first = asked.given[0]
    return is_a_name or len(name.given[0]) > 1 or similar.is_usual_given_name(first)


def like_spellings(index: Snapshot, spellings: Iterable[Agent], among: Query) -> dict[str, int]:
    """The entries of the authors who may be the person with these spellings of a name."""
    own = [name_words(each) for each in spellings if not each.is_organisation]
    agreeing: dict[str, dict[str, int]] = {}
    conflicting = set()
    for surname in {forms[0].surname for forms in own if forms and forms[0].given}:
        ours = [forms for forms in own if forms and forms[0].surname == surname]
        theirs: dict[str, list[Candidate]] = {}
        for word in {max(form.surname, key=len) for forms in ours for form in forms}:
            for each in _having(index, word, among):
                theirs.setdefault(each.entry, []).append(each)
        for entry, ways in theirs.items():
            id = documents.author_in_entry(entry)
            if all(_any_agree(forms, ways) for forms in ours):
                agreeing.setdefault(id, {})[entry] = ways[0].works
            elif any(each.name.surname == surname for each in ways):
                conflicting.add(id)
    return {e: n for id in agreeing.keys() - conflicting for e, n in agreeing[id].items()}


def _any_agree(forms: Sequence[NameWords], ways: list[Candidate]) -> bool:
    return any(similar.may_be_one_person(form, each.name) for form in forms for each in ways)


def _having(
    index: Snapshot, word: str, among: Query, traces: Collection[str] = (), most: int | None = None
) -> list[Candidate]:
    """The names with this word. With `traces`, only those whose other words hold one of them."""
    found = []
    for term, works in index.values_starting("author_word", word + "\t", among, most).items():
        # Hundreds share a common surname, and this is far quicker than comparing each.
        rest = documents.words_in_author_word(term).replace(f" {word} ", " ", 1)
        if not traces or any(map(rest.__contains__, traces)):
            found.append(Candidate(*documents.read_author_word(term), works))
    return found
