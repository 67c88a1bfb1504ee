"""Sending a file: conditions, ranges and headers that keep a deposit out of the site's origin."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain
from urllib.parse import quote

from flask import Response, redirect, request
from werkzeug.exceptions import PreconditionFailed, RequestedRangeNotSatisfiable
from werkzeug.http import http_date, parse_date
from werkzeug.wrappers import Response as BaseResponse

from readingroom.files.source import Content, Elsewhere, Stream
from readingroom.formats.exports import export_signposts
from readingroom.formats.linked_data.signposting import file_header
from readingroom.model.public import PublicFile, PublicWork
from readingroom.values.media_types import PDF, with_charset
from readingroom.web.caching.pages import ASK_EACH_TIME, is_unchanged
from readingroom.web.limits.priority import DOWNLOADS
from readingroom.web.limits.queues import Busy, RequestKind
from readingroom.web.middleware import POLICY_HEADER
from readingroom.web.site import READ_KEY, site

PICTURES = {"image/jpeg", "image/png", "image/gif", "image/webp"}
_SHOWN_IN_BROWSER = {PDF, *PICTURES, "text/plain", "audio/mpeg", "audio/mp4", "video/mp4"}
_ONE_RANGE = re.compile(r"bytes=\s*([0-9]{0,30})-([0-9]{0,30})\s*", re.IGNORECASE)


def send_download(work: PublicWork, file: PublicFile, may_hand_over: bool = True) -> BaseResponse:
    """The reply for a file that the catalog has allowed. `may_hand_over` lets nginx send the bytes."""
    content = site.services.pdfs.download(work, file, site.urls.work(work.id))
    if isinstance(content, Elsewhere):
        return redirect(content.url)
    request.environ[READ_KEY] = work.id, file
    if not may_hand_over:
        content = replace(content, proxy_path=None)
    link = file_header(work, site.urls, export_signposts(work, site.urls))
    return send(content, file.name, file.media_type, {"Link": link}, file.charset)


def send(
    content: Content,
    name: str,
    media_type: str,
    extra_headers: Mapping[str, str] | None = None,
    charset: str | None = None,
) -> Response:
    headers = {
        "Content-Type": with_charset(media_type, charset),
        "Content-Disposition": _disposition(name, media_type),
        "ETag": f'"{content.etag}"',
        "Accept-Ranges": "bytes",
        # A cache may keep it, but must ask us each time: it may have been restricted since.
        "Cache-Control": f"{ASK_EACH_TIME}, no-transform",
        POLICY_HEADER: _policy(media_type),
        **(extra_headers or {}),
    }
    if content.modified:
        headers["Last-Modified"] = http_date(content.modified)
    if not _needs_body(content):
        return Response(status=304, headers=headers)
    part = _range(content)
    start, stop = part or (0, content.size)
    handover = site.services.settings.accel_redirect
    # nginx would judge If-Range and If-Match by validators of its own, so those stay with us.
    wants_all = request.method == "GET" and not ("Range" in request.headers or request.if_match)
    if handover and content.proxy_path and wants_all:
        return Response(headers=headers | {"X-Accel-Redirect": handover + content.proxy_path})
    headers["Content-Length"] = str(stop - start)
    if part:
        headers["Content-Range"] = f"bytes {start}-{stop - 1}/{content.size}"
    status = 206 if part else 200
    if request.method == "HEAD" or start == stop:
        return Response(iter(()), status, headers)
    return streamed(lambda: content.open(start, stop), DOWNLOADS, headers, status)


def streamed(
    start: Callable[[], Stream], kind: RequestKind, headers: Mapping[str, str], status: int = 200
) -> Response:
    """A streamed reply, which holds one of its kind's places until it is closed."""
    places = site.priority.streams[kind]
    with ExitStack() as held:
        if not places.acquire(blocking=False):
            raise Busy(kind)
        held.callback(places.release)
        stream = start()
        held.callback(stream.close)
        # Until the first bytes are in hand, a failure upstream can still be answered with a 503.
        chunks = iter(stream)
        response = Response(chain([next(chunks)], chunks), status, headers)
        response.call_on_close(held.pop_all().close)
        return response


def _policy(media_type: str) -> str:
    # Browsers' PDF viewers, which keep scripts from the origin themselves, refuse a sandbox.
    if media_type == PDF:
        return "script-src 'none'; frame-ancestors 'self'"
    return "sandbox; default-src 'none'; img-src 'self'; media-src 'self'"


def _disposition(name: str, media_type: str) -> str:
    unaccented = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    plain = re.sub(r'[^ -~]|["\\%;/]', "_", unaccented)
    header = f'{"inline" if media_type in _SHOWN_IN_BROWSER else "attachment"}; filename="{plain}"'
    return header if plain == name else f"{header}; filename*=UTF-8''{quote(name, safe='')}"


def _needs_body(content: Content) -> bool:
    """False if the client has the content. Checks in the order of RFC 9110, section 13.2.2."""
    modified = content.modified
    if "If-Match" in request.headers:
        if not request.if_match.contains(content.etag):
            raise PreconditionFailed
    elif modified and (since := request.if_unmodified_since) and modified > since:
        raise PreconditionFailed
    if "If-None-Match" in request.headers:
        return not is_unchanged(content.etag)
    return not (modified and (since := request.if_modified_since) and modified <= since)


def _range(content: Content) -> tuple[int, int] | None:
    """The range asked for, or None to send it all, as for several ranges or a malformed one."""
    # RFC 9110, section 14.2, defines ranges for GET alone.
    asked = request.method == "GET" and _ONE_RANGE.fullmatch(request.headers.get("Range", ""))
    if not asked or not any(asked.groups()) or not _if_range_matches(content):
        return None
    first, last = asked.groups()
    if first and last and int(last) < int(first):
        return None
    if first:
        start, stop = int(first), min(int(last) + 1 if last else content.size, content.size)
    else:
        start, stop = max(content.size - int(last), 0), content.size
    if start >= stop:
        raise RequestedRangeNotSatisfiable(length=content.size)
    return start, stop


def _if_range_matches(content: Content) -> bool:
    condition = request.headers.get("If-Range")
    if condition is None or condition == f'"{content.etag}"':
        return True
    return content.modified is not None and parse_date(condition) == content.modified
