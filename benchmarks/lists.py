"""Uncached lists and harvests."""

import itertools
import re
import time
from functools import partial

from lxml import etree

from benchmarks import generate, synced
from benchmarks.installation import Installation
from benchmarks.measuring import Result, alternating, median_seconds, milliseconds, seconds
from benchmarks.peers import search_in_sparql
from benchmarks.release import no_slower
from readingroom.model.profile import load_profile

FIRST_RECORDS = "/oai?verb=ListRecords&metadataPrefix=oai_dc"
_REQUESTS_IN_A_RUN = 7


def lists(run):
    """The two sites take turns, request by request."""
    with Installation(run) as installed, installed.both_sites(CACHE_SECONDS=0) as sites:
        listed = [site.get("/browse/2000/").text.count('href="/works/work-') for site in sites]
        assert listed[0] == listed[1] > 0, listed
        timers = {"A year's list": _year_times, "A ListRecords page": _harvest_times}
        timers |= {name: partial(_times, path) for name, path in _other_lists(sites[0]).items()}
        for name, times in timers.items():
            runs = (partial(next, times(site)) for site in sites)
            we, they = alternating(*runs, rounds=_REQUESTS_IN_A_RUN * run.rounds, warm_up=4)
            yield no_slower(name, milliseconds(we, they), we, they)


def whole_store(run):
    """Harvesting every work, and searching them all in SPARQL."""
    with Installation(run) as installed, installed.site(CACHE_SECONDS=0) as ours:
        yield _last_page(run, ours)
        yield _search(ours, installed.store)


def harvest(site):
    """For each page: its path, the seconds that it took, and how many records have metadata."""
    path = FIRST_RECORDS
    while path:
        started = time.perf_counter()
        reply = site.get(path)
        took, page = time.perf_counter() - started, etree.fromstring(reply.content)
        assert page.find(".//{*}record") is not None, reply.text
        yield path, took, len(page.findall(".//{*}metadata"))
        token = page.findtext(".//{*}resumptionToken")
        path = token and f"/oai?verb=ListRecords&resumptionToken={token}"


def _harvest_times(site):
    while True:
        yield from (took for _, took, _ in harvest(site))


def _year_times(site):
    for year in itertools.cycle(range(1985, 2026)):
        yield median_seconds(site, [f"/browse/{year}/"])


def _times(path, site):
    while True:
        yield median_seconds(site, [path])


def _other_lists(ours):
    """The path of each list that is timed at one address, by its name."""
    authors = re.findall(r'href="(/authors/[^"]+/)"', ours.get("/works/work-7/").text)
    sitemaps = re.findall("/sitemap-authors[^<]+", ours.get("/sitemap.xml").text)
    return {
        "The home page": "/",
        "The list of years": "/browse/",
        "Recent works": "/browse/recent/",
        "The list of collections": "/collections/",
        "A collection of half the works": f"/collections/{generate.LARGE_COLLECTION}/",
        "A small collection": "/collections/series-77/",
        "A collection's Turtle": "/collections/series-77.ttl",
        "The feed": "/feed.atom",
        "The sitemap's index": "/sitemap.xml",
        "A sitemap": "/sitemap-1.xml",
        "A facet's page": "/search/facets/author",
        "A search as BibTeX": "/search.bib",
        "Authors under one letter": "/authors/?letter=B",
        "An author": authors[-1],
        "A sitemap of authors": sitemaps[0],
    }


def _last_page(run, ours):
    """The last full one, reached by a whole harvest."""
    paths, times, counts = zip(*harvest(ours), strict=True)
    assert sum(counts) == sum(not synced.is_closed(n) for n in range(run.works)), sum(counts)
    runs = (partial(median_seconds, ours, [path] * 3) for path in (paths[-2], paths[0]))
    late, early = alternating(*runs, rounds=run.rounds)
    figures = f"{milliseconds(late, early)}. All {sum(counts):,} records took {sum(times):.0f} s"
    return Result("Last OAI-PMH page, against the first", figures, late / early, 2, True)


def _search(ours, store):
    """The SPARQL takes most of a minute, so it runs once."""
    word, facets = generate.Author().vocabulary[300], load_profile().facets
    assert ours.get(f"/search?q={word}").text.count("<mark>") >= 10
    we = median_seconds(ours, [f"/search?q={word}"] * _REQUESTS_IN_A_RUN)
    they = seconds(partial(search_in_sparql, store.query_url, word, facets))
    figures = f"{we * 1000:.0f} ms, against {they:.1f} s"
    return Result("Search with all facets, against SPARQL", figures, they / we, 20)
