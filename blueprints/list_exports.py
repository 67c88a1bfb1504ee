"""Any list of works as a feed, as citations or as a table."""

from flask import Blueprint, Response, request
from werkzeug.exceptions import BadRequest

from readingroom.common.disk import digest
from readingroom.formats import feeds, opensearch
from readingroom.formats.list_exports import LIST_EXPORTS, WORKS_IN_AN_EXPORT
from readingroom.search.results import Window
from readingroom.search.selection import DEEPEST, Selection
from readingroom.translation.language import ENGLISH
from readingroom.web.caching.pages import Page
from readingroom.web.limits.priority import SEARCHES
from readingroom.web.limits.routes import not_queued, queued_unless_cached
from readingroom.web.site import site
from readingroom.web.views import narrowing
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.labels import Labels
from readingroom.web.views.paging import feed_page, requested_window, serve_listing
from readingroom.web.views.selections import parameters, requested_selection, selection_url

blueprint = Blueprint("list_exports", __name__)
blueprint.before_request(redirect_if_former)
_SUFFIXES = ", ".join(f'"{each}"' for each in LIST_EXPORTS)


@blueprint.get(f"/search.<any({_SUFFIXES}):suffix>")
@queued_unless_cached(SEARCHES)
def export(suffix: str) -> Response:
    selection, window = _requested(WORKS_IN_AN_EXPORT)

    def render() -> Page:
        results, export = site.finder.listed(selection, window), LIST_EXPORTS[suffix]
        headers = _paging_headers(selection, window, results.total)
        headers["Content-Disposition"] = f'attachment; filename="works.{suffix}"'
        body = export.write([hit.work for hit in results.hits], site.urls, site.services.profile)
        return Page(body, export.media_type, headers, is_cacheable=not results.uses_pdf_text)

    return serve_listing(f"/search.{suffix}/{digest(parameters(selection), window)}", render)


@blueprint.get("/search.atom")
@queued_unless_cached(SEARCHES)
def feed() -> Response:
    selection, window = _requested(feeds.WORKS_IN_A_FEED)
    # A subscriber wants what is new, and the best matches seldom change.
    order = selection.sort if request.args.get("sort") else "added"

    def render() -> Page:
        results = site.finder.listed(selection._replace(sort=order), window)
        names = site.finder.names_in(selection)
        english = Labels(ENGLISH, site.services.profile)
        in_use = narrowing.active_filters(english, selection, names, site.urls)
        narrowed = (each.value for each in in_use)
        title = ", ".join(filter(None, [selection.words, *narrowed])) or "all works"
        about = feeds.Feed(
            title,
            url=_url(selection, window.page),
            page_url=selection_url(site.urls, selection),
            next_url=_next_url(selection, window, results.total),
            total=results.total,
        )
        return feed_page(results, about, _paging_headers(selection, window, results.total))

    return serve_listing(f"/search.atom/{digest(parameters(selection), order, window)}", render)


@blueprint.get("/opensearch.xml")
@not_queued
def description() -> Response:
    body = opensearch.description(site.urls, site.services.settings.site_name)
    return Response(body, mimetype=opensearch.MEDIA_TYPE)


def _requested(size: int) -> tuple[Selection, Window]:
    window = requested_window(size)
    if window.offset >= DEEPEST:
        raise BadRequest(
            site.language.ngettext(
                "A list ends after %(num)s work. Narrow it, or harvest by OAI-PMH.",
                "A list ends after %(num)s works. Narrow it, or harvest by OAI-PMH.",
                DEEPEST,
            )
        )
    return requested_selection(site.services.profile), window


def _url(selection: Selection, page: int) -> str:
    url = selection_url(site.urls, selection, request.path)
    # For a feed, relevance is not the default.
    more = ["sort=relevance"] * (request.args.get("sort") == "relevance")
    more += [f"page={page}"] * (page > 1)
    return url + ("&" if "?" in url else "?") + "&".join(more) if more else url


def _next_url(selection: Selection, window: Window, total: int) -> str | None:
    has_more = window.page < window.pages(min(total, DEEPEST))
    return _url(selection, window.page + 1) if has_more else None


def _paging_headers(selection: Selection, window: Window, total: int) -> dict[str, str]:
    url = _next_url(selection, window, total)
    return {"X-Total-Count": str(total)} | ({"Link": f'<{url}>; rel="next"'} if url else {})
