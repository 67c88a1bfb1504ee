"""Work pages: uncached, cached, and while the store hangs."""

from functools import partial

import requests

from benchmarks.installation import WORKERS, Installation
from benchmarks.measuring import Result, alternating
from benchmarks.peers import Constant, Trifid
from benchmarks.wrk import PAGE, random_works, rate, wrk


def pages(run):
    with Installation(run) as installed:
        with installed.site(CACHE_SECONDS=0) as ours:
            with (
                installed.site(workers=1, CACHE_SECONDS=0) as single,
                Trifid(run.home, installed.store.query_url) as trifid,
            ):
                yield from _against_trifid(run, ours, single, trifid)
            yield _hung(run, ours, installed.store)
        yield _cached(run, installed)


def _against_trifid(run, ours, single, trifid):
    title = ours.get("/works/work-7.csl.json").json()[0]["title"]
    places = (ours.url, PAGE), (single.url, PAGE), (trifid.url, "/work-%d")
    for name, accept, target in (("pages", "text/html", 12), ("Turtle", "text/turtle", 6)):
        for url, path in places:
            reply = requests.get(url + path % 7, headers={"Accept": accept}, timeout=60)
            assert accept in reply.headers["Content-Type"] and title in reply.text, url
        runs = (partial(rate, run, u, random_works(run.works, p, accept)) for u, p in places)
        *we, they = alternating(*runs, rounds=run.rounds)
        both, one = (f"{each:.0f} a second, against {they:.0f}" for each in we)
        yield Result(f"Uncached {name}, against Trifid", both, we[0] / they, target)
        yield Result(f"Uncached {name} from one worker, against Trifid", one, we[1] / they)


def _cached(run, installed):
    with installed.site(CACHE_SECONDS=3600) as ours, Constant(run.home, WORKERS) as constant:
        runs = (partial(rate, run, each.url, random_works(200)) for each in (ours, constant))
        we, they = alternating(*runs, rounds=run.rounds)
    figures = f"{we:.0f} a second, against {they:.0f}"
    return Result("Cached pages, against a constant", figures, we / they, 0.7)


def _hung(run, ours, store):
    store.hang()
    try:
        report = wrk(run, ours.url + PAGE % 1, connections=32, duration=max(10, 3 * run.seconds))
    finally:
        store.resume()
    assert report.failures, report.text
    median = report.median_seconds
    return Result("A 503 while the store hangs", "median, 32 connections", median, 1, True, " s")
