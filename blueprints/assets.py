"""Style sheets, scripts and icons: the theme's if it has them, else ours."""

from contextlib import suppress

from flask import Blueprint, Response, request, send_from_directory
from werkzeug.exceptions import NotFound

from readingroom import DATA_ROOT
from readingroom.web.limits.routes import not_queued
from readingroom.web.site import site
from readingroom.web.theme.colours import theme_sheet

blueprint = Blueprint("assets", __name__)
MAX_AGE = 3600


@blueprint.get("/static/<path:name>")
@not_queued
def static(name: str) -> Response:
    if theme := site.services.settings.theme_dir:
        # With no max-age, a browser asks each time, and so sees an edit at once.
        if name == "theme.css" and (css := theme_sheet(theme).css) is not None:
            response = Response(css, mimetype="text/css")
            response.add_etag()
            response.make_conditional(request)
            return response
        with suppress(NotFound):
            return send_from_directory(theme.resolve() / "static", name)
    return send_from_directory(DATA_ROOT / "static", name, max_age=MAX_AGE)
