"""A theme's own pages, and the links that NAV_LINKS adds to the header."""

import json
import subprocess
import sys

import lxml.etree
import pytest

from readingroom.errors import InputError
from readingroom.services import Services
from readingroom.settings import load_settings
from readingroom.web.factory import _cache_scope
from readingroom.web.theme.pages import load_pages
from tests.support.folders import BASE, Folder, staff_only
from tests.support.reading import html
from tests.support.sites import client_for

ROOT = "https://example.edu/repo"
HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
LINKS = """NAV_LINKS = [
  {label = "Policies", url = "/pages/policies/"},
  {label = "Deposit", url = "https://forms.example.edu/?a=1&b=2", labels = {fr = "Déposer"}},
  {label = "<b>Write</b>", url = "mailto:desk@example.edu"},
  {label = "Guide", url = "/static/guide.pdf"},
  {label = "Years", url = "/browse#top"},
]"""


def theme_with(path, files):
    theme = Folder(path)
    theme.write("locales/fr.po", HEADER + 'msgid "Policies"\nmsgstr "Politiques"\n')
    for name, content in files.items():
        theme.write(f"pages/{name}", content)
    return theme.path


def links(reply, within):
    return [(each.text_content(), each.get("href")) for each in html(reply).xpath(f"{within}//a")]


def test_the_header_has_the_links_in_the_readers_language(tmp_path):
    config = Folder(tmp_path).write("settings.toml", LINKS)
    site = client_for(
        tmp_path / "state",
        FOLDER=Folder(tmp_path / "folder").work("w").path,
        THEME_DIR=theme_with(tmp_path / "theme", {}),
        NAV_LINKS=load_settings(config=config).nav_links,
        LANGUAGES="en fr",
        PUBLIC_URL=ROOT,
    )
    assert links(site.get("/fr/works/w/"), "//header//nav[1]")[4:] == [
        ("Politiques", "/repo/fr/pages/policies/"),
        ("Déposer", "https://forms.example.edu/?a=1&b=2"),
        ("<b>Write</b>", "mailto:desk@example.edu"),
        ("Guide", "/repo/static/guide.pdf"),
        ("Années", "/repo/fr/browse#top"),
    ]
    assert ("Policies", "/repo/pages/policies/") in links(site.get("/about/"), "//header")


def test_links_can_come_from_the_environment(monkeypatch):
    wanted = [{"label": "A b", "url": "https://example.edu/?a=1;b"}, {"label": "C", "url": "/"}]
    for text in ("A b = https://example.edu/?a=1;b | C=/ |", json.dumps(wanted)):
        monkeypatch.setenv("READINGROOM_NAV_LINKS", text)
        assert [e.model_dump(exclude={"labels"}) for e in load_settings().nav_links] == wanted


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("A=javascript:print()", "0.url: must be an http://, https:// or mailto: URL"),
        ("A=/ | B=//example.edu", "1.url: must be"),
        ("A=/\\example.edu", "0.url: must be"),
        ("A=pages/policies", "0.url: must be"),
        ("A=https://", "0.url: must be"),
        ("Deposit", "label=url"),
        (" =/", "0.label"),
        ('[{label = "A"}]', "not valid JSON"),
        ([{"label": "A", "url": "/", "lables": {}}], "lables: unknown name"),
        ([{"label": "A", "url": "/", "labels": {"French": "B"}}], "not a language's code"),
    ],
)
def test_a_wrong_link_stops_start_up(given, cause):
    with pytest.raises(InputError, match=f"NAV_LINKS.*{cause}"):
        load_settings({"NAV_LINKS": given})


def test_sites_with_other_links_share_no_cached_page(tmp_path):
    def scope(*given):
        return _cache_scope(Services(load_settings({"NAV_LINKS": given, "STATE_DIR": tmp_path})))

    link = {"label": "A", "url": "/"}
    others = [link | {"url": "/about/"}, link | {"labels": {"fr": "B"}}]
    assert len({scope(), scope(link), scope(link), *map(scope, others)}) == 4


def front(*lines, body="Text"):
    return "\n".join(["---", *lines, "---", body])


POLICIES = """# Our *policies*

<script>print()</script> <a href="/raw">raw</a> [bad](javascript:print())

# Peer review
## Peer review
## Main

| Name | Fee |
|:-:|--:|
| Ada | 5 |

[page](/pages/board/#top) [search](/search?q=a&f.type=Thesis) [work](/works/w/) [file](/works/w/a.pdf)
[data](/works/w.bib) [cite](/works/w.cite.html) [ar](/ar/about/) [away](//example.org/) [odd](/a%0Ab)
![Logo](/static/logo.svg) `<a href="/code">`
"""
OLD = "/beej/about.html", "https://old.example.edu/beej/caf%C3%A9/index.html#top", "/taken"
OLD += "/cgi/viewcontent.cgi?context=beej&article=1", "/collections/old/", "/accessibility"
PAGES = {
    "policies.md": POLICIES,
    "board.md": front("title: 1984", "collection: beej", f"former_addresses: {list(OLD)}"),
    "board.fr.md": "Comité\n======\n".encode("utf-16"),
    "accueil.fr.md": "\ufeff---\r\nformer_addresses: /faq.html\r\n---\r\nBonjour".encode(),
    "a-hidden.md": front("collection: closed", "former_addresses: /faq.html"),
    "both.md": front("collection: [closed, other, vol1]", "former_addresses: /pages/policies"),
    "taken.md": "# Taken",
    "bees.ar.md": front(f"title: {json.dumps('نحل 🐝')}"),
}


@pytest.fixture(scope="module")
def start(tmp_path_factory):
    home = tmp_path_factory.mktemp("pages")
    folder = Folder(home / "folder").collection("college").collection("other")
    folder.collection("beej", 'pcdm:memberOf <college> ; readingroom:formerAddress "/beej"', "Bees")
    folder.collection("vol1", "a fabio:JournalVolume ; pcdm:memberOf <beej>")
    folder.collection("iss1", "a bibo:Issue ; pcdm:memberOf <vol1>")
    folder.collection("closed").turtle(staff_only(f"{BASE}closed"))
    old = '"/taken", "/pages/taken", "/pages/7", "/fr-CA/pages/both"'
    folder.work("w", f"pcdm:memberOf <iss1> ; readingroom:formerAddress {old}")

    def start(files):
        theme = theme_with(tmp_path_factory.mktemp("theme"), files)
        (theme / "locales/ar.po").write_text(HEADER)
        settings = {"FOLDER": folder.path, "THEME_DIR": theme, "LANGUAGES": "en fr-CA ar"}
        return client_for(home / "state", PUBLIC_URL=ROOT, **settings).index()

    return start


@pytest.fixture(scope="module")
def site(start):
    return start(PAGES)


def test_markdown_becomes_a_page_with_one_h1_and_no_inline_style(site):
    page = html(site.get("/pages/policies/"))
    assert page.findtext(".//title") == "Our policies · Reading Room"
    assert page.xpath("//link[@rel='canonical']/@href") == [f"{ROOT}/pages/policies/"]
    assert [(each.tag, each.get("id")) for each in page.xpath("//h1|//h2|//h3")] == [
        *(("h1", "our-policies"), ("h2", "peer-review")),
        *(("h3", "peer-review-1"), ("h3", "main-1")),
    ]
    assert page.xpath("//td/@class") == ["align-center", "align-right"]
    assert not page.xpath("//*[@style]|//main//script")
    assert '<script>print()</script> <a href="/raw">raw</a> [bad]' in page.text_content()
    assert site.get("/pages/policies").location == f"{ROOT}/pages/policies/"


def test_only_links_to_pages_keep_the_language(site):
    reply = site.get("/fr-CA/pages/policies/")
    assert dict(links(reply, "//article")) == {
        "page": "/repo/fr-CA/pages/board/#top",
        "search": "/repo/fr-CA/search?q=a&f.type=Thesis",
        "work": "/repo/fr-CA/works/w/",
        "file": "/repo/works/w/a.pdf",
        "data": "/repo/works/w.bib",
        "cite": "/repo/fr-CA/works/w.cite.html",
        "ar": "/repo/ar/about/",
        "away": "//example.org/",
        "odd": "/repo/a%0Ab",
    }
    assert html(reply).xpath("//article//img/@src") == ["/repo/static/logo.svg"]
    assert html(reply).findtext(".//code") == '<a href="/code">'


@pytest.mark.parametrize(
    ("path", "title", "language"),
    [
        ("/pages/board/", "1984", "en"),
        ("/fr-CA/pages/board/", "Comité", "fr-CA"),
        ("/ar/pages/board/", "1984", "en"),
        ("/pages/accueil/", "accueil", "fr-CA"),
        ("/pages/bees/", "نحل 🐝", "ar"),
    ],
)
def test_a_reader_gets_the_nearest_language(site, path, title, language):
    [article] = html(site.get(path)).xpath("//article")
    assert article.get("dir") == ("rtl" if language == "ar" else "ltr")
    assert (article.findtext("h1"), article.get("lang")) == (title, language)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("/beej/about.html?utm=1", "/pages/board/"),
        ("/fr-CA/beej/about.html", "/fr-CA/pages/board/"),
        ("/beej/cafe\u0301/", "/pages/board/"),
        ("/context/beej/article/1/viewcontent/a.pdf", "/pages/board/"),
        ("/collections/old", "/pages/board/"),
        ("/accessibility/", "/pages/board/"),
        ("/faq.html", "/fr-CA/pages/accueil/"),
        ("/beej/all_issues.html", "/collections/beej/"),
        *((path, "/works/w/") for path in ("/taken", "/pages/taken/", "/pages/7", "/pages/7/")),
        ("/fr-CA/pages/both/", "/fr-CA/works/w/"),
    ],
)
def test_former_addresses_redirect(site, old, new):
    reply = site.get(old)
    assert (reply.status_code, reply.location) == (301, ROOT + new)


def test_a_page_and_its_collections_link_to_each_other(site):
    def listed(path):
        return links(site.get(path), "//ul[@class='own-pages']")

    assert listed("/fr-CA/collections/beej/") == [("Comité", "/repo/fr-CA/pages/board/")]
    assert [title for title, _ in listed("/collections/iss1/")] == ["1984", "both"]
    assert listed("/collections/college/") == []
    trail = links(site.get("/pages/board/"), "//nav[@class='breadcrumb']")
    assert [title for title, _ in trail] == ["Collections", "Collection college", "Bees"]
    named = [path for _, path in links(site.get("/pages/both/"), "//main")]
    assert named == [f"/repo/collections/{end}" for end in ("", "other/", "vol1/")]


def test_the_sitemap_has_the_pages_that_are_shown(site):
    def listed(path):
        return [each.text for each in lxml.etree.fromstring(site.get(path).data).iter("{*}loc")]

    assert f"{ROOT}/sitemap-pages.xml" in listed("/sitemap.xml")
    names = ("accueil", "bees", "board", "both", "policies", "taken")
    assert listed("/sitemap-pages.xml") == [f"{ROOT}/pages/{name}/" for name in names]


def test_a_site_whose_pages_are_hidden_answers_as_one_without_any(start):
    old = "former_addresses: [/faq.html, /beej/about.html, /about/]"
    files = {"a.md": front("collection: closed", old), "a.fr.md": "Texte"}
    files |= {
        "b.md": front("collection: '../ !'"),
        "c.md": front("colection: closed"),
        "c.fr.md": "x",
    }
    sites = start(files), start({})
    paths = ["/pages/a/", "/pages/a", "/pages/b/", "/pages/c/", "/faq.html", "/beej/about.html"]
    paths += ["/about/", "/sitemap.xml", "/sitemap-pages.xml", "/collections/beej/"]
    for path in (prefix + each for each in paths for prefix in ("", "/fr-CA")):
        one, other = (each.get(path) for each in sites)
        assert (one.status, one.headers, one.data) == (other.status, other.headers, other.data)


FAULTS = {
    "yaml.md": (front("collection: beej", "title: A: b"), ", line 3: not valid YAML"),
    "control.md": (front("title: \x07"), ", line 2: not valid YAML"),
    "key.md": ("\n" + front("title: A", "titel: B"), ", line 4: the key “titel” is not one of"),
    "twice.md": (
        front("collection: a", "collection: beej"),
        ", line 3: the key “collection” is rep",
    ),
    "empty.md": (front("collection:"), ", line 2: collection has no id"),
    "list.md": (front("title: [A]"), ", line 2: title must be text"),
    "prose.md": (front("Some words"), ", line 2: front matter has lines"),
    "open.md": ("---\ncollection: closed\n", ", line 1: the front matter has no closing"),
    "deep.md": (front("title: " + "[" * 600), ": maximum recursion"),
    "latin.md": ("# A\nCafé au lait".encode("latin-1"), ", line 2: not valid utf-8"),
    "large.md": ("a" * 1_000_001, ": a page may have at most 1,000,000 bytes"),
    "odd name.md": ("Text", " is not used. A page has a name such as"),
    "good.de.md": ("Text", " is not used, since LANGUAGES does not have de"),
    "good.fr.md": (
        front("collection: closed"),
        ", line 2: collection must be the same as in good.md",
    ),
}
LESSER_FAULTS = {
    "image.md": (front("title: A", body="\n![](a.png)"), ", line 5: browsers may not show"),
    "query.md": (front("former_addresses: /?page_id=3"), ", line 2: “/?page_id=3” is not used"),
    "host.md": (
        front("former_addresses: old.example.edu/a"),
        ", line 2: “old.example.edu/a” is not",
    ),
    "rival.md": (
        front("former_addresses:", "- /b", "- /a/"),
        ", line 4: “/a/” is claimed by the page good",
    ),
}


def test_each_faulty_file_is_named_and_stops_no_other(start, caplog):
    faults = FAULTS | LESSER_FAULTS
    files = {name: content for name, (content, _) in faults.items()}
    site = start(files | {"good.md": front("former_addresses: /a"), "._good.md": b"\xff"})
    theme = site.services.settings.theme_dir
    notes = load_pages(theme, site.services.settings.languages).notes
    assert len(notes) == len(faults) and set(notes) <= set(caplog.messages)
    for name, (_, cause) in faults.items():
        assert any(note.startswith(f"{theme}/pages/{name}{cause}") for note in notes), name
    names = {name.partition(".")[0] for name in faults}
    served = {name for name in names if site.get(f"/fr-CA/pages/{name}/").status_code == 200}
    assert served == {"good", "image", "query", "host", "rival"}


def test_markdown_is_not_imported_without_pages(tmp_path):
    code = (
        "import sys; from readingroom.web.factory import load_pages; from pathlib import Path;"
        "load_pages(Path(sys.argv[1]), ['en']); print('markdown_it' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path], text=True) == "False\n"
