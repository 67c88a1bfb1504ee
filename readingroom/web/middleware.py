"""Middleware that sets the site's address and language, adds security headers and logs requests."""

import logging
import time
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache
from typing import Any
from urllib.parse import quote, unquote, urlsplit
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.routing import Map

from readingroom.settings import Settings
from readingroom.translation.language import SiteLanguage
from readingroom.web.client_address import SENT_HOST_KEY
from readingroom.web.site import LANGUAGE_KEY, ROOT_KEY

log = logging.getLogger("readingroom.requests")
POLICY_HEADER = "Content-Security-Policy"
# The one inline style that the vendored OpenSeadragon adds.
_VIEWER_STYLE = "'sha256-9xTiqzfwFaL2SGb1rmr8gysEwVVjIvqWAgmZgqFqpEE='"
_NO_SNIFFING = ("X-Content-Type-Options", "nosniff")
_PUBLIC_REPLY = [
    _NO_SNIFFING,
    ("Access-Control-Allow-Origin", "*"),
    ("Access-Control-Expose-Headers", "*"),
]
_PREFLIGHT = [("Access-Control-Allow-Headers", "*"), ("Access-Control-Max-Age", "86400")]
# With CORS, any web page could read a campus-only file through the browser of a reader on campus.
_CAMPUS_REPLY = [
    _NO_SNIFFING,
    ("Cache-Control", "private, no-store"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
    ("X-Robots-Tag", "noindex"),
]
ROUTE_KEY = "readingroom.route"
# Set for a refusal under load. Those are logged as a count, so that a flood cannot fill the log.
REFUSED_KEY = "readingroom.refused"
Observer = Callable[[str, str, float], None]


def _policy(origins: Sequence[str]) -> str:
    """The Content-Security-Policy. For analytics, `origins` may run scripts and take reports."""
    ours = " ".join(["'self'", *origins])
    return (
        f"default-src 'none'; style-src 'self' {_VIEWER_STYLE}; script-src {ours}; img-src {ours}; "
        f"media-src 'self'; font-src 'self'; connect-src {ours}; form-action 'self'; "
        "base-uri 'none'; frame-ancestors 'self'"
    )


@lru_cache(maxsize=16)
def _scheme_host_path(root: str) -> tuple[str, str, str]:
    url = urlsplit(root)
    return url.scheme, url.netloc, unquote(url.path, "latin-1")


def _listening_address(environ: WSGIEnvironment) -> str:
    """The server's own URL. A Unix socket has none, and gunicorn would use the Host header."""
    if "gunicorn.socket" in environ and not environ.get("REMOTE_ADDR"):
        return "http://localhost"
    return address_url(environ["SERVER_NAME"], environ["SERVER_PORT"])


def address_url(host: str, port: object) -> str:
    host = f"[{host}]" if ":" in host and "[" not in host else host
    return f"http://{host}:{port}".removesuffix(":80")


def ambiguous_path_note(settings: Settings, routes: Map) -> str | None:
    """A warning if PUBLIC_URL's path begins as some of ours do, and the proxy's kind is unknown."""
    path = urlsplit(settings.site_url).path
    if not path or settings.proxy_strips_path is not None:
        return None
    first = path.split("/")[1]
    ours = {rule.rule.split("/")[1] for rule in routes.iter_rules()} | {*settings.languages[1:]}
    # A route such as that of /about/ has its first segment in a variable.
    if first not in ours and routes.bind("").match(f"/{first}/")[0] == "moved.moved":
        return None
    return (
        f"PUBLIC_URL's path begins with /{first}, as some of the site's own addresses do. Those "
        f"go wrong if the proxy strips {path} from requests. Set PROXY_STRIPS_PATH to true if it "
        "does, and to false if it does not."
    )


class RequestMiddleware:
    def __init__(
        self,
        app: WSGIApplication,
        public_url: str | None,
        languages: Sequence[SiteLanguage],
        origins: Sequence[str],
        observe: Observer | None,
        proxy_strips_path: bool | None,
    ):
        self._app, self._public_url, self._observe = app, public_url, observe
        self._policy, self._proxy_strips_path = _policy(origins), proxy_strips_path
        self._first_language, *others = languages
        self._other_languages = {each.code: each for each in others}

    def _take_language(self, environ: WSGIEnvironment) -> None:
        """Moves a language's prefix from the path to the script's name, where routes do not see it."""
        code, slash, rest = environ["PATH_INFO"][1:].partition("/")
        if language := self._other_languages.get(code):
            environ[LANGUAGE_KEY], environ["PATH_INFO"] = language, slash + rest
            environ["SCRIPT_NAME"] += language.prefix

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started, method = time.perf_counter(), environ["REQUEST_METHOD"]
        root = environ[ROOT_KEY] = self._public_url or _listening_address(environ)
        environ[SENT_HOST_KEY] = environ.get("HTTP_HOST")
        environ["wsgi.url_scheme"], environ["HTTP_HOST"], prefix = _scheme_host_path(root)
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        # No header is asked whether the proxy took the prefix off: a client could send one, and
        # so put the wrong page in a CDN's cache.
        has_prefix = not self._proxy_strips_path and f"{path}/".startswith(prefix + "/")
        environ["SCRIPT_NAME"] = prefix
        environ["PATH_INFO"] = path[len(prefix) :] if has_prefix else path
        environ[LANGUAGE_KEY] = self._first_language
        if self._other_languages:
            self._take_language(environ)
        # Flask's router takes any number of slashes at the start for one.
        is_campus = environ["PATH_INFO"].lstrip("/").startswith("campus/")

        def start(status: str, headers: list[tuple[str, str]], error: Any = None) -> Any:
            if not any(name == POLICY_HEADER for name, _ in headers):
                headers.append((POLICY_HEADER, self._policy))
            if is_campus:
                headers = [each for each in headers if each[0] != "Cache-Control"] + _CAMPUS_REPLY
            else:
                headers += _PUBLIC_REPLY + _PREFLIGHT if method == "OPTIONS" else _PUBLIC_REPLY
            seconds = time.perf_counter() - started
            if REFUSED_KEY not in environ:
                # The query string is left out, to keep readers' searches private.
                logged = quote(path, safe="/:!@", encoding="latin-1", errors="replace")
                log.info("%s %s %s %.1fms", method, logged, status[:3], seconds * 1000)
            if self._observe:
                self._observe(environ.get(ROUTE_KEY) or "none", status[:3], seconds)
            return start_response(status, headers, error)

        return self._app(environ, start)
