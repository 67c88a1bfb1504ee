"""Whether PUBLIC_URL's path could be mistaken for one of the site's own."""

from collections.abc import Iterator

from flask import Flask

from readingroom.admin.check.results import WARNING, Result
from readingroom.settings import Settings
from readingroom.web.factory import add_routes
from readingroom.web.middleware import ambiguous_path_note


def check_public_path(settings: Settings) -> Iterator[Result]:
    app = Flask(__name__, static_folder=None)
    add_routes(app, with_usage=bool(settings.usage_db))
    if note := ambiguous_path_note(settings, app.url_map):
        yield Result(WARNING, "PUBLIC_URL", note)
