"""Finding a name in either order, and by its initials.

A key is the sorted words of one way to write it. They are kept apart from the words of the
record, so that `vitamin c` does not find every author called Carl.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from readingroom.index.words import respellings, words
from readingroom.values.names import Agent

_WHOLE = "="  # marks the key of a name as the record has it, with nothing left out
LONGEST_INITIALS = 3
_INITIALS = re.compile(f"[A-Z]{{1,{LONGEST_INITIALS}}}")
_SURNAME_AND_INITIALS = re.compile(rf"(\D+) ({_INITIALS.pattern})")
LONGEST_NAME = 8  # in words


class NameWords(NamedTuple):
    """The folded words of a name. One that cannot be split into parts is all surname."""

    given: tuple[str, ...]
    surname: tuple[str, ...]
    suffix: tuple[str, ...] = ()


@lru_cache(maxsize=4096)
def name_words(agent: Agent) -> tuple[NameWords, ...]:
    """The words of a name as it is written, and then as people may type it.

    >>> [each.given for each in name_words(Agent("", "Chang", "Ming-Wei"))]
    [('ming', 'wei'), ('mingwei',)]
    """
    given, surname = agent.given, agent.surname or agent.name
    if not agent.family and (short := _SURNAME_AND_INITIALS.fullmatch(agent.name)):
        given, surname = short[2], short[1]
    # In Manning, CD these are initials. In KING, ADA they are not.
    is_initials = _INITIALS.fullmatch(given) and not surname.isupper()
    givens = [given, *respellings(given), *[" ".join(given)] * bool(is_initials)]
    ways = (
        NameWords(tuple(words(first)), tuple(words(last)), tuple(words(agent.suffix)))
        for last in [surname, *respellings(surname)]
        for first in givens
    )
    return tuple(each for each in dict.fromkeys(ways) if each.surname)


def given_forms(given: Sequence[str]) -> set[tuple[str, ...]]:
    """The ways to write these given names: in full, the first alone, and as initials."""
    initials = [word[0] for word in given]
    ways = [given, given[:1], [*given[:1], *initials[1:]], initials, initials[:1]]
    return {tuple(each) for each in (*ways, ["".join(initials)] if initials else [])}


def _key(*parts: str) -> str:
    return " ".join(sorted(parts))


def keys_of(agent: Agent) -> frozenset[str]:
    if not agent.family and (short := _SURNAME_AND_INITIALS.fullmatch(agent.name)):
        return _keys(short[1], short[1], " ".join(short[2]), "")
    if not agent.family:
        return _keys(agent.name, agent.name, "", "")
    return _keys(agent.surname, agent.family, agent.given, agent.suffix)


@lru_cache(maxsize=4096)
def _keys(surname: str, family: str, given: str, suffix: str) -> frozenset[str]:
    found, ending = set(), words(suffix)
    # Of a double surname, either half may be all that a reader knows.
    halves = words(family) if given else []
    surnames = {tuple(words(each)) for each in {surname, family, *respellings(surname)}}
    for first in map(words, [given, *respellings(given)]):
        forms = given_forms(first)
        for last in surnames | {(each,) for each in halves}:
            found |= {_key(*last, *form) for form in forms}
            found |= {_key(*last, *form, *ending) for form in forms} if ending else set()
            found.add(_WHOLE + _key(*last, *first))
    return frozenset(key for key in found if key.count(" ") < LONGEST_NAME)


def keys_typed(text: str) -> set[str]:
    """The keys of the names that a reader may mean by this text.

    >>> sorted(keys_typed("Manning, Christopher D."))
    ['=christopher manning', 'christopher d manning']
    """
    found = set()
    for typed in map(words, [text, *respellings(text)]):
        if 1 < len(typed) <= LONGEST_NAME:
            found.add(_key(*typed))
            # A record may lack the middle initial. One that has another is somebody else's.
            if 1 < len(whole := [word for word in typed if len(word) > 1]) < len(typed):
                found.add(_WHOLE + _key(*whole))
    return found
