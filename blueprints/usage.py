"""How much the site and each work are read."""

import io
from typing import Any, cast

from flask import Blueprint, Response, current_app
from werkzeug.exceptions import Gone

from readingroom.common.spreadsheet import row_writer
from readingroom.errors import Unavailable
from readingroom.formats.month_chart import month_chart
from readingroom.usage.count_table import summed
from readingroom.usage.counts import UNKNOWN_COUNTRY, Counts, sum_of
from readingroom.usage.database import USAGE_DATABASE
from readingroom.usage.figures import Figures
from readingroom.usage.timeline import every_month, every_year
from readingroom.values.countries import country_name
from readingroom.web.caching.pages import Page
from readingroom.web.limits.priority import USAGE
from readingroom.web.limits.routes import queued_unless_cached
from readingroom.web.site import site
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.held_addresses import public_work
from readingroom.web.views.paging import serve_listing
from readingroom.web.views.translated_routes import translated

blueprint = Blueprint("usage", __name__)
blueprint.before_request(redirect_if_former)
MOST_READ = 20
_NOINDEX = {"X-Robots-Tag": "noindex"}


@blueprint.get("/usage/", strict_slashes=False)
@translated
@queued_unless_cached(USAGE)
def overview() -> Response:
    def render() -> Page:
        found = _figures().overview(MOST_READ)
        works = site.finder.by_id.works(found.most_read).values()
        html = site.render(
            "usage.html",
            **_by_month(found.months),
            countries=_named_countries(found.countries),
            most_read=[(work, found.most_read[work.id]) for work in works],
        )
        return Page(html)

    return serve_listing("/usage/", render)


@blueprint.get("/usage/months.csv")
@queued_unless_cached(USAGE)
def months() -> Response:
    def render() -> Page:
        write = row_writer(out := io.StringIO())
        write(["month", *Counts._fields])
        for month, counts in every_month(_figures().months_of_site()).items():
            write([month.iso(), *map(str, counts)])
        saved = {"Content-Disposition": 'attachment; filename="usage-by-month.csv"'}
        return Page(out.getvalue(), "text/csv", saved | _NOINDEX)

    return serve_listing("/usage/months.csv", render)


@blueprint.get("/usage/works/<work_id>/")
@translated
@queued_unless_cached(USAGE)
def work(work_id: str) -> Response:
    def render() -> Page:
        found = public_work(work_id).work
        if found.withdrawal:
            raise Gone(site.language.gettext("This work was withdrawn, so its usage is not shown."))
        with _figures().reading() as (connection, owners):
            sums = summed(connection, owners.with_former_ids([found.id]), ["month"])
        shown = _by_month({month: counts for (month,), counts in sums.items()})
        return Page(site.render("work_usage.html", work=found, **shown), headers=_NOINDEX)

    return serve_listing(f"/usage/works/{work_id}/", render)


def _figures() -> Figures:
    """The site's figures. Raises Unavailable at once if the database is known to be in trouble."""
    if current_app.extensions["readingroom.recorder"].is_failing:
        raise Unavailable(USAGE_DATABASE, "the last attempt to use it failed, or has not ended")
    return cast(Figures, site.usage)


def _by_month(counted: dict[str, Counts]) -> dict[str, Any]:
    """The variables of usage_months.html."""
    months = every_month(counted)
    # An earlier site gave no views, so their chart begins where our own counts do.
    ours = (month for month, each in months.items() if each.has_own_counts)
    since = next(ours, None)
    downloads = {month: (each.downloads, each.imported_downloads) for month, each in months.items()}
    views = {month: [each.views] for month, each in months.items() if since and month >= since}
    return {
        "total": sum_of(months.values()),
        "since": since,
        "months": months,
        "years": every_year(months),
        "downloads_chart": month_chart(downloads),
        "views_chart": month_chart(views),
    }


def _named_countries(counted: dict[str, Counts]) -> list[tuple[str, Counts]]:
    """The countries that have readers, most downloads first. Empty if none is known."""
    read = {code: each for code, each in counted.items() if each.views or each.downloads}
    unknown = read.pop(UNKNOWN_COUNTRY, None)
    named = [(country_name(code, site.language), each) for code, each in read.items()]
    named.sort(key=lambda row: (-row[1].downloads, -row[1].views, row[0]))
    return [*named, (site.language.gettext("Not known"), unknown)] if named and unknown else named
