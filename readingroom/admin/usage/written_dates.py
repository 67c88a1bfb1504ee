"""The dates in a table of downloads, however a spreadsheet has spelt them."""

import calendar
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from dateutil.parser import parserinfo

from readingroom.errors import InputError

DATE_ORDERS = {"mdy": "month/day/year", "dmy": "day/month/year", "ymd": "year/month/day"}
_TIME = re.compile(r"(?i)[T ,]+\d{1,2}:\d\d.*|(?<=\d)(st|nd|rd|th)\b")
_NUMBERS = re.compile(r"([0-9]{1,4})(?:[-/. 年]+([0-9]{1,4}))(?:[-/. 月]+([0-9]{1,4}))?[.月日]?")
_SPREADSHEET_DAY = re.compile(r"([345][0-9]{4})(?:[.,]0+)?")
_FIRST_YEAR = 1990
_ENGLISH = parserinfo()
DateSpan = tuple[date, date]


class TableMonths(NamedTuple):
    months: list[str]  # one for each of the table's dates, as YYYY-MM
    partial: set[str]  # those of which the table covers only some days
    guess: str | None  # a sentence, if the order of day and month had to be guessed


def without_time(text: str) -> str:
    return _TIME.sub("", unicodedata.normalize("NFKC", text)).strip()


def date_readings(text: str, bare_numbers: bool = True) -> dict[str, date]:
    """The day that the text is in each of DATE_ORDERS that it fits. A month is its first day.

    >>> date_readings("13/2/2023")
    {'dmy': datetime.date(2023, 2, 13)}
    """
    text = without_time(text)
    if bare_numbers and (days := _SPREADSHEET_DAY.fullmatch(text)):
        return dict.fromkeys(DATE_ORDERS, date(1899, 12, 30) + timedelta(int(days[1])))
    if bare_numbers and (packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)?", text)):
        text = "-".join(filter(None, packed.groups()))
    readings = {}
    for order in DATE_ORDERS:
        with suppress(ValueError):
            year, month, day = _parts(text, order)
            # Two digits stand for a year from 1990 to 2089.
            number = _FIRST_YEAR + (int(year) - _FIRST_YEAR) % 100 if len(year) == 2 else int(year)
            if number >= _FIRST_YEAR:
                readings[order] = date(number, int(month), int(day))
    return readings


def _parts(text: str, order: str) -> tuple[str, str, str]:
    """The year, month and day. Raises ValueError if the text is no date."""
    if found := _NUMBERS.fullmatch(text):
        first, second, third = found.groups()
        if len(first) == 4:
            return first, second, third or "1"
        if not third:
            return second if len(second) == 4 else "", first, "1"
        parts = dict(zip(order, found.groups(), strict=True))
        return parts["y"] if len(parts["d"]) <= 2 else "", parts["m"], parts["d"]
    words = re.findall(r"[^\W\d]+|\d+", text)
    [name] = (each for each in words if not each.isdigit() and _ENGLISH.weekday(each) is None)
    month, numbers = str(_ENGLISH.month(name)), [each for each in words if each.isdigit()]
    if len(numbers) == 1:
        # "Jan-23" is how Excel shows a month, and "23-Jan" how it shows a day with no year.
        return numbers[0] if words[0] == name or len(numbers[0]) == 4 else "", month, "1"
    day, year = reversed(numbers) if numbers and len(numbers[0]) == 4 else numbers
    return year, month, day


def span_in(banner: str) -> DateSpan | None:
    """The first and last day that a line such as Digital Commons' banner names."""
    if found := re.search(r"(\d{4}-\d\d-\d\d) (?:through|to) (\d{4}-\d\d-\d\d)", banner):
        with suppress(ValueError):
            return date.fromisoformat(found[1]), date.fromisoformat(found[2])
    return None


def table_months(
    lines: dict[str, int], order: str | None, span: DateSpan | None, are_columns: bool
) -> TableMonths:
    """The months of a table's dates, which are given each with its first line."""
    readings = _readings_that_fit(lines, [order] if order else list(DATE_ORDERS))
    if span:
        ends = [_month(each) for each in span]
        same = {o: d for o, d in readings.items() if [_month(min(d)), _month(max(d))] == ends}
        readings = same or readings
    guess = None
    if len({tuple(map(_month, days)) for days in readings.values()}) > 1:
        order, reason = _likeliest(readings, lines)
        guess = (
            f"The dates were read as {DATE_ORDERS[order]}, since that makes them {reason}. "
            "If that is wrong, give --date-order."
        )
    days = readings[order] if order else next(iter(readings.values()))
    return TableMonths(list(map(_month, days)), _partial(days if are_columns else [], span), guess)


def _readings_that_fit(lines: dict[str, int], orders: Iterable[str]) -> dict[str, list[date]]:
    fitting: dict[str, list[date]] = {order: [] for order in orders}
    tomorrow = datetime.now(UTC).date() + timedelta(1)
    for text, line in lines.items():
        readings = date_readings(text)
        if not fitting.keys() & readings.keys():
            forms = " or ".join(DATE_ORDERS[each] for each in fitting)
            fault = f"{text!r} does not fit the order {forms}"
            raise InputError(f"line {line}: {fault}. Write months as 2023-01.")
        past = {o: day for o, day in readings.items() if day.replace(day=1) <= tomorrow}
        if not (fitting := {order: days for order, days in fitting.items() if order in past}):
            raise InputError(f"line {line}: {text!r} is in the future.")
        for order, days in fitting.items():
            days.append(past[order])
    return fitting


def _likeliest(readings: dict[str, list[date]], lines: dict[str, int]) -> tuple[str, str]:
    signs: dict[str, Callable[[list[date]], bool]] = {
        "the first days of months": lambda days: all(each.day == 1 for each in days),
        "days in a row": lambda days: (
            len(days) > 1 and all((b - a).days == 1 for a, b in pairwise(sorted(days)))
        ),
    }
    for reason, fits in signs.items():
        fitting = {tuple(days): order for order, days in reversed(readings.items()) if fits(days)}
        if len(fitting) == 1:
            return fitting.popitem()[1], reason
    each_dates_readings = zip(lines, zip(*readings.values(), strict=True), strict=True)
    text = next(text for text, days in each_dates_readings if len(set(map(_month, days))) > 1)
    raise InputError(
        f"line {lines[text]}: {text!r} may be {' or '.join(DATE_ORDERS[o] for o in readings)}. "
        f"Give --date-order {' or '.join(readings)}."
    )


def _partial(columns: Sequence[date], span: DateSpan | None) -> set[str]:
    by_month = defaultdict[date, set[date]](set)
    for day in columns:
        by_month[day.replace(day=1)].add(day)
    partial = []
    if any(len(days) > 1 for days in by_month.values()):
        partial += [month for month, days in by_month.items() if len(days) < _length(month)]
    if span and span[0].day > 1:
        partial.append(span[0])
    if span and span[1].day < _length(span[1]):
        partial.append(span[1])
    return set(map(_month, partial))


def _length(month: date) -> int:
    return calendar.monthrange(month.year, month.month)[1]


def _month(day: date) -> str:
    return f"{day:%Y-%m}"
