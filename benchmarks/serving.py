"""Pages, search and harvesting, at both sizes, from one kind of SPARQL server."""

import re
from contextlib import ExitStack
from functools import partial

import requests

from benchmarks import generate
from benchmarks.measuring import (
    Result,
    alternating,
    megabytes,
    pages_a_second,
    seconds,
    wrk,
)
from benchmarks.peers import Constant, Trifid, search_in_sparql
from readingroom.model.profile import load_profile
from readingroom.oai.request import Selection
from readingroom.search.documents import work_key
from tests.support.oxigraph import Oxigraph
from tests.support.sites import Server

SMALL, LARGE, WORKERS = 10_000, 100_000, 2
PAGE = "/works/work-%d/"
# No refresh of the index falls within a measurement.
QUIET = {"INDEX_SECONDS": 86_400, "BASE_IRI": generate.BASE}


def loaded_store(home, works):
    turtle = generate.repository(home / f"folder-{works}" / "works.ttl", works)
    store = Oxigraph(home / f"store-{works}")
    store.load(turtle)
    return store


def site(home, *folder, **settings):
    return Server(home, *folder, "--workers", WORKERS, **QUIET | {"CACHE_SECONDS": 0} | settings)


def largest_worker(server):
    return max(
        megabytes(pid, "VmHWM")
        for pid, line in server.processes().items()
        if "background" not in line
    )


def serving(home):
    with ExitStack() as running:
        stores = {
            works: running.enter_context(loaded_store(home, works)) for works in (SMALL, LARGE)
        }
        sites = {works: site(home, **store.settings()) for works, store in stores.items()}
        indexing = {
            works: seconds(partial(running.enter_context, each)) for works, each in sites.items()
        }
        store, ours = stores[LARGE], sites[LARGE]
        yield from _against_trifid(home, ours, running.enter_context(Trifid(home, store.query_url)))
        yield _cached(home, store)
        yield _search(ours, store)
        yield _harvest(ours)
        figures = f"{indexing[LARGE]:.0f} s, against {indexing[SMALL]:.0f} s"
        growth = indexing[LARGE] / indexing[SMALL] * SMALL / LARGE
        yield Result("Indexing time a work, 100,000 against 10,000", figures, growth, 1.2, True)
        ours.get("/sitemap-1.xml").raise_for_status()
        yield Result(
            "Memory of a worker, endpoint", "peak resident", largest_worker(ours), 300, True, " MB"
        )
        yield _hung(ours, store)


def _against_trifid(home, ours, trifid):
    for name, accept, target in (("pages", "text/html", 8), ("Turtle", "text/turtle", 4)):
        title = ours.get("/works/work-7.csl.json").json()[0]["title"]
        for url in (ours.url + PAGE % 7, trifid.url + "/work-7"):
            reply = requests.get(url, headers={"Accept": accept}, timeout=60)
            assert accept in reply.headers["Content-Type"] and title in reply.text, url
        we, they = alternating(
            partial(pages_a_second, home, ours.url, PAGE, LARGE, accept),
            partial(pages_a_second, home, trifid.url, "/work-%d", LARGE, accept),
        )
        yield Result(
            f"Uncached {name}, against Trifid",
            f"{we:.0f} a second, against {they:.0f}",
            we / they,
            target,
        )


def _cached(home, store):
    with (
        site(home, **store.settings(), CACHE_SECONDS=3600) as ours,
        Constant(home, WORKERS) as constant,
    ):
        we, they = alternating(
            *(partial(pages_a_second, home, each.url, PAGE, 200) for each in (ours, constant))
        )
    return Result(
        "Cached pages, against a constant", f"{we:.0f} a second, against {they:.0f}", we / they, 0.7
    )


def _search(ours, store):
    word, facets = generate.Author().vocabulary[300], load_profile().facets
    assert ours.get(f"/search?q={word}").text.count("<mark>") >= 20
    we, they = alternating(
        partial(seconds, partial(ours.get, f"/search?q={word}")),
        partial(seconds, partial(search_in_sparql, store.query_url, word, facets)),
    )
    return Result(
        "Search with all facets, against SPARQL",
        f"{we * 1000:.0f} ms, against {they:.1f} s",
        they / we,
        20,
    )


def _harvest(ours):
    """The last full page is reached by a token made for the purpose, not by 1,000 requests."""
    first = "/oai?verb=ListRecords&metadataPrefix=oai_dc"
    keys = sorted(work_key(f"work-{number}") for number in range(LARGE))
    token = Selection(verb="ListRecords", next_key=keys[-100], cursor=LARGE - 100).token()
    last = f"/oai?verb=ListRecords&resumptionToken={token}"
    assert ours.get(first).text.count("<record>") == ours.get(last).text.count("<record>") == 100
    early, late = alternating(
        *(partial(seconds, partial(ours.get, url)) for url in (first, last)), rounds=7
    )
    figures = f"{late * 1000:.0f} ms, against {early * 1000:.0f} ms"
    return Result("Last OAI-PMH page, against the first", figures, late / early, 2, True)


def _hung(ours, store):
    store.hang()
    try:
        report = wrk("--latency", ours.url + PAGE % 1, connections=32, duration=15)
    finally:
        store.resume()
    number, unit = re.search(r"50%\s+([\d.]+)(\w+)", report).groups()
    median = float(number) / {"us": 1e6, "ms": 1e3, "s": 1}[unit]
    return Result("A 503 while the store hangs", "median, 32 connections", median, 1, True, " s")


def restart(home):
    folder = generate.repository(home / "restart" / "works.ttl", LARGE).parent
    server = site(home, folder)
    first = seconds(server.start)
    try:
        [again] = alternating(lambda: server.stop() or seconds(server.start))
        rate = pages_a_second(home, server.url, PAGE, LARGE)
        for path in (
            "/search?q=a",
            "/sitemap-1.xml",
            "/oai?verb=ListRecords&metadataPrefix=oai_dc",
        ):
            server.get(path).raise_for_status()
        memory = largest_worker(server)
    finally:
        server.stop()
    yield Result(
        "Restart, against the first start",
        f"{again:.1f} s, against {first:.0f} s",
        again / first,
        0.1,
        True,
    )
    yield Result(
        "Memory of a worker, folder",
        f"peak resident, at {rate:.0f} pages a second",
        memory,
        300,
        True,
        " MB",
    )
