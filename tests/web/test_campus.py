"""Campus-only files: who counts as on campus, and what each side is sent."""

import logging
import re
from urllib.parse import parse_qs, urlsplit

import pytest

from readingroom.errors import InputError
from readingroom.settings import load_settings
from tests.support.campus import CAMPUS, NETWORKS, OFF, ON, PROXY, RULE, coming_from, is_private
from tests.support.folders import FUTURE, PUBLIC_URL, Folder, staff_only
from tests.support.papers import paper
from tests.support.reading import files, html
from tests.support.sites import client_for

THESIS, PDF = "/campus/w/thesis.pdf", b"%PDF-1.4 for the campus"
EZPROXY = "https://proxy.example.edu/login?url="
XFF = "X-Forwarded-For"


@pytest.fixture(scope="module")
def settings(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("campus"))
    folder.work("w", CAMPUS, "Bees & <wasps>").file("w", "f", "thesis.pdf", PDF)
    folder.turtle('<part> a pcdm:Object ; dcterms:title "Appendix" ; pcdm:memberOf <w> .')
    folder.file("part", "f", "é #1.csv", "a,b")
    folder.work("mixed").file("mixed", "a", "open.pdf").file("mixed", "b", "data.csv", "1", CAMPUS)
    folder.work("later", f'{CAMPUS} ; fabio:hasEmbargoDate "{FUTURE}"').file("later", "f", "a.pdf")
    folder.work("shut", f'{CAMPUS}, "staff" ; fabio:hasEmbargoDate "{FUTURE}"')
    folder.work("hidden", CAMPUS).file("hidden", "f", "a.pdf").turtle(staff_only("hidden"))
    folder.collection("series", 'readingroom:formerAddress "/campus"')
    folder.work("old", 'readingroom:formerAddress "/campus/7", "/campus/vol1/3"')
    profile = folder.write("../campus-profile.yaml", RULE)
    return {"FOLDER": folder.path, "PROFILE": profile, "ADMIN_EMAIL": "help@example.edu"}


@pytest.fixture(scope="module")
def start(settings, tmp_path_factory):
    state = tmp_path_factory.mktemp("state")
    return lambda **more: client_for(state, **settings | NETWORKS | more)


@pytest.fixture(scope="module")
def site(start):
    return start(CAMPUS_PROXY_URL=EZPROXY, ACCEL_REDIRECT="/_folder/").index()


def links(reply):
    return html(reply).xpath("//main//a/@href")


@pytest.mark.parametrize(
    ("peer", "headers", "is_on_campus"),
    [
        (ON, [], True),
        (OFF, [], False),
        (f"::ffff:{ON}", [], True),
        (f"::ffff:{OFF}", [], False),
        (f"::{ON}", [], False),
        ("2001:db8:1::9", [], True),
        ("2001:db8:1::9%eth0", [], True),
        ("2001:db8:2::9", [], False),
        ("localhost", [(XFF, ON)], False),
        # A proxy that is not trusted, although it is on campus.
        *((ON, [(name, ON)], False) for name in (XFF, "Forwarded", "X-Real-IP", "Via")),
        (ON, [(XFF, "")], False),
        (OFF, [(XFF, ON)], False),
        (PROXY, [(XFF, f"{OFF}, {ON}")], False),
        # A trusted one, which is on campus too.
        (PROXY, [], False),
        (PROXY, [("X-Real-IP", ON), ("Forwarded", f"for={ON}")], False),
        (PROXY, [(XFF, ON), ("Via", "1.1 balancer"), ("X-Real-IP", OFF)], True),
        (f"::ffff:{PROXY}", [(XFF, f"::ffff:{ON}")], True),
        *((PROXY, [(XFF, each)], True) for each in (f"{ON}:4711", "[2001:DB8:1::9]:443")),
        (PROXY, [(XFF, f"{ON},{PROXY} , 127.0.0.1")], True),
        (PROXY, [(XFF, f"{ON}, {ON}")], True),
        (PROXY, [(XFF, f"{ON}, {OFF}")], False),
        (PROXY, [(XFF, ON), (XFF, OFF)], False),
        (PROXY, [(XFF, ON), (XFF, PROXY)], True),
        (PROXY, [(XFF, PROXY)], False),
        *((PROXY, [(XFF, f"{ON},{end}")], False) for end in ("", "unknown", "\xff", "1" * 5000)),
        *((PROXY, [(XFF, each)], False) for each in (f"{ON}/32", f"0{ON}", f"{ON} {OFF}", "[]")),
        # The nginx example of version 1.1 hands the client's own header on.
        (PROXY, [(XFF, ON), ("Host", "readingroom")], False),
        (ON, [("Host", "readingroom")], False),
        # A Unix socket.
        ("", [(XFF, ON)], True),
        ("", [], False),
    ],
)
def test_who_is_on_campus(site, peer, headers, is_on_campus):
    reply = site.get(THESIS, headers=headers, **coming_from(peer))
    assert (reply.status_code, reply.data == PDF) == ((200, True) if is_on_campus else (403, False))


def test_a_unix_socket_is_a_proxy_that_must_be_trusted(start, caplog):
    site = start(CAMPUS_NETWORKS=f"127.0.0.1 {ON}", TRUSTED_PROXIES="")
    with caplog.at_level(logging.INFO):
        for headers in ({}, {XFF: ON}):
            assert site.get(THESIS, headers=headers, **coming_from("")).status_code == 403
    assert "through 127.0.0.1, which is not in TRUSTED_PROXIES" in caplog.text


def test_from_the_works_page_to_its_files_and_parts(site):
    page = site.get("/works/w/")
    assert "The files of this work are for use on campus only" in page.text
    assert "/campus/w/" in links(page) and "thesis.pdf" not in page.text
    listing = site.get("/campus/w/", **coming_from(ON))
    assert html(listing).xpath("string(//h1)") == "Bees & <wasps>"
    assert links(listing) == [THESIS, "/campus/part/", "/works/w/"]
    [table] = links(site.get("/campus/part/", **coming_from(ON)))
    assert site.get(table, **coming_from(ON)).text == "a,b"
    assert html(site.get("/search?q=bees")).xpath("//p[@class='access']/text()") == ["Campus only"]


def test_open_files_stay_on_the_works_page(site):
    page = site.get("/works/mixed/")
    assert files(page) == ["open.pdf"] and "Some files of this work are for" in page.text
    assert files(site.get("/campus/mixed/", **coming_from(ON))) == ["data.csv"]
    assert site.get("/campus/mixed/open.pdf", **coming_from(ON)).status_code == 404


def test_an_embargo_outranks_campus(site):
    page = site.get("/works/later/").text
    assert "/campus/" not in page and "is restricted" not in page
    assert re.search(
        rf"under embargo until [^.]*{FUTURE[:4]}\. After that, they are for use on", page
    )
    shut = site.get("/works/shut/").text
    assert "is restricted" in shut and "After that" not in shut
    assert files(site.get("/campus/later/", **coming_from(ON))) == []
    assert site.get("/campus/later/a.pdf", **coming_from(ON)).status_code == 404


def test_lists_tell_of_the_embargo_as_the_page_does(folder, serve, site_profile):
    more = f'pcdm:memberOf <issue> ; fabio:hasEmbargoDate "{FUTURE}" ; {CAMPUS}'
    folder.collection("issue", "a bibo:Issue").work("later", more).work("shut", f'{more}, "staff"')
    site = serve(PROFILE=site_profile(RULE), **NETWORKS).index()
    for path in ("/search?sort=title", "/collections/issue/"):
        said = html(site.get(path)).xpath("//p[@class='access']/text()")
        assert [each.partition(" until")[0] for each in said] == [
            "Under embargo",
            "Files restricted",
        ]


def test_a_campus_part_of_an_open_work_is_reached_by_its_own_page(folder, serve, site_profile):
    folder.work("w", "pcdm:hasMember <p>").file("p", "f", "a.csv", "1")
    folder.turtle(f'<p> a pcdm:Object ; dcterms:title "Appendix" ; {CAMPUS} .')
    site = serve(PROFILE=site_profile(RULE), **NETWORKS)
    assert "that part’s page links to them" in site.get("/campus/w/", **coming_from(ON)).text
    assert "/works/p/" in links(site.get("/works/w/"))
    assert "/campus/p/" in links(site.get("/works/p/"))
    assert files(site.get("/campus/p/", **coming_from(ON))) == ["a.csv"]


def test_ranges_head_and_conditions_and_never_a_hand_over_to_nginx(site):
    whole, head = (site.open(THESIS, method=each, **coming_from(ON)) for each in ("GET", "HEAD"))
    assert (whole.data, head.data, head.content_length) == (PDF, b"", len(PDF))
    assert "X-Accel-Redirect" in site.get("/works/mixed/open.pdf").headers
    assert "X-Accel-Redirect" not in whole.headers
    for headers, status, data in (
        ({"Range": "bytes=-6"}, 206, b"campus"),
        ({"If-None-Match": whole.headers["ETag"]}, 304, b""),
    ):
        reply = site.get(THESIS, headers=headers, **coming_from(ON))
        assert (reply.status_code, reply.data, is_private(reply)) == (status, data, True)
        assert site.get(THESIS, headers=headers, **coming_from(OFF)).status_code == 403


def test_a_cover_page_is_for_campus_too(folder, serve, site_profile):
    folder.work("w", CAMPUS, kind="Thesis").file("w", "f", "a.pdf", paper())
    site = serve(PROFILE=site_profile(RULE), COVER_PAGES=True, **NETWORKS)
    assert files(site.get("/campus/w/", **coming_from(ON))) == ["cover_page_a.pdf", "a.pdf"]
    assert site.get("/campus/w/cover_page_a.pdf", **coming_from(ON)).data.startswith(b"%PDF")
    assert site.get("/works/w/cover_page_a.pdf", **coming_from(ON)).status_code == 404


def test_the_refusal_says_how_to_get_in_and_nothing_of_the_files(site, start):
    paths = ("/campus/w/", THESIS, "/campus/w/nothing.pdf")
    first, *others = (site.get(each, **coming_from(OFF)) for each in paths)
    assert all((each.headers, each.data) == (first.headers, first.data) for each in others)
    proxy, mail, back = links(first)
    assert (first.status_code, proxy, back) == (
        403,
        f"{EZPROXY}{PUBLIC_URL}/campus/w/",
        "/works/w/",
    )
    assert mail.startswith("mailto:help@example.edu?") and OFF in first.text
    escaping = start(CAMPUS_PROXY_URL=EZPROXY.replace("url", "qurl"), ADMIN_EMAIL="")
    proxy, back = links(escaping.get(THESIS))
    assert "%2F" in proxy and parse_qs(urlsplit(proxy).query)["qurl"] == [f"{PUBLIC_URL}/campus/w/"]


def test_hidden_answers_as_missing(site):
    for peer, ids in ((ON, ["hidden"]), (OFF, ["hidden", "part", "series"])):
        missing = site.get("/campus/nothing/", **coming_from(peer))
        assert (missing.status_code, missing.data) == (404, site.get("/works/nothing/").data)
        for path in (f"/campus/{id}/{name}" for id in ids for name in ("", "a.pdf")):
            reply = site.get(path, **coming_from(peer))
            assert (reply.headers, reply.data) == (missing.headers, missing.data), path


@pytest.mark.parametrize("prefix", ["", "/repository"])
def test_no_reply_may_be_cached_listed_or_read_by_another_site(start, prefix):
    site, statuses = start(PUBLIC_URL=PUBLIC_URL + prefix).index(), set()
    paths = [THESIS, f"/{THESIS}", "/campus/w", "/campus/", "/campus/w/a/b", "/campus/7/"]
    for path in paths:
        for peer in (ON, OFF):
            for method in ("GET", "HEAD", "OPTIONS", "POST"):
                for headers in ({}, {"Range": "bytes=999-"}):
                    sent = {"PATH_INFO": prefix + path, "REMOTE_ADDR": peer}
                    reply = site.open(method=method, headers=headers, environ_overrides=sent)
                    assert is_private(reply), (method, path)
                    statuses.add(reply.status_code)
    assert statuses >= {200, 301, 403, 404, 405, 416}
    assert f"Disallow: {prefix}/campus/\n" in site.get("/robots.txt").text


def test_without_networks_the_files_are_simply_closed(start):
    site = start(CAMPUS_NETWORKS="").index()
    page = site.get("/works/w/")
    assert "Access to the files of this work is restricted" in page.text
    for reply in (page, *map(site.get, ("/works/mixed/", "/search", "/robots.txt"))):
        assert "campus" not in reply.text.lower()
    for path in ("/campus/w/", THESIS):
        assert site.get(path, **coming_from(ON)).status_code == 404


def test_networks_alone_open_nothing(folder, serve):
    folder.work("w", CAMPUS).file("w", "f", "thesis.pdf")
    assert serve(**NETWORKS).get(THESIS, **coming_from(ON)).status_code == 404


@pytest.mark.parametrize("networks", ["", ON])
def test_an_earlier_sites_series_called_campus_keeps_its_addresses(start, networks):
    site = start(CAMPUS_NETWORKS=networks).index()
    for path, target in {
        **dict.fromkeys(("/campus/7", "/campus/7/", "/campus/vol1/3"), "/works/old/"),
        **dict.fromkeys(("/campus/vol1/", "/campus/about.html"), "/collections/series/"),
    }.items():
        reply = site.get(path)
        assert (reply.status_code, reply.location) == (301, PUBLIC_URL + target), path


@pytest.mark.parametrize(
    "given",
    [
        "192.0.2.0/24 2001:db8::/32\n198.51.100.7",
        "192.0.2.0/255.255.255.0, 2001:DB8::/32,198.51.100.7/32,",
        ["192.0.2.0-192.0.2.255", "2001:db8::/32 ::ffff:198.51.100.7"],
    ],
)
def test_ways_to_list_networks(given):
    networks = load_settings({"CAMPUS_NETWORKS": given}).campus_networks
    assert list(map(str, networks)) == ["192.0.2.0/24", "2001:db8::/32", "198.51.100.7/32"]


@pytest.mark.parametrize(
    ("name", "given", "said"),
    [
        ("CAMPUS_NETWORKS", "10.0.0.0/8 10.1.*.*", r"'10.1.\*.\*' is no network"),
        ("CAMPUS_NETWORKS", "192.0.2.7/24", "Check the length.* 192.0.2.0/24 for all of it"),
        ("CAMPUS_NETWORKS", "192.0.2.0/2", "Check the length after the slash(?!.*/2)"),
        ("CAMPUS_NETWORKS", "2001:db8::/3", "Check the length after the slash(?!.*/3)"),
        ("CAMPUS_NETWORKS", "::ffff:192.0.2.0/98", "Check the length after the slash(?!.*/98)"),
        ("CAMPUS_NETWORKS", "192.0.2.9-192.0.2.1", "'192.0.2.9-192.0.2.1' is a reversed range"),
        ("CAMPUS_NETWORKS", "192.0.2.9-::1", "'192.0.2.9-::1' is no network"),
        ("CAMPUS_NETWORKS", [10], "'10' is no network"),
        ("TRUSTED_PROXIES", True, "'True' is no network"),
        ("TRUSTED_PROXIES", "localhost", "'localhost' is no network"),
        ("CAMPUS_PROXY_URL", "https://proxy.example.edu/login", "must end in ="),
        ("CAMPUS_PROXY_URL", "javascript:a=", "must be an http"),
    ],
)
def test_a_wrong_entry_is_named(name, given, said):
    with pytest.raises(InputError, match=f"{name}: .*{said}"):
        load_settings({name: given})
