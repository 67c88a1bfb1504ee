"""COUNTER 5.1's API, by which libraries harvest usage. Its errors are JSON too."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlencode

from flask import Blueprint, Response, request
from werkzeug.exceptions import InternalServerError

from readingroom.errors import Unavailable
from readingroom.usage.counter import exceptions as codes
from readingroom.usage.counter.exceptions import CounterRefusal, exception
from readingroom.usage.counter.report_json import ReportingSite, report_json
from readingroom.usage.counter.report_request import (
    UNUSED_PARAMETERS,
    ReportRequest,
    check_customer,
    read_request,
)
from readingroom.usage.counter.reports import ReportGatherer, available_months
from readingroom.usage.counter.terms import ITEM_REPORT, PLATFORM_REPORT, RELEASE, CounterReport
from readingroom.usage.figures import Figures
from readingroom.web.limits.priority import HARVESTS
from readingroom.web.limits.queues import Busy
from readingroom.web.limits.routes import not_queued, queued
from readingroom.web.site import site
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.outages import RETRY_SECONDS, note_unavailable

blueprint = Blueprint("counter_api", __name__)
blueprint.before_request(redirect_if_former)


@blueprint.get("/r51/status")
@queued(HARVESTS)
def status() -> Response:
    state = {"Description": f"Usage of {_reporting_site().name}", "Service_Active": True}
    try:
        with _figures().reading(), site.finder.harvest_lists() as lists:
            lists.refuse_if_held()
    except Unavailable as error:
        state |= {"Service_Active": False, "Note": note_unavailable(error)}
    return _reply([state])


@blueprint.get("/r51/reports")
@queued(HARVESTS)
def report_list() -> Response:
    check_customer(request.args)
    first, last = available_months(_figures())
    return _reply(
        [
            {
                "Report_Name": report.name,
                "Report_ID": report.id.lower(),
                "Release": RELEASE,
                "Report_Description": report.description,
                "Path": report.path,
                "First_Month_Available": first,
                "Last_Month_Available": last,
            }
            for report in (PLATFORM_REPORT, ITEM_REPORT)
        ]
    )


@blueprint.get(PLATFORM_REPORT.path)
@queued(HARVESTS)
def platform_report() -> Response:
    with _gathering(PLATFORM_REPORT) as (asked, gatherer):
        items = gatherer.platform_items()
    return _reply(report_json(asked, _reporting_site(), items))


@blueprint.get(ITEM_REPORT.path)
@queued(HARVESTS)
def item_report() -> Response:
    with _gathering(ITEM_REPORT) as (asked, gatherer):
        items, after = gatherer.item_page()
    if after is None:
        return _reply(report_json(asked, _reporting_site(), items))
    # COUNTER 5.1 has no paging, so the next page is named in an exception.
    kept = {name: value for name, value in request.args.items() if name not in UNUSED_PARAMETERS}
    rest = site.urls.at(f"{ITEM_REPORT.path}?{urlencode(kept | {'after': after})}")
    partial = exception(
        codes.PARTIAL, f"The report is too long for one reply. The rest is at {rest}"
    )
    reply = _reply(report_json(asked, _reporting_site(), items, partial))
    reply.headers["Link"] = f'<{rest}>; rel="next"'
    return reply


@blueprint.get("/r51/<path:rest>")
@not_queued
def unsupported(rest: str) -> Response:
    raise CounterRefusal(codes.NO_SUCH_PATH, "The reports are listed at /r51/reports.")


@blueprint.errorhandler(CounterRefusal)
def refused(error: CounterRefusal) -> Response:
    return _reply(error.body, error.status)


@blueprint.errorhandler(Unavailable)
def unavailable(error: Unavailable) -> Response:
    code = codes.BUSY if isinstance(error, Busy) else codes.NOT_AVAILABLE
    reply = _reply(exception(code, note_unavailable(error)), 503)
    reply.headers["Retry-After"] = str(RETRY_SECONDS)
    return reply


@blueprint.errorhandler(InternalServerError)
def failed(_: InternalServerError) -> Response:
    return _reply(exception(codes.NOT_AVAILABLE, "The site's log has the cause."), 503)


@contextmanager
def _gathering(report: CounterReport) -> Iterator[tuple[ReportRequest, ReportGatherer]]:
    # A parameter that is repeated means the same as one list.
    given = {name: "|".join(dict.fromkeys(values)) for name, values in request.args.lists()}
    asked = read_request(report, given, available_months(_figures()))
    with _figures().reading() as counts, site.finder.harvest_lists() as lists:
        yield asked, ReportGatherer(asked, _reporting_site(), counts, lists, site.finder.by_id)


def _figures() -> Figures:
    assert site.usage, "these routes exist only with USAGE_DB"
    return site.usage


def _reporting_site() -> ReportingSite:
    name = site.services.settings.site_name
    # The schema wants two characters at least.
    return ReportingSite(name if len(name) > 1 else site.urls.root, site.urls)


def _reply(body: object, status: int = 200) -> Response:
    text = json.dumps(body, separators=(",", ":"))
    return Response(text, status, {"Cache-Control": "no-store"}, mimetype="application/json")
