"""`readingroom usage crawlers`: a summary in words, and the works never fetched as CSV."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from http.client import responses
from typing import TextIO

from readingroom.admin.usage.crawls import WorkCrawls, error_tallies, first_month, last_fetches
from readingroom.admin.usage.report import month_title
from readingroom.common.spreadsheet import row_writer
from readingroom.errors import InputError
from readingroom.urls import Urls
from readingroom.usage.database import UsageDatabase
from readingroom.usage.hits import PAGE, PDF
from readingroom.usage.robots import CRAWLERS

_SCHOLAR = "Googlebot"
_EXAMPLES = 3
_KIND_NAMES = {PAGE: "page", PDF: "PDF"}


def crawler_chosen(name: str) -> str:
    """The crawler with this name, in any letter case."""
    for crawler in CRAWLERS:
        if crawler.casefold() == name.casefold():
            return crawler
    raise InputError(f"There is no crawler {name!r}. The crawlers are {', '.join(CRAWLERS)}.")


def write_never_fetched(works: Iterable[WorkCrawls], crawler: str, urls: Urls, out: TextIO) -> None:
    """Writes a row for each work whose page or PDF this crawler has never fetched."""
    write_row = row_writer(out)
    write_row(["id", "title", "url", "never_fetched"])
    for each in works:
        if missed := [_KIND_NAMES[k] for k in each.kinds if (crawler, k) not in each.last_days]:
            id = each.work.id
            write_row([id, each.work.title, urls.work(id), " and ".join(missed)])


class CrawlerSummary:
    """How much of the site each crawler has fetched. Its text begins with Google Scholar's."""

    def __init__(self, works: Iterable[WorkCrawls], database: UsageDatabase, urls: Urls) -> None:
        self._offered = Counter[str]()  # by kind
        # These three are by crawler and kind.
        self._fetched = Counter[tuple[str, str]]()
        self._last_days = defaultdict[tuple[str, str], str](str)
        self._examples = defaultdict[tuple[str, str], list[str]](list)
        for each in works:
            self._offered.update(kinds := each.kinds)
            for key in ((crawler, kind) for crawler in CRAWLERS for kind in kinds):
                if day := each.last_days.get(key):
                    self._fetched[key] += 1
                    self._last_days[key] = max(self._last_days[key], day)
                elif len(self._examples[key]) < _EXAMPLES:
                    self._examples[key].append(urls.work(each.work.id))
        with database.reading() as connection:
            self._since = first_month(connection)
            self._last_fetches, self._errors = last_fetches(connection), error_tallies(connection)
        self._came = [each for each in CRAWLERS if each in self._last_fetches | self._errors]

    def __str__(self) -> str:
        parts = [self._opening(), self._table(), *map(self._details, self._came), self._closing()]
        return "\n\n".join(filter(None, map("\n".join, parts)))

    def _opening(self) -> Iterator[str]:
        name = f"{_SCHOLAR}, which crawls for Google Scholar,"
        if day := self._last_fetches.get(_SCHOLAR):
            pages, pdfs = (self._share(_SCHOLAR, kind) for kind in (PAGE, PDF))
            yield f"{name} last fetched a work on {day}."
            yield f"Pages that it has fetched: {pages}. PDFs: {pdfs}."
        elif _SCHOLAR in self._errors:
            yield f"{name} has come, but has never fetched a work's page or file."
        else:
            yield f"{name} has never come to a work's page or file."
        errors = self._errors.get(_SCHOLAR, [])
        if failures := [each for each in errors if each.status == 429 or each.status >= 500]:
            requests = sum(each.requests for each in failures)
            day = max(each.last_day for each in failures)
            yield f"Its requests that the site turned away or failed: {requests:,}, last on {day}."
        if self._since:
            yield f"Counting has run since {month_title(self._since)}."
        else:
            yield "No request has been counted yet."
        yield f"Public works: {self._offered[PAGE]:,}. With an open PDF: {self._offered[PDF]:,}."

    def _share(self, crawler: str, kind: str) -> str:
        fetched, offered = self._fetched[crawler, kind], self._offered[kind]
        # Rounded down, so that 100% means all.
        percent = f" ({100 * fetched // offered}%)" if offered else ""
        return f"{fetched:,} of {offered:,}{percent}"

    def _table(self) -> list[str]:
        rows = [["Crawler", "Pages", "Last page", "PDFs", "Last PDF", "Errors"]]
        for crawler in self._came:
            cells = [crawler]
            for kind in (PAGE, PDF):
                cells += [self._share(crawler, kind), self._last_days[crawler, kind] or "never"]
            errors = sum(each.requests for each in self._errors.get(crawler, []))
            rows.append([*cells, f"{errors:,}"])
        return _aligned(rows) if self._came else []

    def _details(self, crawler: str) -> Iterator[str]:
        for kind, name in _KIND_NAMES.items():
            if missed := self._offered[kind] - self._fetched[crawler, kind]:
                yield f"Works whose {name} {crawler} has never fetched: {missed:,}, such as"
                yield from (f"  {url}" for url in self._examples[crawler, kind])
        if errors := self._errors.get(crawler):
            yield f"Errors that {crawler} was given:"
            rows = [["Status", "Requests", "Last day", "Last path"]]
            for status, requests, day, path in errors:
                rows.append([f"{status} {responses.get(status, '')}", f"{requests:,}", day, path])
            yield from (f"  {line}" for line in _aligned(rows))

    def _closing(self) -> Iterator[str]:
        if absent := [each for each in CRAWLERS if each not in self._came]:
            yield f"Never seen: {', '.join(absent)}."
        yield "A crawler is known by the name that it gives, which anyone can claim. Days are in UTC."
        yield f"`--never {_SCHOLAR}` lists all the works that it has never fetched."


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
