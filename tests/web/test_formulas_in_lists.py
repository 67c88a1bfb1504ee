"""Lists draw formulas and italics as the work's page does."""

import random

import lxml.html
import pytest

from readingroom.search.marking import highlight_html, snippet_html
from readingroom.usage.counts import Counts
from readingroom.values.markup.rendering import render
from tests.support.folders import Folder, quoted
from tests.support.reading import html
from tests.support.sites import client_for
from tests.support.usage import plant

TITLE = r"Growth of <i>Apis mellifera</i> at $\alpha^2$ & x<y"
ABSTRACT = (
    r"<p>Hives cost $5, and grow as $$\frac{a}{b}$$</p>"
    '<p>See <a href="https://example.org/?a>b">the <b>tables</b></a>.</p>'
)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    home = tmp_path_factory.mktemp("formulas")
    folder = Folder(home / "folder").collection("c").collection("issue", "a bibo:Issue")
    common = 'relators:aut "Zed, Zoe" ; dcterms:issued "2020" ; pcdm:memberOf <c>, <issue>'
    more = f"dcterms:abstract {quoted(ABSTRACT)} ; dcterms:alternative {quoted('On $n^3$')}"
    folder.work("w", f"{common} ; {more} ; pcdm:hasMember <part>", TITLE)
    folder.work("part", title=TITLE).work("alike", common, "Growth of Apis mellifera")
    plant(home / "usage.sqlite", {("w", "2023-01", "SE"): dict.fromkeys(Counts._fields, 9)})
    profile = Folder(home).write("profile.yaml", "fields: {alternative_title: {brief: true}}")
    settings = {"FOLDER": folder.path, "USAGE_DB": home / "usage.sqlite", "PROFILE": profile}
    return client_for(home / "state", **settings).index()


def texts(element, path):
    return [each.text_content() for each in element.xpath(path)]


LISTS = [
    "/",
    "/search",
    "/search?q=growth",
    "/collections/c/",
    "/authors/zed-zoe/",
    "/browse/2020/",
]
TITLES_ONLY = ["/collections/issue/", "/works/alike/", "/works/alike.related.html", "/usage/"]


@pytest.mark.parametrize("path", [*LISTS, *TITLES_ONLY, "/works/part/", "/works/w/"])
def test_a_title_is_drawn_in_every_list(site, path):
    target = "part" if path == "/works/w/" else "w"
    links = html(site.get(path)).xpath("//main//a[@href=$to]", to=f"/works/{target}/")
    assert {each.text_content() for each in links} == {"Growth of Apis mellifera at α2 & x<y"}


@pytest.mark.parametrize("path", LISTS)
def test_an_abstract_and_a_brief_field_are_drawn_on_one_line(site, path):
    [snippet] = html(site.get(path)).find_class("snippet")
    assert snippet.text_content() == "Hives cost $5, and grow as ab See the tables."
    assert [each.tag for each in snippet] == ["math", "b"]
    assert snippet.xpath("math[not(@display='block')]//mfrac")
    assert texts(snippet, "../p[@class='quiet']//msup") == ["n3"]


def test_marked_words_keep_their_italics(site):
    page = html(site.get('/search?q="of apis" tables'))
    assert texts(page, "//h2/a/i") == ["Apis mellifera"]
    assert texts(page, "//h2/a/i/mark") == ["Apis"]
    assert texts(page, "//p[@class='snippet']/b/mark") == ["tables"]


def test_only_a_page_with_a_formula_loads_the_script_for_wide_ones(site):
    paths = ("/works/w/", "/search", "/works/alike/", "/search?q=nothing")
    loaded = [len(html(site.get(p)).xpath("//script[contains(@src, 'formulas')]")) for p in paths]
    assert loaded == [1, 1, 0, 0]


def test_the_samples_home_page_has_no_tex(sample):
    page = html(sample.get("/"))
    assert page.xpath("//p[@class='snippet']/math") and "\\" not in page.text_content()


def test_wherever_a_snippet_is_cut_its_formulas_are_whole_and_its_text_stays_text():
    pick = random.Random(1)
    pieces = [
        "bee",
        "hives,",
        "<i>a wasp</i>",
        "&lt;b&gt;",
        "x<y",
        "<b>so <sub>2</sub></b>",
        "\n\n",
    ]
    pieces += [r"$\frac{a}{b} + \text{one two three} + c$"]
    for _ in range(60):
        words = pick.choices(pieces, k=pick.randint(1, 150))
        words.insert(pick.randint(0, len(words)), "zinnias")
        rendered = render(" ".join(words), paragraphs=True).html
        whole = lxml.html.fragment_fromstring(highlight_html(rendered, frozenset()), "div")
        part = lxml.html.fragment_fromstring(snippet_html(rendered, frozenset({"zinnia"})), "div")
        source = lxml.html.fragment_fromstring(rendered, "div")
        assert "".join(whole.text_content().split()) == "".join(source.text_content().split())
        assert texts(part, ".//mark") == ["zinnias"]
        assert set(texts(part, ".//math")) <= set(texts(source, ".//math"))
        assert set(texts(part, ".//b")) <= {"so ", "so", "2", " "}
        assert part.text_content().strip("…") in whole.text_content()
        assert len(part.text_content()) < 330
