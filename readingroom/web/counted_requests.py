"""Middleware that notes views, downloads and crawlers' errors, for counting later."""

import logging
import re
import time
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from readingroom.common.networks import Network
from readingroom.usage.hits import OTHER_FILE, PAGE, PDF, CrawlError, UsageHit
from readingroom.usage.recorder import Recorder
from readingroom.usage.robots import crawler_named
from readingroom.values import media_types
from readingroom.web.client_address import SENT_HOST_KEY, client_address
from readingroom.web.site import LANGUAGE_KEY, READ_KEY

log = logging.getLogger(__name__)
# These bound the memory that a waiting request takes.
_LONGEST_AGENT, _LONGEST_FORWARDING, _LONGEST_PATH = 400, 300, 300
_FROM_THE_START = re.compile(r"bytes=\s*0+-", re.IGNORECASE)
# A browser fetches these by itself, to show a work's page.
_PARTS_OF_A_PAGE = ("image", "track")


class CountingMiddleware:
    def __init__(
        self, app: WSGIApplication, recorder: Recorder, trusted_proxies: Sequence[Network]
    ) -> None:
        self._app, self._recorder, self._trusted = app, recorder, trusted_proxies
        self._address = lru_cache(maxsize=10_000)(self._work_out_address)
        self._has_warned = False

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        self._recorder.start()

        def start(status: str, headers: list[tuple[str, str]], error: Any = None) -> Any:
            if environ["REQUEST_METHOD"] == "GET":
                self._note(environ, status[:3])
            return start_response(status, headers, error)

        return self._app(environ, start)

    def _note(self, environ: WSGIEnvironment, status: str) -> None:
        agent = environ.get("HTTP_USER_AGENT", "")[:_LONGEST_AGENT]
        if status >= "400":
            if crawler := crawler_named(agent):
                asked = environ[LANGUAGE_KEY].prefix + environ["PATH_INFO"]
                path = quote(asked, "/:!@", "latin-1", "replace")[:_LONGEST_PATH]
                self._recorder.note(CrawlError(time.time(), crawler, int(status), path))
        elif (read := environ.get(READ_KEY)) and status in ("200", "206", "304"):
            work, file = read
            if _is_prefetch(environ) or (file and not _is_download(environ, status)):
                return
            kind = (PDF if file.media_type == media_types.PDF else OTHER_FILE) if file else PAGE
            forwarding = environ.get("HTTP_X_FORWARDED_FOR", "")[-_LONGEST_FORWARDING:]
            # The Host header only matters if it is a short one, as the earlier nginx example sent.
            host = (environ.get(SENT_HOST_KEY) or "")[:_LONGEST_FORWARDING]
            address = self._address(environ.get("REMOTE_ADDR"), forwarding, host)
            name = file.stored.id if file else ""
            self._recorder.note(UsageHit(time.time(), address, agent, work, name, kind))

    def _work_out_address(self, peer: str | None, forwarding: str, host: str) -> str:
        given = {"REMOTE_ADDR": peer, "HTTP_X_FORWARDED_FOR": forwarding or None}
        environ = {name: value for name, value in given.items() if value is not None}
        address, doubt = client_address(environ | {SENT_HOST_KEY: host}, self._trusted)
        if doubt and not self._has_warned and (address is None or address.is_loopback):
            self._has_warned = True
            log.warning("A reader could not be told from others, so usage is too low: %s", doubt)
        return str(address or "")


def _is_download(environ: WSGIEnvironment, status: str) -> bool:
    """Viewers and players take a file in many ranges, of which only the one at its start counts."""
    asked = environ.get("HTTP_RANGE")
    is_start = status == "200" or not asked or _FROM_THE_START.match(asked)
    # Over plain HTTP a browser does not say what a file is for, but for a picture it asks for no page.
    is_for_a_picture = environ.get("HTTP_ACCEPT", "").startswith("image/")
    is_for_a_page = is_for_a_picture or environ.get("HTTP_SEC_FETCH_DEST") in _PARTS_OF_A_PAGE
    return bool(is_start) and not is_for_a_page


def _is_prefetch(environ: WSGIEnvironment) -> bool:
    """Whether a browser asks only in case its reader should follow the link."""
    return "prefetch" in environ.get("HTTP_SEC_PURPOSE", "")
