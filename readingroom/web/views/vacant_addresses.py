"""Addresses of our own with nothing public at them, which another record may have taken over.

What is hidden at such an address makes no difference to the answer.
"""

import unicodedata
from contextlib import suppress

from flask import redirect, request
from werkzeug.wrappers import Response

from readingroom.errors import NotFound, Unavailable
from readingroom.formats.exports import MEDIA_TYPES
from readingroom.formats.iiif.manifests import COLLECTION_SUFFIX
from readingroom.former.targets import OpenFile, collection_at, heir_of, recorded_target
from readingroom.web.site import site
from readingroom.web.views.former_addresses import redirect_if_recorded, redirect_to
from readingroom.web.views.negotiation import split_suffix
from readingroom.web.views.platform_addresses import (
    redirect_by_form,
    redirect_from_hyrax_collection,
    redirect_from_hyrax_download,
)

# All that may follow the id of a work or a collection.
ID_SUFFIXES = (*MEDIA_TYPES, ".cite.html", ".related.html", COLLECTION_SUFFIX)


def redirect_if_vacant() -> Response | None:
    """For a request that found no work, file or collection: the redirect to what took its place."""
    given = request.view_args or {}
    match request.endpoint:
        case "works.work":
            return redirect_if_recorded()
        case "works.work_by_suffix":
            return _from_work_format(*split_suffix(given["name"], ID_SUFFIXES))
        case "downloads.by_name":
            return _from_file(given["work_id"], given["name"])
        case "downloads.by_id":
            return redirect_if_recorded() or redirect_from_hyrax_download(given["file_id"])
        case "campus.files" | "campus.download":
            # An earlier site may have had a series of this name.
            return redirect_if_recorded() or redirect_by_form()
        case "usage.work":
            heir = heir_of(site.catalog, given["work_id"])
            return redirect(site.page_urls.usage(heir.id), 301) if heir else redirect_if_recorded()
        case "collections.collection":
            return _from_collection(given["collection_id"], "/")
        case "collections.collection_by_suffix":
            return _from_collection(*split_suffix(given["name"], ID_SUFFIXES))
    return None


def redirect_if_hyrax_collection() -> Response | None:
    """Hyrax's address has no final slash. This saves it the redirect that would first add one."""
    if request.endpoint == "collections.collection_by_suffix" and request.view_args:
        name = request.view_args["name"]
        with suppress(Unavailable):
            return None if "." in name else _from_collection(name, "/")
    return None


def _from_work_format(id: str, suffix: str) -> Response | None:
    heir = heir_of(site.catalog, id)
    return redirect(site.page_urls.work(heir.id, suffix), 301) if heir else redirect_if_recorded()


def _from_file(work_id: str, name: str) -> Response | None:
    claimant, heir = recorded_target(site.catalog, request.path), heir_of(site.catalog, work_id)
    if not claimant and not heir:
        return None
    name = unicodedata.normalize("NFC", name)
    with suppress(NotFound):
        # A file that is listed but has lost its bytes stays 404, or it could redirect to itself.
        return None if site.catalog.work(work_id).file_named(name) else redirect_to(claimant)
    if claimant or not heir:
        return redirect_to(claimant)
    if file := heir.file_named(name):
        return redirect_to(OpenFile(heir, file))
    # Nothing tells which of the heir's files stands for this one, so the reader must choose.
    return redirect(site.page_urls.work(heir.id), 302)


def _from_collection(id: str, suffix: str) -> Response | None:
    if suffix == "/":
        reply = redirect_if_recorded() or redirect_from_hyrax_collection(id)
    elif heir := collection_at(site.catalog, f"/collections/{id}"):
        reply = redirect(site.page_urls.collection(heir.id, suffix), 301)
    else:
        reply = redirect_if_recorded()
    # The collection may be there after all, and only lack the page number that was asked for.
    return None if not reply or any(site.catalog.collections([id])) else reply
