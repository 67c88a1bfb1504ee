"""Every value of one facet."""

from flask import Blueprint, Response, request

from readingroom.common.disk import digest
from readingroom.errors import NotFound
from readingroom.web.caching.pages import Page
from readingroom.web.limits.priority import SEARCHES
from readingroom.web.limits.routes import queued_unless_cached
from readingroom.web.site import site
from readingroom.web.views import narrowing
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.paging import requested_window, serve_listing
from readingroom.web.views.selections import parameters, requested_selection, requested_text

blueprint = Blueprint("facets", __name__)
blueprint.before_request(redirect_if_former)
PAGE_SIZE = 100


@blueprint.get("/search/facets/<name>")
@queued_unless_cached(SEARCHES)
def values(name: str) -> Response:
    window = requested_window(PAGE_SIZE)
    field = next((each for each in site.services.profile.facets if each.name == name), None)
    if not field and name != narrowing.COLLECTION_FACET:
        raise NotFound
    selection = requested_selection(site.services.profile)
    start, by_name = requested_text("start"), request.args.get("order") == "name"

    def render() -> Page:
        finder, to = site.finder, site.urls.relative
        if field:
            counts, total = finder.facet_values(selection, field, start, by_name, window)
            choices = narrowing.field_choices(field, counts, selection, to, whole=True)
        else:
            within, total = finder.collections_holding(selection, window)
            choices = narrowing.collection_choices(within, selection, to)
        window.check_within(total)
        asked = {"selection": selection, "start": start, "by_name": by_name, "window": window}
        found = {"field": field, "name": name, "choices": choices, "total": total}
        # Words may be found in a PDF, which may be closed at any moment.
        return Page(site.render("facet.html", **asked, **found), is_cacheable=not selection.words)

    asked = digest(parameters(selection), start, by_name, window)
    return serve_listing(f"/search/facets/{name}/{asked}", render)
