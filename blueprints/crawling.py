"""robots.txt, sitemaps and the feed."""

from flask import Blueprint, Response

from readingroom.formats import feeds
from readingroom.formats.list_exports import LIST_EXPORTS
from readingroom.search.harvest_lists import WorksSummary
from readingroom.search.results import Window
from readingroom.web.caching.pages import Page
from readingroom.web.limits.routes import not_queued
from readingroom.web.site import site
from readingroom.web.theme.shown_pages import shown_pages
from readingroom.web.views.paging import cached_list, feed_page
from readingroom.web.views.selections import FILTER_PREFIX, NARROWING

blueprint = Blueprint("crawling", __name__)


@blueprint.get("/robots.txt")
@not_queued
def robots() -> Response:
    pages = [*(f"/search?{start}" for start in NARROWING), f"/search?*&{FILTER_PREFIX}"]
    pages += ["/search/facets/", "/works/*.cite.html$", "/works/*.related.html$"]
    pages += ["/campus/"] if site.services.settings.campus_networks else []
    pages += ["/usage/works/"] if site.usage else []
    closed = [language.prefix + path for language in site.templates for path in pages]
    closed += [f"/search.{suffix}" for suffix in ("atom", *LIST_EXPORTS)]
    closed += ["/r51/"] if site.usage else []
    lines = [
        "User-agent: *",
        *(f"Disallow: {site.urls.relative.at(path)}" for path in closed),
        "",
        f"Sitemap: {site.urls.at('/sitemap.xml')}",
    ]
    return Response("\n".join(lines) + "\n", mimetype="text/plain")


@blueprint.get("/sitemap.xml")
@cached_list()
def sitemap_index() -> Page:
    with site.finder.harvest_lists() as lists:
        works = lists.works_summary()
    parts = range(_window(works, 1).pages(works.total))
    with site.finder.authors() as authors:
        names = [*(str(n + 1) for n in parts), *(f"authors-{p}" for p in authors.sitemaps())]
    entries = ((site.urls.at(f"/sitemap-{name}.xml"), works.last_changed) for name in names)
    has_pages = shown_pages(site.theme_pages.by_name.values())
    of_pages = [(site.urls.at("/sitemap-pages.xml"), None)] if has_pages else []
    return Page(feeds.sitemap([*entries, *of_pages], is_index=True), feeds.XML)


@blueprint.get("/sitemap-<int(min=1):part>.xml")
@cached_list()
def sitemap(part: int) -> Page:
    with site.finder.harvest_lists() as lists:
        works, urls = lists.works_summary(), site.urls
        window = _window(works, part)
        window.check_within(works.total)
        dated = lists.work_datestamps(window.offset, window.size)
    return Page(feeds.sitemap((urls.work(id), datestamp) for id, datestamp in dated), feeds.XML)


@blueprint.get("/feed.atom")
@cached_list()
def feed() -> Page:
    about = feeds.Feed("recent works", site.urls.at("/feed.atom"), site.urls.at("/"))
    return feed_page(site.finder.latest(Window(1, feeds.WORKS_IN_A_FEED)), about)


def _window(works: WorksSummary, part: int) -> Window:
    longest = len(site.urls.work("")) + works.longest_id
    return Window(part, feeds.urls_per_sitemap(longest))
