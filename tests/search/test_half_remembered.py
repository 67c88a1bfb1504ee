"""A reader who has a word wrong, or pastes a citation, still reaches the work."""

import feedparser
import pytest
import rispy

from tests.support.folders import Folder
from tests.support.papers import paper
from tests.support.reading import closest, facets, hits, html, suggestion, total
from tests.support.sites import client_for

LONG = "Seasonal movement of wild bees between orchards, meadows and urban gardens near Dayton"
WORKS = {
    "long": (LONG, "King, Ada", 2019),
    "clover": ("Effects of bees in clover", "King, Ada", 2015),
    "wasps": ("Wasps, figs and orchards", "Ray, Bo", 2020),
    "namesake": ("Wasps, figs and orchards", "Vale, Ina", 2001),
    "review": ("Review: Ray, B. (2020). Wasps, figs and orchards. Hive Press", "Abe, Al", 2021),
    "form": ("Form and colour in tokenised paediatric notes", "Gray, Una", 2018),
    "farm": ("Farm ponds", "Grey, Tom", 2017),
    "color": ("Color vision of the gray wolf", "Abe, Al", 2016),
    "iron": ("Don't overlook anaemia", "Roger, Carl", 2011),
    "vitamin": ("Vitamin C", "Roger, Carl", 2010),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("half-remembered"))
    for id, (title, author, year) in WORKS.items():
        folder.work(id, f'relators:aut "{author}" ; dcterms:issued "{year}"', title)
    folder.turtle('<clover> bibo:doi "10.5555/clover" .')
    folder.file("wasps", "f", "a.pdf", paper(pages=[("One", "The odour of marigolds.")]))
    for n in range(10):
        folder.work(f"moth-{n}", 'dcterms:issued "1990"', f"Night moths, part {n}")
    folder.work("slip", 'dcterms:abstract "Months of rain, by night."', "Weather")
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def search(site, words, **more):
    return site.get("/search", query_string={"q": words, **more})


@pytest.mark.parametrize(
    ("words", "exact", "near"),
    [
        (LONG.replace("Seasonal", "Yearly"), "", {"long": ["Yearly"]}),
        ("wild bees orchards", "long", {}),
        ("dont overlook anemia", "iron", {}),
        ("bees clover meadows", "", {"clover": ["meadows"], "long": ["clover"]}),
        ("bees clover", "clover", {"long": ["clover"]}),
        ('"Yearly movement of wild bees"', "", {"long": ["Yearly"]}),
        ('"clover effects"', "", {"clover": []}),
        ("author:grey wolf", "", {"farm": ["wolf"], "color": ["grey"]}),
        ("clov* OR xyz ponds", "", {"clover": ["ponds"], "farm": ["clov* OR xyz"]}),
        ("bees <i>ants</i>", "", {"clover": ["i>ants</i"], "long": ["i>ants</i"]}),
        # Years and exclusions still hold.
        ("bees ants year:2015", "", {"clover": ["ants"]}),
        ("bees ants -clover", "", {"long": ["ants"]}),
        ("bees ants NOT clover", "", {"long": ["ants"]}),
        ("figs ray -marigolds", "review", {"namesake": ["ray"]}),
        # Little words, or one word of three, bring no work.
        ("of the ants and in hills", "", {}),
        ("bees ants hills", "", {}),
        # These found what was asked for.
        (LONG, "long", {}),
        ("Una Gray", "form", {}),
        ("night moths", " ".join(f"moth-{n}" for n in range(10)), {}),
    ],
)
def test_the_closest_works_and_what_they_lack(site, words, exact, near):
    reply = search(site, words)
    assert (sorted(hits(reply)), closest(reply)) == (exact.split(), near)


def test_a_work_with_more_of_the_words_comes_first(site):
    # Only `slip` has the rare word, and it lacks two of the common ones.
    assert list(closest(search(site, "night moths part rain")).values()) == [["rain"]] * 5


def test_the_closest_works_count_for_nothing_else(site):
    reply = search(site, "bees clover")
    assert (total(reply), facets(reply)["Author"]) == (1, {"Ada King": 1})
    assert html(reply).findtext(".//*[@id='closest']/h2") == "Closest works"
    assert len(rispy.loads(site.get("/search.ris?q=bees+clover").text)) == 1
    assert len(feedparser.parse(site.get("/search.atom?q=bees+clover").text).entries) == 1
    assert closest(search(site, "bees clover", page=2)) == {}
    assert list(closest(search(site, "bees ants", **{"from": 2016}))) == ["long"]


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        (LONG.replace("orchards", "orchrds"), LONG),
        (LONG.replace("wild", "wid").replace("meadows", "maedwos"), LONG),
        (f'"{LONG.replace("Seasonal", "Seasnal")}"', f'"{LONG}"'),
        # Each of these words is in another work.
        ("farm colour notes", "form colour notes"),
        ("form ponds", "farm ponds"),
        ("night months", "night moths"),
        ("months", ""),
        ("Farm ponds", ""),
        ("bees ants", ""),
    ],
)
def test_a_spelling_is_corrected_by_what_the_words_find_together(site, words, expected):
    assert suggestion(search(site, words)) == expected


@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ("The effects of the bees on clover", "clover"),
        ("the effects on clover year:2015 author:king", "clover"),
        ("the king on clover", ""),
        ('"effects of bees on clover"', ""),
        ("vitamin a", ""),
        ("effects OF THE bees", ""),
    ],
)
def test_little_words_need_not_match_in_a_title(site, words, expected):
    assert hits(search(site, words)) == expected.split()


@pytest.mark.parametrize(
    ("words", "expected", "marked"),
    [
        ("colour", "form color", "colour Color"),
        ("color", "color form", "Color colour"),
        ('"colour vision of the grey wolf"', "color", "Color vision of the gray wolf"),
        ("tokenized pediatric", "form", "tokenised paediatric"),
        ("vision -colour", "", ""),
        ("odor", "wasps", "odour"),
        ("author:gray", "form", "Gray"),
    ],
)
def test_british_and_american_spellings_meet(site, words, expected, marked):
    reply = search(site, words)
    assert sorted(hits(reply)) == sorted(expected.split())
    found = " ".join(html(reply).xpath("//*[@id='results']/ol//mark/text()"))
    assert sorted(found.split()) == sorted(marked.split())


@pytest.mark.parametrize("style", ["apa", "mla", "chicago", "ieee"])
@pytest.mark.parametrize("id", ["long", "clover", "wasps"])
def test_a_works_own_citation_finds_it_alone(site, id, style):
    citation = site.get(f"/works/{id}.{style}.txt").text
    reply = search(site, citation)
    assert (hits(reply), total(reply), closest(reply)) == ([id], 1, {})


@pytest.mark.parametrize(
    ("citation", "expected"),
    [
        ("12. Vale I, Other B. Wasps, figs and orchards. J Hives. 2001;4(2):11-9.", "namesake"),
        ("Bo Ray (2020) 'Wasps, Figs and Orchards', Hive Letters, 4, pp.11-19.", "wasps"),
        ("King A et al., J. Hives 4, 11 (2015), https://doi.org/10.5555/CLOVER.", "clover"),
        (
            "@article{r20, title={Wasps, {F}igs and orchards}, author={Ray, Bo}, year={2020}}",
            "wasps",
        ),
        ('B. -A. Ray, "Wasps, figs and orchards," Hive Letters, 2020, pp. 11 -19.', "wasps"),
        ("Bo Ray. 2020. Wasps, figs and or- chards. In Hive Letters.", "wasps"),
        ("Wasps, figs and orchards BA Ray, C Other… - Hive Letters, 2020 - hives.example", "wasps"),
        ("Ray, B. (2020). Wasps, figs and orchards. https://doi.org/10.5555/clover", "wasps"),
        (WORKS["review"][0], "review wasps"),
        ("Nobody, N. (2020). Wasps, figs and orchards. Hive Letters, 4.", ""),
    ],
)
def test_a_citation_from_elsewhere_finds_its_work(site, citation, expected):
    assert hits(search(site, citation)) == expected.split()


def test_a_citation_with_a_wrong_title_still_leads_to_the_work(site):
    citation = "King, A. (2019). Movement of wild bees in orchards. Hive Letters, 4(2), 11-19."
    assert next(iter(closest(search(site, citation)))) == "long"
