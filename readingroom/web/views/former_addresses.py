"""Addresses from an earlier site, each answered with its own redirect."""

from contextlib import suppress

from flask import redirect, request
from werkzeug.wrappers import Response

from readingroom.errors import Unavailable
from readingroom.former.targets import ClosedFile, OpenFile, RedirectTarget, recorded_target
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.values.addresses import address_spellings
from readingroom.web.site import site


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
    """The redirect to the record that has the request's address as a former one, if any has."""
    path = prefix + request.path
    return redirect_to(recorded_target(site.catalog, path, list(request.args.items())))


def redirect_if_former() -> Response | None:
    """Runs before every route that version 1.0 lacked, since there the address redirected.

    Only an address that the index knows is put to the store, so that no other waits for it.
    """
    spellings = address_spellings(request.path, list(request.args.items()))
    with suppress(Unavailable):
        if site.finder.has_former_address(spellings):
            return redirect_if_recorded()
    return None
