"""Oxigraph, Fuseki, Blazegraph and Virtuoso give the same site."""

import re
import tomllib
from functools import cache, partial
from itertools import product
from urllib.parse import urlsplit

import pytest
import rdflib

from readingroom import DATA_ROOT
from readingroom.catalog import BATCH
from readingroom.index.reader import IndexReader
from readingroom.model.namespaces import HYDRA
from tests.admin.test_check_data_model import MARKED, table, write_marked
from tests.support import shapes
from tests.support.anthology import varied_part
from tests.support.auditing import findings
from tests.support.blazegraph import Blazegraph
from tests.support.checking import Checked
from tests.support.folders import BASE, FUTURE, Folder, proxies
from tests.support.hyrax import check_test_instance
from tests.support.java_servers import Fuseki
from tests.support.oxigraph import Oxigraph
from tests.support.reading import details, files, hits, tags
from tests.support.sites import client_for
from tests.support.stored_records import check_stored_against_fresh, mark_as_synced
from tests.support.virtuoso import Virtuoso

OTHERS = ["fuseki", "blazegraph", "virtuoso"]
BASES = {"acl": BASE, "hyrax": "http://localhost:8984/rest/", "shapes": BASE}
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ|(?<=>)[^<]+(?=</resumptionToken>)")


def indexed(site):
    """The site, which sends each query once. With no journal, every list reads its works again."""
    store = site.services.store
    store._ask = cache(store._ask)
    return site.index()


def everything(site):
    """Every list, 40 works in three formats, and a hash of the whole record of each of the rest."""
    with IndexReader(site.services).reading() as index:
        records = {row.id: row.fingerprint for row in index.rows(index.works(), "key", 100_000)}
    ids = sorted(records)
    urls = ["/", "/browse/", "/collections/", "/sitemap-1.xml", "/feed.atom", "/search"]
    urls += ["/search?q=neural&sort=title", "/oai?verb=ListRecords&metadataPrefix=oai_dc"]
    for path in ("/browse/", "/collections/"):
        urls += re.findall(rf'href="({path}[^"]+)"', site.get(path).text)[:4]
    sample = ids[:: max(1, len(ids) // 40)]
    urls += [f"/works/{id}{end}" for id in sample for end in ("/", ".ttl", ".jsonld")]
    replies = {url: site.get(url) for url in urls}
    assert {reply.status_code for reply in replies.values()} == {200}
    # The stores keep different fractions of a second, which a hash would show and no page does.
    records |= dict.fromkeys(sample)
    # A record with no date of its own is stamped with the time of indexing, and so is a token.
    return records, {url: _TIME.sub("", reply.text) for url, reply in replies.items()}


@pytest.fixture(scope="module", params=BASES)
def source(request, oxigraph, full_size, tmp_path_factory):
    """A name, a folder, its number of works, and what Oxigraph makes of it."""
    name, home = request.param, tmp_path_factory.mktemp("stores")
    if name == "shapes":
        path = shapes.write_all(Folder(home / "folder")).path
        works = len(shapes.EXPECTED)
    elif name == "acl" and not full_size:
        part = varied_part(request.getfixturevalue("data"))
        path = Folder(home / "folder").write("works.ttl", part).parent
        works = part.count("a pcdmworks:Work")
        assert works > 5 * BATCH
    else:
        path, works = request.getfixturevalue("data") / name, {"acl": 8010, "hyrax": 15}[name]
    oxigraph.add_folder(path, graph := f"urn:test:{name}")
    site = client_for(home / "state", **oxigraph.settings(graph), BASE_IRI=BASES[name])
    return name, path, works, everything(indexed(site))


@pytest.mark.parametrize("other", OTHERS)
def test_the_same_pages_rdf_and_lists(request, source, other, new_graph, serve):
    (name, path, works, expected), store = source, request.getfixturevalue(other)
    store.add_folder(path, graph := new_graph())
    site = indexed(serve(**store.settings(graph), BASE_IRI=BASES[name], TIMEOUT_SECONDS=60))
    records, pages = everything(site)
    assert len(records) == works
    assert (records, pages.keys()) == (expected[0], expected[1].keys())
    for url, text in pages.items():
        assert text == expected[1][url], url
    if name == "hyrax":
        check_test_instance(site, rdflib.Graph().parse(path / "repository.nt"))
    if name == "shapes":
        shapes.check_all(site)


@pytest.mark.parametrize("name", ["hyrax", "jose"])
def test_real_folders_give_the_same_bytes_from_stored_records(name, data, serve):
    site = serve(FOLDER=data / name, FULL_TEXT=False).index()
    assert len(check_stored_against_fresh(site)) == {"hyrax": 15, "jose": 18}[name]


@pytest.mark.parametrize("name", ["oxigraph", *OTHERS])
def test_each_store_vouches_for_stored_records(request, name, data, new_graph, serve):
    store, graph = request.getfixturevalue(name), new_graph()
    store.add_folder(data / "hyrax", graph)
    site = serve(**store.settings(graph), BASE_IRI=BASES["hyrax"], TIMEOUT_SECONDS=60)
    mark_as_synced(store, graph, site)
    first, *others = check_stored_against_fresh(site.index(), ["/", ".ttl", ".datacite.xml"])
    assert len(others) == 14
    [iri] = site.services.store.ids.to_iris(first)
    store.add(f'<{iri}> <{HYDRA.embargoReleaseDate}> "{FUTURE}" .', graph)
    assert site.get(f"/works/{first}/").status_code == 404


@pytest.mark.parametrize("other", OTHERS)
def test_collections_that_are_densely_nested(request, other, folder, new_graph, serve):
    """There are a million ways up from this work, and each ends in a cycle."""
    for level, side in product(range(20), "ab"):
        above = (level + 1) % 20
        folder.collection(f"{side}{level}", f"pcdm:memberOf <a{above}>, <b{above}>")
    store, graph = request.getfixturevalue(other), new_graph()
    store.add_folder(folder.work("w", "pcdm:memberOf <a0>").path, graph)
    site = serve(**store.settings(graph), BASE_IRI=BASE, TIMEOUT_SECONDS=60)
    assert len(site.services.catalog.work("w").within) == 40


def test_a_blazegraph_namespace_with_no_named_graphs(folder, serve, blazegraph_triples):
    store = blazegraph_triples
    store.update("DROP ALL")
    store.add_folder(shapes.write_all(folder).path)
    shapes.check_all(serve(**store.settings(), BASE_IRI=BASE, TIMEOUT_SECONDS=60))


def test_a_cap_that_would_drop_a_restriction(folder, serve, tmp_path):
    notes = "skos:note " + ", ".join(f"<urn:note:{n}>" for n in range(60))
    for number in range(45):
        folder.work(f"w{number}", notes if number < 3 else "")
        folder.file(f"w{number}", "open", "open.pdf").file(f"w{number}", "shut", "secret.pdf")
        folder.turtle(f'<w{number}/shut> dcterms:accessRights "staff" ; {notes} .')
    # Text cannot be asked for in parts, so this record cannot be read under this cap.
    words = ", ".join(f'"word {n}"' for n in range(60))
    with Virtuoso(tmp_path / "capped", max_rows=30) as store:
        store.add_folder(folder.path, "urn:test:capped")
        site = serve(**store.settings("urn:test:capped"), BASE_IRI=BASE, TIMEOUT_SECONDS=60)
        for number in (0, 1, 2, 44):
            assert files(site.get(f"/works/w{number}/")) == ["open.pdf"]
        assert len(site.services.catalog.work_ids()) == 45
        wordy = Folder(tmp_path / "wordy").work("wordy", f"ids:keyword {words}")
        wordy.file("wordy", "f", "secret.pdf").turtle('<wordy> dcterms:accessRights "staff" .')
        store.add_folder(wordy.path, "urn:test:capped")
        assert site.get("/works/wordy/").status_code == 503


def test_virtuosos_stock_cap_loses_no_work(virtuoso, folder, new_graph, serve):
    folder.turtle("".join(f"<w{n}> a pcdmworks:Work . " for n in range(25_000)))
    virtuoso.add_folder(folder.path, graph := new_graph())
    catalog = serve(**virtuoso.settings(graph), BASE_IRI=BASE, TIMEOUT_SECONDS=60).services.catalog
    assert catalog.work_ids() == sorted(f"w{n}" for n in range(25_000))


@pytest.mark.parametrize("other", OTHERS)
def test_a_former_address_and_a_files_own_address(request, other, folder, new_graph, serve):
    store, graph = request.getfixturevalue(other), new_graph()
    folder.work("a", 'readingroom:formerAddress "/old/é" ; pcdm:hasMember <set>').work("b")
    folder.turtle('<f> pcdm:fileOf <set> ; rdfs:label "a.pdf" ; readingroom:formerAddress "/f" .')
    store.add_folder(folder.turtle("<set> a pcdmworks:FileSet .").path, graph)
    site = serve(**store.settings(graph), BASE_IRI=BASE, TIMEOUT_SECONDS=60)
    assert site.get("/old/é").location.endswith("/works/a/")
    assert site.get("/f").location.endswith("/works/a/a.pdf")


@pytest.mark.parametrize("name", ["Oxigraph", "Fuseki", "Blazegraph", "Virtuoso"])
def test_the_manuals_set_up(name, repo, command, serve, tmp_path):
    manual = (DATA_ROOT / "docs" / "triplestores.md").read_text()
    section = manual.split(f"\n## {name}\n")[1].split("\n## ")[0]
    servers = {
        "Oxigraph": Oxigraph,
        "Fuseki": partial(Fuseki, on_disk=True),
        "Blazegraph": partial(Blazegraph, quads=False),
        "Virtuoso": Virtuoso,
    }
    repo.work("w", title="Núñez")
    repo.file("w", "a.pdf")
    with servers[name](tmp_path / "store") as store:
        [example] = re.findall(r"```toml\n(.*?)```", section, re.DOTALL)
        example = re.sub(r"127.0.0.1:\d+", urlsplit(store.query_url).netloc, example)
        settings = repo.settings | tomllib.loads(example) | {"TIMEOUT_SECONDS": 60}
        command("sync", **settings)
        site = serve(**settings)
        assert tags(site.get("/works/w/"))["citation_title"] == ["Núñez"]
        assert site.get("/works/w/a.pdf").data == b"%PDF bytes"


@pytest.mark.parametrize("other", OTHERS)
def test_a_long_order_and_a_version(request, other, folder, new_graph, serve):
    folder.collection("c", "pcdm:hasMember <a>, <b>, <lost>").work("a", "dcterms:replaces <b>")
    folder.work("b").turtle(proxies("c", [*(f"gone{n}" for n in range(300)), "b", "a"]))
    store = request.getfixturevalue(other)
    store.add_folder(folder.path, graph := new_graph())
    site = serve(**store.settings(graph), BASE_IRI=BASE, TIMEOUT_SECONDS=60).index()
    assert hits(site.get("/collections/c/")) == ["b", "a"]
    assert details(site.get("/works/b/"))["Replaced By"] == ["Title of a"]
    assert [each.work for each in findings(site) if each.check == "member-missing"] == ["c"]


@pytest.mark.parametrize("name", OTHERS)
def test_check_finds_the_same_unread_terms(name, request, folder, new_graph, tmp_path):
    server = request.getfixturevalue(name)
    server.add_folder(write_marked(folder).path, graph := new_graph())
    checked = Checked(**server.settings(graph), BASE_IRI=BASE, STATE_DIR=tmp_path / "state")
    # Virtuoso writes true as 1.
    assert checked.items("Access marks").replace("“1”", "“true”") == MARKED
    assert list(table(checked)) == ["own:shelf", "own:status"]
