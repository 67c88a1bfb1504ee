"""For monitoring: health and metrics."""

import logging
from collections.abc import Callable

from flask import Blueprint, Response, current_app, jsonify

from readingroom.changes.sync_status import read_status
from readingroom.errors import NotFound, Unavailable
from readingroom.values.dates import utc
from readingroom.web.limits.routes import not_queued
from readingroom.web.site import site

log = logging.getLogger(__name__)
blueprint = Blueprint("operations", __name__)
_NO_STORE = {"Cache-Control": "no-store"}


@blueprint.get("/healthz")
@not_queued
def health() -> tuple[Response, int, dict[str, str]]:
    """Whether each upstream answers, with figures for a monitor that never change the status."""
    figures: dict[str, object] = {"sync_age_seconds": None, "broker": None}
    figures |= {"held_works": 0, "hold_ends": None}

    def check_store() -> None:
        site.services.store.select("ping")
        if not site.services.folder and (sync := read_status(site.services.store)):
            figures.update(sync_age_seconds=sync.age_seconds, broker=sync.broker_now)

    def check_index() -> None:
        if hold := site.finder.holds.summary():
            figures.update(held_works=hold.works, hold_ends=utc(hold.ends))
        site.finder.ping()

    checks: dict[str, Callable[[], object]] = {"triplestore": check_store, "index": check_index}
    if fedora := site.services.fedora:
        checks["fedora"] = fedora.ping
    failing = []
    for part, check in checks.items():
        try:
            check()
        except Unavailable as error:
            log.warning("%s", error)
            failing.append(part)
    figures["index_lag_seconds"] = site.finder.lag_seconds()
    # Readers are served without it, so a load balancer must not take the node away for it.
    if recorder := current_app.extensions["readingroom.recorder"]:
        figures.update(usage="failing" if recorder.is_failing else "ok", usage_lost=recorder.lost)
    if failing:
        body = jsonify(status="unavailable", failing=failing, **figures)
        return body, 503, _NO_STORE | {"Retry-After": "5"}
    return jsonify(status="ok", **figures), 200, _NO_STORE


@blueprint.get("/metrics")
@not_queued
def metrics() -> Response:
    collected = current_app.extensions["readingroom.metrics"]
    if collected is None:
        raise NotFound
    return Response(collected.report(), headers=_NO_STORE, content_type=collected.media_type)
