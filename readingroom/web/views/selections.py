"""A selection of works, as the parameters of an address."""

from typing import Any
from urllib.parse import urlencode

from flask import request
from werkzeug.exceptions import BadRequest

from readingroom.model.profile import Profile
from readingroom.search.selection import SORTS, Selection
from readingroom.urls import Urls
from readingroom.values.folding import without_controls
from readingroom.values.markup.rendering import one_line
from readingroom.web.site import site

FILTER_PREFIX = "f."
# robots.txt keeps crawlers from a search whose first parameter begins with one of these.
NARROWING = (
    FILTER_PREFIX,
    "collection=",
    "person=",
    "from=",
    "to=",
    "undated=",
    "full_text=",
    "recent=",
    "sort=",
)
MAX_QUERY_LENGTH, MAX_FILTERS = 1000, 20


def requested_text(name: str) -> str:
    text = _clean(request.args.get(name, ""))
    if len(text) > MAX_QUERY_LENGTH:
        raise BadRequest(
            site.language.gettext(
                "A search can be at most %(most)s characters long.", most=MAX_QUERY_LENGTH
            )
        )
    return text


def requested_selection(profile: Profile) -> Selection:
    filters = [(f, value) for f in profile.facets for value in _values(FILTER_PREFIX + f.name)]
    collections = _values("collection")
    if len(filters) + len(collections) > MAX_FILTERS:
        raise BadRequest(
            site.language.gettext("A search can have at most %(most)s filters.", most=MAX_FILTERS)
        )
    if (sort := request.args.get("sort") or "relevance") not in SORTS:
        raise BadRequest(
            site.language.gettext(
                "The sort order must be one of: %(orders)s.", orders=", ".join(SORTS)
            )
        )
    first, last = _year("from"), _year("to")
    if first is not None and last is not None and first > last:
        first, last = last, first
    return Selection(
        requested_text("q"),
        tuple(filters),
        collections,
        author=requested_text("person"),
        first_year=first,
        last_year=last,
        is_undated=_is_on("undated"),
        has_full_text=_is_on("full_text"),
        is_recent=_is_on("recent"),
        sort=sort,
    )


def _clean(text: str) -> str:
    return one_line(without_controls(text))


def _values(name: str) -> tuple[str, ...]:
    return tuple(filter(None, dict.fromkeys(map(_clean, request.args.getlist(name)))))


def _year(name: str) -> int | None:
    year = request.args.get(name, "").strip()
    if year and not (year.isascii() and year.isdigit() and len(year) <= 4):
        raise BadRequest(
            site.language.gettext("“%(name)s” must be a year, such as 2020.", name=name)
        )
    return int(year) if year else None


def _is_on(name: str) -> bool:
    return request.args.get(name, "").lower() not in ("", "0", "false", "no", "off")


def parameters(selection: Selection) -> list[tuple[str, str]]:
    """The query parameters. The words come last, so that robots.txt needs no wildcard."""
    pairs: list[tuple[str, object]] = [
        *((FILTER_PREFIX + field.name, value) for field, value in selection.filters),
        *(("collection", id) for id in selection.collections),
        ("person", selection.author or None),
        ("from", selection.first_year),
        ("to", selection.last_year),
        ("undated", 1 if selection.is_undated else None),
        ("full_text", 1 if selection.has_full_text else None),
        ("recent", 1 if selection.is_recent else None),
        ("sort", None if selection.sort == "relevance" else selection.sort),
        ("q", selection.words or None),
    ]
    return [(name, str(value)) for name, value in pairs if value is not None]


def selection_url(to: Urls, selection: Selection, path: str = "/search", **changes: Any) -> str:
    pairs = parameters(selection._replace(**changes))
    # Feeds and exports, whose paths have an ending, are in no language.
    return (to.at if "." in path else to.page)(path) + ("?" + urlencode(pairs) if pairs else "")
