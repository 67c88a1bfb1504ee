"""The text of the primary PDF, to read and to search. Access is checked as for a download."""

from urllib.parse import urlencode

from flask import Blueprint, Response, request

from readingroom.formats.iiif import content_search
from readingroom.formats.previews.reflow import paragraphs
from readingroom.pdf.jobs import BadPdf
from readingroom.search.marking import merged_spans
from readingroom.search.passages import matching_pages, missing_words
from readingroom.search.queries.parsed_query import ParsedQuery
from readingroom.translation.language import SiteLanguage
from readingroom.web.limits.priority import IMAGES
from readingroom.web.limits.routes import queued
from readingroom.web.site import site
from readingroom.web.views.file_derivatives import cannot_show, json_ld, noindex_page
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.paging import requested_window
from readingroom.web.views.selections import requested_text
from readingroom.web.views.text_view import TextView, paragraphs_by_page
from readingroom.web.views.translated_routes import translated
from readingroom.web.views.work_text import WorkText

blueprint = Blueprint("reading", __name__)
blueprint.before_request(redirect_if_former)
MATCHES_AT_A_TIME = 1000
_IGNORED = ("date", "user")


@blueprint.get("/read/<work_id>/", strict_slashes=False)
@translated
@queued(IMAGES)
def text(work_id: str) -> Response:
    query = ParsedQuery(requested_text("q"))
    text = WorkText(site.services, work_id)
    document = text.document
    pages = paragraphs_by_page(document)
    passages = matching_pages(["\n".join(each) for each in pages], query)
    found = [each.page for each in passages]
    return noindex_page(
        "read.html",
        asked=[("q", query.text)],
        work=text.work,
        text=text,
        document=document,
        view=TextView(document, query.passages, set(found), site.language),
        pages=pages,
        # A stored text may not say where its pages end.
        has_pages=len(text.stored_pages) != 1,
        is_cut=document.is_cut,
        words=query.text,
        wanted=query.passages,
        found=found,
        missing=missing_words(passages, query),
    )


@blueprint.get("/iiif/<work_id>/search")
@queued(IMAGES)
def search(work_id: str) -> Response:
    words, motivation = requested_text("q"), requested_text("motivation")
    pdfs, window = site.services.pdfs, requested_window(MATCHES_AT_A_TIME)
    text, query = WorkText(site.services, work_id), ParsedQuery(words)
    pdf, pages = text.pdf, text.pages
    is_wanted = not motivation or content_search.MOTIVATION in motivation.split()
    found = matching_pages(pages, query) if is_wanted else []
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
    if is_wanted and (missing := missing_words(found, query)):
        reply["summary"] = {each.code: _summary(missing, text, each) for each in site.templates}
    ignored = [name for name in _IGNORED if request.args.get(name)]
    return json_ld(reply | ({"ignored": ignored} if ignored else {}))


def _summary(missing: list[str], text: WorkText, language: SiteLanguage) -> list[str]:
    _ = language.gettext
    words = f" {_('or')} ".join(_("“%(word)s”", word=each) for each in missing)
    said = [_("No page has %(words)s.", words=words)] if any(map(str.strip, text.pages)) else []
    return said + text.limits_on_finding(language)


@blueprint.errorhandler(BadPdf)
def no_text(error: BadPdf) -> Response:
    _, reason = site.language.gettext, site.language.message(str(error))
    return cannot_show(
        _("No text"), _("The text of this PDF cannot be shown: %(reason)s.", reason=reason)
    )
