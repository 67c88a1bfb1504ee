"""Reading a harvester's parameters. What cannot be applied is named in an exception."""

import re
import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from readingroom.usage.counter import exceptions as codes
from readingroom.usage.counter.exceptions import CounterRefusal, JsonObject, exception
from readingroom.usage.counter.terms import (
    METRIC_PAIRS,
    METRICS,
    PLATFORM_REPORT,
    THE_WORLD,
    CounterReport,
)
from readingroom.usage.counts import Period
from readingroom.usage.hits import day_of

# The reports are public and there is one platform, so these are accepted and never read.
UNUSED_PARAMETERS = ("requestor_id", "api_key", "platform")
_ALWAYS_KNOWN = ("customer_id", "begin_date", "end_date", *UNUSED_PARAMETERS)
Choices = dict[str, list[str]]


@dataclass(frozen=True)
class ReportRequest:
    report: CounterReport
    period: Period  # cut to the available months, if it has any of them
    is_available: bool
    filters: Choices
    attributes: Choices
    item_id: str
    after: str  # the id of the last work on the page before
    exceptions: list[JsonObject]

    def allows(self, name: str, value: str) -> bool:
        return value in self.filters.get(name, [value])

    def shows(self, attribute: str) -> bool:
        return attribute in self.attributes.get("Attributes_To_Show", ())

    @property
    def metrics(self) -> list[str]:
        """The metrics to report. There are none for text mining, which is not told apart."""
        is_wanted = self.is_available and self.allows("Access_Method", "Regular")
        return [name for name in METRICS if is_wanted and self.allows("Metric_Type", name)]


def check_customer(given: Mapping[str, str]) -> None:
    """Raises CounterRefusal if the request names any customer but The World."""
    if given.get("customer_id", "").strip("0 "):
        detail = f"Usage is reported only for The World, whose customer_id is {THE_WORLD}."
        raise CounterRefusal(codes.UNKNOWN_CUSTOMER, detail)


def read_request(
    report: CounterReport, given: Mapping[str, str], available: Period
) -> ReportRequest:
    """`available` ends with the last month that is over. The current one may be asked for too."""
    check_customer(given)
    available = available._replace(last=day_of(time.time())[:7])
    asked = _asked_period(given, available)
    shared = Period(max(asked.first, available.first), min(asked.last, available.last))
    is_available = shared.first <= shared.last
    found: list[JsonObject] = []
    if asked.last > available.last:
        found.append(exception(codes.NOT_READY, f"There is no usage after {available.last}."))
    if asked.last >= available.last:
        detail = f"{available.last} is not over, in UTC, so its figures will change."
        found.append(exception(codes.PARTIAL, detail))
    if asked.first < available.first:
        detail = f"Usage is available from {available.first} to {available.last}."
        found.append(exception(codes.NO_LONGER, detail))
    known = map(str.lower, (*report.filters, *report.attributes, *report.other_parameters))
    if unknown := sorted(given.keys() - {*known, *_ALWAYS_KNOWN}):
        found.append(exception(codes.UNKNOWN_PARAMETER, ", ".join(unknown)))
    filters = _choices(report.filters, given, codes.INVALID_FILTER, found)
    attributes = _choices(report.attributes, given, codes.INVALID_ATTRIBUTE, found)
    if attributes.get("Include_Parent_Details") == ["True"]:
        found.append(exception(codes.NOTE, "Each work is reported as an item with no parent."))
    if report is PLATFORM_REPORT and (metrics := filters.get("Metric_Type")):  # noqa: SIM102
        # The schema forbids a row of the Platform Report with one metric.
        if added := _missing_from_pairs(metrics):
            metrics += added
            detail = f"Total and unique metrics come in pairs. Added: {', '.join(added)}."
            found.append(exception(codes.NOTE, detail))
    item_id, after = (
        given.get(name, "") if name in report.other_parameters else ""
        for name in ("item_id", "after")
    )
    period = shared if is_available else asked
    return ReportRequest(
        report, period, is_available, filters, attributes, item_id.strip(), after, found
    )


def _asked_period(given: Mapping[str, str], available: Period) -> Period:
    names = ("begin_date", "end_date")
    if missing := [name for name in names if not given.get(name)]:
        raise CounterRefusal(codes.INSUFFICIENT, f"The request needs {' and '.join(missing)}.")
    asked = Period(*(_month(name, given[name].strip()) for name in names))
    if asked.last < asked.first:
        raise CounterRefusal(codes.INVALID_DATES, "end_date is before begin_date.")
    if asked.first > available.last:
        raise CounterRefusal(codes.INVALID_DATES, "begin_date is in a month that has not begun.")
    return asked


def _month(name: str, text: str) -> str:
    if found := re.fullmatch(r"(\d{4}-\d\d)(-\d\d)?", text, re.ASCII):
        with suppress(ValueError):
            date.fromisoformat(found[1] + (found[2] or "-01"))
            return found[1]
    raise CounterRefusal(codes.INVALID_DATES, f"{name} must be a date, as YYYY-MM or YYYY-MM-DD.")


def _choices(
    supported: Mapping[str, tuple[str, ...]],
    given: Mapping[str, str],
    code: int,
    exceptions: list[JsonObject],
) -> Choices:
    """The supported values that each parameter gives, in any case. Others go to `exceptions`."""
    chosen: Choices = {}
    for name, values in supported.items():
        spellings = {value.lower(): value for value in values}
        texts = filter(None, map(str.strip, given.get(name.lower(), "").split("|")))
        asked = {text.lower(): text for text in texts}
        if taken := [spellings[key] for key in asked if key in spellings]:
            chosen[name] = taken
        if ignored := "|".join(text for key, text in asked.items() if key not in spellings):
            is_components = name == "Include_Component_Details" and "true" in asked
            detail = f"Ignored: {name.lower()}={ignored}"
            exceptions.append(exception(codes.NO_COMPONENTS if is_components else code, detail))
    return chosen


def _missing_from_pairs(metrics: list[str]) -> list[str]:
    begun = (pair for pair in METRIC_PAIRS if set(pair) & set(metrics))
    return [name for pair in begun for name in pair if name not in metrics]
