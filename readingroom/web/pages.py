"""Finished pages: caching them, and sending them with their validators."""

import hashlib
import json
import time
from collections.abc import Callable, Mapping
from typing import NamedTuple

from flask import Flask, Response, request
from flask_caching import Cache

from readingroom.formats.media_types import HTML, content_type
from readingroom.settings import Settings

_BACKENDS = "readingroom.web.cache_backends"


class Page(NamedTuple):
    body: str | bytes
    media_type: str = HTML
    headers: Mapping[str, str] = {}
    status: int = 200


class PageCache:
    """Failures are exceptions, so they never get in."""

    def __init__(self, app: Flask, settings: Settings, scope: str, backend: str | None) -> None:
        self._seconds = settings.cache_seconds - settings.source_seconds
        self._scope = scope
        ours = f"{_BACKENDS}.{'SharedCache' if settings.cache_url else 'MemoryCache'}"
        config = {
            "CACHE_TYPE": backend or (ours if self._seconds else "NullCache"),
            "CACHE_DEFAULT_TIMEOUT": settings.cache_seconds,
            "CACHE_REDIS_URL": settings.cache_url,
            "CACHE_NO_NULL_WARNING": True,
        }
        with app.app_context():
            self._backend = Cache(app, config=config).cache

    def serve(self, key: str, render: Callable[[], Page], vary: str | None = None) -> Response:
        key, now = f"readingroom:{self._scope}:{key}", time.time()
        if stored := self._backend.get(key):
            head, _, body = stored.partition(b"\n")
            status, expires, headers = json.loads(head)
        if not stored or expires <= now:
            # Its age counts from before the data was read.
            page, expires = render(), now + self._seconds
            body = page.body.encode() if isinstance(page.body, str) else page.body
            status = page.status
            headers = {
                "Content-Type": content_type(page.media_type),
                "ETag": f'"{hashlib.blake2b(body, digest_size=12).hexdigest()}"',
                **page.headers,
            }
            if self._seconds:
                self._backend.set(
                    key, json.dumps([status, expires, headers]).encode() + b"\n" + body
                )
        # Browsers and CDNs get what is left, so that the two caches' ages never add up.
        headers["Cache-Control"] = f"public, max-age={max(0, int(expires - time.time()))}"
        if vary:
            headers["Vary"] = vary
        if status == 200 and is_unchanged(headers["ETag"].strip('"')):
            return Response(status=304, headers=headers)
        return Response(body, status, headers)


def is_unchanged(etag: str) -> bool:
    return "HTTP_IF_NONE_MATCH" in request.environ and request.if_none_match.contains_weak(etag)
