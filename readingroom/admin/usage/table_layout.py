"""Finding the columns of a table of downloads: by their headings, or else by what they hold."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from readingroom.admin.usage.written_counts import is_count
from readingroom.admin.usage.written_dates import date_readings
from readingroom.errors import InputError

TOTAL = re.compile(r"(?i)(\w+ )?(sub|grand ?)?(totals?|sum|summe|gesamt)\b.{0,30}")
# Each kind of column has patterns for its heading in lower case, the likeliest first.
_WORK = (
    r"(work|item|article|record)? ?(id|identifier)",
    r"(\w+ )?(url|uri|link|address|path)",
    r"works?|items?|article|record",
)
_MONTH = (r"(year ?)?month( year)?|yyyy mm", r"(download )?(date|day|period)")
_COUNT = (
    r"(total |imported |full ?text |(number|no) of )?downloads?( count)?",
    r"counts?|hits|requests",
    r"total|number|n|value",
)
# These hold dates or numbers that must never be taken for the month or the downloads.
_OTHER = re.compile(r"publi|posted|creat|issued|view|title")
_DATE_LIKE = re.compile(r"(?!\d{4}$|column|unnamed)(\d.*|[^\W\d]+\W*\d[\d\W]*)|#+", re.IGNORECASE)


class TableLayout(NamedTuple):
    """The columns, counted from 0. Without `month`, each count's heading is its date."""

    headings: Sequence[str]  # empty if there is no header
    work: int
    counts: list[int]
    month: int | None = None
    year: int | None = None
    is_guessed: bool = False

    def in_words(self) -> str:
        def named(column: int) -> str:
            heading = self.headings[column] if self.headings else ""
            return repr(heading) if heading else f"column {column + 1}"

        if self.month is None:
            text = f"Works are in {named(self.work)}, and dates in the header."
        else:
            text = (
                f"Works are in {named(self.work)}, months in {named(self.month)} "
                f"and downloads in {named(self.counts[0])}."
            )
        used = {self.work, self.month, self.year, *self.counts}
        others = [repr(each) for n, each in enumerate(self.headings) if each and n not in used]
        return f"{text} Not read: {', '.join(others)}." if others else text


def layout_by_headings(row: Sequence[str]) -> TableLayout | None:
    """The layout, if this row is a header in words that are known."""
    names = list(map(_plain, row))
    if (work := _column(names, _WORK)) is None:
        return None
    month, count = _column(names, _MONTH), _column(names, _COUNT)
    dates = [n for n, each in enumerate(row) if date_readings(each)]
    if dates and not any(is_count(each) and len(each) < 4 for each in row):
        return _with_date_columns(row, work, dates)
    if month is None or count is None:
        return None
    return TableLayout(row, work, [count], month, _column(names, ["year"]))


def layout_by_content(above: Sequence[str], row: Sequence[str]) -> TableLayout | None:
    """The layout, if this row is the first with a count. The row above it may be a header."""
    dates_above = [n for n, each in enumerate(above) if date_readings(each, bare_numbers=False)]
    if dates_above and all(n < len(row) and is_count(row[n] or "0") for n in dates_above):
        texts = [n for n, each in enumerate(row[: len(above)]) if each and n not in dates_above]
        work = _work_among(row, texts)
        if work is None or not any(row[n] for n in dates_above):
            return None
        return _with_date_columns(above, work, dates_above)._replace(is_guessed=True)
    filled = [n for n, each in enumerate(row) if each]
    is_header = not dates_above and all(n < len(above) and above[n] for n in filled[1:])
    headings = above if is_header and not any(map(is_count, above)) else ()
    usable = [n for n in filled if not (headings and _OTHER.search(headings[n].lower()))]
    dates = [n for n in usable if date_readings(row[n], bare_numbers=False)]
    if not dates and len(usable) == 3:
        dates = [n for n in usable[1:2] if date_readings(row[n])]
    rest = [n for n in usable if n not in dates]
    named = _column([_plain(each) for each in headings], _WORK)
    work = named if named in rest else _work_among(row, rest)
    counts = [n for n in rest if n != work and is_count(row[n])]
    if len(dates) != 1 or len(counts) != 1 or work is None:
        return None
    return TableLayout(headings, work, counts, dates[0], is_guessed=True)


def _with_date_columns(headings: Sequence[str], work: int, dates: list[int]) -> TableLayout:
    """A heading that resembles a date counts as one, so that it is refused and not passed over."""
    alike = (
        n for n, each in enumerate(headings) if _DATE_LIKE.fullmatch(each) and not TOTAL.match(each)
    )
    columns = sorted({*dates, *alike})
    texts = [headings[n] for n in columns]
    if len(set(texts)) < len(texts):
        twice = next(each for each in texts if texts.count(each) > 1)
        raise InputError(f"two columns are headed {twice!r}. Give each its whole date.")
    return TableLayout(headings, work, columns)


def _work_among(row: Sequence[str], columns: list[int]) -> int | None:
    """The column that looks most like an address or an id, or the first of equals."""
    return min(
        (n for n in columns if not date_readings(row[n], bare_numbers=False)),
        key=lambda n: ("://" not in row[n], is_count(row[n]), " " in row[n]),
        default=None,
    )


def _column(names: list[str], patterns: Iterable[str]) -> int | None:
    matching = (n for p in patterns for n, name in enumerate(names) if re.fullmatch(p, name))
    return next(matching, None)


def _plain(heading: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", heading.lower()))
