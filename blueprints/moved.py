"""Addresses from an earlier site, each answered with its own permanent redirect."""

from flask import Blueprint, redirect, request
from werkzeug.wrappers import Response

from readingroom.model.addresses import address_spellings
from readingroom.model.public import PublicCollection, PublicWork
from readingroom.web.site import current_site

blueprint = Blueprint("moved", __name__)


@blueprint.get("/<path:path>")
def moved(path: str) -> Response:
    site = current_site()
    match site.catalog.moved(address_spellings(path, list(request.args.items()))):
        case PublicWork(id=id):
            response = redirect(site.urls.work(id), 301)
        case PublicCollection(id=id):
            response = redirect(site.urls.collection(id), 301)
        case work, file:
            response = redirect(site.urls.file(work.id, file.name), 301)
    # Unless told, browsers keep a 301 for ever, and its target may be restricted later.
    response.headers["Cache-Control"] = "no-cache"
    return response
