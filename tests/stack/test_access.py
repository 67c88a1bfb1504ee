import itertools

import pytest
import rdflib

from tests.support.container import STAFF, Container
from tests.support.folders import rule
from tests.support.hyrax import check_test_instance
from tests.support.java_servers import Fedora
from tests.support.process import eventually
from tests.support.reading import files, hits

ACLS = {
    "none": None,
    "empty": lambda owner: "",
    "public": rule,
    "public-not-inherited": lambda owner: rule(owner, inherited=False),
    "staff": lambda owner: rule(owner, STAFF),
    "staff-not-inherited": lambda owner: rule(owner, STAFF, inherited=False),
    "logged-in": lambda owner: rule(owner, "acl:agentClass acl:AuthenticatedAgent"),
    "foaf-as-agent": lambda owner: rule(owner, "acl:agent foaf:Agent"),
    "write-only": lambda owner: rule(owner).replace("acl:Read", "acl:Write"),
    "works": lambda owner: rule(owner, target="acl:accessToClass pcdmworks:Work"),
    "binaries": lambda owner: rule(owner, target="acl:accessToClass ldp:NonRDFSource"),
    "owners-class": lambda owner: rule(owner, target="acl:accessToClass pcdm:Collection"),
    "elsewhere": lambda owner: rule(owner, target="acl:accessTo <elsewhere>"),
    "both": lambda owner: rule(owner, STAFF) + rule(owner, name="second", inherited=False),
}


def test_our_verdict_is_fedoras(repo, linked, command, serve, oxigraph, new_graph):
    works, paths = [], []
    for outer, inner in itertools.product(
        ACLS, ["none", "empty", "public", "staff-not-inherited", "works"]
    ):
        box, work = f"{outer}_{inner}", f"{outer}_{inner}/ghost/w"
        repo.put(box, f"<{box}> a pcdm:Collection .")
        repo.work(work)
        repo.file(work, "a.pdf")
        for owner, acl in ((box, ACLS[outer]), (work, ACLS[inner])):
            if acl:
                repo.put(f"{owner}/fcr:acl", acl(repo.at(owner)))
        works.append(work)
        paths += [box, work, f"{work}/a.pdf"]
    truth = {path: repo.admits_anonymous(path) for path in paths}
    assert 50 < sum(truth.values()) < len(truth) - 50

    command("sync", **linked)
    recorded = oxigraph.dump(linked["SPARQL_GRAPH"])
    assert truth == {
        path: f'<{repo.at(path)}> <urn:readingroom:derived#access> "public"' in recorded
        for path in paths
    }
    repo.as_camel_would(oxigraph, camel := new_graph(), *paths)
    anonymous = {"FEDORA_USER": "", "FEDORA_PASSWORD": "", "SPARQL_GRAPH": camel}
    for site in (
        serve(**linked),
        serve(**linked | {"SPARQL_GRAPH": camel}),
        serve(**linked | anonymous),
    ):
        for work in works:
            url = f"/works/{work.replace('/', '~')}/"
            assert (site.get(url).status_code == 200) == truth[work], work
            assert (site.get(url + "a.pdf").status_code == 200) == (
                truth[work] and truth[f"{work}/a.pdf"]
            ), work


def test_a_grant_that_fedora_ignores_for_its_spelling(repo, linked, command, serve):
    for work, target in (("é1", "é1"), ("é2", "%C3%A92"), ("a:b", "a%3Ab")):
        repo.work(work)
        repo.acl(work, target=f"acl:accessTo <{repo.at(target)}>")
    command("sync", **linked)
    site = serve(**linked)
    for work in ("é1", "é2", "a:b"):
        assert (site.get(f"/works/{work}/").status_code == 200) == repo.admits_anonymous(work)


def test_an_acl_above_fedora_url_counts(repo, linked, command, serve):
    repo.put("inner")
    repo.work("inner/w")
    repo.acl("", STAFF)
    inner = linked | {"FEDORA_URL": repo.at("inner")}
    command("sync", **inner)
    assert serve(**inner).get("/works/w/").status_code == 404


def test_the_root_and_its_acl(tmp_path, oxigraph, new_graph, command, serve):
    with Fedora(tmp_path / "own") as server:
        root = Container(server.url)
        settings = root.settings | oxigraph.settings(new_graph())
        # A new work each time, since Fedora goes on using an ACL that it has cached for a while.
        for work, acl in (("a", None), ("b", {"inherited": False}), ("c", {})):
            if acl is not None:
                root.acl("", STAFF, **acl)
            root.work(work)
            command("sync", **settings)
            shown = serve(**settings).get(f"/works/{work}/").status_code == 200
            assert shown == root.admits_anonymous(work) == (work != "c")


def test_a_store_fed_the_way_camel_does_it(repo, store, new_graph, serve):
    for work in ("w", "revoked", "deleted", "purged"):
        repo.work(work)
    repo.file("w", "a.pdf")
    repo.acl("revoked")
    repo.as_camel_would(
        store,
        graph := new_graph(),
        "w",
        "w/a.pdf",
        "revoked",
        "revoked/fcr:acl",
        "deleted",
        "purged",
    )
    site = serve(**repo.settings, **store.settings(graph), CACHE_SECONDS=1, FULL_TEXT=False).index()
    assert files(site.get("/works/w/")) == ["a.pdf"]
    assert len(hits(site.get("/search"))) == 4

    repo.acl("w/a.pdf", STAFF)
    repo.acl("revoked", STAFF, name="later")
    repo.as_camel_would(store, graph, "revoked/fcr:acl")
    for path in ("deleted", "purged", "purged/fcr:tombstone"):
        repo.delete(path)
    assert site.get("/works/w/a.pdf").status_code == 404
    eventually(lambda: files(site.get("/works/w/")) == [])
    eventually(lambda: hits(site.get("/search")) == ["w"])
    assert {site.get(f"/works/{id}/").status_code for id in ("revoked", "deleted", "purged")} == {
        404
    }


@pytest.mark.parametrize("graph", [None, "urn:test:hyrax"])
def test_hyrax_behind_fuseki(data, fuseki, serve, graph):
    fuseki.add_folder(data / "hyrax", graph)
    site = serve(**fuseki.settings(graph), BASE_IRI="http://localhost:8984/rest/").index()
    check_test_instance(site, rdflib.Graph().parse(data / "hyrax" / "repository.nt"))
