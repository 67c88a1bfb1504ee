"""One sync at a time writes to a graph, wherever each of them runs."""

import socket
from contextlib import suppress

import pytest

from readingroom.cli.sync import run_sync
from readingroom.errors import InputError
from readingroom.settings import load_settings
from tests.support.container import STAFF, Container
from tests.support.process import eventually
from tests.support.sites import passes, watcher
from tests.support.syncing import UpdateProxy


@pytest.fixture
def sync_from(linked, tmp_path):
    """Runs the command in this process, with a STATE_DIR of that name."""

    def run(name, **more):
        return run_sync(load_settings(linked | more | {"STATE_DIR": tmp_path / name}), watch=False)

    return run


@pytest.fixture
def impatient(monkeypatch):
    """The holder counts as dead if it does not answer at once."""
    with suppress(ImportError):
        monkeypatch.setattr("readingroom.admin.sync.lease.ANSWER_SECONDS", 0)


def leases(oxigraph, linked):
    return [each for each in oxigraph.journal(linked["SPARQL_GRAPH"]) if ":lease>" in each]


def test_a_delayed_sync_does_not_reopen_what_another_has_closed(
    repo, linked, oxigraph, serve, sync_from, impatient
):
    def delay(update):
        if '"public"' in update and not statuses:
            repo.acl("w", STAFF)
            statuses.append(sync_from("b"))
        return update

    repo.work("w")
    sync_from("a")
    repo.work("w", title="Edited")
    statuses, error = [], ""
    with UpdateProxy(oxigraph, delay) as proxy:
        try:
            sync_from("a", SPARQL_UPDATE_URL=proxy.url)
        except InputError as stopped:
            error = str(stopped)
    assert "Edited" in str(oxigraph.dump(linked["SPARQL_GRAPH"]))
    assert '#access> "public"' not in str(
        [each for each in oxigraph.dump(linked["SPARQL_GRAPH"]) if repo.at("w") in each]
    )
    assert (statuses, serve(**linked).get("/works/w/").status_code) == ([0], 404)
    assert "lost its lease" in error
    assert leases(oxigraph, linked) == []


def test_a_second_sync_is_refused_and_told_of_the_first(
    stand_in, repo, linked, oxigraph, sync_from, tmp_path
):
    neighbour = Container(f"{stand_in.url}/neighbour")
    neighbour.put("")
    with watcher(tmp_path, **linked, STOMP_URL="none") as process:
        holder = f"Another sync .*: process {process.child.pid} on {socket.gethostname()}"
        with pytest.raises(InputError, match=holder):
            sync_from("elsewhere")
        # Another repository may share the graph.
        assert sync_from("elsewhere", **neighbour.settings) == 0
    assert leases(oxigraph, linked) == []


def test_a_killed_sync_is_followed_at_once_from_its_own_state_dir(
    repo, linked, sync_from, tmp_path, caplog
):
    with watcher(tmp_path, **linked, STOMP_URL="none") as process:
        process.kill()
    assert sync_from("state") == 0
    assert "Taking over" not in caplog.text


def test_a_watcher_that_has_lost_its_lease_asks_again_and_makes_a_full_pass(
    repo, linked, oxigraph, serve, sync_from, impatient, tmp_path, caplog
):
    repo.work("w")
    with watcher(tmp_path, **linked, STOMP_URL="none") as process:
        process.hang()
        assert sync_from("elsewhere") == 0
        assert f"Taking over from sync, process {process.child.pid} " in caplog.text
        repo.acl("w", STAFF)
        process.resume()
        eventually(lambda: passes(process) == ["Full pass"] * 2)
        assert len(leases(oxigraph, linked)) == 1
    assert serve(**linked).get("/works/w/").status_code == 404
