"""Sending what is made from a file's bytes. A cache must ask each time, as for a download."""

import json
from collections.abc import Callable
from typing import Any

from flask import Response, request

from readingroom.common.disk import digest
from readingroom.values.media_types import HTML, content_type
from readingroom.web.caching.pages import ASK_EACH_TIME, is_unchanged
from readingroom.web.site import Parameters, site


def send_derived(version: str, media_type: str, make: Callable[[], bytes]) -> Response:
    etag = digest(version, request.path)
    headers = {"ETag": f'"{etag}"', "Cache-Control": ASK_EACH_TIME, "Content-Type": media_type}
    unchanged = is_unchanged(etag)
    return Response(b"" if unchanged else make(), 304 if unchanged else 200, headers)


def json_ld(described: dict[str, Any]) -> Response:
    body = json.dumps(described, ensure_ascii=False)
    return send_derived(body, f'application/ld+json;profile="{described["@context"]}"', body.encode)


def noindex_page(template: str, asked: Parameters = (), **context: Any) -> Response:
    """A page that search engines must not list, since it copies a work's content."""
    html = site.render(template, asked, **context)
    response = send_derived(html, content_type(HTML), html.encode)
    response.headers["X-Robots-Tag"] = "noindex"
    return response


def cannot_show(heading: str, message: str, status: int = 404) -> Response:
    """An error page for a public file that cannot be shown. The route needs a `work_id`."""
    back = site.page_urls.relative.work((request.view_args or {})["work_id"])
    html = site.render("error.html", None, heading=heading, message=message, back=back)
    return Response(html, status, {"Cache-Control": "no-store"})
