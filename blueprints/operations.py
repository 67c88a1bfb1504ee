"""For monitoring: health and metrics."""

import logging
from collections.abc import Callable

from flask import Blueprint, Response, current_app, jsonify

from readingroom.errors import NotFound, Unavailable
from readingroom.web.site import current_site

log = logging.getLogger(__name__)
blueprint = Blueprint("operations", __name__)
_NO_STORE = {"Cache-Control": "no-store"}


@blueprint.get("/healthz")
def health() -> tuple[Response, int, dict[str, str]]:
    site = current_site()
    checks: dict[str, Callable[[], object]] = {
        "triplestore": lambda: site.services.store.select("ping"),
        "index": site.finder.version,
    }
    if fedora := site.services.fedora:
        checks["fedora"] = fedora.ping
    failing = []
    for part, check in checks.items():
        try:
            check()
        except Unavailable as error:
            log.warning("%s", error)
            failing.append(part)
    if failing:
        return jsonify(status="unavailable", failing=failing), 503, _NO_STORE | {"Retry-After": "5"}
    return jsonify(status="ok"), 200, _NO_STORE


@blueprint.get("/metrics")
def metrics() -> Response:
    kept = current_app.extensions["readingroom.metrics"]
    if kept is None:
        raise NotFound
    return Response(kept.report(), headers=_NO_STORE, content_type=kept.media_type)
