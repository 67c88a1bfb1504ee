"""Choosing a format, by `Accept` or by suffix."""

from collections.abc import Callable
from functools import lru_cache

from flask import Response, redirect, request
from werkzeug.exceptions import NotAcceptable
from werkzeug.http import parse_accept_header, parse_options_header
from werkzeug.wrappers import Response as BaseResponse

from readingroom.errors import NotFound
from readingroom.formats.citations.citation_styles import STYLES
from readingroom.formats.exports import MEDIA_TYPES
from readingroom.urls import PAGE_SUFFIXES
from readingroom.values.media_types import BIBLIOGRAPHY, HTML
from readingroom.web.site import site
from readingroom.web.views.translated_routes import redirect_to_one_address

_ALIASES = {"application/xhtml+xml": HTML, "application/x-turtle": MEDIA_TYPES[".ttl"]}
# DOI agencies know the styles by these names.
_STYLE_NAMES = {style.csl_name: style.name for style in STYLES}


def negotiate(offers: tuple[str, ...]) -> str:
    """The suffix of the best of `offers` for this request."""
    suffix = best_offer(request.environ.get("HTTP_ACCEPT", ""), offers)
    if suffix is None:
        types = ", ".join(MEDIA_TYPES[each] for each in offers)
        raise NotAcceptable(site.language.gettext("This is available as %(types)s.", types=types))
    return suffix


@lru_cache(maxsize=256)
def best_offer(accept: str, offers: tuple[str, ...]) -> str | None:
    """The suffix that `accept` prefers, if any. Ties go to a named type, then to the first."""
    qualities: dict[str, float] = {}
    for value, quality in parse_accept_header(accept):
        name = value.partition(";")[0].strip().lower()
        if "/" in name:
            name = _ALIASES.get(name, name)
            if name == BIBLIOGRAPHY and (style := parse_options_header(value)[1].get("style")):
                name += f"; style={_STYLE_NAMES.get(style.lower(), style.lower())}"
            qualities[name] = max(quality, qualities.get(name, 0))
    if not qualities:
        return offers[0]

    def score(suffix: str) -> tuple[float, int]:
        name = MEDIA_TYPES[suffix]
        ranges = (name, name.partition(";")[0], name.partition("/")[0] + "/*", "*/*")
        return next(((qualities[r], -n) for n, r in enumerate(ranges) if r in qualities), (0, 0))

    best = max(offers, key=score)
    return best if score(best)[0] > 0 else None


def split_suffix(name: str, offers: tuple[str, ...]) -> tuple[str, str]:
    """The id, and the longest of `offers` that `name` ends in. That is empty if there is none."""
    suffix = max((each for each in offers if name.endswith(each)), key=len, default="")
    return name.removesuffix(suffix), suffix


def by_suffix(
    name: str,
    offers: tuple[str, ...],
    serve: Callable[[str, str], Response],
    find: Callable[[str], object],
    page_url: str,
) -> BaseResponse:
    """Serves the format that `name` ends in, or redirects a bare id to its `page_url`."""
    id, suffix = split_suffix(name, offers)
    if suffix:
        if suffix not in PAGE_SUFFIXES and (elsewhere := redirect_to_one_address()):
            return elsewhere
        try:
            return serve(id, suffix)
        except NotFound:
            find(name)  # The suffix may be part of an id. If not, this raises NotFound.
    return redirect(page_url, 301)
