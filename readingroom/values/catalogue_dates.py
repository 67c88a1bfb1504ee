"""Dates with doubts, seasons and ranges, in EDTF or in words. No embargo is read this way."""

import re
from functools import lru_cache
from typing import NamedTuple

from readingroom.translation.language import ENGLISH, N_, SiteLanguage
from readingroom.values.dates import Date, parse_date

_EDTF = re.compile(r"[?~%]?(\d{4})[?~%]?(?:-[?~%]?(\d\d|XX)[?~%]?(?:-[?~%]?(\d\d|XX)[?~%]?)?)?")
_SEASON_NAMES = (
    N_("Spring %(year)s"),
    N_("Summer %(year)s"),
    N_("Autumn %(year)s"),
    N_("Winter %(year)s"),
)
_SEASONS = dict(enumerate(_SEASON_NAMES * 3, 21))
_LAST_SUBDIVISION = 41  # EDTF's quarters and semesters follow its seasons
_YEAR = re.compile(r"(?<![\d])(?:1\d|2[01])\d\d(?!\d|'?s\b)")
_NOT_IN_THAT_YEAR = re.compile(r"(?i)\b(?:before|after|pre|post|until|b\.?c\b)|^[\[{]?\.\.|^/|^-")
_ONLY_NUMBERS = re.compile(r"[\d\s./-]+")


class DateReading(NamedTuple):
    date: Date  # as much as is sure, which for a range is its first year
    wording: str  # for the page


@lru_cache(maxsize=4096)
def read_date(text: str, language: SiteLanguage = ENGLISH) -> DateReading | None:
    """The sure part of a date and its wording for the page. None if no year is sure.

    >>> [read_date(each).wording for each in ("2004-06~", "2001-21", "1998/1999", "[1920]")]
    ['about June 2004', 'Spring 2001', '1998–1999', '[1920]']
    """
    text = " ".join(text.split())
    if len(text) > 60 or _NOT_IN_THAT_YEAR.search(text):
        return None
    if reading := _edtf(text, language) or _interval(text, language):
        return reading
    if corrected := re.fullmatch(r"\[?\d{4},? \[?i\.? ?e\.,? (\d{4})\]?\.?", text):
        return DateReading(Date(int(corrected[1])), text)
    years = [int(each) for each in _YEAR.findall(text)]
    if len(set(years)) < 2 and (plain := parse_date(text)):
        # Of 01/02/2017 or Spring 2017 only the year is sure, but the reader may know more.
        return DateReading(plain, plain.spelt(language) if plain.month else text)
    if not years or years[0] != min(years):
        return None
    short_range = re.fullmatch(r"\d\d(\d\d) ?[-/] ?(\d\d)", text)
    is_a_range = len(years) > 1 or (short_range and short_range[2] > short_range[1])
    # 2017-02-30 is a slip, and is better reported than guessed at.
    is_a_slip = _ONLY_NUMBERS.fullmatch(text.rstrip("-. ")) and text.rstrip("-. ") != str(years[0])
    return DateReading(Date(years[0]), text) if is_a_range or not is_a_slip else None


def says_more_than_a_date(text: str) -> bool:
    """Whether the text's normal form would lose a doubt, a season or a range.

    >>> [says_more_than_a_date(each) for each in ("5 May 2020", "1984?", "1998/1999", "never")]
    [False, True, True, False]
    """
    reading = read_date(text)
    return bool(reading and (reading.wording != reading.date.spelt() or not parse_date(text)))


def _edtf(text: str, language: SiteLanguage) -> DateReading | None:
    if not (found := _EDTF.fullmatch(text.upper())):
        return None
    year, month, day = (int(part) if part and part.isdigit() else 0 for part in found.groups())
    if year < 1000:
        return None
    if 21 <= month <= _LAST_SUBDIVISION and not found[3]:
        # 2020-21 is more often an academic year than EDTF's spring.
        season = _SEASONS.get(month) if month != (year + 1) % 100 else None
        date, words = Date(year), language.gettext(season, year=year) if season else text
    elif sure := parse_date(Date(year, month, day if month else 0).iso()):
        date, words = sure, sure.spelt(language)
    else:
        return None
    is_rough, is_doubted = "~" in text or "%" in text, "?" in text or "%" in text
    words = language.gettext("about %(date)s", date=words) if is_rough else words
    wording = language.gettext("%(date)s?", date=words) if is_doubted else words
    return DateReading(Date(year) if is_rough or is_doubted else date, wording)


def _interval(text: str, language: SiteLanguage) -> DateReading | None:
    start, slash, end = text.partition("/")
    if not slash or not (first := _edtf(start, language)):
        return None
    if end in ("", ".."):
        return DateReading(
            Date(first.date.year), language.gettext("from %(date)s", date=first.wording)
        )
    if not (last := _edtf(end, language)) or last.date.year < first.date.year:
        return None
    dash = " – " if " " in first.wording + last.wording else "–"
    return DateReading(Date(first.date.year), first.wording + dash + last.wording)
