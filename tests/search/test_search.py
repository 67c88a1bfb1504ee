from urllib.parse import quote

import pytest

from tests.support.folders import Folder
from tests.support.reading import facets, hits, html
from tests.support.sites import client_for


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("search"))
    filler = "Other words fill this abstract. " * 30
    folder.work("honey", 'dcterms:issued "2001" ; relators:aut "Núñez, Inés"', "Honey bee dances")
    folder.work(
        "apart", 'dcterms:issued "2003" ; bibo:doi "10.1234/AB(c)"', "A bee that makes no honey"
    )
    folder.work(
        "deep", f'dcterms:issued "2002" ; dcterms:abstract "{filler}x<y honey bees."', "Zoology"
    )
    folder.work("cjk", 'relators:aut "Łukasz, Søren"', "東京大学の蜜蜂研究", "Thesis")
    folder.work("kyoto", "", "京都の東にある大学")
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("honey bee", ["honey", "apart", "deep"]),
        ('"honey bee"', ["honey", "deep"]),
        ("nunez INES", ["honey"]),
        ("lukasz soren", ["cjk"]),
        ("東京", ["cjk"]),
        ("蜜蜂 研究", ["cjk"]),
        ("https://doi.org/10.1234/ab(C)", ["apart"]),
        ('(dances: +honey~ "', ["honey"]),
        ("*", []),
    ],
)
def test_queries(site, words, expected):
    assert hits(site.get(f"/search?q={quote(words)}")) == expected


@pytest.mark.parametrize(
    ("sort", "expected"),
    [("newest", "apart deep honey"), ("oldest", "honey deep apart"), ("title", "apart honey deep")],
)
def test_sorting(site, sort, expected):
    assert hits(site.get(f"/search?q=honey&sort={sort}")) == expected.split()


def test_snippets_show_the_match(site):
    [snippet] = html(site.get("/search?q=bee")).find_class("snippet")
    assert snippet.text_content().endswith("x<y honey bees.")
    assert snippet.xpath("mark/text()") == ["bees"]
    assert html(site.get("/search?q=nunez")).xpath("//mark/text()") == ["Núñez"]
    assert html(site.get("/search?q=蜜蜂")).xpath("//mark/text()") == ["蜜蜂"]


def test_facets_are_the_profiles_and_work_pages_link_to_them(sample):
    found = facets(sample.get("/search"))
    assert set(found) == {
        *("Author", "Type", "Publication Date", "Degree", "Department", "Advisor"),
        *("Classification", "College", "Discipline", "Subject", "Access", "Collection"),
    }
    assert (found["Type"]["Thesis"], found["Publication Date"]["2024"]) == (2, 3)
    links = html(sample.get("/works/river-songs/")).xpath(
        "//main//a[starts-with(@href, '/search')]"
    )
    assert len(links) == 8
    for link in links:
        assert link.get("rel") == "nofollow"
        assert "river-songs" in hits(sample.get(link.get("href")))
    assert hits(sample.get("/search?f.type=Thesis&f.discipline=Music")) == ["river-songs"]


def test_full_text_of_public_pdfs(sample):
    found = sample.get("/search?q=heliotrope")
    assert sorted(hits(found)) == [
        "footbridges",
        "ledgers",
        "margins",
        "river-songs",
        "tide-tables",
        "urban-bees",
    ]
    assert html(found).xpath("//p[@class='snippet']/mark/text()") == ["heliotrope"] * 6
