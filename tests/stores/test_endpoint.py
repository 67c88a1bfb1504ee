import base64
import ssl
import threading
from urllib.parse import quote_plus

import pytest
import trustme

from readingroom.stores.transport import form_value
from tests.support.faults import Proxy, Stub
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


def test_every_byte_is_encoded_as_the_standard_library_does_it():
    text = bytes(range(256)) + b"%20 %25 +2B"
    assert form_value(text) == quote_plus(text, safe="/").encode()


def test_a_raw_control_character_in_a_reply_is_read(watched):
    site, proxy = watched
    proxy.fault = lambda request, status, _, body: (
        request.reply(status, body.replace(b'"a.pdf"', b'"raw\x01.pdf"')) or True
    )
    assert "raw.pdf" in site.get("/works/w/").text


def test_a_query_that_is_refused_for_its_estimate_is_asked_in_simpler_ones(watched, caplog):
    def refuse(request, *_):
        if sign in request.body:
            said = b"Virtuoso 42000 Error The estimated execution time 414 (sec) exceeds the limit"
            request.reply(500, said)
        return sign in request.body

    site, proxy = watched
    proxy.fault, sign = refuse, b"LIMIT"  # Only a record's first query has one.
    assert "a.pdf" in site.get("/works/w/").text and len(proxy.requests) > 2
    sign = b"SELECT"
    assert site.get("/works/w.ttl").status_code == 503
    assert "Set MaxQueryCostEstimationTime to 0" in caplog.text


FAULTS = {
    "error": lambda request, *_: request.reply(500),
    "not found": lambda request, *_: request.reply(404),
    "login page": lambda request, *_: request.reply(200, b"", {"Content-Type": "text/html"}),
    "garbled": lambda request, status, _, body: request.reply(
        200, body + b"java.util.concurrent.TimeoutException"
    ),
    "half": lambda request, status, _, body: request.reply(200, body[: len(body) // 2]),
    "out of time": lambda request, _, headers, body: request.reply(
        200, body, headers | {"X-SQL-State": "S1TAT"}
    ),
    "cut": lambda request, _, headers, body: request.reply(
        200, body, headers | {"Content-Length": 10**6}
    ),
    "hung": lambda *_: threading.Event().wait(3),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_a_503_and_is_not_cached(watched, fault, caplog):
    site, proxy = watched
    proxy.fault = lambda *exchange: FAULTS[fault](*exchange) or True
    for url in ("/works/w/", "/works/w/a.pdf", "/works/missing/"):
        reply = site.get(url)
        assert reply.status_code == 503
        assert int(reply.headers["Retry-After"]) > 0
        assert reply.headers["Cache-Control"] == "no-store"
        assert "127.0.0.1" not in reply.text
    assert ("Check SPARQL_URL" in caplog.text) == (fault == "not found")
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


def test_connections_are_kept_alive_and_a_redirect_is_not_followed(serve):
    ports = []

    def respond(request):
        request.protocol_version, request.close_connection = "HTTP/1.1", False
        ports.append(request.client_address[1])
        request.reply(307, headers={"Location": elsewhere.origin})

    with Stub(lambda request: request.reply(500)) as elsewhere, Stub(respond) as store:
        site = serve(SPARQL_URL=store.origin, BASE_IRI=BASE, SPARQL_USER="me", SPARQL_PASSWORD="x")
        assert {site.get(f"/works/{n}/").status_code for n in range(3)} == {503}
    assert (len(ports), len(set(ports)), elsewhere.requests) == (3, 1, [])


@pytest.mark.parametrize("variable", ["REQUESTS_CA_BUNDLE", "SSL_CERT_FILE"])
def test_a_campus_certificate_authority(
    folder, oxigraph, new_graph, serve, tmp_path, monkeypatch, variable
):
    oxigraph.add_folder(folder.work("w").path, graph := new_graph())
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "campus.pem")
    for name in ("REQUESTS_CA_BUNDLE", "SSL_CERT_FILE"):
        monkeypatch.delenv(name, raising=False)
    with Proxy(oxigraph.query_url).with_tls(context) as proxy:
        settings = {"SPARQL_URL": proxy.url.replace("http:", "https:"), "SPARQL_GRAPH": graph}
        assert serve(**settings, BASE_IRI=BASE).get("/works/w/").status_code == 503
        monkeypatch.setenv(variable, str(tmp_path / "campus.pem"))
        assert serve(**settings, BASE_IRI=BASE).get("/works/w/").status_code == 200
