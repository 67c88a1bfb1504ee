"""Crawls of every page and error, in languages that show what is not translated or not escaped."""

import re
import shutil
from collections import deque
from urllib.parse import urljoin, urlsplit

import jinja2
import pyoxigraph
import pytest

from readingroom import DATA_ROOT
from readingroom.errors import Unavailable
from readingroom.index.location import INDEX
from readingroom.usage.counts import Counts
from readingroom.web.limits.priority import SEARCHES
from readingroom.web.limits.queues import Busy
from readingroom.web.views.translated_routes import is_translated
from tests.support.campus import CAMPUS, NETWORKS, ON, RULE, coming_from
from tests.support.folders import BASE, FUTURE, PUBLIC_URL, Folder
from tests.support.papers import encrypted
from tests.support.phrases import TEMPLATES
from tests.support.pseudo_language import add_language, phrases, pseudo
from tests.support.reading import html
from tests.support.sites import client_for
from tests.support.usage import plant

pytestmark = pytest.mark.xdist_group("every word")
PROPER_NAMES = {
    *("APA", "MLA", "Chicago", "IEEE", "BibTeX", "RIS", "CSL", "JSON", "DataCite", "CSV", "PDF"),
    *("Turtle", "LD", "Triples", "RDF", "XML", "IIIF", "OAI", "PMH", "iD", "English"),
    # The names of licences, and what a reader must type as it is.
    *("Creative", "Commons", "Attribution", "NonCommercial", "CC", "BY", "NC", "Public"),
    *("MP", "VTT", "Domain", "Dedication", "title", "year"),
}
# Under a language's prefix, these routes only redirect.
ONLY_REDIRECT = {"browse.works", "theme_pages.sitemap"}
ONLY_REDIRECT |= {"authors.author_by_suffix", "collections.collection_by_suffix"}
START = [
    *("/", "/search?q=heliotrope", "/search?q=okafro", "/search?q=urban+bees+ζζζ", "/search?q=ζζζ"),
    *("/search?from=2020", "/search?to=2020&undated=1&recent=1", "/search?q=whitlock"),
    *("/search/facets/author?q=bees", "/search/facets/in-collection", "/read/urban-bees/?q=ζζζ"),
    *("/read/urban-bees/?q=bees", "/works/urban-bees.related.html", "/works/gone/"),
    *("/nothing", "/search?page=0", "/search?page=999", "/read/locked/", "/usage/works/gone/"),
    *("/works/locked/", "/preview/locked/α.csv"),
]
HEARD = "//@aria-label | //@alt | //@placeholder | //@label | //*[not(@class='Z3988')]/@title"
# A PDF's words, a table's cells, and the citation styles, which are defined in English.
NOT_OURS = (
    "ancestor::script or ancestor::*[@class='text' or @class='snippet' or @class='rows'] "
    "or ancestor::nav[@id='contents']//ul or ancestor::p[@class='citation' and @lang='en']"
)


def add_what_the_sample_lacks(folder):
    """Its words are Greek, so that they hide no English."""
    many = ", ".join(f'"Ω{n}, Α"' for n in range(12))
    folder.turtle("<bare> a pcdmworks:Work .")
    folder.work("gone", 'prov:invalidatedAtTime "2020-05-01" ; dcterms:isReplacedBy <bare>', "α")
    folder.work("on-site", CAMPUS, "α").file("on-site", "f", "α.pdf")
    folder.work("held", f'fabio:hasEmbargoDate "{FUTURE[:7]}"', "α").file("held", "f", "α.pdf")
    dated = 'dcterms:issued "2001-21~" ; dcterms:language "de" ; oaire:version "AAM"'
    folder.work("locked", f"relators:aut {many} ; {dated} ; dc:rights 'In Copyright'", "α")
    folder.file("locked", "f", "α.pdf", encrypted("α")).file("locked", "g", "α.csv", b"\0\1\2")
    folder.file("locked", "h", "α.mp4").file("locked", "i", "α.vtt")
    in_book = 'dcterms:isPartOf "β" ; relators:edt "Ω" ; relators:aut "Ψ" ; bibo:pageStart "7"'
    folder.work("chapter", f"{in_book} ; pcdm:memberOf <issue>", "α", "Book Chapter")
    folder.collection("journal", title="α")
    folder.collection("volume", "a fabio:JournalVolume ; pcdm:memberOf <journal>", "β")
    folder.collection(
        "issue", 'a bibo:Issue ; dcterms:issued "2024-05" ; pcdm:memberOf <volume>', "γ"
    )


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    home = tmp_path_factory.mktemp("every-word")
    add_what_the_sample_lacks(Folder(shutil.copytree(DATA_ROOT / "sample", home / "folder")))
    counts = dict.fromkeys(Counts._fields, 1234)
    plant(
        home / "usage.sqlite",
        {("moss", f"{y}-01", c): counts for y in (2023, 2025) for c in ("SE", "")},
    )
    Folder(home).write("profile.yaml", RULE)
    return home


def site_in(home, translate):
    Folder(home / translate.__name__).write(
        "pages/board.md", "---\ncollection: [journal, issue]\n---\n# α"
    )
    return client_for(
        home / "state",
        FOLDER=home / "folder",
        PROFILE=home / "profile.yaml",
        USAGE_DB=home / "usage.sqlite",
        THEME_DIR=add_language(home / translate.__name__, translate),
        LANGUAGES="en ar",
        SITE_NAME="Βιβλιοθήκη",
        ADMIN_EMAIL="help@example.edu",
        CAMPUS_PROXY_URL="https://proxy.example.edu/login?url=",
        **NETWORKS,
    ).index()


def crawl(site, monkeypatch):
    """The reply at each address: every page that links lead to, and each error."""
    waiting, replies, kinds = deque(f"/ar{each}" for each in START), {}, set()
    while waiting:
        url = waiting.popleft()
        replies[url] = reply = site.get(url)
        assert reply.mimetype == "text/html", url
        for link in html(reply).xpath("//a[not(@hreflang)]/@href"):
            found = urlsplit(urljoin(PUBLIC_URL + url, link))
            # One search of each kind is enough, and there is no end to them.
            kind = found.path, *re.findall(r"[\w.]+(?==)", found.query)[:2]
            if found.geturl().startswith(f"{PUBLIC_URL}/ar/") and kind not in kinds:
                kinds.add(kind)
                waiting.append(f"{found.path}?{found.query}")
    replies["on campus"] = site.get("/ar/campus/on-site/", **coming_from(ON))
    replies["method"] = site.post("/ar/")
    replies["format"] = site.get("/ar/works/moss/", headers={"Accept": "α/β".encode().hex() + "/x"})
    finder = site.application.extensions["readingroom"].finder
    for error in (Unavailable("The store"), Busy(SEARCHES), KeyError(), Unavailable(INDEX)):

        def fail(error=error):
            raise error

        monkeypatch.setattr(finder, "version", fail)
        replies[repr(error)] = site.get("/ar/browse/")
    replies["home without an index"] = site.get("/ar/")
    return replies


def seen_and_heard(reply):
    return [each.strip() for each in html(reply).xpath(f"//text()[not({NOT_OURS})] | {HEARD}")]


def words_in(text):
    addresses = (
        r"\S+://\S+|\S+@\S+|\b(?:text|application)/[-+.\w]+(?:; style=\w+)?|\S*\.[a-z]\w\w\b"
    )
    return set(re.findall(r"[A-Za-z]{2,}", re.sub(addresses, "", text)))


def stated_in_the_sample():
    for path in (DATA_ROOT / "sample").rglob("*.ttl"):
        declared = "".join(
            f"@prefix {name}: <urn:{name}:> ." for name in re.findall(r"(\w+):\w", path.read_text())
        )
        for triple in pyoxigraph.parse(
            declared + path.read_text(), pyoxigraph.RdfFormat.TURTLE, base_iri=BASE
        ):
            if isinstance(triple.object, pyoxigraph.Literal):
                yield from (re.sub("</?sub>", gap, triple.object.value) for gap in ("", " "))


def test_no_word_outside_the_records_is_left_in_english(home, monkeypatch):
    site, used = site_in(home, pseudo), set()
    load = jinja2.Environment._load_template
    monkeypatch.setattr(
        jinja2.Environment, "_load_template", lambda s, name, g: used.add(name) or load(s, name, g)
    )
    replies = crawl(site, monkeypatch)

    routes = site.application.url_map.bind("")
    reached = {routes.match(urlsplit(url).path[3:])[0] for url in replies if url.startswith("/")}
    views = site.application.view_functions
    assert reached >= {name for name in views if is_translated(views[name])} - ONLY_REDIRECT
    assert {reply.status_code for reply in replies.values()} == {
        200,
        400,
        403,
        404,
        405,
        406,
        410,
        500,
        503,
    }
    assert {path.name for path in TEMPLATES} - used == set()

    typed = {"heliotrope", "okafro", "okafor", "urban", "bees", "whitlock"}
    allowed = PROPER_NAMES.union(typed, *map(words_in, stated_in_the_sample()))
    # The records have such words as "Article" and "and" too.
    english = {message.id for message in phrases() if not message.pluralizable} - {"1"}
    left = {
        text: url
        for url, reply in replies.items()
        for text in seen_and_heard(reply)
        if text in english or words_in(text) - allowed
    }
    assert not left, "\n".join(map(str, left.items()))
    assert {html(reply).get("dir") for reply in replies.values()} == {"rtl"}


def test_a_translation_stays_text(home, monkeypatch):
    def hostile(phrase):
        return f"""'" hostile="&amp;"><hostile></script></title>{phrase}"""

    replies = crawl(site_in(home, hostile), monkeypatch)
    for url, reply in replies.items():
        assert html(reply).xpath("//hostile | //@hostile") == [], url
        assert hostile("Skip to content") in seen_and_heard(reply)
        assert not any("&lt;" in text for text in seen_and_heard(reply)), url


@pytest.mark.parametrize("path", TEMPLATES, ids=lambda path: path.name)
def test_no_branch_of_a_template_has_words_of_its_own(path):
    fixed = "".join(
        text for _, kind, text in jinja2.Environment().lex(path.read_text()) if kind == "data"
    )
    heard = re.findall(r'(?:aria-label|title|alt|placeholder)="([^"]*)"', fixed)
    assert words_in(" ".join([*heard, re.sub(r"<[^>]*>", " ", fixed)])) <= PROPER_NAMES
