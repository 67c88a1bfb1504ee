"""Campus-only files. These are the only routes whose replies depend on the reader's address.

The middleware keeps every reply under /campus/ from caches, search engines and other sites' scripts.
"""

import logging
from urllib.parse import quote

from flask import Blueprint, Response, request
from werkzeug.wrappers import Response as BaseResponse

from readingroom.errors import NotFound
from readingroom.urls import Urls
from readingroom.web.client_address import client_address
from readingroom.web.limits.routes import not_queued
from readingroom.web.site import site
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.held_addresses import public_work
from readingroom.web.views.sending import send_download
from readingroom.web.views.translated_routes import translated

log = logging.getLogger(__name__)
blueprint = Blueprint("campus", __name__)
blueprint.before_request(redirect_if_former)


@blueprint.before_request
def refuse_if_off_campus() -> Response | None:
    """The 403 for a reader elsewhere. It is made from the public record, and names no file."""
    settings = site.services.settings
    if not settings.campus_networks:
        raise NotFound
    site.priority.note_urgent()
    client = client_address(request.environ, settings.trusted_proxies)
    if client.is_surely_in(settings.campus_networks):
        return None
    if client.doubt:
        log.info("A request was taken to be off campus, since %s", client.doubt)
    work = public_work((request.view_args or {})["work_id"]).work
    html = site.render(
        "off_campus.html",
        work=work,
        own_path=Urls("").campus(work.id),
        proxy_link=_through_proxy(settings.campus_proxy_url, site.page_urls.campus(work.id)),
        address=None if client.doubt else client.address,
    )
    return Response(html, 403)


@blueprint.get("/campus/<work_id>/", strict_slashes=False)
@translated
@not_queued
def files(work_id: str) -> str:
    found = site.catalog.campus_work(work_id)
    return site.render("campus.html", **found._asdict())


@blueprint.get("/campus/<work_id>/<name>")
@not_queued
def download(work_id: str, name: str) -> BaseResponse:
    # nginx's internal locations add a header that would let any web page read the file.
    return send_download(*site.catalog.campus_download(work_id, name), may_hand_over=False)


def _through_proxy(prefix: str | None, url: str) -> str | None:
    """The address behind EZproxy, which takes it as it is after `url=`, and escaped after `qurl=`."""
    return prefix and prefix + (quote(url, safe="") if prefix.endswith("qurl=") else url)
