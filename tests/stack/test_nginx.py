"""The example's limits, its two nodes and its headers, in real nginx."""

from collections import Counter

import pytest
import requests

from readingroom.formats.exports import EXPORTS
from tests.support.faults import Stub
from tests.support.process import free_port
from tests.support.services import Nginx
from tests.support.sites import Server

# With next to no refill and no slowing, only the number of requests decides.
COUNTED = {
    "rate=5r/s": "rate=1r/m",
    "rate=50r/s": "rate=1r/m",
    **{f" delay={n};": " nodelay;" for n in (15, 100, 200)},
}
NEVER_LIMITED = [
    *("/works/w/", "/works/search/", "/works/w/a.pdf", "/works/w/data.ttl", "/downloads/w~f.rdf"),
    *("/robots.txt", "/healthz", "/static/site.css", "/old/address", "/fr/works/search/"),
]
LISTS = [
    *("/browse/2020/", "/collections/c.ttl", "/oai?verb=Identify", "/feed.atom", "/sitemap-1.xml"),
    *("/usage", "/usage/", "/usage/works/w/", "/r51/reports/ir", "/fr/authors/"),
    *(f"/works/w{suffix}" for suffix in (*EXPORTS, ".cite.html")),
]
GROUPS = {
    30: ["/search?q=a", "/%73earch", "/fr/search", "/pt-BR/search"],
    200: LISTS,
    400: ["/thumbnails/w", "/iiif/w/manifest", "/fr/read/w/"],
}


def node(status):
    return Stub(lambda request: request.reply(status, request.body, {"Retry-After": 7}))


def port(stub):
    return int(stub.origin.rpartition(":")[2])


def before(home, first, second):
    return Nginx(
        home, first, more={"# server node2.example.edu:8000": f"server 127.0.0.1:{second}"}
    )


@pytest.mark.parametrize("burst", GROUPS)
def test_one_address_is_limited_on_the_costly_paths_only(tmp_path, burst):
    with (
        node(200) as site,
        Nginx(tmp_path, port(site), more=COUNTED) as nginx,
        requests.Session() as client,
    ):

        def get(path):
            return client.get(nginx.url + path, timeout=60)

        assert {get(GROUPS[burst][0]).status_code for _ in range(burst)} == {200}
        for path in GROUPS[burst]:
            # The rate lets one more through now and then.
            refused = next(reply for reply in map(get, [path] * 10) if not reply.ok)
            assert (refused.status_code, refused.headers["Retry-After"]) == (429, "10")
        others = [path for size, paths in GROUPS.items() if size != burst for path in paths]
        assert {get(path).status_code for path in others + NEVER_LIMITED * 50} == {200}
        assert "limiting" not in nginx.output()


def test_a_client_that_waits_for_each_answer_is_never_refused(tmp_path):
    with node(200) as site, Nginx(tmp_path, port(site)) as nginx:
        assert all(requests.get(nginx.url + "/search", timeout=60).ok for _ in range(40))


def test_a_503_goes_on_to_the_next_node_and_no_node_is_left_out_for_it(tmp_path):
    with node(503) as busy, node(200) as idle, before(tmp_path, port(busy), port(idle)) as nginx:
        replies = [requests.post(nginx.url + "/oai", "verb=Identify", timeout=60) for _ in range(8)]
        assert {(each.status_code, each.text) for each in replies} == {(200, "verb=Identify")}
        assert len(busy.requests) > 1

        idle.respond = busy.respond
        replies = [requests.get(nginx.url + "/search", timeout=60) for _ in range(4)]
        assert {(each.status_code, each.headers["Retry-After"]) for each in replies} == {(503, "7")}

        idle.respond = busy.respond = lambda request: request.reply(200)
        assert requests.get(nginx.url + "/works/w/", timeout=60).status_code == 200


def test_a_node_that_is_killed_is_passed_over(tmp_path, folder):
    folder.work("w")
    with (
        Server(tmp_path, folder.path, "--workers", 1) as one,
        Server(tmp_path, folder.path, "--workers", 1, STATE_DIR=tmp_path / "two") as two,
        before(tmp_path, one.port, two.port) as nginx,
    ):

        def statuses():
            return Counter(one.get(nginx.url + "/works/w/").status_code for _ in range(10))

        assert statuses() == {200: 10}
        assert all("GET /works/w/ 200" in each.output() for each in (one, two))
        one.kill()
        assert statuses() == {200: 10}


def test_with_no_node_up_the_answer_says_when_to_come_back(tmp_path):
    with before(tmp_path, free_port(), free_port()) as nginx:
        reply = requests.get(nginx.url + "/works/w/", timeout=60)
        assert (reply.status_code, reply.headers["Retry-After"]) == (503, "10")


def test_an_old_http_link_is_sent_to_https(tmp_path):
    with Nginx(tmp_path, free_port()) as nginx:
        asked = "/cgi/viewcontent.cgi?article=1&context=a%20b"
        url, host = f"http://127.0.0.1:{nginx.port_80}{asked}", {"Host": "other.example"}
        reply = requests.get(url, headers=host, allow_redirects=False, timeout=60)
    assert reply.status_code == 301
    assert reply.headers["Location"] == f"https://repository.example.edu{asked}"


XML = b"<a>" + b"<b/>" * 999 + b"</a>"


@pytest.mark.parametrize("through", [{}, {"Via": "1.1 cdn"}])
def test_our_xml_is_compressed_and_a_deposit_is_not(tmp_path, through):
    headers = {"Content-Type": "application/xml", "Accept-Ranges": "bytes", "ETag": '"1"'}
    with (
        Stub(lambda request: request.reply(200, XML, headers)) as site,
        Nginx(tmp_path, port(site)) as nginx,
    ):
        for path in ("/works/w/data.xml", "/downloads/w~f"):
            reply = requests.get(nginx.url + path, headers=through, timeout=60)
            assert "Content-Encoding" not in reply.headers
            assert reply.headers["Content-Length"] == str(len(XML))
            assert {name: reply.headers[name] for name in headers} == headers
        for path in ("/works/w/", "/works/w.rdf", "/sitemap.xml", "/oai"):
            reply = requests.get(nginx.url + path, headers=through, timeout=60)
            assert (reply.headers["Content-Encoding"], reply.content) == ("gzip", XML)


def test_no_header_of_a_later_fedora_reaches_the_reader(tmp_path):
    names = ["Fedora-Ocfl-Path", "Content-Location", "Link", "Memento-Datetime", "Digest"]
    names += ["Atomic-ID", "Accept-Patch", "Preference-Applied", "Access-Control-Allow-Origin"]
    theirs = dict.fromkeys([*names, "Cache-Control", "Expires"], "/srv/internal")
    ours = {"X-Accel-Redirect": "/_fedora/w/f", "Cache-Control": "no-cache, must-revalidate"}
    with (
        Stub(lambda request: request.reply(200, b"bytes", theirs)) as fedora,
        Stub(lambda request: request.reply(200, b"", ours)) as site,
        Nginx(tmp_path, port(site), fedora.origin) as nginx,
    ):
        reply = requests.get(nginx.url + "/works/w/a.pdf", timeout=60)
    assert reply.content == b"bytes" and "internal" not in str(reply.headers)
    assert reply.headers["Cache-Control"] == ours["Cache-Control"]
