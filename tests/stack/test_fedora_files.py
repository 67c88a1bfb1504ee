import threading

import pytest
import requests

from tests.support.container import STAFF
from tests.support.downloads import CONTENT, check_download, stalled_download
from tests.support.faults import Proxy, Stub
from tests.support.folders import BASE
from tests.support.jose import check_papers
from tests.support.papers import paper
from tests.support.process import eventually
from tests.support.reading import hits, tags
from tests.support.services import Nginx
from tests.support.sites import Server

OURS = {
    *("Accept-Ranges", "Access-Control-Allow-Origin", "Access-Control-Expose-Headers", "ETag"),
    *("Cache-Control", "Content-Disposition", "Content-Length", "Content-Security-Policy", "Link"),
    *("Content-Type", "Last-Modified", "X-Content-Type-Options"),
}


def external(url, handling):
    rel = "http://fedora.info/definitions/fcrepo#ExternalContent"
    return {"Link": f'<{url}>; rel="{rel}"; handling="{handling}"; type="application/pdf"'}


def test_real_papers_with_triples_in_fuseki_and_files_in_fedora(
    data, repo, fuseki, new_graph, tmp_path
):
    fuseki.add_folder(data / "jose", graph := new_graph())
    for pdf in (data / "jose").glob("*/*.pdf"):
        repo.send(
            "PUT", f"{pdf.parent.name}/paper", pdf.read_bytes(), {"Content-Type": "application/pdf"}
        )
    with Server(
        tmp_path, **repo.settings, **fuseki.settings(graph), BASE_IRI=BASE, CACHE_SECONDS=0
    ) as server:
        check_papers(server, data)
        [url] = tags(server.get("/works/jose.00013/"))["citation_pdf_url"]
        repo.acl("jose.00013/paper", STAFF)
        assert (
            server.get(url).status_code
            == server.get("/downloads/jose.00013~paper").status_code
            == 404
        )
        assert "citation_pdf_url" not in tags(server.get("/works/jose.00013/"))
    assert "secret" not in server.output()


@pytest.mark.parametrize("kept", ["inside", "proxy", "redirect"])
def test_downloads_wherever_fedora_keeps_them(fedora, repo, linked, command, serve, kept):
    headers = {"Last-Modified": "Tue, 01 Jan 2019 00:00:00 GMT", "Set-Cookie": "theirs=1"}
    with Stub(
        lambda request: request.reply(200, CONTENT, headers), fedora.external_port
    ) as outside:
        repo.work("caf%C3%A9")
        source = (
            (CONTENT, None) if kept == "inside" else (b"", external(outside.origin + "/x", kept))
        )
        repo.file("caf%C3%A9", "a:b.pdf", *source)
        command("sync", **linked)
        site = serve(**linked)
        check_download(site, "/works/café/a:b.pdf")
        reply = site.get("/downloads/café~a:b.pdf")
    assert set(reply.headers.keys()) == OURS
    assert "127.0.0.1" not in str(reply.headers)
    assert bool(outside.requests) == (kept != "inside")
    assert not any("Authorization" in sent or "Cookie" in sent for _, _, sent in outside.requests)


def test_only_binaries_are_files(repo, linked, command, serve):
    repo.work("w", "pcdm:hasFile <other>, <w/fcr:acl> . <w/fcr:acl> rdfs:label 'acl'")
    repo.put("other", "<other> rdfs:label 'container' .")
    repo.acl("w")
    command("sync", **linked)
    site = serve(**linked)
    assert site.get("/works/w/container").status_code == site.get("/works/w/acl").status_code == 404


def test_what_fedora_restricts_stops_at_once_though_the_store_is_stale(
    repo, linked, command, serve
):
    for work in ("file", "work"):
        repo.work(work)
        repo.file(work, "a.pdf", paper(pages=[("Summary", "Heliotrope")]))
    command("sync", **linked)
    site = serve(**linked, COVER_PAGES=True, CACHE_SECONDS=0).index()
    paths = [
        "/works/{}/a.pdf",
        "/works/{}/cover_page_a.pdf",
        "/downloads/{}~a.pdf",
        "/thumbnails/{}",
    ]
    paths += ["/iiif/{}/manifest", "/iiif/{}/1/full/99,/0/default.jpg"]
    urls = [path.format(work) for path in paths for work in ("file", "work")]
    assert {site.get(url).status_code for url in urls} == {200}
    assert len(hits(site.get("/search?q=heliotrope"))) == 2
    repo.acl("file/a.pdf", STAFF)
    repo.acl("work/a.pdf")
    repo.acl("work", STAFF)
    assert {site.get(url).status_code for url in urls} == {404}
    assert hits(site.get("/search?q=heliotrope")) == []


@pytest.fixture
def proxied(repo, linked, command, tmp_path):
    repo.work("w")
    repo.file("w", "a.pdf", bytes(20_000_000))
    command("sync", **linked)
    with Proxy(repo.url) as proxy:
        through = {"FEDORA_URL": proxy.url, "BASE_IRI": repo.url, "FULL_TEXT": False}
        with Server(tmp_path, **linked | through, CACHE_SECONDS=0, TIMEOUT_SECONDS=3) as server:
            yield server, proxy


def on_download(fault):
    return lambda request, *rest: (
        request.command == "GET"
        and request.path.endswith(".pdf")
        and (fault(request, *rest) or True)
    )


def test_synced_pages_need_no_call_to_fedora(proxied):
    server, proxy = proxied
    proxy.requests.clear()
    assert "citation_pdf_url" in tags(server.get("/works/w/"))
    assert hits(server.get("/search")) == ["w"]
    assert proxy.requests == []


def test_a_download_cut_or_changed_upstream_is_never_passed_off(proxied):
    server, proxy = proxied
    proxy.fault = on_download(
        lambda request, _, headers, body: request.reply(200, body[:999_999], headers)
    )
    with pytest.raises(requests.exceptions.ChunkedEncodingError):
        server.get("/works/w/a.pdf")
    proxy.fault = on_download(
        lambda request, _, headers, body: request.reply(200, body, headers | {"ETag": '"new"'})
    )
    assert server.get("/works/w/a.pdf").status_code == 503
    proxy.fault = lambda request, *_: "fcr:acl" in request.path and (request.reply(500) or True)
    assert server.get("/works/w/a.pdf").status_code == 503


@pytest.mark.parametrize("then", ["stalls", "closes"])
def test_a_download_that_fails_after_its_headers_is_a_503(proxied, then):
    server, proxy = proxied
    answered = threading.Event()

    def send_headers_only(request, status, headers, _):
        request.reply(status, b"", headers)
        if then == "stalls":
            answered.wait(60)

    proxy.fault = on_download(send_headers_only)
    replies = [server.get("/works/w/a.pdf", headers=h) for h in ({}, {"Range": "bytes=5-9"})]
    answered.set()
    assert [(each.status_code, "Retry-After" in each.headers) for each in replies] == [
        (503, True)
    ] * 2
    proxy.fault = None
    assert len(server.get("/works/w/a.pdf").content) == 20_000_000


def test_a_client_that_leaves_frees_its_upstream_connection(proxied):
    server, proxy = proxied
    freed = threading.Event()

    def send(request, status, headers, body):
        try:
            request.reply(status, body, headers)
        except ConnectionError:
            freed.set()

    proxy.fault = on_download(send)
    client, status = stalled_download(server.port, "/works/w/a.pdf")
    assert status == 200
    client.close()
    assert eventually(freed.is_set)


def test_a_wrong_password_is_a_503_not_a_404(repo, linked, command, serve):
    repo.work("w")
    repo.file("w", "a.pdf")
    command("sync", **linked)
    assert serve(**linked | {"FEDORA_PASSWORD": "wrong"}).get("/works/w/a.pdf").status_code == 503
    assert (
        "FEDORA_PASSWORD"
        in command("sync", status=1, **linked | {"FEDORA_PASSWORD": "wrong"}).stderr
    )


@pytest.mark.parametrize("source", ["fedora", "folder"])
def test_nginx_takes_over_the_bytes(repo, linked, command, folder, tmp_path, source):
    repo.work("w")
    for key in ("a.html", "closed.pdf"):
        repo.file("w", key, CONTENT, {"Content-Type": "text/html"})
        folder.work("w").file(
            "w",
            key,
            key,
            CONTENT,
            'dcterms:accessRights "%s"' % ("staff" if "closed" in key else "open"),
        )
    repo.acl("w/closed.pdf", STAFF)
    command("sync", **linked)
    settings = linked if source == "fedora" else {"FOLDER": folder.path}
    with (
        Server(tmp_path, **settings, ACCEL_REDIRECT=f"/_{source}/") as server,
        Nginx(tmp_path, server.port, repo.url, folder.path) as nginx,
    ):
        handed, url = server.get("/works/w/a.html"), nginx.url + "/works/w/a.html"
        assert (handed.content, handed.headers["X-Accel-Redirect"]) == (b"", f"/_{source}/w/a.html")
        reply = server.get(url)
        assert reply.content == CONTENT
        assert set(reply.headers) - {"Server", "Date", "Connection"} <= OURS
        for name in OURS - {"Content-Length", "Access-Control-Expose-Headers", "Accept-Ranges"}:
            assert reply.headers[name] == handed.headers[name], name
        part = server.get(url, headers={"Range": "bytes=-10", "If-Range": reply.headers["ETag"]})
        assert (part.status_code, part.content) == (206, CONTENT[-10:])
        assert server.get(url, headers={"If-None-Match": reply.headers["ETag"]}).status_code == 304
        for path in ("/works/w/closed.pdf", f"/_{source}/w/closed.pdf"):
            assert server.get(nginx.url + path).status_code in (404, 503)
        assert server.get(nginx.url + "/works/w/").status_code == 200
