"""The route for all unknown paths, any of which may be an address from an earlier site."""

from flask import Blueprint, request
from werkzeug.wrappers import Response

from readingroom.errors import NotFound
from readingroom.web.limits.routes import not_queued
from readingroom.web.site import site
from readingroom.web.views.former_addresses import redirect_if_recorded
from readingroom.web.views.platform_addresses import redirect_by_form
from readingroom.web.views.translated_routes import redirect_without_prefix, translated

blueprint = Blueprint("moved", __name__)


@blueprint.get("/<path:path>")
@translated
@not_queued
def moved(path: str) -> Response:
    # A language's code may be the name of a series too, or the prefix of an earlier site's pages.
    for prefix in dict.fromkeys([site.language.prefix, ""]):
        if reply := redirect_if_recorded(prefix) or redirect_by_form(prefix):
            return reply
    first, *others = site.templates
    if others and not site.language.prefix and f"{request.path}/".startswith(f"/{first.code}/"):
        return redirect_without_prefix(site.quoted_path.removeprefix(f"/{first.code}") or "/")
    raise NotFound
