"""A theme's own pages. Where none is shown, the answer is that of a site without these routes."""

import re
from html import escape, unescape
from typing import cast
from unicodedata import normalize

from flask import Blueprint, Response, current_app, redirect, request
from markupsafe import Markup
from werkzeug.wrappers import Response as BaseResponse

from readingroom.formats import feeds
from readingroom.web.limits.routes import not_queued
from readingroom.web.site import site
from readingroom.web.theme.links import href
from readingroom.web.theme.shown_pages import shown_pages
from readingroom.web.views.former_addresses import redirect_if_indexed
from readingroom.web.views.translated_routes import redirect_to_one_address, translated

blueprint = Blueprint("theme_pages", __name__)
# A page's own text cannot match, since its angle brackets are escaped.
_PATH = re.compile(r'(<a href="|<img src=")(/[^"]*)')


@blueprint.get("/pages/<name>/", strict_slashes=False)
@translated
@not_queued
def page(name: str) -> BaseResponse | str:
    named = site.theme_pages.by_name.get(normalize("NFC", name))
    if not (shown := shown_pages([named] if named else [])):
        return _as_unknown_path()
    [(found, collections)] = shown
    if reply := _redirect_to_record():
        return reply
    if not request.path.endswith("/"):
        return redirect(site.page_urls.page(found.path), 301)
    text = found.text_for(site.language, site.templates)
    body = Markup(_PATH.sub(_with_href, text.html))
    return site.render("theme_page.html", page=text, body=body, collections=collections)


@blueprint.get("/sitemap-pages.xml")
@translated
@not_queued
def sitemap() -> BaseResponse:
    if not (shown := shown_pages(site.theme_pages.by_name.values())):
        return _as_unknown_path()
    xml = feeds.sitemap((site.urls.at(each.path), None) for each, _ in shown)
    return _redirect_to_record() or redirect_to_one_address() or Response(xml, mimetype=feeds.XML)


def _as_unknown_path() -> BaseResponse:
    return cast(BaseResponse, current_app.view_functions["moved.moved"](path=request.path))


def _redirect_to_record() -> BaseResponse | None:
    """A record's former address outranks a page, since it redirected before there were pages."""
    prefixes = dict.fromkeys([site.language.prefix, ""])
    return next(filter(None, map(redirect_if_indexed, prefixes)), None)


def _with_href(found: re.Match[str]) -> str:
    settings = site.services.settings
    return found[1] + escape(href(unescape(found[2]), current_app, settings, site.language))
