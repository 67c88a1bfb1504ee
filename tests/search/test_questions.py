"""Operators, names and spellings, as readers type them."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.folders import Folder
from tests.support.papers import paper
from tests.support.reading import hits, html, suggestion
from tests.support.sites import client_for

CASES = Path(__file__).with_name("cases")
WORKS = {
    "neural": ("Neural translation", "Manning, Christopher D.", 2019),
    "phrases": ("Phrase-based translation", "Christopher Manning", 2009),
    "other": ("Translating organisations", "Manning, Christopher J.", 2012),
    "pair": ("Parsing by hand", 'Manning, Eve", "Rogers, Christopher', 2012),
    "roger": ("Vitamin D", "Roger, Carl", 2020),
    "vitamin": ("Vitamin C", "van der Berg, Jean-Paul", 2021),
    "brien": ("COVID-19 in Hawai'i", "O'Brien, Una", 2021),
    "joined": ("After covid19", "Schuetze, Hinrich", 2022),
    "umlaut": ("Vectors", "Schütze, Hinrich", 1998),
    "pubmed": ("Zipf law", "Smith JA", 1950),
    "double": ("Rivers and meaning", 'García Márquez, Gabriel", "Ray Hill, Jr.', 1951),
    "pasted": ("Fight OR flight -an essay on the author:reader bond", "Vale, Ina", 1990),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("questions"))
    for id, (title, author, year) in WORKS.items():
        folder.work(id, f'relators:aut "{author}" ; dcterms:issued "{year}"', title)
    wrote = '[ foaf:name "Abe, Al" ; frapo:hasORCID "0000-0002-1694-233X" ]'
    more = f'bibo:isbn "978-0-306-40615-7" ; dcterms:issued "2005" ; relators:aut {wrote}'
    folder.work("book", more, "Hives", "Book")
    folder.work("thesis", 'relators:ths "Manning, Christopher D."', "On Manning", "Thesis")
    folder.file("thesis", "f", "a.pdf", paper(pages=[("One", "A neural SARS-CoV-2 translation.")]))
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def search(site, words):
    return site.get("/search", query_string={"q": words})


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ('"Christopher Manning"', "neural other phrases thesis"),
        ('"Manning, Christopher"', "neural other phrases thesis"),
        ('"Christopher D. Manning"', "neural phrases thesis"),
        ("“C. D. Manning”", "neural thesis"),
        ("C. Manning", "neural other phrases thesis"),
        ("Manning CD", "neural thesis"),
        ("C.D. Manning translation", "neural thesis"),
        ("J.-P. van der Berg", "vitamin"),
        ('"Jean-Paul Berg"', "vitamin"),
        ('author:"C. Manning"', "neural other phrases"),
        ("Author: Manning", "neural other pair phrases"),
        ("author:Rogers", "pair"),
        ("roger", "roger"),
        ("vitamin c", "vitamin"),
        ("title:manning", "thesis"),
        ('title:"phrase based"', "phrases"),
        ("translation -neural", "other phrases"),
        ('translation -"phrase based" -author:eve', "neural other thesis"),
        ("vitamin -author:roger", "vitamin"),
        ("-manning -vitamin -year:2000-", "double pasted pubmed umlaut"),
        ("vectors OR parsing", "pair umlaut"),
        ("manning parsing OR neural OR nothing", "neural pair thesis"),
        ("vectors or parsing", ""),
        ("OR vectors", ""),
        ("vita*", "roger vitamin"),
        ("title:organisat*", "other"),
        ("author:rog*", "pair roger"),
        ("v*", ""),
        ("year:2012", "other pair"),
        ("translation year:2009..2012", "other phrases"),
        ("year:1990 OR year:1998", "pasted umlaut"),
        ("year:undated", "thesis"),
        ("year:vectors", ""),
        ("year:1950s", "double pubmed"),
        ("year:195* year:1949-50 year:1950 - 1960", "pubmed"),
        ("Zipf's law", "pubmed"),
        ("J. A. Smith", "pubmed"),
        ('"G. Marquez" "R. Hill Jr."', "double"),
        ("ISBN 0306406152", "book"),
        ("https://orcid.org/0000-0002-1694-233x", "book"),
        ("OBrien", "brien"),
        ("O’Brien hawaii", "brien"),
        ("covid19", "brien joined"),
        ("COVID-19", "brien joined"),
        ("sarscov2", "thesis"),
        ("Schuetze", "joined umlaut"),
        ('"Hinrich Schütze"', "joined umlaut"),
        (WORKS["pasted"][0], "pasted"),
    ],
)
def test_what_is_found(site, words, expected):
    assert sorted(hits(search(site, words))) == expected.split()


@pytest.mark.parametrize(
    ("words", "marked"),
    [
        ("covid19 hawaii", ["COVID-19", "Hawai'i"]),
        ("vectors schuetze", ["Vectors", "Schütze"]),
        ("title:organis* -neural", ["organisations"]),
        ("sarscov2", ["SARS-CoV-2"]),
    ],
)
def test_what_is_marked(site, words, marked):
    assert html(search(site, words)).xpath("//*[@id='results']/ol//mark/text()") == marked


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("Mannign", "Manning"),
        ("schuzte", "schütze"),
        ('author:"Christopher Maning" -vitamin', 'author:"Christopher Manning" -vitamin'),
        ("nueral tronslatian", "neural translation"),
        ("Christopher Maning", "Christopher Manning"),
        ("author:Maning", "author:Manning"),
        ("translation AND manning NOT neural", "translation manning -neural"),
        ("Manning et al. 2019", "Manning 2019"),
        ("Mannign vectors", ""),
        ("Manning", ""),
        ("qqqqqq", ""),
    ],
)
def test_what_is_suggested(site, words, expected):
    assert suggestion(search(site, words)) == expected


@given(st.lists(st.sampled_from([*'-"“*:. ßʻ東\u0301', "OR", "year:", "author:", "ab", "2012"])))
def test_any_run_of_operators_is_answered(site, parts):
    assert search(site, "".join(parts)).status_code == 200


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        (
            "search-marks",
            {"Hawaii": "okina", "Hawai'i": "okina", "Quran": "hamza", "Dvoritsa": "tie"}
            | {"كتاب": "arabic", "שלום": "hebrew"},
        ),
        ("search-isbn", {"9780306406157": "w", "978-1-86197-876-9": "bare"}),
        ("search-cpp", {"C++": "cpp vitamin"}),
    ],
)
def test_cases(tmp_path, case, expected):
    site = client_for(tmp_path, FOLDER=CASES / case).index()
    assert {words: " ".join(hits(search(site, words))) for words in expected} == expected
