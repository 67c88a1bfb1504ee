"""`sync`, from the stand-in for Fedora to the `oxigraph` server."""

import pytest

from tests.support.container import STAFF
from tests.support.reading import files, tags


@pytest.fixture
def shown(linked, serve):
    """Which of these works have a page."""
    site = serve(**linked)

    def look(*ids):
        statuses = {id: site.get(f"/works/{id}/").status_code for id in ids}
        assert set(statuses.values()) <= {200, 404}
        return [id for id in ids if statuses[id] == 200]

    return look


def test_the_store_follows_fedora(repo, linked, command, serve, oxigraph, new_graph):
    repo.work("w", 'bibo:authorList ("Núñez, Inés" [ foaf:name "Abe, A" ])')
    repo.file("w", "a.pdf")
    repo.work("gone")
    assert "4 new" in command("sync", **linked).stdout
    site = serve(**linked)
    assert tags(site.get("/works/w/"))["citation_author"] == ["Núñez, Inés", "Abe, A"]
    assert files(site.get("/works/w/")) == ["a.pdf"]

    repo.work("w", 'relators:aut "Moe, M"')
    repo.delete("gone")
    assert "0 new, 1 updated, 2 unchanged, 1 deleted" in command("sync", **linked).stdout
    assert tags(site.get("/works/w/"))["citation_author"] == ["Moe, M"]
    assert site.get("/works/gone/").status_code == 404
    command("sync", **linked | {"SPARQL_GRAPH": (fresh := new_graph())})
    assert oxigraph.dump(linked["SPARQL_GRAPH"]) == oxigraph.dump(fresh)


def test_an_acl_closes_and_reopens_all_below_it(repo, linked, command, shown):
    repo.put("box")
    for work in ("box/w", "other"):
        repo.work(work)
    repo.acl("box", STAFF)
    command("sync", **linked)
    assert shown("box~w", "other") == ["other"]
    repo.acl("box")
    command("sync", **linked)
    assert shown("box~w", "other") == ["box~w", "other"]


def test_nothing_is_deleted_after_a_fault(stand_in, repo, linked, command, oxigraph, shown):
    for work in ("kept", "gone"):
        repo.work(work, title=f"Title of {work}")
    command("sync", **linked)
    repo.delete("gone")
    with stand_in.failing("/kept"):
        result = command("sync", status=1, **linked)
    assert ("1 failed" in result.stdout, "/kept answered 500" in result.stderr) == (True, True)
    assert "Title of gone" in str(oxigraph.dump(linked["SPARQL_GRAPH"]))
    assert shown("kept", "gone") == ["kept"]
    assert "1 deleted" in command("sync", **linked).stdout
    assert "Title of gone" not in str(oxigraph.dump(linked["SPARQL_GRAPH"]))


@pytest.mark.parametrize("fault", ["failing", "cutting"])
@pytest.mark.parametrize("unread", ["/w/fcr:acl", "/w/a.pdf/fcr:metadata"])
def test_a_work_is_held_back_until_all_of_it_is_read(
    stand_in, repo, linked, command, shown, fault, unread
):
    repo.work("w")
    repo.acl("w")
    repo.file("w", "a.pdf")
    with getattr(stand_in, fault)(unread):
        command("sync", status=1, **linked)
    assert shown("w") == []
    command("sync", **linked)
    assert shown("w") == ["w"]


def test_a_fedora_that_is_down_or_refuses_the_login_changes_nothing(
    stand_in, repo, linked, command, oxigraph
):
    repo.work("w")
    command("sync", **linked)
    before = oxigraph.dump(linked["SPARQL_GRAPH"])
    with stand_in.failing("", 503):
        assert "answered 503" in command("sync", status=1, **linked).stderr
    refused = command("sync", status=1, **linked | {"FEDORA_PASSWORD": "wrong"})
    assert "FEDORA_PASSWORD" in refused.stderr
    assert oxigraph.dump(linked["SPARQL_GRAPH"]) == before
