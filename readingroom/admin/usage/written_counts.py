"""The counts in a table of downloads, however a spreadsheet has spelt them."""

import re
import unicodedata
from decimal import Decimal
from functools import lru_cache

_COUNT = re.compile(
    r"\+?(?:(?P<plain>\d{1,12})(?:[.,]00?|[.,]0{4,})?"
    r"|(?P<grouped>[1-9]\d{0,2}(?P<mark>[,. '’])(?:\d{2,3}(?P=mark)){0,2}\d{3})"
    r"(?:(?!(?P=mark))[.,]0+)?)"
)
_EXPONENT = re.compile(r"\d(?:[.,]\d{1,15})?e\+?(?:0?\d|1[01])")
# A spreadsheet may have rounded the one, and the other may be a number with three decimals.
_DOUBTFUL = re.compile(r".*\d[eE].*|\d+\.000")
_NO_FIGURE = {"", "na", "n/a", "#n/a", "nan", "null", "none"}
# The accounting format shows 0 as a dash.
_DASHES = {"-", "–", "—"}


@lru_cache(maxsize=10_000)
def read_count(text: str) -> int | None:
    """The whole number in a cell, or None if it has no figure. Raises ValueError for anything else.

    >>> [read_count(each) for each in ("1,234", "1.234,00", "12.0", "-", "")]
    [1234, 1234, 12, 0, None]
    """
    plain = unicodedata.normalize("NFKC", text).lower()
    if plain in _NO_FIGURE:
        return None
    if plain in _DASHES:
        return 0
    if _EXPONENT.fullmatch(plain) and not (number := Decimal(plain.replace(",", "."))) % 1:
        return int(number)
    if not (found := _COUNT.fullmatch(plain)):
        raise ValueError(f"{text[:60]!r} is no count of downloads. It must be a whole number.")
    return int(found["plain"] or found["grouped"].replace(found["mark"], ""))


@lru_cache(maxsize=10_000)
def is_doubtful(text: str) -> bool:
    return bool(_DOUBTFUL.fullmatch(text))


def is_count(text: str) -> bool:
    try:
        return read_count(text) is not None
    except ValueError:
        return False
