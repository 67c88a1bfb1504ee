"""Whether two names are the same, a slip apart, or may be one person's. Nothing is merged by it."""

import re
from collections.abc import Sequence
from functools import cache

from nicknames import NickNamer
from rapidfuzz.distance import OSA

from readingroom.index.name_keys import LONGEST_NAME, NameWords, given_forms
from readingroom.values.names import CJK

# Chris may be Christopher. Yan is not Yang, nor Daniel Daniela.
_SHORTEST_SHORT_FORM, _FEWEST_LEFT_OFF = 3, 2
_DOUBLED = re.compile(r"(.)\1")
_CHARACTER = re.compile(CJK)


def is_exact(typed: Sequence[str], name: NameWords) -> bool:
    """Whether the words are all of this name, or are its surname and its initials."""
    if all(word in name.given or word in name.surname or word in name.suffix for word in typed):
        return True
    given = [word for word in typed if word not in name.surname and word not in name.suffix]
    if not name.given or not any(word in name.surname for word in typed):
        return False
    if name.given[0][0] not in [word[0] for word in given]:
        return False
    # A record may lack the middle initial. One that has another is somebody else's.
    spelt_out = tuple(word for word in given if len(word) > 1)
    return spelt_out == name.given or tuple(given) in given_forms(name.given)


def is_mistyped(typed: Sequence[str], name: NameWords) -> bool:
    """Whether the words would be a given name and a surname of this name, but for one slip."""
    own = name.given + name.surname + name.suffix
    wrong = [word for word in typed if word not in own]
    if len(wrong) > 1:
        wrong = [word for word in wrong if not is_initial(word)]
    # In Wei Wei for Wei Wen, the wrong word is one that the name has.
    wrong = wrong or [word for word in typed if typed.count(word) > own.count(word)][:1]
    if len(wrong) != 1 or len(own) > LONGEST_NAME:
        return False
    for meant in own:
        # Another initial is another person.
        is_a_word = len(meant) > 1 and (len(wrong[0]) > 1 or meant in name.surname)
        if is_a_word and _is_one_slip(wrong[0], meant):
            mended = list(typed)
            mended[mended.index(wrong[0])] = meant
            is_new = mended.count(meant) <= own.count(meant)
            if is_new and not set(mended).isdisjoint(name.surname) and is_exact(mended, name):
                return True
    return False


def _is_one_slip(one: str, other: str) -> bool:
    """Whether one letter is replaced, dropped, added or swapped, or the wrong ones are doubled.

    >>> [_is_one_slip(each, "philipp") for each in ("philip", "phillip", "hpilipp", "filipp")]
    [True, True, True, False]
    """
    if OSA.distance(one, other) <= 1:
        return True
    is_as_long = abs(len(one) - len(other)) <= 1
    return is_as_long and _DOUBLED.sub(r"\1", one) == _DOUBLED.sub(r"\1", other)


def traces(word: str) -> set[str]:
    """Bits of text, one of which is in whatever word this one may stand for, set between spaces.

    >>> sorted(traces("koehn"))
    [' k', 'ehn ']
    """
    # A slip that changes the first letter leaves all from the third.
    rest = [word[2:] + " "] if len(word) > 2 else [word[-1] + " ", " " + word[-1]]
    return {" " + word[0], *rest, *(f" {each} " for each in _usual_forms(word))}


def read_as(typed: Sequence[str], surname: tuple[str, ...]) -> NameWords | None:
    """The typed words as a name that begins or ends with this surname. None if they do not."""
    words, length = tuple(typed), len(surname)
    if words[-length:] == surname:
        return NameWords(words[:-length], surname)
    return NameWords(words[length:], surname) if words[:length] == surname else None


def may_be_one_person(one: NameWords, other: NameWords) -> bool:
    """Whether two names differ only by initials, short forms and middle names that one lacks."""
    if one.surname != other.surname or not one.given or not other.given:
        return False
    if one.suffix and other.suffix and one.suffix != other.suffix:
        return False
    few, many = one.given, other.given
    if len(few) > len(many):
        few, many = many, few
    if "".join(few) == "".join(many):
        return True
    # J. Robert may go by Robert.
    if len(few) < len(many) and is_initial(many[0]) and few[0] == many[1] and len(few[0]) > 1:
        many = many[1:]
    if not _may_stand_for(few[0], many[0]) or _CHARACTER.match(few[0]):
        return False
    remaining = iter(many[1:])
    return all(any(_may_stand_for(word, each) for each in remaining) for word in few[1:])


def _may_stand_for(one: str, other: str) -> bool:
    short, long = (one, other) if len(one) <= len(other) else (other, one)
    if long.startswith(short):
        is_short_form = _SHORTEST_SHORT_FORM <= len(short) <= len(long) - _FEWEST_LEFT_OFF
        if short == long or len(short) == 1 or is_short_form:
            return True
    return long in _usual_forms(short)


def dates_conflict(one: str, other: str) -> bool:
    """Whether two life dates are both given, and neither is a part of the other.

    >>> dates_conflict("1815-", "1815-1852"), dates_conflict("1815-", "1950-")
    (False, True)
    """
    first, second = (set(re.findall("[0-9]+", each)) for each in (one, other))
    return not (first <= second or second <= first)


def is_initial(word: str) -> bool:
    return len(word) == 1 and not _CHARACTER.match(word)


def is_usual_given_name(word: str) -> bool:
    return bool(_usual_forms(word))


def _usual_forms(given: str) -> frozenset[str]:
    """The short forms of an English given name, and the names of which it is one."""
    return _forms_by_name().get(given, frozenset())


@cache
def _forms_by_name() -> dict[str, frozenset[str]]:
    table = NickNamer()
    names = {*table.nickname_lookup, *table.canonical_lookup}
    return {name: frozenset(table.nicknames_of(name) | table.canonicals_of(name)) for name in names}
