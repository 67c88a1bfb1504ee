"""The first rows of a table. Access is checked as for a download."""

from contextlib import closing

from flask import Blueprint, Response

from readingroom.errors import InputError, NotFound
from readingroom.files.source import Elsewhere
from readingroom.formats.previews.csv_preview import BYTES_READ, first_rows
from readingroom.formats.previews.media import is_table
from readingroom.translation.language import N_
from readingroom.web.limits.priority import IMAGES
from readingroom.web.limits.routes import queued
from readingroom.web.site import site
from readingroom.web.views.file_derivatives import cannot_show, noindex_page
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.translated_routes import translated

blueprint = Blueprint("previews", __name__)
blueprint.before_request(redirect_if_former)


@blueprint.get("/preview/<work_id>/<name>")
@translated
@queued(IMAGES)
def table(work_id: str, name: str) -> Response:
    work, file = site.catalog.download(work_id, name)
    if not is_table(file):
        raise NotFound
    content, start = site.services.files.find(file), b""
    if isinstance(content, Elsewhere):
        return _no_preview(N_("it is kept on another site"))
    if content.size:
        with closing(content.open(0, min(content.size, BYTES_READ))) as stream:
            start = b"".join(stream)
    try:
        rows = first_rows(start, content.size <= BYTES_READ, file.charset)
    except InputError as error:
        return _no_preview(str(error))
    return noindex_page("preview.html", work=work, file=file, table=rows)


def _no_preview(reason: str) -> Response:
    _, reason = site.language.gettext, site.language.message(reason)
    message = _("This file has no preview: %(reason)s. You can still download it.", reason=reason)
    return cannot_show(_("No preview"), message)
