import base64
import threading

import pytest

from tests.support.faults import Proxy
from tests.support.folders import BASE
from tests.support.oxigraph import Oxigraph
from tests.support.process import eventually


@pytest.fixture
def watched(folder, oxigraph, new_graph, serve):
    folder.work("w", 'pcdm:memberOf <c> ; bibo:authorList ("A" "B")').file("w", "f", "a.pdf")
    oxigraph.add_folder(folder.collection("c").path, graph := new_graph())
    with Proxy(oxigraph.query_url) as proxy:
        login = {"SPARQL_USER": "me", "SPARQL_PASSWORD": "pässword", "TIMEOUT_SECONDS": 1}
        source = {"SPARQL_URL": proxy.url + "?x=1", "SPARQL_GRAPH": graph, "BASE_IRI": BASE}
        yield serve(**source, **login, CACHE_SECONDS=600), proxy


def test_a_page_costs_one_query_and_is_then_cached(watched):
    site, proxy = watched
    assert site.get("/works/w/").data == site.get("/works/w/?utm=1").data
    [(_, _, headers)] = proxy.requests
    assert headers["Authorization"] == "Basic " + base64.b64encode("me:pässword".encode()).decode()


def test_other_graphs_are_not_read(watched, oxigraph, serve, new_graph):
    assert (
        serve(**oxigraph.settings(new_graph()), BASE_IRI=BASE).get("/works/w/").status_code == 404
    )


FAULTS = {
    "error": lambda request, *_: request.reply(500),
    "not found": lambda request, *_: request.reply(404),
    "login page": lambda request, *_: request.reply(200, b"", {"Content-Type": "text/html"}),
    "garbled": lambda request, status, _, body: request.reply(
        200, body + b"<http://localhost/w", {"Content-Type": "text/turtle"}
    ),
    "cut": lambda request, _, headers, body: request.reply(
        200, body, headers | {"Content-Length": 10**6}
    ),
    "hung": lambda *_: threading.Event().wait(3),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_a_503_and_is_not_cached(watched, fault):
    site, proxy = watched
    proxy.fault = lambda *exchange: FAULTS[fault](*exchange) or True
    for url in ("/works/w/", "/works/w/a.pdf", "/works/missing/"):
        reply = site.get(url)
        assert reply.status_code == 503
        assert int(reply.headers["Retry-After"]) > 0
        assert reply.headers["Cache-Control"] == "no-store"
        assert "127.0.0.1" not in reply.text
    proxy.fault = None
    assert site.get("/works/w/").status_code == 200


def test_the_default_graph_and_a_restart_of_the_store(folder, serve, tmp_path):
    with Oxigraph(tmp_path / "own") as server:
        server.add_folder(folder.work("w").path)
        site = serve(**server.settings(), BASE_IRI=BASE).index()
        assert site.get("/healthz").status_code == 200
        server.stop()
        assert site.get("/works/w/").status_code == site.get("/search").status_code == 503
        assert site.get("/healthz").json["failing"] == ["triplestore"]
        server.start()
        assert eventually(lambda: site.get("/works/w/").status_code == 200)
