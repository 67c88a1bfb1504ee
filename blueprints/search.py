"""Search, with facets."""

from flask import Blueprint, Response
from werkzeug.exceptions import BadRequest

from readingroom.common.disk import digest
from readingroom.search.selection import DEEPEST, SORTS
from readingroom.web.caching.pages import Page
from readingroom.web.limits.priority import SEARCHES
from readingroom.web.limits.routes import queued_unless_cached
from readingroom.web.site import site
from readingroom.web.views import narrowing
from readingroom.web.views.paging import requested_window, serve_listing
from readingroom.web.views.selections import parameters, requested_selection
from readingroom.web.views.translated_routes import translated

blueprint = Blueprint("search", __name__)
PAGE_SIZE = 20
MAX_PAGE = DEEPEST // PAGE_SIZE


@blueprint.get("/search")
@translated
@queued_unless_cached(SEARCHES)
def search() -> Response:
    window = requested_window(PAGE_SIZE)
    selection = requested_selection(site.services.profile)
    if window.page > MAX_PAGE:
        raise BadRequest(
            site.language.gettext(
                "Results end at page %(page)s. Narrow the search, or browse by year.", page=MAX_PAGE
            )
        )

    def render() -> Page:
        results, to = site.finder.search(selection, window), site.page_urls.relative
        names = site.in_language(site.finder.names_in(selection))
        html = site.render(
            "search.html",
            parameters(selection),
            results=results,
            selection=selection,
            words=selection.words,
            filters=list(selection.filters),
            sort=selection.sort,
            sorts=SORTS,
            window=window,
            pages=min(window.pages(results.total), MAX_PAGE),
            facets=list(narrowing.facets(site.labels, results, selection, to)),
            in_use=list(narrowing.active_filters(site.labels, selection, names, to)),
        )
        return Page(html, is_cacheable=not results.uses_pdf_text)

    return serve_listing(f"/search/{digest(parameters(selection), window)}", render)
