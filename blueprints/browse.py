"""The home page, and the lists by date that lead a crawler to every work."""

import re

from flask import Blueprint, Response, redirect, request
from werkzeug.wrappers import Response as BaseResponse

from readingroom.errors import NotFound, Unavailable
from readingroom.formats.linked_data import rdf
from readingroom.index.documents import UNDATED
from readingroom.index.location import INDEX
from readingroom.search.facets import by_year
from readingroom.search.results import Results, Window
from readingroom.search.selection import Selection
from readingroom.web.caching.pages import Page
from readingroom.web.limits.priority import LISTS
from readingroom.web.limits.routes import not_queued, queued_unless_cached
from readingroom.web.site import site
from readingroom.web.views.dataset_description import serve_description
from readingroom.web.views.narrowing import Choice, field_choices
from readingroom.web.views.negotiation import best_offer
from readingroom.web.views.paging import cached_list, requested_window, serve_listing
from readingroom.web.views.translated_routes import translated

blueprint = Blueprint("browse", __name__)
PAGE_SIZE = 50
_LATEST = Selection(sort="added")
_RECENT = _LATEST._replace(is_recent=True)


@blueprint.get("/")
@translated
@queued_unless_cached(LISTS)
def home() -> Response:
    # A client that accepts none of these formats gets HTML here, and not a 406.
    suffix = best_offer(request.headers.get("Accept", ""), ("/", *rdf.SUFFIXES))
    if suffix and suffix != "/":
        return serve_description(suffix, vary="Accept")

    def render() -> Page:
        with site.finder.collections() as every:
            collections = every.largest(8)
        latest, years = site.finder.latest(Window(1, 8)), site.finder.years()
        context = {"results": latest, "collections": collections, "types": _types()}
        return Page(site.render("home.html", years=years, dated=by_year(years), **context))

    try:
        return serve_listing("/", render, vary="Accept")
    except Unavailable as error:
        if error.part != INDEX:
            raise
    return Response(site.render("home.html"), headers={"Cache-Control": "no-store"})


def _types() -> list[Choice]:
    field = next((each for each in site.services.profile.facets if each.name == "type"), None)
    if not field:
        return []
    counts = site.finder.commonest(field, 8)
    return field_choices(site.labels, field, counts, Selection(), site.page_urls.relative)


@blueprint.get("/browse/")
@translated
@cached_list()
def years() -> Page:
    return Page(site.render("years.html", years=site.finder.years()))


@blueprint.get("/browse/recent/")
@translated
@cached_list(PAGE_SIZE)
def recent(window: Window) -> Page:
    results = site.finder.listed(_RECENT, window)
    if results.total or window.page > 1:
        return _listing(
            site.language.gettext("Added in the last two weeks"),
            _RECENT,
            results,
            window,
            earlier=_LATEST,
        )
    hits = site.finder.listed(_LATEST, window).hits
    latest = Results(hits, len(hits))
    return _listing(site.language.gettext("Recently added"), None, latest, window, earlier=_LATEST)


@blueprint.get("/browse/<year>/")
@translated
@queued_unless_cached(LISTS)
def year(year: str) -> Response:
    if not re.fullmatch(f"[0-9]{{4}}|{UNDATED}", year):
        raise NotFound
    window = requested_window(PAGE_SIZE)
    if year == UNDATED:
        heading, selection = (
            site.language.gettext("Undated works"),
            Selection(is_undated=True, sort="title"),
        )
    else:
        heading = site.language.gettext("Works from %(year)s", year=year)
        selection = Selection(first_year=int(year), last_year=int(year), sort="title")

    def render() -> Page:
        results = site.finder.listed(selection, window)
        if not results.total:
            raise NotFound
        return _listing(heading, selection, results, window)

    return serve_listing(f"/browse/{year}/{window.page}", render)


@blueprint.get("/works/")
@translated
@not_queued
def works() -> BaseResponse:
    return redirect(site.page_urls.page("/browse/"))


def _listing(
    heading: str, selection: Selection | None, results: Results, window: Window, **more: object
) -> Page:
    """A page of works. With no selection, they are shown in place of an empty list."""
    window.check_within(results.total)
    context = {"heading": heading, "selection": selection, "results": results, "window": window}
    return Page(site.render("listing.html", **context, **more))
