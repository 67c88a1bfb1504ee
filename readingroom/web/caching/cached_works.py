"""Cached work pages skip Flask, which costs several times more than sending them does."""

import re
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from readingroom.formats.exports import MEDIA_TYPES
from readingroom.web.caching.pages import PageCache
from readingroom.web.limits.priority import Priority
from readingroom.web.middleware import ROUTE_KEY
from readingroom.web.site import LANGUAGE_KEY, READ_KEY, ROOT_KEY
from readingroom.web.views.negotiation import best_offer

WORK_OFFERS = tuple(MEDIA_TYPES)
_WORK_PAGE = re.compile(r"/works/([ -.0-~]+)/")


def work_key(environ: WSGIEnvironment, work_id: str, suffix: str) -> str:
    return f"{environ[ROOT_KEY]}{environ[LANGUAGE_KEY].prefix}/works/{work_id}/{suffix}"


class CachedWorkMiddleware:
    """Answers an unconditional GET of a cached work. Other requests go on to the view."""

    def __init__(self, app: WSGIApplication, pages: PageCache, priority: Priority) -> None:
        self._app, self._pages, self._priority = app, pages, priority

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if (
            environ["REQUEST_METHOD"] == "GET"
            and "HTTP_IF_NONE_MATCH" not in environ
            and (page := _WORK_PAGE.fullmatch(environ["PATH_INFO"]))
            and (suffix := best_offer(environ.get("HTTP_ACCEPT", ""), WORK_OFFERS))
            and (cached := self._pages.cached(work_key(environ, page[1], suffix)))
            and cached.status == 200
        ):
            if suffix == "/":
                self._priority.note_urgent()
                environ[READ_KEY] = page[1], None
            environ[ROUTE_KEY] = "works.work"
            headers = cached.headers_now(vary="Accept")
            start_response("200 OK", [*headers.items(), ("Content-Length", str(len(cached.body)))])
            return [cached.body]
        return self._app(environ, start_response)
