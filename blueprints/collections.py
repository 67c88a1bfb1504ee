"""Collections, as pages, as RDF and for IIIF viewers."""

import json

from flask import Blueprint, Response, redirect, request
from werkzeug.wrappers import Response as BaseResponse

from readingroom.formats.iiif import manifests
from readingroom.formats.linked_data import rdf
from readingroom.index.documents import TOP
from readingroom.model.public import Link, PublicCollection, PublicWork
from readingroom.search.arrangement import BY_PLACE
from readingroom.search.results import Window
from readingroom.search.selection import SORTS, Selection
from readingroom.web.caching.pages import Page
from readingroom.web.limits.priority import LISTS
from readingroom.web.limits.routes import queued_unless_cached
from readingroom.web.site import site
from readingroom.web.theme.shown_pages import pages_of
from readingroom.web.views import narrowing
from readingroom.web.views.negotiation import by_suffix, negotiate
from readingroom.web.views.paging import cached_list, rdf_page, requested_window, serve_listing
from readingroom.web.views.selections import requested_selection, selection_url
from readingroom.web.views.translated_routes import translated
from readingroom.web.views.vacant_addresses import redirect_if_hyrax_collection

blueprint = Blueprint("collections", __name__)
blueprint.before_request(redirect_if_hyrax_collection)
PAGE_SIZE, RDF_PAGE_SIZE, COLLECTIONS_PER_PAGE = 50, 1000, 200
CONTENTS_PAGE_SIZE = 200
_OFFERS = ("/", *rdf.SUFFIXES)


@blueprint.get("/collections/")
@translated
@cached_list(COLLECTIONS_PER_PAGE)
def top_level(window: Window) -> Page:
    with site.finder.collections() as collections:
        found, total = collections.below(TOP, window)
    window.check_within(total)
    return Page(site.render("collections.html", collections=found, total=total, window=window))


@blueprint.get("/collections/<collection_id>/")
@translated
@queued_unless_cached(LISTS)
def collection(collection_id: str) -> BaseResponse:
    suffix = negotiate(_OFFERS)
    if suffix == "/" and (asked := requested_selection(site.services.profile)) != Selection():
        within = tuple(dict.fromkeys([collection_id, *asked.collections]))
        response = redirect(selection_url(site.page_urls, asked, collections=within))
        response.headers["Vary"] = "Accept"
        return response
    return _serve(collection_id, suffix, vary="Accept")


@blueprint.get("/collections/<name>")
@translated
@queued_unless_cached(LISTS)
def collection_by_suffix(name: str) -> BaseResponse:
    offers = (*_OFFERS, manifests.COLLECTION_SUFFIX)
    return by_suffix(name, offers, _serve, site.catalog.collection, site.page_urls.collection(name))


def _serve(id: str, suffix: str, vary: str | None = None) -> Response:
    window = requested_window(PAGE_SIZE if suffix == "/" else RDF_PAGE_SIZE)
    is_numbered = suffix == manifests.COLLECTION_SUFFIX and "page" in request.args

    def render() -> Page:
        found = site.catalog.collection(id)
        if suffix == manifests.COLLECTION_SUFFIX:
            return _iiif(found, window, is_numbered)
        return _html(found, window) if suffix == "/" else _rdf(found, window, suffix)

    return serve_listing(f"/collections/{id}/{suffix}/{window.page}/{is_numbered}", render, vary)


def _html(collection: PublicCollection, window: Window) -> Page:
    """A collection's page. Its works and subcollections share one run of page numbers."""
    wider = Window(window.page, COLLECTIONS_PER_PAGE)
    with site.finder.collections() as collections:
        below, count = collections.below(collection.id, wider)
        issues = collections.issues_of(below)
        arrangement = collections.arrangement(collection)
    is_contents = arrangement.column == BY_PLACE
    window = Window(window.page, CONTENTS_PAGE_SIZE) if is_contents else window
    selection = Selection(collections=(collection.id,))
    results = site.finder.search(selection, window, arrangement)
    pages = max(window.pages(results.total), wider.pages(count))
    window.check_within(pages * window.size)
    to = site.page_urls.relative
    html = site.render(
        "contents.html" if is_contents else "collection.html",
        collection=collection,
        below=below,
        issues=issues,
        results=results,
        window=window,
        pages=pages,
        selection=selection,
        sorts=SORTS,
        facets=list(narrowing.facets(site.labels, results, selection, to)),
        own_pages=pages_of(collection),
        usage=site.usage_totals(lambda index: index.within(collection.id)),
    )
    return Page(html)


def _members(
    collection: PublicCollection, window: Window, with_pages: bool = False
) -> tuple[list[PublicCollection], list[PublicWork], int]:
    """One page of what is directly in a collection, and the length of the longer list."""
    results = site.finder.directly_in(collection, window, with_pages)
    with site.finder.collections() as collections:
        below, count = collections.directly_in(collection.id, window)
    window.check_within(total := max(results.total, count))
    return below, [hit.work for hit in results.hits], total


def _rdf(collection: PublicCollection, window: Window, suffix: str) -> Page:
    below, works, total = _members(collection, window)
    graph = rdf.collection_graph(
        collection,
        (Link(each.id, each.title) for each in below),
        (Link(each.id, each.title) for each in works),
        site.urls,
    )
    return rdf_page(graph, suffix, site.urls.collection(collection.id, suffix), window, total)


def _iiif(collection: PublicCollection, window: Window, is_numbered: bool) -> Page:
    below, works, total = _members(collection, window, with_pages=True)
    about = site.urls, site.services.settings.holder
    if total > window.size and not is_numbered:
        described = manifests.collection(collection, (), (), *about, pages=window.pages(total))
    else:
        viewable = filter(site.services.has_pages, works)
        described = manifests.collection(
            collection, below, viewable, *about, window.page if is_numbered else None
        )
    media_type = f'application/ld+json;profile="{manifests.PRESENTATION}"'
    return Page(json.dumps(described, ensure_ascii=False), media_type)
