"""Authors from A to Z, and a page for each, which is also RDF and a feed."""

from itertools import groupby

from flask import Blueprint, Response, redirect, request
from werkzeug.wrappers import Response as BaseResponse

from readingroom.errors import NotFound
from readingroom.formats import feeds
from readingroom.formats.linked_data import rdf
from readingroom.search.results import Results, Window
from readingroom.search.selection import SORTS, Selection
from readingroom.values import syntax
from readingroom.web.caching.pages import Page
from readingroom.web.limits.priority import LISTS
from readingroom.web.limits.routes import queued_unless_cached
from readingroom.web.site import site
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.negotiation import by_suffix, negotiate
from readingroom.web.views.paging import (
    cached_list,
    feed_page,
    rdf_page,
    requested_window,
    serve_listing,
)
from readingroom.web.views.translated_routes import translated

blueprint = Blueprint("authors", __name__)
blueprint.before_request(redirect_if_former)
NAMES_PER_PAGE, PAGE_SIZE, RDF_PAGE_SIZE = 150, 50, 1000
_OFFERS = ("/", *rdf.SUFFIXES)
_FEED = ".atom"


@blueprint.get("/authors/", strict_slashes=False)
@translated
@queued_unless_cached(LISTS)
def directory() -> Response:
    window = requested_window(NAMES_PER_PAGE)
    asked = request.args.get("letter", "")[:10].capitalize()

    def render() -> Page:
        with site.finder.authors() as authors:
            letters = authors.letters()
            if asked and asked not in letters:
                raise NotFound
            # With no letter, a short list is shown whole, and a long one starts at its first.
            everybody = None if asked else authors.everybody(letters, window.size)
            letter = asked or ("" if everybody is not None else letters[0])
            found = authors.under(letter) if everybody is None else everybody
            window.check_within(len(found))
            context = {"authors": authors.page(found, window), "letter": letter, "letters": letters}
        html = site.render(
            "authors.html", [("letter", asked)], total=len(found), window=window, **context
        )
        return Page(html)

    return serve_listing(f"/authors/?{asked}/{window.page}", render)


@blueprint.get("/authors/<author_id>/")
@translated
@queued_unless_cached(LISTS)
def author(author_id: str) -> BaseResponse:
    if (orcid := syntax.orcid(author_id)) and orcid != author_id:
        return redirect(site.page_urls.author(orcid), 301)
    return _serve(author_id, negotiate(_OFFERS), vary="Accept")


@blueprint.get("/authors/<name>")
@translated
@queued_unless_cached(LISTS)
def author_by_suffix(name: str) -> BaseResponse:
    def no_id_has_a_dot(name: str) -> None:
        raise NotFound

    page_url = site.page_urls.author(name)
    return by_suffix(name, (*_OFFERS, _FEED), _serve, no_id_has_a_dot, page_url)


def _serve(id: str, suffix: str, vary: str | None = None) -> Response:
    if not id:
        raise NotFound
    sizes = {"/": PAGE_SIZE, _FEED: feeds.WORKS_IN_A_FEED}
    window = requested_window(sizes.get(suffix, RDF_PAGE_SIZE))
    selection = Selection(author=id, sort="added" if suffix == _FEED else "relevance")

    def render() -> Page:
        if suffix in rdf.SUFFIXES:
            return _rdf(selection, window, suffix)
        results, details = site.finder.author(selection, window)
        if not details.spellings:
            raise NotFound
        if suffix == _FEED:
            title = f"works by {details.spellings[0].natural}"
            about = feeds.Feed(title, site.urls.author(id, _FEED), site.urls.author(id))
            return feed_page(results, about)
        by_year = groupby(results.hits, lambda hit: hit.work.date and hit.work.date.year)
        html = site.render(
            "author.html",
            id=id,
            author=details.spellings[0],
            company=details,
            results=results,
            by_year=[(year, Results(list(hits), 0)) for year, hits in by_year],
            selection=selection,
            sorts=SORTS,
            window=window,
            usage=site.usage_totals(lambda index: index.by_author(id)),
        )
        return Page(html)

    return serve_listing(f"/authors/{id}/{suffix}/{window.page}", render, vary)


def _rdf(selection: Selection, window: Window, suffix: str) -> Page:
    results, id = site.finder.listed(selection, window), selection.author
    if not results.hits:
        raise NotFound
    graph = rdf.author_graph(id, (hit.work for hit in results.hits), site.urls)
    return rdf_page(graph, suffix, site.urls.author(id, suffix), window, results.total)


@blueprint.get("/sitemap-authors-<part>.xml")
@cached_list()
def sitemap(part: str) -> Page:
    with site.finder.authors() as authors:
        if part not in authors.sitemaps():
            raise NotFound
        entries = ((url, None) for url in map(site.urls.author, authors.ids(part)))
    return Page(feeds.sitemap(entries), feeds.XML)
