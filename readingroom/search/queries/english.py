"""What a search knows of English: its little words, and its British and American spellings."""

import re
from functools import lru_cache

from breame.spelling import get_american_spelling, get_british_spelling

from readingroom.index.words import terms, words

_LITTLE_WORDS = frozenset(
    {"a", "an", "the", "and", "or", "as", "at", "by", "for", "from", "in", "into", "of", "on"}
    | {"to", "with", "about", "via", "is", "are", "its", "their"}
)
# For technical words, such as `lemmatise` and `haemodynamic`, which the dictionary lacks.
_PARTS = {"haem": "hem", "aemi": "emi", "palaeo": "paleo", "sulph": "sulf", "oesoph": "esoph"}
_PARTS |= {"colour": "color", "behaviour": "behavior"}
_BRITISH_PART = re.compile("|".join(_PARTS))
_AMERICAN_PARTS = {american: british for british, american in _PARTS.items()}
_AMERICAN_PART = re.compile(r"hem(?=at|o)|(?<=.[^a])emi(?=as?$)|paleo|sulf|^esoph|color|behavior")
_ISE_OR_IZE = re.compile(r"(?<=...[iy])[sz](?=(?:e[drs]?|ers|ing|abl[ey]|ations?|ational)$)")


def is_little(word: str) -> bool:
    """Whether this is a word such as `of`. In capitals, as in `OR gate`, it is not."""
    return word.lower() in _LITTLE_WORDS and (len(word) == 1 or not word.isupper())


@lru_cache(maxsize=4096)
def other_spellings(text: str) -> tuple[str, ...]:
    """The text in British and in American spelling, where that gives it other stems.

    >>> other_spellings("Colour tokenizer"), other_spellings("four sizes of modelling")
    (('colour tokeniser', 'color tokenizer'), ())
    """
    typed = words(text)
    ways = {" ".join(map(spell, typed)): None for spell in (_british, _american)}
    ways.pop(" ".join(typed), None)
    return tuple(way for way in ways if terms(way) != terms(text))


def _british(word: str) -> str:
    word = _ISE_OR_IZE.sub("s", get_british_spelling(word))
    return _AMERICAN_PART.sub(lambda part: _AMERICAN_PARTS[part[0]], word)


def _american(word: str) -> str:
    word = _ISE_OR_IZE.sub("z", get_american_spelling(word))
    return _BRITISH_PART.sub(lambda part: _PARTS[part[0]], word)
