"""A campus-only file, from `load` through real Fedora and the example nginx to a reader."""

import pytest
import urllib3

from tests.support.campus import CAMPUS, RULE, is_private
from tests.support.services import Nginx
from tests.support.sites import Server

ON, OFF, BALANCER = "127.0.1.5", "127.0.2.5", "127.0.1.6"
THESIS, CONTENT = "/campus/w/a.xml", b"<a>" + b"<b/>" * 100_000 + b"</a>"
NETWORKS = {"CAMPUS_NETWORKS": "127.0.0.0/23", "TRUSTED_PROXIES": "127.0.0.1"}
FORGED = [{"X-Forwarded-For": ON}, {"X_Forwarded_For": ON}, {"X-Real-IP": ON}]
FORGED += [{"X-Forwarded-For": f"{ON}, 127.0.0.1"}, {"Forwarded": f"for={ON}"}]
AS_IN_VERSION_1_1 = {
    "proxy_set_header Host $server_name;": "",
    "proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;": "",
}
# A cache that keeps everything, whatever it is told.
CARELESS_CACHE = "proxy_cache all; proxy_ignore_headers Cache-Control; proxy_cache_valid any 1h;"


def get(server, source, path=THESIS, headers=None):
    port = urllib3.util.parse_url(server.url).port
    with urllib3.HTTPConnectionPool("127.0.0.1", port, source_address=(source, 0)) as pool:
        return pool.request("GET", path, headers=headers, timeout=60, retries=False)


@pytest.mark.parametrize("handover", ["", "/_fedora/"])
def test_it_downloads_from_campus_and_from_nowhere_else(
    repo, linked, folder, command, site_profile, tmp_path, handover
):
    folder.work("w", CAMPUS).file("w", "f", "a.xml", CONTENT)
    folder.work("open").file("open", "f", "a.xml", CONTENT)
    settings = linked | NETWORKS | {"PROFILE": site_profile(RULE)}
    command("load", folder.path, **settings)
    command("sync", **settings)
    assert (repo.admits_anonymous("w/f"), repo.admits_anonymous("open/f")) == (False, True)
    caching = {
        "upstream readingroom": f"proxy_cache_path {tmp_path}/c keys_zone=all:1m; upstream readingroom",
        "proxy_next_upstream_tries 2;": CARELESS_CACHE,
    }
    with Server(tmp_path, "--workers", 1, **settings, ACCEL_REDIRECT=handover) as site:
        with Nginx(tmp_path, site.port, repo.url) as nginx:
            assert get(nginx, OFF, "/works/open/a.xml").data == CONTENT
            for server in (nginx, site):
                for path in (THESIS, f"/{THESIS}", THESIS.replace("c", "%63")):
                    reply = get(server, ON, path, {"Accept-Encoding": "gzip"})
                    assert (reply.data, is_private(reply)) == (CONTENT, True)
                    assert reply.headers["Content-Length"] == str(len(CONTENT))
                assert get(server, ON, headers={"Range": "bytes=-4"}).data == b"</a>"
                for headers in ({}, *FORGED):
                    reply = get(server, OFF, headers=headers)
                    assert (reply.status, is_private(reply)) == (403, True), headers
                assert get(server, BALANCER, headers={"X-Forwarded-For": OFF}).status == 403
                assert get(server, "127.0.0.1").status == 403
                for path in ("/works/w/a.xml", "/downloads/w~f", "/_fedora/w/f"):
                    assert get(server, ON, path).status in (404, 503)
        with Nginx(tmp_path, site.port, repo.url, more=caching) as nginx:
            assert [get(nginx, each).status for each in (ON, OFF, ON)] == [200, 403, 200]
        with Nginx(tmp_path, site.port, repo.url, more=AS_IN_VERSION_1_1) as nginx:
            assert {get(nginx, OFF, headers=each).status for each in ({}, *FORGED)} == {403}
        assert "nginx lacks the example's lines" in site.output()
