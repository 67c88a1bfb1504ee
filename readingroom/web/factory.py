"""Building the application. Nothing is opened or started until this runs."""

from collections.abc import Mapping, MutableMapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any
from wsgiref.types import WSGIApplication

from flask import Flask, request
from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader
from werkzeug.utils import import_string

from readingroom import DATA_ROOT, __version__
from readingroom.background import start_background_jobs
from readingroom.common.disk import digest
from readingroom.common.logs import log_to_stderr
from readingroom.formats.exports import EXPORTS
from readingroom.formats.list_exports import LIST_EXPORTS, WORKS_IN_AN_EXPORT
from readingroom.formats.wording import wording
from readingroom.model.people import person_id
from readingroom.search.finder import Finder
from readingroom.search.marking import highlight, highlight_html
from readingroom.search.selection import DEEPEST
from readingroom.services import Services
from readingroom.settings import Settings, load_settings
from readingroom.values.markup.excerpts import with_formulas
from readingroom.web.caching.cached_works import CachedWorkMiddleware
from readingroom.web.caching.pages import PageCache, ask_each_time_by_default
from readingroom.web.limits.priority import Priority
from readingroom.web.metrics import Metrics
from readingroom.web.middleware import ROUTE_KEY, RequestMiddleware
from readingroom.web.profile_following import ProfileMiddleware
from readingroom.web.site import Site
from readingroom.web.views import display, file_labels, narrowing, selections

if TYPE_CHECKING:
    from readingroom.usage.figures import Figures
    from readingroom.usage.recorder import Recorder

BLUEPRINTS = (
    *("works", "downloads", "images", "full_text", "previews", "browse", "collections", "authors"),
    *("search", "facets", "list_exports", "crawling", "oai", "linked_data", "information"),
    *("campus", "operations", "assets", "moved", "errors"),
)
USAGE_BLUEPRINTS = ("usage", "counter_api")
MAX_BODY_BYTES = 16_384


def create_app(overrides: Mapping[str, Any] | None = None) -> Flask:
    """The app. `overrides` has settings, TESTING (no background jobs) or CACHE_TYPE."""
    given = dict(overrides or {})
    testing, cache_type = given.pop("TESTING", False), given.pop("CACHE_TYPE", None)
    if not testing:
        log_to_stderr()
    services = Services(load_settings(given)).prepare()
    app = build_app(services, cache_type, testing)
    if not testing:
        start_background_jobs(services.settings)
        if services.folder:
            services.folder.expect_follower()
    return app


def build_app(services: Services, cache_type: str | None = None, testing: bool = False) -> Flask:
    """The app, with no store opened and no thread started, so it is safe to fork."""
    metrics = Metrics() if services.settings.metrics else None
    priority = Priority(metrics.count_refusal if metrics else None)
    recorder = None
    if services.settings.usage_db:
        from readingroom.usage.recorder import Recorder

        recorder = Recorder(services.settings, in_background=not testing)
    build = partial(_app_for_profile, cache_type, metrics, priority, recorder)
    app = build(services)
    if services.settings.profile:
        app.wsgi_app = ProfileMiddleware(services, app.wsgi_app, build)  # type: ignore[method-assign]
    return app


def _app_for_profile(
    cache_type: str | None,
    metrics: Metrics | None,
    priority: Priority,
    recorder: "Recorder | None",
    services: Services,
) -> Flask:
    settings = services.settings
    app = Flask(
        "readingroom.app", static_folder=None, template_folder=None, root_path=str(DATA_ROOT)
    )
    app.config["MAX_CONTENT_LENGTH"] = MAX_BODY_BYTES
    app.extensions["readingroom.metrics"] = metrics
    app.extensions["readingroom.recorder"] = recorder
    pages = PageCache(app, settings, _cache_scope(services), cache_type, priority)
    finder = Finder(services)
    figures = _usage_figures(recorder, finder) if recorder else None
    site = Site(services, finder, pages, _templates(settings), priority, figures)
    app.extensions["readingroom"] = site
    add_routes(app, with_usage=bool(recorder))
    app.after_request(ask_each_time_by_default)
    if metrics:
        app.before_request(lambda: request.environ.update({ROUTE_KEY: request.endpoint}))
    answering: WSGIApplication = CachedWorkMiddleware(app.wsgi_app, pages, priority)
    if recorder:
        from readingroom.web.counted_requests import CountingMiddleware

        answering = CountingMiddleware(answering, recorder, settings.trusted_proxies)
    middleware = RequestMiddleware(
        answering,
        settings.public_url,
        settings.csp_origins,
        metrics.observe if metrics else None,
    )
    app.wsgi_app = middleware  # type: ignore[method-assign]
    return app


def _usage_figures(recorder: "Recorder", finder: Finder) -> "Figures":
    from readingroom.usage.figures import Figures

    figures = Figures(recorder.database, finder)
    recorder.afterwards = figures.refresh
    return figures


def add_routes(app: Flask, with_usage: bool = False) -> None:
    app.url_map.merge_slashes = False
    for name in BLUEPRINTS + (USAGE_BLUEPRINTS if with_usage else ()):
        app.register_blueprint(import_string(f"readingroom.blueprints.{name}:blueprint"))


def _cache_scope(services: Services) -> str:
    """A prefix for cache keys, which is the same for processes that make the same pages."""
    settings = services.settings
    looks = settings.site_name, settings.institution, settings.admin_email, str(settings.theme_dir)
    rules = (
        services.profile.version,
        settings.cover_pages,
        settings.cache_seconds,
        settings.related_works,
        settings.platform,
        bool(settings.campus_networks),
        bool(settings.usage_db),
    )
    return digest(__version__, settings.source_key, looks, rules, settings.islandora_published)


class _Templates(Environment):
    """An environment whose globals are all set before any template is loaded."""

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        # Jinja would chain the two, and walk the chain slowly at every render and import.
        return {**self.globals, **(d or {})}


def _templates(settings: Settings) -> Environment:
    bundled = FileSystemLoader(DATA_ROOT / "templates")
    theme = settings.theme_dir
    own = [FileSystemLoader(theme / "templates")] if theme else []
    templates = _Templates(
        loader=ChoiceLoader([*own, bundled, PrefixLoader({"default": bundled})]),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(
        site_name=settings.site_name,
        institution=settings.institution,
        admin_email=settings.admin_email,
        has_campus_networks=bool(settings.campus_networks),
        counts_usage=bool(settings.usage_db),
        version=__version__,
        logo=_theme_file(theme, "logo.svg", "logo.png", "logo.webp", "logo.jpg") or "logo.svg",
        theme_css=_theme_file(theme, "theme.css"),
        exports=list(EXPORTS.values()),
        list_exports=LIST_EXPORTS,
        works_in_an_export=WORKS_IN_AN_EXPORT,
        deepest=DEEPEST,
        person_id=person_id,
        request_link=display.request_link,
        shown=display.shown,
        wording=wording,
        facet_wording=narrowing.facet_wording,
        highlight=highlight,
        highlight_html=highlight_html,
        with_formulas=with_formulas,
        search_url=display.search_url,
        selection_url=selections.selection_url,
        parameters=selections.parameters,
        sort_choices=narrowing.sort_choices,
        year_bars=display.year_bars,
    )
    templates.filters.update(
        counted=display.counted, thousands="{:,}".format, linked=display.linked
    )
    templates.filters.update(file_size=file_labels.file_size, file_kind=file_labels.file_kind)
    return templates


def _theme_file(theme: Path | None, *names: str) -> str | None:
    return next((name for name in names if theme and (theme / "static" / name).is_file()), None)
