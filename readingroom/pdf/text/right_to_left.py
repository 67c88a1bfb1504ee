"""Putting a line of Arabic or Hebrew in reading order. A PDF says only where each letter stands."""

import re
import unicodedata
from collections.abc import Sequence

RIGHT_TO_LEFT = re.compile(
    "[\u05d0-\u05f4\u0620-\u065f\u066e-\u06d3\u06fa-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
)
_KINDS = {"L": "L", "R": "R", "AL": "A", "EN": "1", "AN": "1", "CS": ".", "ES": "-", "ET": "%"}
# These match a line's kinds. Beside Arabic letters, a sign or a hyphen is not part of a number.
_LATIN = r"1*+L(?:[^RA]*[L1])?%?"
_INSIDE_HEBREW = re.compile(rf"{_LATIN}|%?1+(?:[.-]1+)*%?")
_INSIDE_ARABIC = re.compile(rf"{_LATIN}|1+(?:\.1+)*")
_INSIDE_LATIN = re.compile("[RA](?:[^L]*[RA])?")
_PRESENTATION_FORM = re.compile("[\ufb1d-\ufdff\ufe70-\ufefc]")
_BRACKETS = {each: pair for pair in ("()", "[]", "{}", "«»") for each in pair}


def _kind(glyph: str) -> str:
    return _KINDS.get(unicodedata.bidirectional(glyph[:1] or " "), " ")


def is_right_to_left(text: str) -> bool:
    """Whether most of the text's letters are read from right to left."""
    kinds = "".join(map(_kind, text))
    return kinds.count("R") + kinds.count("A") > kinds.count("L")


def reading_order(glyphs: Sequence[str], from_right: bool) -> list[int]:
    """The indexes of a line's glyphs, which are given from left to right, in the order they are read.

    A glyph is a letter with its marks, a ligature's letters, or a space. `from_right` is the
    direction of the paragraph.
    """
    kinds, order = "".join(map(_kind, glyphs)), list(range(len(glyphs)))
    inside = _INSIDE_ARABIC if "A" in kinds else _INSIDE_HEBREW
    stretches = (
        [(0, len(kinds))] if from_right else [m.span() for m in _INSIDE_LATIN.finditer(kinds)]
    )
    for start, end in stretches:
        for kept in inside.finditer(kinds, start, end):
            order[kept.start() : kept.end()] = reversed(order[kept.start() : kept.end()])
        order[start:end] = reversed(order[start:end])
    return order


def plain_letters(text: str) -> str:
    """The text with ordinary letters in place of Arabic and Hebrew presentation forms."""
    return _PRESENTATION_FORM.sub(lambda m: unicodedata.normalize("NFKC", m[0]).lstrip(), text)


def with_brackets_facing_in(line: str) -> str:
    """A line in reading order, with each bracket facing its words. Some PDFs mirror them."""
    characters, depth = list(line), 0
    for bracket in re.finditer(r"[][(){}«»]", line):
        n = bracket.start()
        is_first, is_last = not line[n - 1 : n].strip(), not line[n + 1 : n + 2].strip(" .,:;،؛")
        closes = is_last if is_first != is_last else depth > 0
        characters[n], depth = _BRACKETS[line[n]][closes], max(depth + (-1 if closes else 1), 0)
    return "".join(characters)
