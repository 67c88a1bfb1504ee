"""Lists of works: their page numbers, their cache, and their pages in RDF and Atom."""

from collections.abc import Callable, Iterable
from functools import partial, wraps

from flask import Response, request
from werkzeug.exceptions import BadRequest

from readingroom.formats import feeds
from readingroom.formats.exports import MEDIA_TYPES
from readingroom.formats.linked_data import rdf
from readingroom.search.results import Results, Window
from readingroom.web.caching.pages import Page
from readingroom.web.limits.priority import LISTS
from readingroom.web.limits.routes import View, queued_unless_cached, route_queue
from readingroom.web.site import site


def requested_window(size: int) -> Window:
    page = request.args.get("page") or "1"
    if not (page.isascii() and page.isdigit() and len(page) < 8 and int(page)):
        raise BadRequest(site.language.gettext("The page number must be a whole number, from 1."))
    return Window(int(page), size)


def serve_listing(key: str, render: Callable[[], Page], vary: str | None = None) -> Response:
    """Serves a list, which is cached for CACHE_SECONDS or until the index changes."""
    versioned_key = f"{site.page_urls.home}{key}@{site.finder.version()}"
    return site.pages.serve(versioned_key, render, route_queue(), vary)


def cached_list(page_size: int | None = None) -> Callable[[Callable[..., Page]], View]:
    """For the view of a list that only its path decides. With a page size, it gets a `window`."""

    def decorate(view: Callable[..., Page]) -> View:
        @wraps(view)
        def serve(**arguments: object) -> Response:
            arguments |= {"window": requested_window(page_size)} if page_size else {}
            return serve_listing(f"/{request.endpoint}{arguments}", partial(view, **arguments))

        return queued_unless_cached(LISTS)(serve)

    return decorate


def rdf_page(
    graph: Iterable[rdf.Statement], suffix: str, url: str, window: Window, total: int
) -> Page:
    """One page of a list as RDF, with headers that give its address and that of the next."""
    headers = {"Content-Location": url + (f"?page={window.page}" if window.page > 1 else "")}
    if window.page < window.pages(total):
        headers["Link"] = f'<{url}?page={window.page + 1}>; rel="next"'
    return Page(rdf.serialize(graph, suffix), MEDIA_TYPES[suffix], headers)


def feed_page(results: Results, about: feeds.Feed, headers: dict[str, str] | None = None) -> Page:
    works = [(hit.work, hit.datestamp) for hit in results.hits]
    body = feeds.atom(works, about, site.urls, site.services.settings.site_name)
    return Page(body, feeds.ATOM, headers or {}, is_cacheable=not results.uses_pdf_text)
