"""Thumbnails, and IIIF for the primary PDF's pages. Access is checked as for a download."""

from contextlib import suppress

from flask import Blueprint, Response, redirect
from werkzeug.wrappers import Response as BaseResponse

from readingroom import DATA_ROOT
from readingroom.errors import NotFound
from readingroom.files.source import Content
from readingroom.formats.iiif import manifests
from readingroom.pdf import tiles
from readingroom.pdf.jobs import BadPdf
from readingroom.values.media_types import PDF
from readingroom.web.limits.priority import IMAGES
from readingroom.web.limits.routes import not_queued, queued
from readingroom.web.site import site
from readingroom.web.views.file_derivatives import cannot_show, json_ld, send_derived
from readingroom.web.views.sending import PICTURES, send

blueprint = Blueprint("images", __name__)


@blueprint.get("/thumbnails/<work_id>")
@queued(IMAGES)
def thumbnail(work_id: str) -> Response:
    pdfs = site.services.pdfs
    work, file = site.catalog.thumbnail(work_id)
    with suppress(NotFound, BadPdf):
        if file.media_type in PICTURES:
            return send(pdfs.content(file), "thumbnail", file.media_type)
    with suppress(NotFound, BadPdf):
        source = file if file.media_type == PDF else site.catalog.primary_pdf(work_id)[1]
        with pdfs.opened(source) as pdf:
            return send_derived(pdf.etag, "image/jpeg", lambda: pdfs.thumbnail(pdf))
    icon = DATA_ROOT / "static" / "icons" / f"{work.type.kind}.svg"
    return send_derived(icon.name, "image/svg+xml", icon.read_bytes)


@blueprint.get("/iiif/<work_id>/manifest")
@queued(IMAGES)
def manifest(work_id: str) -> Response:
    work, file = site.catalog.primary_pdf(work_id)
    with site.services.pdfs.opened(file) as pdf:
        sizes = site.services.pdfs.page_sizes(pdf)
    return json_ld(manifests.manifest(work, file, sizes, site.urls, site.services.settings.holder))


@blueprint.get("/iiif/<work_id>/<int:page>")
@not_queued
def image_service(work_id: str, page: int) -> BaseResponse:
    return redirect(site.urls.iiif(work_id, f"{page}/info.json"), 303)


@blueprint.get("/iiif/<work_id>/<int:page>/info.json")
@queued(IMAGES)
def image_information(work_id: str, page: int) -> Response:
    service = site.urls.iiif(work_id, str(page))
    return json_ld(manifests.image_information(service, _page(work_id, page)[1]))


@blueprint.get("/iiif/<work_id>/<int:page>/<region>/<size>/<rotation>/<name>")
@queued(IMAGES)
def image(work_id: str, page: int, region: str, size: str, rotation: str, name: str) -> Response:
    pdf, page_size = _page(work_id, page)
    tile = tiles.parse(page_size, region, size, rotation, name)
    pdfs = site.services.pdfs
    media_type = tiles.MEDIA_TYPES[tile.ending]
    return send_derived(pdf.etag, media_type, lambda: tiles.cut(pdfs.page_image(pdf, page), tile))


@blueprint.errorhandler(BadPdf)
def no_pages(error: BadPdf) -> Response:
    _, reason = site.language.gettext, site.language.message(str(error))
    message = _("The pages of this PDF cannot be shown: %(reason)s.", reason=reason)
    return cannot_show(_("No page images"), message)


@blueprint.errorhandler(tiles.NeedsUpscaling)
def no_upscaling(error: Exception) -> Response:
    _ = site.language.gettext
    return cannot_show(
        _("Not Implemented"), _("A page image is never made larger than it is."), 501
    )


def _page(work_id: str, page: int) -> tuple[Content, tuple[int, int]]:
    pdf = site.services.pdfs.content(site.catalog.primary_pdf(work_id)[1])
    sizes = site.services.pdfs.page_sizes(pdf)
    if not 1 <= page <= len(sizes):
        raise NotFound
    return pdf, sizes[page - 1]
