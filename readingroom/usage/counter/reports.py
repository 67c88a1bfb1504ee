"""Gathering the counts and the works for each report."""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from urllib.parse import unquote

from readingroom.common.batches import batches
from readingroom.model.public import PublicWork
from readingroom.search.harvest_lists import HarvestLists
from readingroom.search.records_by_id import RecordsById
from readingroom.usage.count_table import summed
from readingroom.usage.counter.exceptions import JsonObject
from readingroom.usage.counter.report_json import ReportingSite, item_json, performance_json
from readingroom.usage.counter.report_request import ReportRequest
from readingroom.usage.counter.terms import DATA_TYPES
from readingroom.usage.counts import NO_COUNTS, Counts, Period
from readingroom.usage.figures import Figures, PublicCounts

# A page of the Item Report ends at whichever of these it reaches first.
WORKS_IN_A_PAGE, MONTHS_IN_A_PAGE = 10_000, 60_000
_WORKS_AT_ONCE = 200


def available_months(figures: Figures) -> Period:
    """From the first month that this site counted, which an import is not, to the last that is over."""
    today = datetime.fromtimestamp(time.time(), UTC)
    last = f"{today.replace(day=1) - timedelta(days=1):%Y-%m}"
    sums = figures.of_site().items()
    counted = (month for (month, _), each in sums if each.has_own_counts)
    return Period(min([last, *counted]), last)


class ItemPage(NamedTuple):
    items: list[JsonObject]
    continues_after: str | None  # the id of its last work, if another page follows


class ReportGatherer:
    """Both reports take their works and data types from one list, so that their sums agree."""

    def __init__(
        self,
        asked: ReportRequest,
        site: ReportingSite,
        counts: PublicCounts,
        lists: HarvestLists,
        records: RecordsById,
    ) -> None:
        self._asked, self._site, self._lists, self._records = asked, site, lists, records
        self._connection, self._owners = counts
        self._kinds = lists.kinds()

    def platform_items(self) -> list[JsonObject]:
        by_type = defaultdict[str, list[str]](list)
        for id in self._wanted(self._owners.public):
            by_type[self._data_type(id)].append(id)
        rows = []
        for data_type, ids in sorted(by_type.items()):
            all_ids = self._owners.with_former_ids(ids)
            sums = summed(self._connection, all_ids, ["month"], self._asked.period)
            months = {month: counts for (month,), counts in sums.items()}
            if (row := performance_json(self._asked, data_type, months))["Performance"]:
                rows.append(row)
        return [{"Platform": self._site.name, "Attribute_Performance": rows}] if rows else []

    def item_page(self) -> ItemPage:
        items: list[JsonObject] = []
        months, last = 0, None
        for work, row in self._used_works():
            if len(items) >= WORKS_IN_A_PAGE or months >= MONTHS_IN_A_PAGE:
                return ItemPage([{"Items": items}], last)
            items.append(item_json(self._asked, self._site, work, row))
            months += max(map(len, row["Performance"].values()))
            last = work.id
        return ItemPage([{"Items": items}] if items else [], None)

    def _used_works(self) -> Iterator[tuple[PublicWork, JsonObject]]:
        """The works that have usage and that the policy still shows, in order of id."""
        asked = self._asked
        ids = self._named(asked.item_id) if asked.item_id else self._owners.public
        for some in batches(self._wanted(id for id in ids if id > asked.after), _WORKS_AT_ONCE):
            rows = {
                id: performance_json(asked, self._data_type(id), months)
                for id, months in self._monthly_counts(some).items()
            }
            works = self._records.works([id for id in rows if rows[id]["Performance"]])
            yield from ((works[id], rows[id]) for id in some if id in works)

    def _monthly_counts(self, ids: list[str]) -> dict[str, dict[str, Counts]]:
        owner_of = {each: id for id in ids for each in self._owners.with_former_ids([id])}
        found = defaultdict[str, dict[str, Counts]](dict)
        sums = summed(self._connection, owner_of, ["work", "month"], self._asked.period)
        for (id, month), counts in sums.items():
            months = found[owner_of[id]]
            months[month] = months.get(month, NO_COUNTS).plus(counts)
        return found

    def _named(self, item_id: str) -> set[str]:
        """The public works that have this id, proprietary id, address or DOI, or took it over."""
        in_address = unquote(item_id.removeprefix(self._site.urls.work("", "")).rstrip("/"))
        ids = {item_id, item_id.removeprefix(self._site.proprietary("")), in_address}
        ids |= {heir for heir, old in self._owners.former_ids.items() if not ids.isdisjoint(old)}
        return {id for id in (*ids, *self._lists.identified(item_id)) if id in self._owners.public}

    def _wanted(self, ids: Iterable[str]) -> list[str]:
        types = {each for each in DATA_TYPES.values() if self._asked.allows("Data_Type", each)}
        return (
            sorted(id for id in ids if self._data_type(id) in types) if self._asked.metrics else []
        )

    def _data_type(self, id: str) -> str:
        return DATA_TYPES[self._kinds.get(id)]
