"""Addresses that answer 503 in place of 404 while a mass deletion is on hold."""

from flask import request

from readingroom.search.holds import OnHold
from readingroom.web.site import current_site

_NEVER_HELD = ("assets", "operations", "facets")


def refuse_if_held() -> None:
    """For a request that found nothing. Raises OnHold if a held work may have had its address."""
    holds, named = current_site().finder.holds, request.view_args or {}
    if "work_id" in named:
        is_held = bool(holds.among([named["work_id"]], afresh=True))
    elif request.blueprint == "works":
        # An id alone, or with a suffix such as .ttl or .cite.html.
        is_held = bool(holds.among({named["name"].rsplit(".", dots)[0] for dots in range(3)}))
    else:
        # Only the source could tell whose file, former address, author or collection this was.
        is_held = request.blueprint not in _NEVER_HELD and holds.any()
    if is_held:
        raise OnHold("This address")
