"""Counts month by month, as pages show them."""

import time
from collections.abc import Mapping
from itertools import groupby

from readingroom.usage.counts import NO_COUNTS, Counts, sum_of
from readingroom.values.dates import Date

# A month that is further back is a slip in an import. It is shown, but the gap is not filled.
_MOST_MONTHS = 50 * 12


def every_month(counted: Mapping[str, Counts]) -> dict[Date, Counts]:
    """The counts of each month from the first that has any until now, those with none included."""
    known = {Date(*map(int, month.split("-"))): counts for month, counts in counted.items()}
    today = time.gmtime(time.time())
    now = today.tm_year * 12 + today.tm_mon - 1
    numbers = (each.year * 12 + each.month - 1 for each in known)
    first = min((n for n in numbers if n > now - _MOST_MONTHS), default=now)
    empty = {Date(n // 12, n % 12 + 1): NO_COUNTS for n in range(first, now + 1)}
    return dict(sorted((empty | known).items()))


def every_year(months: Mapping[Date, Counts]) -> dict[Date, Counts]:
    """The sums for each year, of months that are in order."""
    years = groupby(months, lambda month: month.year)
    return {Date(year): sum_of(months[each] for each in its) for year, its in years}
