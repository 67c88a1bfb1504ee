"""Collections, as pages and as RDF."""

from flask import Blueprint, Response
from werkzeug.wrappers import Response as BaseResponse

from readingroom.formats import rdf
from readingroom.formats.exports import MEDIA_TYPES
from readingroom.model.public import Link, PublicCollection
from readingroom.search.documents import TOP
from readingroom.search.finder import Window
from readingroom.web.negotiation import by_suffix, negotiate
from readingroom.web.pages import Page
from readingroom.web.paging import check_within, requested_window, serve_listing
from readingroom.web.site import Site, current_site

blueprint = Blueprint("collections", __name__)
PAGE_SIZE, RDF_PAGE_SIZE, COLLECTIONS_PER_PAGE = 50, 1000, 200
_OFFERS = ("/", *rdf.SUFFIXES)


@blueprint.get("/collections/")
def top_level() -> Response:
    site, window = current_site(), requested_window(COLLECTIONS_PER_PAGE)

    def render() -> Page:
        found, total = site.finder.collections(TOP, window)
        check_within(window, total)
        return Page(site.render("collections.html", collections=found, total=total, window=window))

    return serve_listing(f"/collections/{window.page}", render)


@blueprint.get("/collections/<collection_id>/")
def collection(collection_id: str) -> Response:
    return _serve(collection_id, negotiate(_OFFERS), vary="Accept")


@blueprint.get("/collections/<name>")
def collection_by_suffix(name: str) -> BaseResponse:
    site = current_site()
    return by_suffix(name, _OFFERS, _serve, site.catalog.collection, site.urls.collection(name))


def _serve(id: str, suffix: str, vary: str | None = None) -> Response:
    site = current_site()
    window = requested_window(PAGE_SIZE if suffix == "/" else RDF_PAGE_SIZE)

    def render() -> Page:
        found = site.catalog.collection(id)
        return _html(site, found, window) if suffix == "/" else _rdf(site, found, window, suffix)

    return serve_listing(f"/collections/{id}/{suffix}/{window.page}", render, vary)


def _html(site: Site, collection: PublicCollection, window: Window) -> Page:
    """Works and the collections below share one run of page numbers."""
    results = site.finder.in_collection(collection.id, window)
    wider = Window(window.page, COLLECTIONS_PER_PAGE)
    below, count = site.finder.collections(collection.id, wider)
    pages = max(window.pages(results.total), wider.pages(count))
    check_within(window, pages * window.size)
    shown = {"collection": collection, "below": below, "results": results}
    return Page(site.render("collection.html", window=window, pages=pages, **shown))


def _rdf(site: Site, collection: PublicCollection, window: Window, suffix: str) -> Page:
    results = site.finder.in_collection(collection.id, window, direct=True)
    below, count = site.finder.collections(collection.id, window)
    total = max(results.total, count)
    check_within(window, total)
    graph = rdf.collection_graph(
        collection,
        (Link(each.id, each.title) for each in below),
        (Link(hit.work.id, hit.work.title) for hit in results.hits),
        site.urls,
    )
    following = f"{site.urls.collection(collection.id, suffix)}?page={window.page + 1}"
    headers = {"Link": f'<{following}>; rel="next"'} if window.page < window.pages(total) else {}
    return Page(rdf.serialize(graph, suffix), MEDIA_TYPES[suffix], headers)
