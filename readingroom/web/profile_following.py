"""Middleware that makes the app anew when the site's profile has changed."""

import threading
from collections.abc import Callable, Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from readingroom.services import Services


class ProfileMiddleware:
    """A request that is under way ends in the app in which it began, with that app's caches."""

    def __init__(
        self, services: Services, app: WSGIApplication, build: Callable[[Services], WSGIApplication]
    ) -> None:
        self._services, self._app, self._build = services, app, build
        self._lock = threading.Lock()

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        with self._lock:
            if services := self._services.with_newer_profile():
                self._services, self._app = services, self._build(services)
        return self._app(environ, start_response)
