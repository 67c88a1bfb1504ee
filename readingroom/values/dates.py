"""Dates in the spellings that catalogues hold."""

import re
from calendar import monthrange
from contextlib import suppress
from datetime import MAXYEAR, UTC, date, datetime, time
from functools import lru_cache
from typing import NamedTuple

from dateutil import parser

from readingroom.translation.language import ENGLISH, SiteLanguage

_YEAR = r"[1-9]\d{3}"
_YEAR_FIRST = re.compile(
    rf"({_YEAR})(?:([-/.])(\d\d?)(?:\2(\d\d?))?)?(?:[T ]\d\d?:\d\d.*|Z|[+-]\d\d:\d\d)?", re.ASCII
)
_SEASON = re.compile(rf"(?:spring|summer|fall|autumn|winter),? ({_YEAR})", re.I | re.ASCII)
_TIME = re.compile(
    r"(?:(?:T|,? (?:at )?)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:[A-Z]{1,3}T|UTC)?"
    r"(?:[+-](?:0\d|1[0-4])(?::?[0-5]\d)?)?|[+-](?:0\d|1[0-4]):[0-5]\d)?Z?\.?$",
    re.I | re.ASCII,
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ", re.I)
_SECONDS_A_DAY = 86_400


class Date(NamedTuple):
    """A date as exact as it is known. An unknown month or day is 0."""

    year: int
    month: int = 0
    day: int = 0

    def iso(self) -> str:
        return "-".join(f"{part:02}" for part in self if part)

    def spelt(self, language: SiteLanguage = ENGLISH) -> str:
        return language.date(*self)

    def spelt_as_end(self) -> str:
        """The words that follow "until", since an embargo lasts through a bare month or year.

        >>> Date(2040).spelt_as_end(), Date(2040, 5).spelt_as_end(), Date(2040, 5, 1).spelt_as_end()
        ('the end of 2040', 'the end of May 2040', '1 May 2040')
        """
        return self.spelt() if self.day else f"the end of {self.spelt()}"

    def earliest(self) -> float:
        return _midnight(date(self.year, self.month or 1, self.day or 1))

    def latest(self) -> float:
        """The moment at which this day begins, or at which this bare month or year is over."""
        if self.day:
            return self.earliest()
        month = self.month or 12
        return _midnight(date(self.year, month, monthrange(self.year, month)[1])) + _SECONDS_A_DAY


def _midnight(day: date) -> float:
    # Local time: an embargo ends on the institution's day, not Greenwich's.
    return datetime.combine(day, time()).timestamp()


@lru_cache(maxsize=4096)
def parse_date(text: str) -> Date | None:
    """The date in any common spelling, as far as it is sure. None if the text is no date.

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
    """The part of the date that every reading agrees on: 01/02/2017 is some day in 2017."""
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


def whole_date(text: str) -> Date | None:
    """The date, if the text is one date and nothing more, so that no range ends an embargo early.

    >>> [whole_date(each) for each in ("5 May 2024", "2024-05-01 - 2059", "1-5 May 2024")]
    [Date(year=2024, month=5, day=5), None, None]
    """
    text = " ".join(text.split())
    known = parse_date(text)
    if not known or any(int(year) > known.year for year in re.findall(r"(?<!\d)\d{4}(?!\d)", text)):
        return None
    day = _TIME.sub("", _WEEKDAY.sub("", text), count=1)
    if _SEASON.fullmatch(day):
        # Winter 2025 may last until March 2026.
        return Date(known.year + 1, 3) if day[0] in "Ww" and known.year < MAXYEAR else known
    if re.fullmatch(r"\d{8}|\d\d?([-/.]) ?\d\d?\1 ?\d{4}", day):
        return known
    # Each word and number must be a part of the date that was read. 2024-05/06 is two months.
    parts = re.split(r"(?i)(?<=\d)(?:st|nd|rd|th)? of |[.,]? |[-/.,]", day)
    is_plain = all(re.fullmatch(r"(?i)[0-9]{1,4}(?:st|nd|rd|th)?|[a-z]+", each) for each in parts)
    is_plain = is_plain and not ("/" in day and ("-" in day or " " in day))
    return known if is_plain and len(parts) == sum(map(bool, known)) else None


def end_of(text: str) -> float | None:
    """When an embargo of this date ends."""
    known = whole_date(text)
    return known and (instant(text) or known.latest())


def end_in_words(text: str) -> str | None:
    """Words such as "the end of 2040" for an embargo's date. None if it gives a day, or is no date."""
    known = whole_date(text)
    return known.spelt_as_end() if known and not known.day else None


def utc(moment: float) -> str:
    return datetime.fromtimestamp(moment, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
