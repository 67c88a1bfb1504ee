"""Building the application. Nothing is opened or started until this runs."""

import logging
from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any
from wsgiref.types import WSGIApplication

from flask import Flask, request
from werkzeug.utils import import_string

from readingroom import DATA_ROOT, __version__
from readingroom.background import start_background_jobs
from readingroom.common.disk import digest
from readingroom.common.logs import log_to_stderr
from readingroom.search.finder import Finder
from readingroom.services import Services
from readingroom.settings import load_settings
from readingroom.translation.language import SiteLanguage
from readingroom.translation.loading import load_languages
from readingroom.web.caching.cached_works import CachedWorkMiddleware
from readingroom.web.caching.pages import PageCache, ask_each_time_by_default
from readingroom.web.limits.priority import Priority
from readingroom.web.metrics import Metrics
from readingroom.web.middleware import ROUTE_KEY, RequestMiddleware, ambiguous_path_note
from readingroom.web.profile_following import ProfileMiddleware
from readingroom.web.site import Site
from readingroom.web.templates import build_templates
from readingroom.web.theme.links import header_links
from readingroom.web.theme.pages import ThemePages, load_pages
from readingroom.web.views.translated_routes import redirect_if_untranslated

if TYPE_CHECKING:
    from readingroom.usage.figures import Figures
    from readingroom.usage.recorder import Recorder

log = logging.getLogger(__name__)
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
    languages, notes = load_languages(services.settings.languages, services.settings.theme_dir)
    theme_pages = load_pages(services.settings.theme_dir, services.settings.languages)
    for note in (*notes, *theme_pages.notes):
        log.warning("%s", note)
    build = partial(
        _app_for_profile, cache_type, metrics, priority, recorder, languages, theme_pages
    )
    app = build(services)
    if path_note := ambiguous_path_note(services.settings, app.url_map):
        log.warning("%s", path_note)
    if services.settings.profile:
        app.wsgi_app = ProfileMiddleware(services, app.wsgi_app, build)  # type: ignore[method-assign]
    return app


def _app_for_profile(
    cache_type: str | None,
    metrics: Metrics | None,
    priority: Priority,
    recorder: "Recorder | None",
    languages: Sequence[SiteLanguage],
    theme_pages: ThemePages,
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
    add_routes(app, with_usage=bool(recorder), with_pages=bool(theme_pages.by_name))
    templates = {
        each: build_templates(settings, services.profile, each, header_links(app, settings, each))
        for each in languages
    }
    if settings.theme_dir:
        from readingroom.web.theme.template_loader import install_theme

        app.extensions["readingroom.theme"] = install_theme(settings.theme_dir, templates.values())
    site = Site(services, finder, pages, templates, priority, figures, theme_pages)
    app.extensions["readingroom"] = site
    app.after_request(ask_each_time_by_default)
    if languages[1:]:
        app.before_request(redirect_if_untranslated)
    if metrics:
        app.before_request(lambda: request.environ.update({ROUTE_KEY: request.endpoint}))
    answering: WSGIApplication = CachedWorkMiddleware(app.wsgi_app, pages, priority)
    if recorder:
        from readingroom.web.counted_requests import CountingMiddleware

        answering = CountingMiddleware(answering, recorder, settings.trusted_proxies)
    middleware = RequestMiddleware(
        answering,
        settings.public_url,
        languages,
        settings.csp_origins,
        metrics.observe if metrics else None,
        settings.proxy_strips_path,
    )
    app.wsgi_app = middleware  # type: ignore[method-assign]
    return app


def _usage_figures(recorder: "Recorder", finder: Finder) -> "Figures":
    from readingroom.usage.figures import Figures

    figures = Figures(recorder.database, finder)
    recorder.afterwards = figures.refresh
    return figures


def add_routes(app: Flask, with_usage: bool = False, with_pages: bool = False) -> None:
    app.url_map.merge_slashes = False
    optional = (USAGE_BLUEPRINTS if with_usage else ()) + (("theme_pages",) if with_pages else ())
    for name in BLUEPRINTS + optional:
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
        settings.languages,
        [each.model_dump() for each in settings.nav_links],
        settings.platform,
        bool(settings.campus_networks),
        bool(settings.usage_db),
    )
    return digest(__version__, settings.source_key, looks, rules, settings.islandora_published)
