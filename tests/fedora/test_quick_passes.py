"""`sync --watch` reads only what has changed, and ends with what a full pass would have written."""

import json
import re
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta

import pytest

from readingroom.admin.sync.mirror import Mirror
from readingroom.admin.sync.search_listing import SearchListing
from readingroom.errors import Unavailable
from readingroom.fedora import search
from readingroom.fedora.client import Fedora
from readingroom.model.ids import Ids
from readingroom.settings import load_settings
from tests.fedora.test_events import event
from tests.support.container import STAFF, Container
from tests.support.process import eventually
from tests.support.reading import files
from tests.support.sites import passes, watcher
from tests.support.stomp_broker import Broker
from tests.support.syncing import UpdateProxy, sync

FULL, QUICK, NO_ACLS = "Full pass", "Quick pass", "Quick pass without ACLs"


@pytest.fixture
def restart(linked, tmp_path):
    """Runs the watcher for one pass, and gives its kind."""

    def run(**more):
        (tmp_path / "watch.log").unlink(missing_ok=True)
        with watcher(tmp_path, **linked | more, STOMP_URL="none") as process:
            return passes(process)[0]

    return run


@pytest.fixture
def assert_as_fresh(linked, oxigraph, new_graph):
    def compare():
        sync(linked | {"SPARQL_GRAPH": (fresh := new_graph())})
        assert oxigraph.dump(linked["SPARQL_GRAPH"]) == oxigraph.dump(fresh)

    return compare


@contextmanager
def searching(stand_in, rewrite):
    """`rewrite` takes the rows of each search, and gives those that are sent."""

    def fault(request, status, headers, body):
        if "/fcr:search" in request.path:
            request.reply(200, json.dumps({"items": rewrite(json.loads(body)["items"])}).encode())
            return True
        return False

    stand_in.fault = fault
    yield
    stand_in.fault = None


def direct(repo, path, owner, relation="ldp:hasMemberRelation pcdm:hasMember"):
    repo.put(path, f"<{path}> ldp:membershipResource <{owner}> ; {relation} .", "DirectContainer")


def read_from(stand_in):
    return {path for _, path, _ in stand_in.requests if not re.search("fcr:(acl|search)", path)}


@pytest.mark.parametrize("place", ["/test", ""], ids=["container", "root"])
def test_a_restart_reads_no_unchanged_resource_and_writes_nothing(
    stand_in, repo, oxigraph, restart, place
):
    for number in range(20):
        repo.work(f"w{number}")
        repo.file(f"w{number}", "a.pdf")
    repo.acl("")
    Container(repo.url + "-2").put("")
    stand_in.requests.clear()
    updates = []
    with UpdateProxy(oxigraph, lambda update: updates.append(update) or update) as store:
        settings = {"FEDORA_URL": stand_in.url + place, "SPARQL_UPDATE_URL": store.url}
        stand_in.requests.clear()
        assert restart(**settings) == FULL
        full = len(stand_in.requests)
        stand_in.requests.clear()
        updates.clear()
        assert restart(**settings) == QUICK
    assert len(stand_in.requests) <= full / 2
    assert not [path for path in read_from(stand_in) if "/w" in path]
    assert not [update for update in updates if "/rest" in update and "scratch" not in update]


def test_what_changed_while_it_was_stopped_is_found(stand_in, repo, restart, assert_as_fresh):
    for work in ("same", "edited", "gone", "closed", "opened", "changed", "a", "b", "c", "d"):
        repo.work(work)
        repo.file(work, "a.pdf")
    repo.acl("opened", STAFF)
    repo.acl("changed")
    direct(repo, "gains", "a")
    direct(repo, "moves", "b")
    direct(repo, "ends", "d")
    direct(repo, "inverse", "d", "ldp:isMemberOfRelation pcdm:memberOf")
    for container in ("moves", "ends", "inverse"):
        repo.put(f"{container}/member")
    assert restart() == FULL

    repo.work("new")
    repo.work("edited", title="Edited")
    repo.put("edited/a.pdf/fcr:metadata", '<edited/a.pdf> rdfs:label "Named" ; pcdm:fileOf <a> .')
    repo.delete("gone")
    repo.acl("closed", STAFF)
    repo.acl("changed", STAFF)
    repo.delete("opened/fcr:acl")
    repo.put("gains/ghost/member")
    direct(repo, "moves", "c")
    repo.delete("ends")
    direct(repo, "inverse", "d")
    stand_in.requests.clear()
    assert restart() == QUICK
    assert not [path for path in read_from(stand_in) if "/same" in path]
    assert_as_fresh()


def test_a_proxy_that_adds_a_date_does_no_harm(stand_in, repo):
    def dated_twice(request, status, headers, body):
        request.reply(status, body, headers | {"Date": "Tue, 01 Jan 2030 00:00:00 GMT"})
        return True

    stand_in.fault = dated_twice
    [row] = search.search(Fedora(load_settings(repo.settings)), stand_in.url + "/")
    assert (row.url, row.listed.tzinfo) == (repo.url, UTC)


def test_an_acl_above_fedora_url_takes_effect(repo, linked, serve, restart):
    repo.put("inner")
    repo.work("inner/w")
    inner = {"FEDORA_URL": repo.at("inner")}
    assert restart(**inner) == FULL
    assert serve(**linked | inner).get("/works/w/").status_code == 200
    repo.acl("", STAFF)
    assert restart(**inner) == QUICK
    assert serve(**linked | inner).get("/works/w/").status_code == 404


def test_a_wiped_or_restored_store_is_mended(repo, linked, oxigraph, restart, assert_as_fresh):
    graph = linked["SPARQL_GRAPH"]
    for work in ("same", "edited", "gone"):
        repo.work(work)
    restart()
    backup = "".join(f"{triple} .\n" for triple in oxigraph.dump(graph))
    repo.work("edited", title="Edited")
    repo.work("new")
    repo.delete("gone")
    restart()
    for content, kind in ((backup, QUICK), ("", FULL)):
        oxigraph.update(f"CLEAR GRAPH <{graph}>")
        oxigraph.add(content, graph)
        assert restart() == kind
        assert_as_fresh()


def test_when_a_pass_is_full(repo, restart, tmp_path):
    repo.work("w")
    assert [restart(), restart(), restart(SYNC_FULL_SECONDS=0.01)] == [FULL, QUICK, FULL]
    [path] = (tmp_path / "state").glob("sync-*.json")
    saved = json.loads(path.read_text())
    for text in (json.dumps(saved | {"full_pass_at": time.time() - 86_401}), "[1", "[1]"):
        path.write_text(text)
        assert restart() == FULL
    anonymous = {"FEDORA_USER": "", "FEDORA_PASSWORD": ""}
    assert [restart(**anonymous), restart(**anonymous)] == [FULL, FULL]


def test_other_open_rights_bring_a_full_pass(repo, restart, tmp_path):
    repo.work("w")
    restart()
    (tmp_path / "profile.yaml").write_text("open_access_rights: [Free for all]\n")
    assert restart(PROFILE=tmp_path / "profile.yaml") == FULL


@pytest.mark.parametrize("status", [404, 500, 200])
def test_a_search_that_fails_brings_a_full_pass(stand_in, repo, restart, assert_as_fresh, status):
    repo.work("w")
    restart()
    repo.work("w", title="Edited")
    with stand_in.failing("/fcr:search", status):
        assert restart() == FULL
    assert_as_fresh()


@pytest.mark.parametrize("kept", [0, 3], ids=["empty", "partial"])
def test_a_search_that_lacks_resources_is_not_trusted(
    stand_in, repo, restart, assert_as_fresh, kept
):
    for work in "abcd":
        repo.work(work)
    restart()
    with searching(stand_in, lambda rows: rows[:kept]):
        for work in "ef":
            repo.work(work)
            assert restart() == FULL
            assert_as_fresh()
    assert [restart(), restart()] == [FULL, QUICK]


@pytest.mark.parametrize("change", ["work", "delete"])
def test_a_search_that_stands_still_is_found_out(stand_in, repo, linked, restart, change):
    for work in "ab":
        repo.work(work)
    old = []
    with searching(stand_in, lambda rows: old or old.extend(rows) or old):
        restart()
        getattr(repo, change)("a")
        sync(linked)  # As an event would have it.
        assert [restart(), restart()] == [FULL, FULL]


@pytest.mark.parametrize(("age", "is_same"), [(0, False), (60, True)])
def test_a_row_in_whole_seconds_counts_only_once_that_second_is_over(linked, age, is_same):
    ids, second = Ids("http://fedora/rest/"), datetime(2030, 1, 1, tzinfo=UTC)
    row = search.SearchRow(ids.base + "w", second, "1", second + timedelta(seconds=age))
    mirror = Mirror(load_settings(linked))
    first, again = (SearchListing([row], ids, ids).versions(mirror) for _ in range(2))
    assert (first == again) == is_same


def test_a_row_that_only_happens_to_fall_on_a_second_counts_at_once(linked):
    ids, second = Ids("http://fedora/rest/"), datetime(2030, 1, 1, tzinfo=UTC)
    times = {"a": second, "b": second - timedelta(milliseconds=7)}
    rows = [search.SearchRow(ids.base + name, time, "1", second) for name, time in times.items()]
    mirror = Mirror(load_settings(linked))
    first, again = (SearchListing(rows, ids, ids).versions(mirror) for _ in range(2))
    assert first == again


def test_a_failed_resource_is_retried_and_holds_back_what_it_could_restrict(
    stand_in, repo, linked, serve, restart
):
    repo.work("w")
    restart()
    repo.work("w", "pcdm:hasFile <original.pdf>, <cover.pdf>")
    for name in ("original.pdf", "cover.pdf"):
        repo.send("PUT", name, b"%PDF", {"Content-Type": "application/pdf"})
    with stand_in.failing("/cover.pdf/fcr:metadata"):
        for _ in range(2):
            restart()
            assert files(serve(**linked).get("/works/w/")) == []
    assert restart() == QUICK
    assert files(serve(**linked).get("/works/w/")) == ["original.pdf", "cover.pdf"]


def test_a_missed_acl_heals_while_the_broker_is_connected(repo, linked, serve, tmp_path):
    repo.work("w")
    with (
        Broker() as broker,
        watcher(tmp_path, **linked, STOMP_URL=broker.url, SYNC_SECONDS=0.2) as process,
    ):
        eventually(lambda: {NO_ACLS, QUICK} <= set(passes(process)))
        site = serve(**linked)
        assert site.get("/works/w/").status_code == 200
        repo.acl("w", STAFF)
        eventually(lambda: site.get("/works/w/").status_code == 404)


def test_acls_are_spared_only_while_events_flow(stand_in, repo, linked, serve, tmp_path):
    for work in "abcd":
        repo.work(work)
    times = {"SYNC_SECONDS": 0.2, "SYNC_ACL_SECONDS": 3600}
    site = serve(**linked)
    with Broker() as broker, watcher(tmp_path, **linked, STOMP_URL=broker.url, **times) as process:
        stand_in.requests.clear()
        eventually(lambda: passes(process).count(NO_ACLS) > 1)
        assert not [path for _, path, _ in stand_in.requests if re.search("/test/[a-d]", path)]
        repo.acl("a", STAFF)
        broker.publish(event("/test/a/fcr:acl"))
        eventually(lambda: site.get("/works/a/").status_code == 404)

        repo.acl("b", STAFF)
        repo.work("d", title="Edited with no event")
        eventually(lambda: site.get("/works/b/").status_code == 404)

        broker.__exit__()
        repo.acl("c", STAFF)
        eventually(lambda: site.get("/works/c/").status_code == 404)


@pytest.mark.parametrize("deleted", [0, 1, 3])
def test_paging_skips_no_row_when_resources_are_deleted_meanwhile(
    stand_in, repo, monkeypatch, deleted
):
    monkeypatch.setattr(search, "PAGE", 5)
    monkeypatch.setattr(search, "OVERLAP", 2)
    for work in "abcdefghijk":
        repo.put(work)
    rows = search.search(Fedora(load_settings(repo.settings)), stand_in.url + "/")
    first = next(rows)
    for work in "abc"[:deleted]:
        repo.delete(work)
    if deleted > search.OVERLAP:
        with pytest.raises(Unavailable, match="do not join"):
            list(rows)
    else:
        assert [row.url for row in (first, *rows)] == list(map(repo.at, ["", *"abcdefghijk"]))
