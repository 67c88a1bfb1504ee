"""Dates in the spellings that catalogues hold."""

import re
from calendar import month_name, monthrange
from contextlib import suppress
from datetime import UTC, date, datetime, time
from functools import lru_cache
from typing import NamedTuple

from dateutil import parser

_YEAR = r"[1-9]\d{3}"
_YEAR_FIRST = re.compile(
    rf"({_YEAR})(?:([-/.])(\d\d?)(?:\2(\d\d?))?)?(?:[T ]\d\d?:\d\d.*|Z|[+-]\d\d:\d\d)?", re.ASCII
)
_SEASON = re.compile(rf"(?:spring|summer|fall|autumn|winter),? ({_YEAR})", re.I | re.ASCII)
_SECONDS_A_DAY = 86_400


class Date(NamedTuple):
    """As exact as it is known."""

    year: int
    month: int = 0
    day: int = 0

    def iso(self) -> str:
        return "-".join(f"{part:02}" for part in self if part)

    def spelt(self) -> str:
        return " ".join(str(part) for part in (self.day, month_name[self.month], self.year) if part)

    def earliest(self) -> float:
        return _midnight(date(self.year, self.month or 1, self.day or 1))

    def latest(self) -> float:
        """When the day begins. Of a month or a year, when it is over."""
        if self.day:
            return self.earliest()
        month = self.month or 12
        return _midnight(date(self.year, month, monthrange(self.year, month)[1])) + _SECONDS_A_DAY


def _midnight(day: date) -> float:
    # Local time: an embargo ends on the institution's day, not Greenwich's.
    return datetime.combine(day, time()).timestamp()


@lru_cache(maxsize=4096)
def parse_date(text: str) -> Date | None:
    """
    >>> [parse_date(each).iso() for each in ("2017/11/20", "Nov. 2017", "01/02/2017")]
    ['2017-11-20', '2017-11', '2017']
    """
    text = " ".join(text.split())
    if len(text) > 60:
        return None
    if found := _YEAR_FIRST.fullmatch(text):
        year, month, day = int(found[1]), int(found[3] or 0), int(found[4] or 0)
        with suppress(ValueError):
            date(year, month if found[3] else 1, day if found[4] else 1)
            return Date(year, month, day)
        return None
    if found := _SEASON.fullmatch(text):
        return Date(int(found[1]))
    return _free_form(text)


def _free_form(text: str) -> Date | None:
    """Keeps only what every reading agrees on: 01/02/2017 is some day in 2017."""
    year_first = re.match(r"\d{4}", text)
    dotted = re.match(r"\d\d?\. ?\d\d?\.", text)
    orders = [False] if year_first else [True] if dotted else [False, True]
    try:
        readings = [
            parser.parse(text, default=default, dayfirst=day_first, ignoretz=True)
            for default in (datetime(4, 1, 1, tzinfo=UTC), datetime(8, 3, 3, tzinfo=UTC))
            for day_first in orders
        ]
    except (ValueError, OverflowError, ArithmeticError):
        return None
    years, months, days = map(set, zip(*(each.timetuple()[:3] for each in readings), strict=True))
    year = max(years)
    if len(years) > 1 or year < 1000 or str(year) not in text:
        return None
    if len(months) > 1:
        return Date(year)
    return Date(year, max(months), max(days) if len(days) == 1 else 0)


def instant(text: str) -> float | None:
    """The moment of an ISO date and time, else None."""
    with suppress(ValueError, OverflowError):
        if ":" in text[10:14]:
            return datetime.fromisoformat(text).timestamp()
    return None


def start_of(text: str) -> float | None:
    known = parse_date(text)
    return known and (instant(text) or known.earliest())


def end_of(text: str) -> float | None:
    known = parse_date(text)
    return known and (instant(text) or known.latest())


def utc(moment: float) -> str:
    return datetime.fromtimestamp(moment, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
