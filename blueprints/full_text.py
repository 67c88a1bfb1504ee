"""The text of the primary PDF, to read and to search. Access is checked as for a download."""

from urllib.parse import urlencode

from flask import Blueprint, Response, request

from readingroom.formats.iiif import content_search
from readingroom.formats.previews.reflow import paragraphs
from readingroom.pdf.jobs import MAX_TEXT, BadPdf
from readingroom.search.marking import merged_spans
from readingroom.search.passages import matching_pages
from readingroom.search.queries.parsed_query import ParsedQuery
from readingroom.web.limits.priority import IMAGES
from readingroom.web.limits.routes import queued
from readingroom.web.site import site
from readingroom.web.views.file_derivatives import cannot_show, json_ld, noindex_page
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.paging import requested_window
from readingroom.web.views.selections import requested_text

blueprint = Blueprint("reading", __name__)
blueprint.before_request(redirect_if_former)
MATCHES_AT_A_TIME = 1000
_IGNORED = ("date", "user")


@blueprint.get("/read/<work_id>/", strict_slashes=False)
@queued(IMAGES)
def text(work_id: str) -> Response:
    query = ParsedQuery(requested_text("q"))
    work, file = site.catalog.primary_pdf(work_id)
    with site.services.pdfs.opened(file) as pdf:
        pages = site.services.pdfs.pages(pdf)
    return noindex_page(
        "read.html",
        work=work,
        pages=list(map(paragraphs, pages)),
        is_cut=sum(map(len, pages)) >= MAX_TEXT,
        words=query.text,
        wanted=query.passages,
        found=[each.page for each in matching_pages(pages, query)],
    )


@blueprint.get("/iiif/<work_id>/search")
@queued(IMAGES)
def search(work_id: str) -> Response:
    words, motivation = requested_text("q"), requested_text("motivation")
    pdfs, window = site.services.pdfs, requested_window(MATCHES_AT_A_TIME)
    pdf = pdfs.content(site.catalog.primary_pdf(work_id)[1])
    pages = pdfs.pages(pdf)
    is_wanted = not motivation or content_search.MOTIVATION in motivation.split()
    found = matching_pages(pages, ParsedQuery(words)) if is_wanted else []
    every = [(each.page, *span) for each in found for span in merged_spans(each.matches)]
    window.check_within(len(every))
    spans = every[window.offset :][: window.size]
    places = [
        content_search.Place(page, start, " ".join(paragraphs(pages[page - 1][start:end])), boxes)
        for (page, start, end), boxes in zip(spans, pdfs.boxes(pdf, spans), strict=True)
    ]
    asked = {"q": words} | ({"motivation": motivation} if motivation else {})
    url = site.urls.iiif(work_id, f"search?{urlencode(asked)}")
    reply = content_search.annotation_page(url, work_id, places, site.urls)
    reply |= content_search.paging(url, window.page, window.pages(len(every)))
    ignored = [name for name in _IGNORED if request.args.get(name)]
    return json_ld(reply | ({"ignored": ignored} if ignored else {}))


@blueprint.errorhandler(BadPdf)
def no_text(error: BadPdf) -> Response:
    return cannot_show("No text", f"The text of this PDF cannot be shown: {error}.")
