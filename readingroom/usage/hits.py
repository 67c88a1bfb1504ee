"""A request as it is noted in memory. Its address and user agent are never written anywhere."""

from datetime import date, timedelta
from functools import lru_cache
from typing import NamedTuple

DAY_SECONDS = 86_400
# What a crawler fetched, for `readingroom usage crawlers`.
PAGE, PDF, OTHER_FILE = "page", "pdf", "file"


class UsageHit(NamedTuple):
    """A view of a work's page, or a download of one of its files."""

    time: float
    address: str
    agent: str
    work: str
    file: str  # empty for the page
    kind: str


class CrawlError(NamedTuple):
    """An error that one of the main crawlers was given."""

    time: float
    crawler: str
    status: int
    path: str


def day_of(time: float) -> str:
    """The date in UTC, as YYYY-MM-DD."""
    return _day_numbered(int(time // DAY_SECONDS))


@lru_cache(maxsize=8)
def _day_numbered(number: int) -> str:
    return (date(1970, 1, 1) + timedelta(number)).isoformat()
