"""A work's files."""

from flask import Blueprint
from werkzeug.wrappers import Response

from readingroom.web.limits.routes import not_queued
from readingroom.web.site import site
from readingroom.web.views.sending import send_download

blueprint = Blueprint("downloads", __name__)
blueprint.before_request(lambda: site.priority.note_urgent())


@blueprint.get("/works/<work_id>/<name>")
@not_queued
def by_name(work_id: str, name: str) -> Response:
    return send_download(*site.catalog.download(work_id, name))


@blueprint.get("/downloads/<file_id>")
@not_queued
def by_id(file_id: str) -> Response:
    return send_download(*site.catalog.download_by_id(file_id))
