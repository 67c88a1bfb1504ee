"""Keep-alive for SPARQLWrapper, which sends through urllib and would connect anew each time."""

import io
import re
import threading
import urllib.request
from email.message import Message
from functools import cache
from http.client import HTTPException
from urllib.response import addinfourl

import urllib3

from readingroom.common.tls import ca_bundle, ssl_context

AGENT = "ReadingRoom"
_CONNECT_SECONDS = 3


class StatusError(HTTPException):
    """The store answered, but not with success."""

    def __init__(self, url: str, status: int, body: bytes) -> None:
        # Blazegraph repeats the whole request before it says what is wrong.
        cause = re.sub(
            r"(?s)\ASPARQL-.*?\n(?=java\.|org\.|com\.)", "", body.decode(errors="replace")
        )
        said = " ".join(re.sub(r"</?[a-zA-Z!][^<>:]*>", " ", cause[:5000]).split())[:300]
        super().__init__(f"{url} answered {status}" + (f": {said}" if said else ""))
        self.status = status


class _PoolingHandler(urllib.request.BaseHandler):
    """Takes our own requests, and leaves any other in the process to urllib.

    It uses no proxy and follows no redirect, so the password goes to the store alone.
    """

    def __init__(self) -> None:
        self._pools: dict[tuple[str, str | None], urllib3.PoolManager] = {}
        self._lock = threading.Lock()

    def _pool(self, scheme: str) -> urllib3.PoolManager:
        with self._lock:
            if (key := (scheme, ca_bundle())) not in self._pools:
                context = ssl_context() if scheme == "https" else None
                self._pools[key] = urllib3.PoolManager(maxsize=32, ssl_context=context)
            return self._pools[key]

    def default_open(self, request: urllib.request.Request) -> addinfourl | None:
        if request.get_header("User-agent") != AGENT:
            return None
        assert isinstance(request.data, bytes) and request.timeout
        reply = self._pool(request.type).urlopen(
            "POST",
            request.full_url,
            body=request.data,
            headers=dict(request.header_items()),
            timeout=urllib3.Timeout(
                connect=min(request.timeout, _CONNECT_SECONDS), read=request.timeout
            ),
            retries=False,
            redirect=False,
        )
        if reply.status >= 300:
            raise StatusError(request.full_url, reply.status, reply.data)
        headers = Message()
        for name, value in reply.headers.items():
            headers[name] = value
        response = addinfourl(io.BytesIO(reply.data), headers, request.full_url, reply.status)
        response.msg = reply.reason  # type: ignore[attr-defined]
        return response


@cache
def keep_connections_alive() -> None:
    """For the whole process, since SPARQLWrapper takes no opener of its own."""
    urllib.request.install_opener(urllib.request.build_opener(_PoolingHandler()))
