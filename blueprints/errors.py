"""Error pages. None is cached, and a hidden thing gets exactly the page of a missing one."""

import logging
from dataclasses import replace

from flask import Blueprint, Response, current_app
from werkzeug import exceptions
from werkzeug.wrappers import Response as BaseResponse

from readingroom.errors import InputError, NotFound, Unavailable
from readingroom.index.location import INDEX
from readingroom.translation.language import N_
from readingroom.web.limits.queues import Busy
from readingroom.web.site import current_site, site
from readingroom.web.views.held_addresses import refuse_if_held
from readingroom.web.views.outages import RETRY_SECONDS, note_unavailable
from readingroom.web.views.vacant_addresses import redirect_if_vacant

log = logging.getLogger(__name__)
blueprint = Blueprint("errors", __name__)
_REFUSED = N_("Request refused"), N_("The site cannot answer a request of this kind.")
# The heading for each status, and what is said if the code that refused gives no reason.
_BY_STATUS = {
    400: (N_("Bad Request"), N_("The site cannot understand this request.")),
    405: (N_("Method Not Allowed"), _REFUSED[1]),
    406: (N_("Not Acceptable"), _REFUSED[1]),
    410: (N_("Gone"), _REFUSED[1]),
    500: (N_("Internal Server Error"), N_("The site has a fault, and cannot show this page.")),
}


def _html(**context: object) -> str:
    """The error page, which is made without the theme's templates if it fails with them."""
    try:
        return site.render("error.html", None, **context)
    except Exception as error:
        # `check` sets `testing`, to be told of each failure.
        if current_app.testing or not site.services.settings.theme_dir:
            raise
        _log_template_failure(error)
    ours = {language: vars(each)["without_theme"] for language, each in site.templates.items()}
    return replace(current_site(), templates=ours).render("error.html", None, **context)


def _log_template_failure(error: BaseException) -> None:
    if theme := site.services.settings.theme_dir:
        from readingroom.web.theme.render_failures import failure_note

        if note := failure_note(error, theme):
            log.error("A template failed. %s", note)


def _page(
    status: int, heading: str, message: str, headers: dict[str, str] | None = None
) -> Response:
    heading = site.language.label(heading)
    html = _html(heading=heading, message=message, status=status)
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
    return _page(404, N_("Not found"), site.language.gettext("There is nothing at this address."))


@blueprint.app_errorhandler(Unavailable)
def unavailable(error: Unavailable) -> Response:
    note_unavailable(error)
    _ = site.language.gettext
    if isinstance(error, Busy):
        message = _("The site is very busy. Please try again in a moment.")
    elif error.part == INDEX:
        message = _(
            "Search and the lists of works are being prepared. Links to single works already work. "
            "Please try again in a few minutes."
        )
    else:
        message = _(
            "A part of the repository is not answering just now, so this cannot be shown. "
            "Keep the address, and try it again in a few minutes."
        )
    return _page(503, N_("Temporarily unavailable"), message, {"Retry-After": str(RETRY_SECONDS)})


@blueprint.app_errorhandler(InputError)
def bad_input(error: InputError) -> Response:
    return _page(400, N_("Bad Request"), site.language.message(str(error)))


@blueprint.app_errorhandler(exceptions.HTTPException)
def refused(error: exceptions.HTTPException) -> Response:
    if cause := getattr(error, "original_exception", None):
        _log_template_failure(cause)
    heading, general = _BY_STATUS.get(status := error.code or 500, _REFUSED)
    # Werkzeug's own descriptions are in English, and are not written for readers.
    own = error.description if error.description != type(error).description else None
    return _page(status, heading, own or site.language.label(general), dict(error.get_headers()))
