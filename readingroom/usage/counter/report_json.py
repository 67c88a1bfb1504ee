"""A report as JSON, from public works and their counts."""

import re
import time
from calendar import monthrange
from collections.abc import Mapping
from typing import NamedTuple

from readingroom.formats.aggregators.terms import publishers, version
from readingroom.model.public import PublicWork
from readingroom.urls import Urls
from readingroom.usage.counter.exceptions import NO_USAGE, JsonObject, exception
from readingroom.usage.counter.report_request import ReportRequest
from readingroom.usage.counter.terms import METRIC_PAIRS, METRICS, RELEASE, THE_WORLD
from readingroom.usage.counts import Counts

MonthlyCounts = Mapping[str, Counts]
_MOST_AUTHORS = 3
_DOI = re.compile(r"10\.[1-9][0-9]{2}[0-9.]*/.+")  # as the schema has it


class ReportingSite(NamedTuple):
    """The site, which COUNTER calls a platform."""

    name: str
    urls: Urls

    def proprietary(self, id: str) -> str:
        """The id with a prefix that stands for this site, in the form that the schema allows.

        >>> ReportingSite("Papers", Urls("https://e-prints.library.example.edu")).proprietary("a")
        'eprints.library.ex:a'
        """
        prefix = re.sub(r"^[^a-z]+|[^a-z0-9.]", "", self.urls.host)[:18]
        return f"{prefix if len(prefix) > 1 else 'repository'}:{id}"


def report_json(
    asked: ReportRequest, site: ReportingSite, items: list[JsonObject], *more: JsonObject
) -> JsonObject:
    """The whole report. `more` has exceptions beyond those that the request gave rise to."""
    exceptions = [*asked.exceptions, *more]
    if asked.is_available and not items:
        exceptions.append(exception(NO_USAGE, "Nothing was counted that matches the request."))
    first, last = asked.period
    last_day = monthrange(*map(int, last.split("-")))[1]
    filters = {"Begin_Date": f"{first}-01", "End_Date": f"{last}-{last_day}", **asked.filters}
    if id := asked.item_id:
        filters["Item_ID"] = id if len(id) > 1 else site.proprietary(id)
    attributes = {
        name: values if name == "Attributes_To_Show" else values[0]
        for name, values in asked.attributes.items()
    }
    header = {
        "Release": RELEASE,
        "Report_ID": asked.report.id,
        "Report_Name": asked.report.name,
        "Created": time.strftime("%Y-%m-%dT%H:%M:%SZ", time.gmtime(time.time())),
        "Created_By": site.name,
        "Institution_Name": "The World",
        "Institution_ID": {"Proprietary": [site.proprietary(THE_WORLD)]},
        "Registry_Record": "",
        "Report_Filters": filters,
        **_stated(Report_Attributes=attributes, Exceptions=exceptions),
    }
    return {"Report_Header": header, "Report_Items": items}


def performance_json(asked: ReportRequest, data_type: str, months: MonthlyCounts) -> JsonObject:
    """One entry of Attribute_Performance. A month with no usage is left out."""
    metrics, performance = asked.metrics, dict[str, dict[str, int]]()
    for pair in METRIC_PAIRS:
        names = [name for name in pair if name in metrics]
        used = sorted(m for m, each in months.items() if any(METRICS[n](each) for n in names))
        for name in names if used else ():
            performance[name] = {month: METRICS[name](months[month]) for month in used}
    shown = _shown(asked, Access_Method="Regular")
    return {"Data_Type": data_type, **shown, "Performance": performance}


def item_json(
    asked: ReportRequest, site: ReportingSite, work: PublicWork, performance: JsonObject
) -> JsonObject:
    date, stage = work.date, version(work)
    ids = _stated(
        DOI=next(filter(_DOI.fullmatch, work.cited("doi")), None),
        Proprietary=site.proprietary(work.id),
        URI=site.urls.work(work.id),
    )
    people = dict.fromkeys((each.natural, each.orcid) for each in work.shown_authors)
    authors = [_stated(Name=name, ORCID=orcid) for name, orcid in people if len(name) > 1]
    details = _shown(
        asked,
        Authors=authors[:_MOST_AUTHORS],
        # The schema takes only whole dates, and a day is not made up.
        Publication_Date=date.iso() if date and date.day else None,
        Article_Version=stage and stage.label,
    )
    attributes = _shown(
        asked,
        YOP=f"{date.year if date else 1:04}",
        Access_Type="Controlled" if work.restricted or work.embargoed else "Open",
    )
    return {
        "Item": work.title,
        "Publisher": next(iter(publishers(work)), ""),
        "Platform": site.name,
        "Item_ID": ids,
        **details,
        "Attribute_Performance": [attributes | performance],
    }


def _stated(**values: object) -> JsonObject:
    return {name: value for name, value in values.items() if value}


def _shown(asked: ReportRequest, **values: object) -> JsonObject:
    return {name: value for name, value in _stated(**values).items() if asked.shows(name)}
