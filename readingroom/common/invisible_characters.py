"""Naming the characters that cannot be seen in a typed file, such as a pasted no-break space."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from typing import NamedTuple

_SPACES = "\u00a0\u1680\u2000-\u200a\u202f\u205f\u2800\u3000\u3164"
_MARKS = "\u0085\u00ad\u034f\u061c\u180e\u200b-\u200f\u2028-\u202e\u2060-\u2064\u2066-\u2069\ufeff"
_INVISIBLE = re.compile(f"[{_SPACES}{_MARKS}]")
# Typography puts such spaces between words and around French punctuation, and other scripts need the marks.
_IN_PROSE = re.compile(
    rf"(?<=[\w.«])[{_SPACES}](?=[\w:;!?»])"
    rf"|(?<=[^\W\x00-\x7f])[{_MARKS}]|[{_MARKS}](?=[^\W\x00-\x7f])"
    r"|(?<=[^\x00-\x7f])\u200d"  # It joins emoji too.
)
_MOST_NAMED = 5


class Invisible(NamedTuple):
    character: str
    line: int
    column: int
    is_stray: bool  # it is neither in a comment nor where prose would have one


def invisibles_in(lines: Iterable[str], first: int = 1) -> Iterator[Invisible]:
    """The invisible characters in these lines, of which the first has the number `first`."""
    for number, line in enumerate(lines, first):
        is_comment = line.lstrip(" \t").startswith("#")
        for found in _INVISIBLE.finditer(line):
            is_stray = not is_comment and not _IN_PROSE.match(line, found.start())
            yield Invisible(found[0], number, found.start() + 1, is_stray)


def in_words(invisibles: Iterable[Invisible]) -> str:
    """Sentences that name the first of each line, or "". They quote nothing, since a line may be secret."""
    by_line: dict[int, Invisible] = {}
    for each in sorted(invisibles, key=lambda each: not each.is_stray):
        by_line.setdefault(each.line, each)
    places = [
        f"line {line}, column {column}, has the {unicodedata.name(character, 'control character').lower()} "
        f"(U+{ord(character):04X})"
        for character, line, column, _ in list(by_line.values())[:_MOST_NAMED]
    ]
    if not places:
        return ""
    if more := len(by_line) - len(places):
        places.append(f"later lines with one: {more:,}")
    return (
        f"Some characters cannot be seen: {'; '.join(places)}. "
        "Delete each, or type a plain space in its place."
    )


def with_invisibles(message: object, invisibles: Iterable[Invisible]) -> str:
    """An error's message, followed by the invisible characters that may have caused it."""
    named = in_words(invisibles)
    return f"{str(message).rstrip('. ')}. {named}" if named else str(message)
