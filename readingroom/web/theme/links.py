"""Links that an administrator types, in NAV_LINKS and in a theme's pages."""

from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from flask import Flask
from werkzeug.exceptions import NotFound
from werkzeug.routing import RequestRedirect

from readingroom.settings import Settings
from readingroom.translation.language import SiteLanguage
from readingroom.urls import PAGE_SUFFIXES
from readingroom.web.views.translated_routes import is_translated


class HeaderLink(NamedTuple):
    label: str
    href: str


def header_links(app: Flask, settings: Settings, language: SiteLanguage) -> list[HeaderLink]:
    return [
        HeaderLink(language.label(each.label, each.labels), href(each.url, app, settings, language))
        for each in settings.nav_links
    ]


def href(url: str, app: Flask, settings: Settings, language: SiteLanguage) -> str:
    """The link as a page has it. A path gains PUBLIC_URL's path, and a page's path the language."""
    if not url.startswith("/") or url.startswith("//"):
        return url
    path = unquote(urlsplit(url).path)
    names_language = path.split("/")[1] in settings.languages
    keeps_language = language.prefix and not names_language and _is_page(path, app)
    root = urlsplit(settings.public_url or "").path
    return root + (language.prefix if keeps_language else "") + url


def _is_page(path: str, app: Flask) -> bool:
    try:
        endpoint, _ = app.url_map.bind("").match(path)
    except RequestRedirect:
        return _is_page(path + "/", app)
    except NotFound:
        return False
    # These routes serve data as well as pages.
    if endpoint.endswith("_by_suffix") and "." in path:
        return path.endswith(PAGE_SUFFIXES)
    return is_translated(app.view_functions[endpoint])
