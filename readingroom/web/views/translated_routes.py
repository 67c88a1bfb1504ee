"""Which routes have a page in each language. The others have one address, with no prefix."""

from flask import current_app, redirect, request
from werkzeug.wrappers import Response

from readingroom.web.limits.routes import View
from readingroom.web.site import site


def translated(view: View) -> View:
    """Declares that a route also answers under each language's prefix."""
    vars(view)["is_translated"] = True
    return view


def is_translated(view: View) -> bool:
    return "is_translated" in vars(view)


def redirect_if_untranslated() -> Response | None:
    """Runs before every route, on a site that has several languages."""
    view = current_app.view_functions.get(request.endpoint or "")
    return redirect_to_one_address() if view and not is_translated(view) else None


def redirect_to_one_address() -> Response | None:
    """The redirect to the request's address without its language's prefix, if it has one."""
    return redirect_without_prefix(site.quoted_path) if site.language.prefix else None


def redirect_without_prefix(path: str) -> Response:
    """The redirect to this path in the first language, with the request's query."""
    query = request.query_string.decode("latin-1")
    return redirect(site.urls.at(path) + (f"?{query}" if query else ""), 301)
