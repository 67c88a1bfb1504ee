"""Addresses from an earlier site, each answered with its own redirect."""

from contextlib import suppress

from flask import redirect, request
from werkzeug.wrappers import Response

from readingroom.errors import Unavailable
from readingroom.former.targets import ClosedFile, OpenFile, RedirectTarget, recorded_target
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.values.addresses import address_spellings
from readingroom.web.site import site
from readingroom.web.theme.pages import claim_key
from readingroom.web.theme.shown_pages import shown_pages


def redirect_to(target: RedirectTarget | None) -> Response | None:
    match target:
        case PublicWork(id=id):
            return redirect(site.page_urls.work(id), 301)
        case PublicCollection(id=id):
            return redirect(site.page_urls.collection(id), 301)
        case OpenFile(work, file):
            return redirect(site.urls.file(work.id, file.name), 301)
        case ClosedFile(work):
            # Not permanent, since the file may be opened.
            return redirect(site.page_urls.work(work.id), 302)
    return None


def redirect_if_recorded(prefix: str = "") -> Response | None:
    """The redirect to the record, or else the theme's page, that had the request's address."""
    return _redirect_to_record(prefix) or _redirect_to_page(prefix)


def redirect_if_former() -> Response | None:
    """Runs before every route that version 1.0 lacked, since there the address redirected."""
    with suppress(Unavailable):
        return redirect_if_indexed() or _redirect_to_page()
    return None


def redirect_if_indexed(prefix: str = "") -> Response | None:
    """The redirect to the record that had the request's address, if the index knows of one.

    No other address is put to the store, so none waits for it.
    """
    spellings = address_spellings(prefix + request.path, list(request.args.items()))
    with suppress(Unavailable):
        if site.finder.has_former_address(spellings):
            return _redirect_to_record(prefix)
    return None


def _redirect_to_record(prefix: str) -> Response | None:
    path = prefix + request.path
    return redirect_to(recorded_target(site.catalog, path, list(request.args.items())))


def _redirect_to_page(prefix: str = "") -> Response | None:
    if claims := site.theme_pages.claims:
        key = claim_key(prefix + request.path, list(request.args.items()))
        for page, _ in shown_pages(claims.get(key, ())):
            language = page.language_claiming(key, site.templates) or site.language
            return redirect(site.urls.at(language.prefix + page.path), 301)
    return None
