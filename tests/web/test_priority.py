"""Queues and shared renderings. Requests are held where they read the store, never by timing."""

import logging
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice
from types import SimpleNamespace

import pytest
from prometheus_client.parser import text_string_to_metric_families

from readingroom import DATA_ROOT
from readingroom.errors import Unavailable
from readingroom.pdf import service
from readingroom.web.limits import priority, queues
from readingroom.web.limits.priority import EXPORTS, HARVESTS, IMAGES, LISTS, SEARCHES
from tests.support.folders import staff_only
from tests.support.joins import watch_joins
from tests.support.papers import paper
from tests.support.process import eventually

OAI = "/oai?verb=ListRecords&metadataPrefix=oai_dc"
# Each reads the store, and no two numbers give the same page.
FLOODS = {
    SEARCHES: "/search?q=title&f.author={}",
    LISTS: "/collections/c{}/",
    HARVESTS: OAI + "&from={}-01-01",
    EXPORTS: "/works/w{}.ttl",
    IMAGES: "/thumbnails/w{}",
    priority.USAGE: "/usage/works/w{}/",
}
USUAL = {
    SEARCHES: ["/search?q=title", "/search.csv", "/search/facets/type"],
    LISTS: ["/", "/browse/undated/", "/sitemap-1.xml", "/feed.atom", "/collections/c.ttl"],
    HARVESTS: [OAI],
    EXPORTS: ["/works/w.bib", "/works/w.ttl"],
    IMAGES: ["/read/w/", "/thumbnails/w", "/iiif/w/manifest", "/iiif/w/1/full/50,/0/default.jpg"],
    priority.USAGE: ["/usage/", "/usage/months.csv", "/usage/works/w/"],
    None: ["/works/w/", "/works/w/a.pdf", "/downloads/w~f", "/healthz", "/robots.txt"],
}


class Crowd:
    """Sends requests from other threads, and holds each after its first reading of a record."""

    def __init__(self, site, pool, monkeypatch):
        self.site, self._pool = site, pool
        self.priority = site.application.extensions["readingroom"].priority
        self.released, self.readings, self.fault = threading.Event(), [], None
        self._own = threading.local()
        finder = site.application.extensions["readingroom"].finder
        self._hold(monkeypatch, finder.works, "work")
        self._hold(monkeypatch, finder.works.catalog, "read")
        self._hold(monkeypatch, finder, "search")
        self._hold(monkeypatch, finder, "harvest_lists")
        self._hold(monkeypatch, finder, "facet_values")

    def _hold(self, monkeypatch, owner, name):
        real = getattr(owner, name)

        def held(*arguments, **options):
            path, released = vars(self._own).pop("path", None), self.released
            try:
                return real(*arguments, **options)
            finally:
                if path:
                    self.readings.append(path)
                    assert released.wait(120)
                    if self.fault:
                        raise self.fault

        monkeypatch.setattr(owner, name, held)

    def send(self, paths):
        def get(path):
            self._own.path = path
            return self.site.application.test_client().get(path)

        return [self._pool.submit(get, path) for path in paths]

    def fill(self, kind):
        sent = self.send(FLOODS[kind].format(1000 + n) for n in range(kind.capacity))
        eventually(lambda: self.priority.queues[kind].requests == kind.capacity)
        eventually(lambda: len(self.readings) >= kind.at_once)
        return sent

    def finish(self, sent):
        self.released.set()
        return [each.result(120) for each in sent]


@pytest.fixture
def crowd(folder, serve, monkeypatch):
    folder.collection("c").work("w", "pcdm:memberOf <c>").file("w", "f", "a.pdf", paper())
    folder.work("hidden").turtle(staff_only("hidden"))
    monkeypatch.setattr(queues, "SLOT_SECONDS", 600)
    monkeypatch.setattr(queues, "WAIT_SECONDS", 600)
    monkeypatch.setattr(priority, "REFUSAL_SECONDS", 0)
    made = []

    def start(**settings):
        made.append(Crowd(serve(FULL_TEXT=False, **settings).index(), pool, monkeypatch))
        return made[-1]

    with ThreadPoolExecutor(200) as pool:
        yield start
        for each in made:
            each.released.set()


@pytest.fixture
def joined(monkeypatch):
    return watch_joins(monkeypatch)


@pytest.mark.parametrize("flooded", priority.QUEUED, ids=lambda kind: kind.name)
def test_a_full_queue_refuses_its_own_kind_and_no_other(crowd, flooded, tmp_path):
    crowd = crowd(USAGE_DB=tmp_path / "usage.sqlite")
    sent = crowd.fill(flooded)
    for kind, paths in USUAL.items():
        for path in paths:
            reply = crowd.site.get(path)
            assert reply.status_code == (503 if kind is flooded else 200), path
            if kind is flooded:
                assert reply.headers["Retry-After"] == "10"
                assert reply.headers["Cache-Control"] == "no-store"
    negotiated = crowd.site.get("/works/w/", headers={"Accept": "text/turtle"})
    assert negotiated.status_code == (503 if flooded is EXPORTS else 200)
    assert len(crowd.readings) == flooded.at_once
    assert {reply.status_code for reply in crowd.finish(sent)} <= {200, 404}
    assert {crowd.site.get(path).status_code for path in USUAL[flooded]} == {200}


def test_every_route_declares_its_queue_or_that_it_has_none(sample):
    views = sample.application.view_functions
    assert [route for route, view in views.items() if not hasattr(view, "queue")] == []


def test_the_manual_states_the_queues():
    rows = re.findall(
        r"(?m)^\| `(\w+)` \|.*\| (\d+) \| (\d+) \|$", (DATA_ROOT / "docs/urls.md").read_text()
    )
    assert rows == [(k.name, str(k.at_once), str(k.waiting)) for k in priority.QUEUED]


@pytest.mark.parametrize("kind", [EXPORTS, IMAGES], ids=lambda kind: kind.name)
def test_hidden_and_missing_are_refused_alike(crowd, kind):
    crowd = crowd()
    crowd.fill(kind)
    hidden, missing = (
        crowd.site.get(FLOODS[kind].replace("w{}", id)) for id in ("hidden", "missing")
    )
    assert hidden.status_code == missing.status_code == 503
    assert (hidden.data, hidden.headers) == (missing.data, missing.headers)


def test_a_cached_answer_needs_no_slot(crowd):
    crowd = crowd(CACHE_SECONDS=600)
    before = crowd.site.get("/search?q=title")
    crowd.fill(SEARCHES)
    assert crowd.site.get("/search?q=other").status_code == 503
    assert crowd.site.get("/search?q=title").data == before.data


def test_refusals_are_counted_and_logged_once(crowd, caplog, monkeypatch):
    monkeypatch.setattr(priority, "LOG_SECONDS", 600)
    crowd = crowd(METRICS=True)
    crowd.fill(SEARCHES)
    caplog.clear()
    with caplog.at_level(logging.INFO, "readingroom"):
        assert {crowd.site.get("/search").status_code for _ in range(20)} == {503}
    assert caplog.messages == ["Too busy. Refused since this worker started: searches 1"]
    families = text_string_to_metric_families(crowd.site.get("/metrics").text)
    samples = [s for each in families for s in each.samples if s.name.endswith("refused_total")]
    assert [(each.labels, each.value) for each in samples] == [({"kind": "searches"}, 20)]


def test_stuck_requests_do_not_hold_up_the_next(crowd, monkeypatch):
    crowd = crowd()
    monkeypatch.setattr(queues, "SLOT_SECONDS", 0.01)
    stuck = crowd.send(f"/thumbnails/w{n}" for n in range(3 * IMAGES.at_once))
    eventually(lambda: len(crowd.readings) == len(stuck))
    assert crowd.site.get("/thumbnails/w").status_code == 200
    assert not any(each.done() for each in stuck)


def test_a_request_that_has_waited_too_long_is_refused(crowd, monkeypatch):
    crowd = crowd()
    crowd.send(FLOODS[SEARCHES].format(n) for n in range(SEARCHES.at_once))
    eventually(lambda: len(crowd.readings) == SEARCHES.at_once)
    monkeypatch.setattr(queues, "WAIT_SECONDS", 0.01)
    assert crowd.site.get("/search").status_code == 503
    assert crowd.priority.queues[SEARCHES].requests == SEARCHES.at_once


def test_fifty_first_thumbnails_all_come_however_slow_the_pdf(crowd, monkeypatch):
    crowd, drawn, run_job = crowd(), threading.Event(), service.run_job
    monkeypatch.setattr(queues, "SLOT_SECONDS", 0)
    monkeypatch.setattr(service, "run_job", lambda *a, **k: drawn.wait(120) and run_job(*a, **k))
    crowd.released.set()
    sent = crowd.send(["/thumbnails/w"] * 50)
    try:
        eventually(lambda: crowd.priority.queues[IMAGES].requests == 50)
        eventually(lambda: len(crowd.readings) >= IMAGES.max_running)
    finally:
        drawn.set()
    assert {reply.content_type for reply in crowd.finish(sent)} == {"image/jpeg"}
    assert len(crowd.readings) == 50


@pytest.mark.parametrize(
    ("meanwhile", "is_urgent"),
    [("/works/w/", True), ("/works/w/a.pdf", True), ("/works/w.ttl", False), ("/healthz", False)],
)
@pytest.mark.parametrize("cached", [False, True])
def test_a_queue_rests_only_for_work_pages_and_downloads(
    crowd, monkeypatch, meanwhile, is_urgent, cached
):
    crowd, rests = crowd(CACHE_SECONDS=600), []
    monkeypatch.setattr(priority, "_RECENT_SECONDS", 0)
    monkeypatch.setattr(crowd.priority.queues[SEARCHES], "rest", lambda _, s: rests.append(s))
    if cached:
        crowd.site.get(meanwhile)
    sent = crowd.send(["/search"])
    eventually(lambda: crowd.readings)
    assert crowd.site.get(meanwhile).status_code == 200
    crowd.finish(sent)
    assert [seconds > 0 for seconds in rests] == [True] * is_urgent


def test_a_resting_queue_starts_nothing(crowd, monkeypatch):
    crowd = crowd()
    monkeypatch.setattr(queues, "WAIT_SECONDS", 0.01)
    crowd.priority.queues[SEARCHES].rest(time.monotonic(), 600)
    assert crowd.site.get("/search").status_code == 503


def replace_sleep(monkeypatch, sleep):
    clock = SimpleNamespace(monotonic=time.monotonic, thread_time=time.thread_time, sleep=sleep)
    monkeypatch.setattr(priority, "time", clock)


def test_cached_searches_are_paced_only_once_work_pages_are_wanted(crowd, monkeypatch):
    site, slept = crowd(CACHE_SECONDS=600).site, []
    monkeypatch.setattr(priority, "_RECENT_SECONDS", 600)
    replace_sleep(monkeypatch, slept.append)
    for path in ("/search", "/search", "/works/w/", "/works/w/"):
        assert site.get(path).status_code == 200
    assert not slept
    assert site.get("/search").status_code == 200
    assert slept == [priority.PACE_SECONDS]


def test_cached_searches_are_paced_one_by_one_and_only_so_many(crowd, monkeypatch):
    crowd, slept = crowd(CACHE_SECONDS=600), []
    monkeypatch.setattr(priority, "_RECENT_SECONDS", 600)
    assert [crowd.site.get(path).status_code for path in ("/search", "/works/w/")] == [200, 200]
    replace_sleep(monkeypatch, lambda seconds: slept.append(seconds) or crowd.released.wait(120))
    sent = crowd.send(["/search"] * (priority.MAX_PACED + 5))
    eventually(lambda: slept and sum(each.done() for each in sent) == 5)
    assert len(slept) == 1
    assert {each.status_code for each in crowd.finish(sent)} == {200}
    assert len(slept) == priority.MAX_PACED


def test_refusals_are_delayed_but_only_so_many(crowd, monkeypatch):
    crowd, slept = crowd(), []
    crowd.fill(SEARCHES)
    monkeypatch.setattr(priority, "REFUSAL_SECONDS", 7)
    replace_sleep(monkeypatch, lambda seconds: slept.append(seconds) or crowd.released.wait(120))
    sent = crowd.send(["/search"] * (priority.MAX_REFUSING + 5))
    eventually(lambda: sum(each.done() for each in sent) == 5)
    assert {each.status_code for each in crowd.finish(sent)} == {503}
    assert slept == [7] * priority.MAX_REFUSING


@pytest.mark.parametrize("path", ["/works/w/", "/works/w.ttl", "/search?q=title"])
def test_many_requests_for_one_page_render_it_once(crowd, joined, path):
    crowd = crowd(CACHE_SECONDS=600)
    sent = crowd.send([path] * 50)
    eventually(lambda: len(joined) == 49)
    replies = crowd.finish(sent)
    assert {(each.status_code, each.data) for each in replies} == {(200, crowd.site.get(path).data)}
    assert crowd.readings == [path]


def test_those_beyond_the_limit_for_one_costly_page_need_a_place_in_its_queue(crowd):
    crowd = crowd(CACHE_SECONDS=600)
    sent = crowd.send(["/search"] * (priority.MAX_JOINED + SEARCHES.capacity + 5))
    assert {each.result().status_code for each in islice(as_completed(sent, 120), 5)} == {503}
    assert [each.status_code for each in crowd.finish(sent)].count(503) == 5
    assert len(crowd.readings) == SEARCHES.at_once


def test_those_too_late_for_an_uncacheable_page_share_its_next_rendering(crowd, joined):
    crowd, path = crowd(CACHE_SECONDS=600), "/search/facets/type?q=title"
    early = crowd.send([path])
    eventually(lambda: crowd.readings)
    late = crowd.send([path] * 50)
    eventually(lambda: len(joined) == 50)
    first, crowd.released = crowd.released, threading.Event()
    first.set()
    eventually(lambda: len(joined) == 50 + 49)
    assert {each.status_code for each in crowd.finish(early + late)} == {200}
    assert len(crowd.readings) == 2


def test_a_failure_is_shared_and_not_kept(crowd, joined):
    crowd = crowd(CACHE_SECONDS=600)
    crowd.fault = Unavailable("The store")
    sent = crowd.send(["/works/w/"] * 10)
    eventually(lambda: len(joined) == 9)
    assert {each.status_code for each in crowd.finish(sent)} == {503}
    assert len(crowd.readings) == 1
    assert crowd.site.get("/works/w/").status_code == 200


def test_with_no_cache_a_restriction_shows_to_all_who_come_after_it(crowd, folder):
    crowd = crowd()
    early = crowd.send(["/works/w/"])
    eventually(lambda: crowd.readings)
    folder.turtle(staff_only("w"))
    crowd.site.reread()
    late = crowd.send(["/works/w/"] * 10)
    eventually(lambda: len(crowd.readings) == 11)
    assert [each.status_code for each in crowd.finish(early + late)] == [200] + [404] * 10


@pytest.mark.parametrize("seconds", [0, 1])
def test_a_rendering_stuck_for_cache_seconds_does_not_hold_up_the_next(crowd, seconds):
    crowd = crowd(CACHE_SECONDS=seconds)
    [stuck] = crowd.send(["/works/w/"])
    eventually(lambda: crowd.readings)
    time.sleep(seconds)
    assert crowd.site.get("/works/w/").status_code == 200
    assert not stuck.done()
