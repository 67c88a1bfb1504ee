"""Narrowing a list."""

from pathlib import Path

import pytest

from tests.support.folders import BASE, FUTURE, Folder, staff_only
from tests.support.reading import facets, hits, html, total
from tests.support.sites import client_for

CASES = Path(__file__).with_name("cases")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("facets"))
    folder.collection("all", "pcdm:hasMember <even>").collection("even").collection("empty")
    for n in range(130):
        more = f'dcterms:issued "{1890 + n}" ; dcterms:subject "Topic {n:03}", "Shared"'
        folder.work(f"w{n}", f"{more} ; pcdm:memberOf <{'all' if n % 2 else 'even'}>")
    folder.work("open", 'dcterms:isPartOf "Bee World" ; relators:aut "Ada King"', "Bees")
    folder.work("held", f'fabio:hasEmbargoDate "{FUTURE}" ; relators:aut "King, Ada"', "Bees")
    folder.work("thesis", 'relators:dgg "For staff"', "Bees", "Thesis")
    folder.file("thesis", "f", "data.csv", "a,b", "a fabio:SupplementaryInformation")
    folder.file("open", "f", "a.txt", "Text").file("held", "f", "a.txt", "Text")
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def link(reply, text):
    [url] = html(reply).xpath("//main//a[normalize-space() = $text]/@href", text=text)
    return url


def values(reply):
    items = html(reply).xpath("//*[contains(@class, 'values')]//li")
    return {item[0].text: int(item[1].text) for item in items}


@pytest.mark.parametrize(
    ("asked", "expected"),
    [
        ("from=1900&to=1902", "w12 w11 w10"),
        ("from=1902&to=1900", "w12 w11 w10"),
        ("from=2018&to=", "w129 w128"),
        ("to=1891&sort=oldest", "w0 w1"),
        ("to=1893&collection=even", "w2 w0"),
        ("to=1891&collection=all", "w1 w0"),
        ("collection=nothing", ""),
        ("full_text=1", "open"),
        ("f.author=king,+ada&sort=title", "held open"),
    ],
)
def test_filters(site, asked, expected):
    assert hits(site.get(f"/search?{asked}")) == expected.split()


@pytest.mark.parametrize(("sort", "dated"), [("oldest", "w129"), ("newest", "w0"), ("", "w0")])
def test_undated_works_come_last(site, sort, dated):
    assert hits(site.get(f"/search?sort={sort}&page=7"))[-4:] == [dated, "held", "open", "thesis"]


@pytest.mark.parametrize("asked", ["from=soon", "to=20201", "from=-1", "sort=size"])
def test_a_wrong_parameter_is_named(site, asked):
    reply = site.get(f"/search?{asked}")
    assert (reply.status_code, asked.partition("=")[0] in reply.text) == (400, True)


def test_every_link_gives_the_count_beside_it_and_can_be_undone(site):
    start = site.get("/search?q=title OR bees&sort=title")
    items = html(start).xpath("//aside[@id='facets']//li[position() < 3]")
    assert len(items) > 10
    for item in items:
        narrowed = site.get(item[0].get("href"))
        assert total(narrowed) == int(item[1].text)
        [widen] = html(narrowed).xpath("//ul[@class='chips']//@href")
        assert site.get(widen).text == start.text


def test_years_that_find_nothing_can_be_changed(site):
    reply = site.get("/search?q=title&sort=oldest&from=0&to=1800")
    [form] = html(reply).xpath("//details[@open]/form[@class='year-range']")
    asked = dict(form.form_values())
    assert (total(reply), asked["from"], asked["to"]) == (0, "0", "1800")
    assert hits(site.get(form.action, query_string=asked | {"to": 1891})) == ["w0", "w1"]


def test_a_sort_link_keeps_the_search_and_a_search_keeps_the_sort(site):
    reply = site.get(link(site.get("/search?to=1892&q=title"), "Oldest"))
    assert hits(reply) == ["w0", "w1", "w2"]
    assert html(reply).xpath("//nav[@aria-label='Sort by']/strong/text()") == ["Oldest"]
    [form] = html(reply).xpath("//main//form[@role='search']")
    assert dict(form.form_values()) == {"to": "1892", "q": "title", "sort": "oldest"}
    by_name = site.get(link(site.get("/search/facets/subject?from=2018&start=t"), "A to Z"))
    assert list(values(by_name)) == ["Topic 128", "Topic 129"]
    assert html(by_name).xpath("//nav[@aria-label='Sort by']/strong/text()") == ["A to Z"]


def test_the_chart_counts_every_dated_work(site):
    bars = html(site.get("/search")).xpath("//svg/rect/title/text()")
    assert (bars[0], sum(int(each.split()[-1]) for each in bars)) == ("1890 to 1894: 5", 130)
    assert len(html(site.get("/search?from=2000&to=2009")).xpath("//svg/rect")) == 10


def test_every_value_has_a_page(site):
    first = site.get(link(site.get("/search?from=1891"), "See all: Subject"))
    second = site.get(link(first, "Next"))
    assert values(first) | values(second) == {"Shared": 129} | {
        f"Topic {n:03}": 1 for n in range(1, 130)
    }
    assert hits(site.get(link(second, "Topic 129"))) == ["w129"]
    assert list(values(site.get("/search/facets/subject?start=topic+12&order=name"))) == [
        f"Topic {n}" for n in range(120, 130)
    ]
    assert values(site.get("/search/facets/in-collection")) == {
        "Collection all": 130,
        "Collection even": 65,
    }
    for url in ("/search/facets/grantor", "/search/facets/subject?page=3"):
        assert site.get(url).status_code == 404


def test_a_result_shows_its_venue_and_its_embargo(site):
    reply = site.get("/search?q=bees")
    entries = dict(zip(hits(reply), html(reply).xpath("//ol[@class='hits']/li"), strict=True))
    assert "Bee World" in entries["open"].text_content()
    assert "Under embargo until 3 February 2999" in entries["held"].text_content()
    assert "embargo" not in entries["open"].text_content()
    assert "For staff" not in reply.text
    assert facets(reply)["Author"] == {"Ada King": 2}


def test_a_collection_is_searched_sorted_and_narrowed(site):
    page = site.get("/collections/all/")
    assert facets(page)["Collection"] == {"Collection even": 65}
    assert total(site.get("/collections/even/")) == 65
    [form] = html(page).xpath("//form[@aria-label='Search this collection']")
    asked = dict(form.form_values()) | {"q": "w1 OR w3 OR bees", "sort": "oldest"}
    assert hits(site.get(form.action, query_string=asked)) == ["w1", "w3"]
    typed = site.get(site.get("/collections/even/?sort=oldest&q=title").location)
    assert hits(typed)[:2] == ["w0", "w2"]
    assert "Collection: Collection even" in html(typed).text_content()


def test_values_that_differ_in_case_are_one(tmp_path):
    site = client_for(tmp_path, FOLDER=CASES / "facet-case").index()
    assert facets(site.get("/search"))["Subject"] == {"Ecology": 2}
    assert total(site.get("/search?f.subject=ecology")) == 2


def test_every_year_is_reachable_newest_first(tmp_path):
    site = client_for(tmp_path, FOLDER=CASES / "year-facet-cut").index()
    reply = site.get("/search")
    years = list(facets(reply)["Publication Date"])
    assert (years, len(years)) == (sorted(years, reverse=True), total(reply))
    assert len(years) > 25


def test_a_spelling_goes_when_the_works_that_had_it_are_closed(folder, serve):
    for n in range(300):
        folder.work(f"other{n}")
    for id, spelling in (("a", "ECOLOGY"), ("b", "ECOLOGY"), ("c", "Ecology")):
        folder.work(id, f'dcterms:subject "{spelling}"')
    site = serve().index()
    assert facets(site.get("/search"))["Subject"] == {"ECOLOGY": 3}
    folder.turtle(staff_only(f"{BASE}a") + staff_only(f"{BASE}b"))
    assert facets(site.reread().index().get("/search"))["Subject"] == {"Ecology": 1}
