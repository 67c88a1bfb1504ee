"""Addresses that no record states, but whose meaning follows from the platform that made them."""

import re

from flask import redirect, request
from werkzeug.wrappers import Response

from readingroom.former import targets
from readingroom.former.digital_commons import search_words
from readingroom.former.platform_ids import hyrax_ids, islandora_ids
from readingroom.model.public import PublicCollection
from readingroom.search.selection import Selection
from readingroom.values.addresses import address_key, address_spellings, enclosing_paths, key_below
from readingroom.web.site import site
from readingroom.web.views.former_addresses import redirect_to
from readingroom.web.views.selections import requested_text, selection_url

_PAGES = {
    "/": "/",
    "/about.html": "/about/",
    "/authors.html": "/authors/",
    "/communities.html": "/collections/",
    "/recent.rss": "/feed.atom",
}
_SEARCHES = ("/do/search", "/catalog")
_HYRAX_FILE_SET = re.compile(r"/concern(?:/parent/[^/]+)?/file_sets/([^/]+)")
_HYRAX_WORK = re.compile(r"/concern(?:/parent/[^/]+)?/\w+/([^/]+)")
_NODE = re.compile(r"/node/([0-9]{1,18})")
_IN_SERIES = re.compile(r"(.+)/(index\.[0-9]+\.html|all_issues\.html|about\.html|recent\.rss)")
# A record's number ends its address. Only a year looks like one and may have records below it.
_RECORD_NUMBER = re.compile(r".*/(?![0-9]{4}$)[0-9]+")


def redirect_by_form(prefix: str = "") -> Response | None:
    """The redirect for an address of Digital Commons, Hyrax or Islandora, if it leads anywhere."""
    path, catalog = address_key(prefix + request.path), site.catalog
    if path in _PAGES:
        return redirect(site.urls.at(_PAGES[path]), 301)
    if path in _SEARCHES:
        return redirect(
            selection_url(site.page_urls, Selection(search_words(requested_text("q")))), 301
        )
    if found := _HYRAX_FILE_SET.fullmatch(path):
        # This was a page about the file, so it leads to the page that lists the file.
        file = targets.file_set_target(catalog, hyrax_ids(catalog.store, found[1]))
        return redirect_to(file.work if isinstance(file, targets.OpenFile) else file)
    if found := _HYRAX_WORK.fullmatch(path):
        return redirect_to(targets.page_target(catalog, hyrax_ids(catalog.store, found[1])))
    if found := _NODE.fullmatch(path):
        return redirect_to(targets.page_target(catalog, islandora_ids(catalog, found[1])))
    return _redirect_in_series(path)


def _redirect_in_series(path: str) -> Response | None:
    found = _IN_SERIES.fullmatch(path)
    if not found:
        return redirect_to(_enclosing_collection(path))
    collection = targets.collection_at(site.catalog, found[1]) or _enclosing_collection(found[1])
    if collection and found[2] == "recent.rss":
        within = Selection(collections=(collection.id,))
        return redirect(selection_url(site.urls, within, "/search.atom"), 301)
    return redirect_to(collection)


def _enclosing_collection(path: str) -> PublicCollection | None:
    """The nearest collection above a volume, issue, year or session that is no collection itself.

    A path is taken for one of those only if a public record had its address below it.
    """
    above = enclosing_paths(path)
    if not above or _RECORD_NUMBER.fullmatch(path):
        return None
    # The store is asked first, so that a path in no series is answered while the index is built.
    series = (key for each in above for key in address_spellings(each, ()))
    if not targets.claimants(site.catalog, series):
        return None
    nearest = next(filter(None, (targets.collection_at(site.catalog, e) for e in above)), None)
    below = list(map(key_below, address_spellings(path, ())))
    return nearest if nearest and site.finder.has_former_address(below) else None


def redirect_from_hyrax_download(file_set_id: str) -> Response | None:
    file = targets.file_set_target(site.catalog, hyrax_ids(site.catalog.store, file_set_id))
    if request.args.get("file") != "thumbnail":
        return redirect_to(file)
    if isinstance(file, targets.OpenFile) and (file.work.thumbnail or file.work.primary_pdf):
        return redirect(site.urls.thumbnail(file.work.id), 301)
    return None


def redirect_from_hyrax_collection(hyrax_id: str) -> Response | None:
    found = site.catalog.collections(hyrax_ids(site.catalog.store, hyrax_id))
    return redirect_to(next(found, None))
