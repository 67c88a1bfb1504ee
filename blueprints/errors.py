"""Error pages. None is cached, and a hidden thing gets exactly the page of a missing one."""

from flask import Blueprint, Response
from werkzeug import exceptions
from werkzeug.wrappers import Response as BaseResponse

from readingroom.errors import InputError, NotFound, Unavailable
from readingroom.web.site import site
from readingroom.web.views.held_addresses import refuse_if_held
from readingroom.web.views.outages import RETRY_SECONDS, note_unavailable
from readingroom.web.views.vacant_addresses import redirect_if_vacant

blueprint = Blueprint("errors", __name__)


def _page(
    status: int, heading: str, message: str, headers: dict[str, str] | None = None
) -> Response:
    html = site.render("error.html", heading=heading, message=message)
    uncached = {"Cache-Control": "no-store", "Vary": "Accept"}
    return Response(html, status, uncached | (headers or {}))


@blueprint.app_errorhandler(NotFound)
@blueprint.app_errorhandler(exceptions.NotFound)
def not_found(_: Exception) -> BaseResponse:
    try:
        refuse_if_held()
        if reply := redirect_if_vacant():
            return reply
    except Unavailable as error:
        return unavailable(error)
    return _page(404, "Not found", "There is nothing at this address.")


@blueprint.app_errorhandler(Unavailable)
def unavailable(error: Unavailable) -> Response:
    message = note_unavailable(error)
    return _page(503, "Temporarily unavailable", message, {"Retry-After": str(RETRY_SECONDS)})


@blueprint.app_errorhandler(InputError)
def bad_input(error: InputError) -> Response:
    return _page(400, "Bad Request", str(error))


@blueprint.app_errorhandler(exceptions.HTTPException)
def refused(error: exceptions.HTTPException) -> Response:
    return _page(error.code or 500, error.name, error.description or "", dict(error.get_headers()))
