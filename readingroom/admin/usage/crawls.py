"""What the main crawlers have fetched of the works that are public now, and the errors that they got."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple
from urllib.parse import quote

from readingroom.common.batches import batches
from readingroom.model.public import PublicWork
from readingroom.search.finder import Finder
from readingroom.services import Services
from readingroom.usage.count_table import IDS_IN_A_QUERY, summed
from readingroom.usage.counts import ALL_WORKS
from readingroom.usage.database import UsageConnection, UsageDatabase, placeholders
from readingroom.usage.hits import PAGE, PDF
from readingroom.usage.robots import CRAWLERS
from readingroom.values import media_types


class WorkCrawls(NamedTuple):
    """A public work, with the last day on which each crawler fetched its page and a PDF."""

    work: PublicWork
    last_days: dict[tuple[str, str], str]  # by crawler and kind

    @property
    def kinds(self) -> tuple[str, ...]:
        """What there is for a crawler to fetch."""
        has_pdf = any(file.media_type == media_types.PDF for file in self.work.downloads)
        return (PAGE, PDF) if has_pdf else (PAGE,)


class ErrorTally(NamedTuple):
    """How often one crawler was given one status."""

    status: int
    requests: int
    last_day: str
    last_path: str


def work_crawls(
    services: Services, database: UsageDatabase, ids: Iterable[str]
) -> Iterator[WorkCrawls]:
    """The public works among these ids, without parts. No transaction is open between them."""
    records = Finder(services).by_id
    for some in batches(ids, IDS_IN_A_QUERY):
        last_days = defaultdict[str, dict[tuple[str, str], str]](dict)
        with database.reading() as connection:
            for crawler, id, kind, day in connection.run(
                "SELECT crawler, work, kind, last_day FROM usage_crawls "
                f"WHERE crawler IN ({placeholders([*CRAWLERS])}) AND work IN ({placeholders(some)})",
                [*CRAWLERS, *some],
            ):
                last_days[id][crawler, kind] = day
        works = records.works(some).values()
        yield from (WorkCrawls(work, last_days[work.id]) for work in works if not work.is_part)


def last_fetches(connection: UsageConnection) -> dict[str, str]:
    """The last day on which each crawler fetched any work's page or file, public now or not."""
    rows = connection.run("SELECT crawler, MAX(last_day) FROM usage_crawls GROUP BY crawler")
    return dict(rows)


def error_tallies(connection: UsageConnection) -> dict[str, list[ErrorTally]]:
    """The errors of each crawler that has had any, in the order of their statuses."""
    tallies = defaultdict[str, list[ErrorTally]](list)
    for crawler, status, requests, day, path in connection.run(
        "SELECT crawler, status, total, day, last_path FROM usage_crawl_errors JOIN ("
        "SELECT crawler, status, CAST(SUM(requests) AS BIGINT) AS total, MAX(day) AS day "
        "FROM usage_crawl_errors GROUP BY crawler, status"
        ") AS sums USING (crawler, status, day) ORDER BY status"
    ):
        # A path is a stranger's text. Its escapes are kept, and whatever else is odd gets one.
        tallies[crawler].append(ErrorTally(status, requests, day, quote(path, "/:!@%")))
    return dict(tallies)


def first_month(connection: UsageConnection) -> str | None:
    """The first month in which this site counted a request. Imported months are passed over."""
    sums = summed(connection, [ALL_WORKS], ["month"])
    months = [month for (month,), each in sums.items() if each.has_own_counts]
    [(first_error,)] = connection.run("SELECT MIN(day) FROM usage_crawl_errors")
    return min([*months, first_error[:7]] if first_error else months, default=None)
