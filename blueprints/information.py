"""Pages about the site itself, which a theme fills."""

from flask import Blueprint

from readingroom.web.limits.routes import not_queued
from readingroom.web.site import site
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.translated_routes import translated

blueprint = Blueprint("information", __name__)
blueprint.before_request(redirect_if_former)


@blueprint.get("/<any(about, accessibility):name>/", strict_slashes=False)
@translated
@not_queued
def page(name: str) -> str:
    return site.render(f"{name}.html")
