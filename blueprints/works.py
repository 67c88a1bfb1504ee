"""A work, in every format."""

from contextlib import suppress

from flask import Blueprint, Response, request
from werkzeug.wrappers import Response as BaseResponse

from readingroom.errors import Unavailable
from readingroom.formats.citations.author_date import citation, citation_html
from readingroom.formats.citations.citation_styles import STYLES, styled_html
from readingroom.formats.citations.coins import coins
from readingroom.formats.exports import EXPORTS, export_signposts
from readingroom.formats.imprint import imprint_html
from readingroom.formats.linked_data import signposting
from readingroom.formats.linked_data.schema_org import open_graph, schema_org, summary
from readingroom.formats.previews.media import is_table, previews
from readingroom.formats.scholar_tags_from_profile import scholar_tags
from readingroom.index.records import WorkLink
from readingroom.model.public import PublicWork
from readingroom.search.stored_works import CheckedWork
from readingroom.web.caching.cached_works import WORK_OFFERS, work_key
from readingroom.web.caching.pages import Page
from readingroom.web.limits import priority
from readingroom.web.limits.routes import queued_unless_cached, route_queue
from readingroom.web.site import READ_KEY, site
from readingroom.web.views.held_addresses import public_work
from readingroom.web.views.negotiation import by_suffix, negotiate
from readingroom.web.views.translated_routes import translated

blueprint = Blueprint("works", __name__)
# The styles have a page of their own, since each costs more than a whole work page.
_STYLES_PAGE = ".cite.html"
# A work's page links here where its related works would have to be read from the store.
_RELATED_PAGE = ".related.html"
SUFFIXES = (*WORK_OFFERS, _STYLES_PAGE, _RELATED_PAGE)


@blueprint.get("/works/<work_id>/")
@translated
@queued_unless_cached(priority.EXPORTS)
def work(work_id: str) -> Response:
    return _serve(work_id, negotiate(WORK_OFFERS), vary="Accept")


@blueprint.get("/works/<name>")
@translated
@queued_unless_cached(priority.EXPORTS)
def work_by_suffix(name: str) -> BaseResponse:
    return by_suffix(name, SUFFIXES, _serve, public_work, site.page_urls.work(name))


def _serve(work_id: str, suffix: str, vary: str | None = None) -> Response:
    key = work_key(request.environ, work_id, suffix)
    # The work's own page shares these routes with its other formats, but never queues.
    queue = None if suffix == "/" else route_queue()
    if suffix == "/":
        request.environ[READ_KEY] = work_id, None
    return site.pages.serve(key, lambda: _render(public_work(work_id), suffix), queue, vary)


def _render(checked: CheckedWork, suffix: str) -> Page:
    work, urls, language = checked.work, site.urls, site.language
    if (export := EXPORTS.get(suffix)) and not work.withdrawal:
        link = signposting.description_header(work, urls)
        headers = {"Link": link, "Content-Location": urls.work(work.id, suffix)}
        return Page(
            export.write(work, urls, site.services.settings.holder), export.media_type, headers
        )
    text = citation(work, urls, language)
    cited = {"citation": text, "citation_html": citation_html(text, work)}
    if work.withdrawal:
        return Page(site.render("tombstone.html", work=work, **cited), status=410)
    if suffix == _STYLES_PAGE:
        citations = [(style, styled_html(style, work, urls)) for style in STYLES]
        return Page(site.render("cite.html", work=work, citations=citations))
    if suffix == _RELATED_PAGE:
        links = list(map(WorkLink.to, site.finder.related(checked)))
        return Page(site.render("related.html", work=work, links=links))
    work = site.services.with_searchable_copy(work)
    tags = scholar_tags(work, urls)
    at_hand = [file for file in work.downloads if site.services.files.may_have(file)]
    has_pages = site.services.has_pages(work)
    html = site.render(
        "work.html",
        work=work,
        **cited,
        styles=STYLES,
        summary=summary(work),
        imprint_html=imprint_html(work, language),
        has_formulas=_has_formulas(work),
        tags=tags,
        # Zotero prefers COinS to the tags, which say more.
        coins=None if tags else coins(work, urls),
        open_graph=open_graph(work, urls, site.services.settings.site_name, has_pages),
        schema_org=schema_org(work, urls),
        previews=previews(at_hand, work.first("language"), language),
        tables={file.name for file in at_hand if is_table(file)},
        # Called by the template, so that a theme which shows none does not pay for them.
        related_links=lambda: site.in_language(site.finder.related_links(checked)),
        related=lambda: site.in_language(_whole_related(checked)),
        has_pages=has_pages,
        pdf_fault=None if has_pages else site.services.pdf_fault(work),
        usage=site.usage and site.usage.totals([work.id]),
    )
    link = signposting.page_header(work, urls, export_signposts(work, urls))
    return Page(html, headers={"Link": link})


def _has_formulas(work: PublicWork) -> bool:
    values = work.values("title") + work.values("abstract")
    return "<math" in "".join([each.html or "" for each in values])


def _whole_related(checked: CheckedWork) -> list[PublicWork]:
    """The related works as whole records, for a theme. The page does without them in an outage."""
    with suppress(Unavailable):
        return site.finder.related(checked, wait=False)
    return []
