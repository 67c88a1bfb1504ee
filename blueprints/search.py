"""Search, with facets."""

from flask import Blueprint, Response, request
from werkzeug.exceptions import BadRequest

from readingroom.common.disk import digest
from readingroom.model.graph import without_controls
from readingroom.model.markup import one_line
from readingroom.search.finder import SORTS
from readingroom.web.display import FILTER_PREFIX
from readingroom.web.pages import Page
from readingroom.web.paging import requested_window, serve_listing
from readingroom.web.site import current_site

blueprint = Blueprint("search", __name__)
PAGE_SIZE, MAX_PAGE, MAX_QUERY_LENGTH, MAX_FILTERS = 20, 500, 1000, 20


@blueprint.get("/search")
def search() -> Response:
    site, window = current_site(), requested_window(PAGE_SIZE)
    words = _clean(request.args.get("q", ""))
    sort = request.args.get("sort") or "relevance"
    filters = [
        (field, value)
        for field in site.services.profile.facets
        for value in dict.fromkeys(map(_clean, request.args.getlist(FILTER_PREFIX + field.name)))
        if value
    ]
    if len(words) > MAX_QUERY_LENGTH:
        raise BadRequest(f"A search can be at most {MAX_QUERY_LENGTH} characters long.")
    if len(filters) > MAX_FILTERS:
        raise BadRequest(f"A search can have at most {MAX_FILTERS} filters.")
    if window.page > MAX_PAGE:
        raise BadRequest(f"Results end at page {MAX_PAGE}. Narrow the search, or browse by year.")
    if sort not in SORTS:
        raise BadRequest(f"The sort order must be one of: {', '.join(SORTS)}.")

    def render() -> Page:
        results = site.finder.search(words, filters, sort, window)
        pages = min(window.pages(results.total), MAX_PAGE)
        asked = {"words": words, "filters": filters, "sort": sort, "window": window}
        return Page(site.render("search.html", results=results, pages=pages, sorts=SORTS, **asked))

    chosen = [(field.name, value) for field, value in filters]
    return serve_listing(f"/search/{digest(words, chosen, sort, window)}", render)


def _clean(text: str) -> str:
    return one_line(without_controls(text))
