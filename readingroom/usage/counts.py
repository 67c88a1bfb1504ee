"""What is counted, and the months and countries that it is counted by."""

from collections.abc import Iterable
from operator import add, sub
from typing import NamedTuple

# Rows under this id hold the sums over all works, hidden ones included.
ALL_WORKS = ""
UNKNOWN_COUNTRY = ""


class Counts(NamedTuple):
    views: int = 0
    downloads: int = 0
    unique_visits: int = 0  # sessions in which the work was viewed or downloaded
    unique_downloads: int = 0  # sessions in which any of its files was downloaded
    robot_views: int = 0
    robot_downloads: int = 0
    imported_downloads: int = 0

    @property
    def has_own_counts(self) -> bool:
        """Whether anything was counted on this site, and not only imported."""
        return any(self._replace(imported_downloads=0))

    def plus(self, other: "Counts") -> "Counts":
        return Counts._make(map(add, self, other))

    def minus(self, other: "Counts") -> "Counts":
        return Counts._make(map(sub, self, other))


NO_COUNTS = Counts()


def sum_of(counts: Iterable[Counts]) -> Counts:
    return Counts(*map(sum, zip(*counts, strict=True)))


class CountKey(NamedTuple):
    work: str
    month: str  # as YYYY-MM, in UTC
    country: str  # two capitals


class Period(NamedTuple):
    """The months from the first to the last, both included."""

    first: str = "0000-01"
    last: str = "9999-12"


ALL_TIME = Period()


class Totals(NamedTuple):
    """The figures that a page shows for a work, an author or a collection."""

    views: int = 0
    downloads: int = 0
    imported_downloads: int = 0
