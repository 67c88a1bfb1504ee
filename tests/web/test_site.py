import logging

import pytest

from tests.support.reading import html, tags


@pytest.mark.parametrize("stripped", ["", "/archive"])
def test_public_url_may_have_a_path_and_the_host_header_reaches_nothing(folder, serve, stripped):
    folder.work("w").file("w", "f", "a.pdf")
    site = serve(PUBLIC_URL="https://example.edu/archive/", CACHE_SECONDS=60).index()
    evil = {
        "Host": "evil.test",
        "X-Forwarded-Host": "evil.test",
        "X-Forwarded-Prefix": "/evil.test",
    }
    for path in (
        "/",
        "/works/w/",
        "/works/w",
        "/browse",
        "/works/w.ttl",
        "/sitemap.xml",
        "/oai",
        "/robots.txt",
    ):
        reply = site.get(stripped + path, headers=evil)
        assert reply.status_code < 400
        assert "evil.test" not in reply.text + str(reply.headers)
        assert reply.location in (None, f"https://example.edu/archive{path}/")
    page = site.get(f"{stripped}/works/w/")
    assert tags(page)["citation_pdf_url"] == ["https://example.edu/archive/works/w/a.pdf"]
    for link in html(page).xpath("//@href | //@src | //@action"):
        assert link.startswith(("/archive/", "https://example.edu/archive/", "#"))


def test_the_work_page_reads_top_down(sample):
    text = html(sample.get("/works/urban-bees/")).find(".//main").text_content()
    parts = [
        "Street trees",
        "Zielińska",
        "14 May 2024",
        "wild pollinators",
        "Download PDF",
        "Journal Volume",
    ]
    assert sorted(parts, key=text.index) == parts


def test_a_theme_overrides_without_a_fork(folder, serve, tmp_path):
    theme = type(folder)(tmp_path / "theme")
    theme.write("static/logo.png", b"logo")
    theme.write("static/theme.css", ":root { --accent: teal }")
    theme.write(
        "templates/base.html",
        '{% extends "default/base.html" %}{% block footer %}Ours{% endblock %}',
    )
    folder.work("w")
    site = serve(THEME_DIR=theme.path, SITE_NAME="Trace <1>")
    page = html(site.get("/works/w/"))
    assert page.find_class("brand")[0].text_content() == "Trace <1>"
    assert page.text_content().strip().endswith("Ours")
    assert site.get(page.xpath("//header//img/@src")[0]).data == b"logo"
    sheets = [site.get(url).text for url in page.xpath("//link[@rel='stylesheet']/@href")]
    assert ["teal" in sheet for sheet in sheets] == [False, True]


@pytest.mark.parametrize("path", ["/", "/works/moss/", "/downloads/x", "/search", "/nothing"])
def test_writes_are_refused_and_every_reply_is_guarded(sample, path):
    for method in ("POST", "PUT", "PATCH", "DELETE"):
        reply = sample.open(path, method=method)
        assert (reply.status_code, "GET" in reply.headers["Allow"]) == (405, True)
    for reply in (sample.get(path), sample.post(path)):
        policy = reply.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "unsafe" not in policy
        assert reply.headers["X-Content-Type-Options"] == "nosniff"


@pytest.mark.parametrize(
    ("url", "cause"),
    [
        ("/search?q=" + "x" * 1001, "at most 1000 characters"),
        ("/search?page=501", "page 500"),
        ("/search?" + "&".join(f"f.author={n}" for n in range(21)), "at most 20 filters"),
        ("/search?sort=luck", "relevance"),
        ("/browse/2024/?page=0", "whole number"),
        ("/iiif/margins/1/full/99999,/0/default.jpg", "within the region"),
    ],
)
def test_limits_are_refused_by_name(sample, url, cause):
    reply = sample.get(url)
    assert (reply.status_code, cause in reply.text) == (400, True)


def test_a_large_form_is_refused(sample):
    assert sample.post("/oai", data={"verb": "x" * 20_000}).status_code == 413


def test_one_log_line_per_request(sample, caplog):
    with caplog.at_level(logging.INFO, "readingroom"):
        sample.get("/works/a%0Aforged/?password=hunter2", auth=("me", "hunter2"))
    [line] = caplog.messages
    assert line.startswith("GET /works/a%0Aforged/ 404 ")
    assert line.endswith("ms")
    assert "hunter2" not in line
