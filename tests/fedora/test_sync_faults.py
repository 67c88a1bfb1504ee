"""`sync`, from the stand-in for Fedora to the `oxigraph` server."""

import pytest

from tests.support.container import STAFF
from tests.support.process import eventually
from tests.support.reading import files, tags
from tests.support.sites import passes, watcher
from tests.support.syncing import Sync, sync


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


@pytest.mark.parametrize("box", ["a pcdm:Collection", 'rdfs:label "A plain container"'])
def test_one_unread_thesis_hides_none_of_the_others(stand_in, repo, linked, command, shown, box):
    repo.put("theses", f"<theses> {box} .")
    for n in range(20):
        repo.work(f"theses/{n}", "pcdm:memberOf <theses> ; dcterms:relation <theses/7>")
    with stand_in.failing("/theses/7"):
        assert "held back" not in command("sync", status=1, **linked).stdout
    assert len(shown(*(f"theses~{n}" for n in range(20)))) == 19


def test_what_an_unread_resource_could_restrict_is_held_back_and_reported(
    stand_in, repo, linked, command, shown
):
    repo.work("unread")
    repo.file("unread", "a.pdf")
    links = {
        "chapter": "pcdm:memberOf <unread>",
        "book": "pcdm:hasMember <unread>",
        "borrower": "pcdm:hasFile <unread/a.pdf>",
        "embargoed": "hydra:hasEmbargo <unread>",
    }
    for work, link in links.items():
        repo.work(work, link)
    repo.work("citing", "dcterms:references <unread>")
    repo.put("all", "<all> a pcdm:Collection ; pcdm:hasMember <unread>, <citing> .")
    with stand_in.failing("/unread"):
        result = command("sync", status=1, **linked)
    assert "1 failed, 4 held back" in result.stdout
    for work in links:
        assert f"Held back {repo.at(work)}: its links lead to {repo.at('unread')}," in result.stderr
    assert shown(*links, "citing") == ["citing"]
    command("sync", **linked)
    assert shown(*links) == list(links)


def test_a_new_file_waits_for_the_other_files_of_its_work(stand_in, repo, linked, serve):
    repo.work("w")
    sync(linked)
    for name in ("original.pdf", "cover.pdf"):
        repo.file("w", name)
    watching, site = Sync(linked), serve(**linked)
    with stand_in.failing("/cover.pdf/fcr:metadata"):
        assert list(watching.everything().held) == [repo.at("w/original.pdf")]
        watching.event("w/original.pdf")
    assert files(site.get("/works/w/")) == []
    watching.everything()
    assert files(site.get("/works/w/")) == ["original.pdf", "cover.pdf"]


def test_it_warns_of_a_fedora_that_demands_a_login_for_everything(
    stand_in, repo, linked, command, tmp_path
):
    warning = "demands a login for everything"
    repo.acl("", STAFF)
    assert warning not in command("sync", **linked).stderr
    stand_in.demands_login = True
    assert command("sync", **linked).stderr.count(warning) == 1
    with watcher(tmp_path, **linked, STOMP_URL="none", SYNC_SECONDS=0.1) as process:
        eventually(lambda: len(passes(process)) > 2)
        assert process.output().count(warning) == 1
