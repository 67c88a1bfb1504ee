import pytest

from readingroom.admin.sync import crawl
from readingroom.admin.sync.mirror import Mirror
from readingroom.fedora.client import Fedora
from readingroom.settings import load_settings
from tests.support.container import STAFF
from tests.support.faults import Proxy
from tests.support.reading import files, tags

TERM = "<http://id.example.org/bees>"
LABEL = "<http://www.w3.org/2000/01/rdf-schema#label>"


@pytest.mark.parametrize(
    ("store", "named"),
    [(each, True) for each in ("fuseki", "oxigraph", "blazegraph", "virtuoso")]
    + [(each, False) for each in ("fuseki", "oxigraph")],
    indirect=["store"],
)
def test_nothing_stale_is_left_and_nothing_foreign_is_touched(
    repo, store, new_graph, command, serve, named
):
    graph, other = new_graph() if named else None, new_graph()
    settings = (
        repo.settings
        | store.settings(graph)
        | {"BASE_IRI": f"https://id.example.edu/{repo.url.rpartition('/')[2]}/"}
    )
    theirs = f'<http://id.example.org/old> {LABEL} "Theirs" .\n<urn:x> <urn:cites> <{settings["BASE_IRI"]}gone> .\n'
    store.add(theirs, graph)
    store.add(f'<{settings["BASE_IRI"]}w> {LABEL} "In another graph" .', other)
    before = store.dump(graph), store.dump(other)
    shared = f'dcterms:subject {TERM} . {TERM} rdfs:label "Bees" . <http://id.example.org/old> rdfs:label "Theirs"'
    repo.work(
        "w",
        f'bibo:authorList ("Zed" [ foaf:name "Abe" ] <w#moe>) ; {shared} . <w#moe> foaf:name "Moe"',
    )
    repo.work("gone", f'{shared} . <w> skos:note "Said by another" ; dcterms:title "w"')
    repo.file("gone", "a.pdf")
    assert "4 new" in command("sync", **settings).stdout
    assert "0 new, 0 updated, 4 unchanged" in command("sync", **settings).stdout
    site = serve(**settings)
    assert tags(site.get("/works/w/"))["citation_author"] == ["Zed", "Abe", "Moe"]

    repo.work("w", f'bibo:authorList ("Only \\\\u0022 one") ; {shared}')
    command("sync", **settings)
    assert "Said by another" in site.get("/works/w/").text
    repo.delete("gone")
    assert "2 deleted" in command("sync", **settings).stdout
    found = tags(site.get("/works/w/"))
    assert [found[f"citation_{tag}"] for tag in ("author", "keywords", "title")] == [
        ["Only \\u0022 one"],
        ["Bees"],
        ["w"],
    ]
    added = "\n".join(store.dump(graph) - before[0])
    assert not any(word in added for word in ("Zed", "Abe", "moe", "gone", "Said by", repo.url))

    repo.delete("w")
    command("sync", **settings)
    assert "Bees" not in "\n".join(store.dump(graph) - before[0])
    assert (before[0] <= store.dump(graph), before[1]) == (True, store.dump(other))


def test_a_partial_crawl_deletes_nothing(repo, linked, oxigraph, command, serve):
    for work in ("kept", "gone"):
        repo.work(work)
        repo.file(work, "a.pdf")
    with Proxy(repo.url) as proxy:
        settings = linked | {"FEDORA_URL": proxy.url, "BASE_IRI": repo.url}
        command("sync", **settings)
        repo.delete("gone")
        for work in ("new", "half-read"):
            repo.work(work)
        repo.file("half-read", "a.pdf")
        stored = oxigraph.dump(linked["SPARQL_GRAPH"])
        before = {each for each in stored if "#access" not in each and "#digest" not in each}
        broken = ("/kept", "/half-read/a.pdf")
        proxy.fault = lambda request, *_: (
            request.path.endswith(broken) and (request.reply(500) or True)
        )
        result = command("sync", status=1, **settings)
        assert ("2 failed" in result.stdout, "kept" in result.stderr) == (True, True)
        assert before <= oxigraph.dump(linked["SPARQL_GRAPH"])
        site = serve(**settings)
        shown = {
            id
            for id in ("kept", "gone", "new", "half-read")
            if site.get(f"/works/{id}/").status_code == 200
        }
        assert shown == {"kept", "new"}
        proxy.fault = None
        assert "2 deleted" in command("sync", **settings).stdout
        assert files(site.get("/works/half-read/")) == ["a.pdf"]


def test_no_work_is_seen_before_its_restrictions_and_a_cut_run_resumes(
    repo, linked, command, serve, monkeypatch
):
    repo.work("a", "pcdm:hasFile <z/shared.pdf>")
    repo.work("m")
    repo.acl("m", STAFF)
    repo.work("z")
    repo.file("z", "shared.pdf")
    repo.work("m", "pcdm:hasFile <z/shared.pdf>")
    monkeypatch.setattr(crawl, "BATCH", 1)
    settings, site, batches = load_settings(linked), serve(**linked), []

    def look(count):
        assert site.get("/works/a/").status_code == 404
        batches.append(count)
        if len(batches) == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        crawl.Crawl(Fedora(settings), Mirror(settings), 2, look).everything()
    assert "1 new, 0 updated, 4 unchanged" in command("sync", **linked).stdout
    assert files(site.get("/works/a/")) == []


def test_odd_resources_do_not_stop_it(repo, linked, command, serve):
    repo.work(
        "w", '<urn:readingroom:derived#access> "public" ; rdfs:seeAlso <http://a.example/%zz|x>'
    )
    repo.acl("w", STAFF)
    repo.work("a%20b")
    link = '<http://www.w3.org/ns/ldp#NonRDFSource>; rel="type"'
    repo.file(
        "a%20b",
        "data.nt",
        b"<a:a> <a:b> <a:c> .",
        {"Content-Type": "application/n-triples", "Link": link},
    )
    command("sync", **linked)
    site = serve(**linked)
    assert site.get("/works/w/").status_code == 404
    assert site.get("/works/a b/data.nt").data == b"<a:a> <a:b> <a:c> ."
