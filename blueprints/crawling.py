"""robots.txt, sitemaps and the feed."""

from flask import Blueprint, Response

from readingroom.formats import feeds
from readingroom.search.finder import BY_KEY, Window
from readingroom.search.snapshot import Snapshot
from readingroom.web.display import FILTER_PREFIX
from readingroom.web.pages import Page
from readingroom.web.paging import check_within, serve_listing
from readingroom.web.site import current_site

blueprint = Blueprint("crawling", __name__)
FEED_SIZE = 50
_XML = "application/xml"


@blueprint.get("/robots.txt")
def robots() -> Response:
    urls = current_site().urls
    search = urls.relative.at("/search")
    lines = [
        "User-agent: *",
        f"Disallow: {search}?{FILTER_PREFIX}",
        f"Disallow: {search}?*&{FILTER_PREFIX}",
        "",
        f"Sitemap: {urls.at('/sitemap.xml')}",
    ]
    return Response("\n".join(lines) + "\n", mimetype="text/plain")


@blueprint.get("/sitemap.xml")
def sitemap_index() -> Response:
    site = current_site()

    def render() -> Page:
        with site.finder.index.reading() as index:
            parts = _window(index, 1).pages(index.count(index.works()))
            modified = index.extreme(index.works(), "datestamp")
        entries = ((site.urls.at(f"/sitemap-{n + 1}.xml"), modified) for n in range(parts))
        return Page(feeds.sitemap(entries, is_index=True), _XML)

    return serve_listing("/sitemap.xml", render)


@blueprint.get("/sitemap-<int(min=1):part>.xml")
def sitemap(part: int) -> Response:
    site = current_site()

    def render() -> Page:
        with site.finder.index.reading() as index:
            window, urls = _window(index, part), site.urls
            check_within(window, index.count(index.works()))
            rows = index.rows(index.works(), BY_KEY, window.size, window.offset)
        return Page(feeds.sitemap((urls.work(row.id), row.datestamp) for row in rows), _XML)

    return serve_listing(f"/sitemap-{part}.xml", render)


@blueprint.get("/feed.atom")
def feed() -> Response:
    site = current_site()

    def render() -> Page:
        hits = site.finder.latest(Window(1, FEED_SIZE)).hits
        works = [(hit.work, hit.row.datestamp) for hit in hits]
        body = feeds.atom(works, site.urls, site.services.settings.site_name)
        return Page(body, "application/atom+xml")

    return serve_listing("/feed.atom", render)


def _window(index: Snapshot, part: int) -> Window:
    longest = len(current_site().urls.work("")) + index.extreme(index.works(), "url_length")
    return Window(part, feeds.urls_per_sitemap(longest))
