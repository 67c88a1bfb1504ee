"""What makes the site a library's own, and what earlier sites and themes rely on."""

from datetime import datetime, timedelta
from urllib.parse import parse_qs, urlsplit

import pytest

from readingroom.errors import InputError
from tests.support.folders import FUTURE, PUBLIC_URL
from tests.support.papers import paper
from tests.support.reading import counted, hits, html, total
from tests.support.release import Release
from tests.support.sites import client_for

FORMER = [
    *("/authors/12/", "/authors/vol1", "/authors/vol1/iss2/3", "/authors.html", "/authors/"),
    *("/read/5", "/read/w/", "/preview/vol1/3", "/about", "/about/staff/", "/accessibility/"),
    *("/search/facets/type", "/search.csv", "/search.atom", "/iiif/w/search", "/opensearch.xml"),
    "/sitemap-authors-all.xml",
]


def test_the_home_page_leads_to_collections_types_and_years(folder, serve):
    for n in range(10):
        folder.collection(f"c{n}").work(
            f"w{n}", f'pcdm:memberOf <c{n}> ; dcterms:issued "{2000 + n}"'
        )
    folder.collection("inner", "pcdm:memberOf <c9>").work(
        "t", "pcdm:memberOf <inner>", kind="Thesis"
    )
    site = serve().index()
    home = site.get("/")
    main = list(counted(home, "main-collections").items())
    assert (main[0], len(main)) == (("Collection c9", 2), 8)
    assert counted(home, "types") == {"Article": 10, "Thesis": 1}
    assert hits(site.get(html(home).xpath("//*[@id='types']//@href")[1])) == ["t"]
    assert len(html(home).xpath("//svg/rect")) == 10


def test_a_theme_fills_the_pages_about_the_site(folder, serve, tmp_path):
    (templates := tmp_path / "theme" / "templates").mkdir(parents=True)
    for name, block in (("about", "about"), ("accessibility", "statement"), ("base", "scripts")):
        (templates / f"{name}.html").write_text(
            f'{{% extends "default/{name}.html" %}}{{% block {block} %}}Our {block}{{% endblock %}}'
        )
    folder.work("w")
    site = serve(THEME_DIR=templates.parent, ADMIN_EMAIL="help@example.edu")
    for label, text in (("About", "Our about"), ("Accessibility", "Our statement")):
        [url] = html(site.get("/works/w/")).xpath("//footer//a[.=$label]/@href", label=label)
        page = site.get(url).text
        assert text in page and "Our scripts" in page and "mailto:help@example.edu" in page


@pytest.mark.parametrize("address", [None, "help+ir@example.edu"])
def test_a_reader_can_ask_for_a_copy_or_an_accessible_version(folder, serve, address):
    title = "Bees & wasps?cc=x@example.org 100%"
    folder.work("held", f'fabio:hasEmbargoDate "{FUTURE}"', title).work("open", "", title).work(
        "bare"
    )
    folder.file("held", "f", "a.pdf").file("open", "f", "a.pdf")
    site = serve(ADMIN_EMAIL=address)
    for id, subject in (("held", "A copy"), ("open", "An accessible version"), ("bare", None)):
        links = html(site.get(f"/works/{id}/")).xpath("//main//@href[starts-with(., 'mailto:')]")
        expected = {"subject": [f"{subject}: {title}"], "body": [f"{PUBLIC_URL}/works/{id}/"]}
        assert [parse_qs(urlsplit(url).query) for url in links] == [expected] * bool(
            address and subject
        )


def test_a_setting_adds_origins_to_the_policy_of_pages_alone(folder, serve):
    folder.work("w").file("w", "f", "a.html", "<p>Deposited")
    origins = "https://stats.example.edu https://*.example.com:8443"
    site = serve(CSP_ORIGINS="https://stats.example.edu/, https://*.example.com:8443")
    for _ in range(2):
        policy = site.get("/works/w/").headers["Content-Security-Policy"].split("; ")
        widened = [each.split()[0] for each in policy if each.endswith(f"'self' {origins}")]
        assert sorted(widened) == ["connect-src", "img-src", "script-src"]
    assert "example" not in site.get("/works/w/a.html").headers["Content-Security-Policy"]


@pytest.mark.parametrize(
    "origin", ["*", "'unsafe-inline'", "https://a.edu;x", "a.edu", "https://a.edu/js"]
)
def test_what_is_no_origin_stops_start_up(serve, origin):
    with pytest.raises(InputError, match=r"CSP_ORIGINS.*https://stats"):
        serve(CSP_ORIGINS=origin)


def test_recent_shows_the_latest_when_nothing_is_new(folder, serve):
    for n in range(3):
        day = (datetime.now().astimezone() - timedelta(30 + n)).date()
        folder.work(f"w{n}", f'dcterms:dateSubmitted "{day}"')
    site = serve().index()
    reply = site.get("/browse/recent/")
    assert hits(reply) == ["w0", "w1", "w2"]
    assert "Nothing was added in the last two weeks" in reply.text
    assert total(site.get(html(reply).xpath("//a[@id='earlier']/@href")[0])) == 3


def test_a_former_address_outranks_a_newer_route(folder, serve):
    addresses = ", ".join(f'"{each}"' for each in FORMER)
    folder.work("w", f'readingroom:formerAddress {addresses} ; relators:aut "King, Ada"')
    folder.file("w", "f", "a.pdf", paper())
    site = serve().index()
    for address in FORMER:
        reply = site.get(address)
        assert (reply.status_code, reply.location) == (301, f"{PUBLIC_URL}/works/w/"), address
    assert hits(site.get("/authors/king-ada/")) == ["w"]


@pytest.fixture(scope="module", params=["b3e13cd", "b9c487c"])
def released(request, tmp_path_factory):
    Release(home := tmp_path_factory.mktemp("released"), request.param)
    return home


@pytest.mark.parametrize("kept", ["*", "work", "parts", "base", "search"])
def test_a_theme_with_copies_of_the_released_templates_works(
    released, sample, tmp_path, kept, caplog
):
    (templates := tmp_path / "theme" / "templates").mkdir(parents=True)
    for path in released.glob(f"templates/{kept}.html"):
        (templates / path.name).write_text(path.read_text())
    assert list(templates.iterdir())
    site = client_for(
        sample.services.settings.state_dir, THEME_DIR=templates.parent, LANGUAGES="en fr"
    )
    # A template that start-up found fault with would give way to ours.
    assert str(templates) not in caplog.text
    lists = ["/", "/search?q=heliotrope&f.type=Article", "/search?sort=title", "/browse/2024/"]
    for url in (*lists, "/browse/recent/", "/collections/sciences/", "/authors/whitlock-dana/"):
        assert hits(site.get(url)) == hits(site.get(f"/fr{url}")) == hits(sample.get(url)) != []
    pages = ["/browse/", "/collections/", "/authors/", "/about/", "/search/facets/type"]
    for url in (*pages, "/works/urban-bees/", "/read/urban-bees/"):
        assert site.get(url).status_code == site.get(f"/fr{url}").status_code == 200


def test_a_theme_gives_a_logo_for_dark_screens(folder, serve, tmp_path):
    (static := tmp_path / "theme" / "static").mkdir(parents=True)
    (static / "logo-dark.png").write_bytes(b"the dark one")
    folder.work("w")
    site = serve(THEME_DIR=static.parent)
    [source] = html(site.get("/works/w/")).xpath("//header//picture/source")
    assert source.get("media") == "(prefers-color-scheme: dark)"
    assert site.get(source.get("srcset")).data == b"the dark one"
