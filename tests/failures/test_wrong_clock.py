"""What was decided or dated by a clock that was fast is decided again once it is right."""

import time
from datetime import UTC, datetime

import pytest

from tests.failures.sources import FILE, FolderSource, SyncedSource, Work
from tests.support.harvesting import Harvester, public, records
from tests.support.reading import hits

YEAR = 365 * 86_400
WITH_FILES = "/oai?verb=ListRecords&metadataPrefix=oai_openaire"


def stamp(seconds_ahead):
    return datetime.fromtimestamp(time.time() + seconds_ahead, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


@pytest.fixture(params=["folder", "sync"])
def source(request, tmp_path, stand_in, repo, oxigraph, new_graph):
    is_folder = request.param == "folder"
    made = (
        FolderSource(tmp_path) if is_folder else SyncedSource(stand_in, repo, oxigraph, new_graph())
    )
    made.put("embargoed", Work(embargo=stamp(YEAR / 2)[:10], has_file=True))
    made.put("edited", Work())
    made.put("deleted", Work())
    made.deliver()
    return made


def test_a_restart_with_the_right_time(source, serve, clock):
    serve(**source.settings).index()
    clock(YEAR)
    source.put("edited", Work("Edited"))
    source.put("new", Work())
    source.delete("deleted")
    source.deliver()
    assert FILE in serve(**source.settings).index().get(WITH_FILES).text

    clock(-YEAR)
    site = serve(**source.settings)
    # Also before the index has looked, and before sync has.
    for step in (site.reread, site.index):
        harvest = step().get(WITH_FILES).text
        assert ":embargoed<" in harvest and FILE not in harvest
    assert max(each.datestamp for each in records(site.get).values()) <= stamp(1)
    assert site.get("/healthz").json["index_lag_seconds"] < 60

    source.deliver()
    harvester = Harvester(site.index().get)
    harvester.harvest()
    clock()
    source.put("newest", Work())
    source.delete("edited")
    source.deliver()
    site.reread().index()
    harvester.harvest()
    assert sorted(harvester.held) == sorted(public(records(site.get)))
    assert sorted(harvester.held) == ["embargoed", "new", "newest"]
    assert hits(site.get("/browse/recent/"))[0] == "newest"


def test_a_cached_page_from_the_future_is_not_sent(folder, serve, clock):
    folder.work("w", f'fabio:hasEmbargoDate "{stamp(YEAR / 2)[:10]}"').file("w", "f", "a.txt")
    site = serve(CACHE_SECONDS=60)
    clock(YEAR)
    assert "a.txt" in site.get("/works/w/").text
    clock(-YEAR)
    page = site.get("/works/w/")
    assert "a.txt" not in page.text
    assert page.cache_control.max_age <= 60


def test_a_small_step_back_hides_no_change_from_a_harvester(folder, serve, clock):
    site = folder.work("w", 'dcterms:modified "2020-01-01"') and serve().index()
    harvester = Harvester(site.get)
    harvester.harvest()
    clock(-30)
    folder.work("new")
    site.reread().index()
    assert harvester.harvest() == ["new"]


def test_a_clock_that_was_slow_loses_no_change_and_ends_no_hold(serve, clock, tmp_path):
    source, lost = FolderSource(tmp_path), [f"w{number}" for number in range(21)]
    for id in (*lost, "edited", "deleted", "deleted-later"):
        source.put(id, Work())
    site = serve(**source.settings).index()
    harvester = Harvester(site.get)
    harvester.harvest()
    clock()
    source.put("edited", Work("Edited"))
    source.delete("deleted")
    site.reread().index()

    clock(-YEAR)
    source.delete("deleted-later")
    site.reread().index()
    source.lose(lost)
    site.reread().index()
    clock(YEAR + 10)
    assert site.reread().index().get("/healthz").json["held_works"] == 21
    source.bring_back()
    site.reread().index()
    harvester.harvest()
    assert harvester.held == public(records(site.get))
    assert b"Edited" in harvester.held["edited"] and "deleted" not in harvester.held
