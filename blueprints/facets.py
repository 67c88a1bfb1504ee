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
from readingroom.web.views.translated_routes import translated

blueprint = Blueprint("facets", __name__)
blueprint.before_request(redirect_if_former)
PAGE_SIZE = 100


@blueprint.get("/search/facets/<name>")
@translated
@queued_unless_cached(SEARCHES)
def values(name: str) -> Response:
    window = requested_window(PAGE_SIZE)
    field = next((each for each in site.services.profile.facets if each.name == name), None)
    if not field and name != narrowing.COLLECTION_FACET:
        raise NotFound
    selection = requested_selection(site.services.profile)
    start, by_name = requested_text("start"), request.args.get("order") == "name"
    asked = [*parameters(selection), ("start", start), ("order", "name" if by_name else "")]

    def render() -> Page:
        finder, to = site.finder, site.page_urls.relative
        if field:
            counts, total = finder.facet_values(selection, field, start, by_name, window)
            choices = narrowing.field_choices(site.labels, field, counts, selection, to, whole=True)
        else:
            within, total = finder.collections_holding(selection, window)
            choices = narrowing.collection_choices(within, selection, to)
        window.check_within(total)
        shown = {"selection": selection, "start": start, "by_name": by_name, "window": window}
        found = {"field": field, "name": name, "choices": choices, "total": total}
        html = site.render("facet.html", asked, **shown, **found)
        # Words may be found in a PDF, which may be closed at any moment.
        return Page(html, is_cacheable=not selection.words)

    return serve_listing(f"/search/facets/{name}/{digest(asked, window)}", render)
