"""Authors' pages, and the lists that lead to them."""

import feedparser
import pytest
from lxml import etree
from rdflib import FOAF, OWL, RDF, URIRef
from readingroom.blueprints import authors as routes

from readingroom.formats.exports import MEDIA_TYPES
from readingroom.search.people import authors
from tests.support.folders import BASE, PUBLIC_URL, Folder, staff_only
from tests.support.reading import counted, facets, graph, hits, html, total
from tests.support.sites import client_for

ADA, OTHER = "0000-0002-1825-0097", "0000-0001-5109-3700"


def person(name, orcid):
    return f'[ foaf:name "{name}" ; frapo:hasORCID <https://orcid.org/{orcid}> ]'


def write(folder):
    folder.collection("kings", 'dcterms:description "Papers on engines"', "The King archive")
    for id, year, names in (
        ("a1", 2001, [person("King, Ada", ADA), '"Núñez, Inés"']),
        ("a2", 2003, [person("King, Ada", ADA), '"Ines Nunez"', '"Vale, Ina"']),
        ("a3", 2003, [person("Lovelace, Ada", ADA)]),
        ("b1", 2002, [person("King, Ada", OTHER)]),
        ("c1", 2004, ['"Ada King"', '"et al."']),
        ("d1", 2005, ['"King, Ada, 1815-1852"', '"Иванов, Пётр"', '"Royal Society of Bees"']),
        ("e1", 2006, [f'"{ADA}"', '"a/b?c#d, <i>.ttl"']),
    ):
        more = f'dcterms:issued "{year}" ; relators:aut {", ".join(names)} ; pcdm:memberOf <kings>'
        folder.work(id, more)
    return folder


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = write(Folder(tmp_path_factory.mktemp("authors")))
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def test_one_orcid_joins_spellings_and_two_are_never_merged(site):
    pages = {id: site.get(f"/authors/{id}/") for id in (ADA, OTHER, "king-ada")}
    assert [hits(page) for page in pages.values()] == [["a2", "a3", "a1"], ["b1"], ["c1"]]
    page = html(pages[ADA])
    assert page.findtext(".//h1") == "Ada King"
    assert "Also written Ada Lovelace" in page.text_content()
    assert page.xpath("//h2[@class='year']/text()") == ["2003", "2001"]
    assert page.xpath("//main//a[starts-with(@href, 'https://orcid')]/text()") == [
        f"https://orcid.org/{ADA}"
    ]
    assert counted(pages[ADA], "namesakes") == {f"Ada King iD {OTHER}": 1, "Ada King": 1}
    assert list(counted(pages[ADA], "co-authors").values()) == [2, 1]


def test_every_author_on_a_work_leads_to_a_page_that_lists_it(site):
    for id in hits(site.get("/search")):
        links = html(site.get(f"/works/{id}/")).xpath("//ul[@class='authors']//bdi/a/@href")
        assert links and all(id in hits(site.get(url)) for url in links)
        assert not any("et-al" in url for url in links if url.startswith("/authors/"))


def test_the_facet_joins_the_spellings_that_a_page_does(folder, serve):
    for n, name in enumerate(["Müller, Hans", "Hans Muller", "王小明", "王, 小明"]):
        folder.work(f"w{n}", f'relators:aut "{name}"')
    site = serve().index()
    assert list(facets(site.get("/search"))["Author"].values()) == [2, 2]
    assert list(counted(site.get("/authors/")).values()) == [2, 2]
    assert "1 value<" in site.get("/search/facets/author?start=Müll").text


def test_the_facet_has_one_value_for_each_page(site):
    def choices(url):
        items = html(site.get(url)).xpath("//li[a[contains(@href, 'f.author=')]][span]")
        found = {each[0].text: hits(site.get(each[0].get("href"))) for each in items}
        assert [int(each[1].text) for each in items] == list(map(len, found.values()))
        return found

    kings = {
        f"Ada King (iD {ADA})": hits(site.get(f"/authors/{ADA}/")),
        f"Ada King (iD {OTHER})": ["b1"],
        "Ada King (no iD)": ["c1"],
        "Ada King (1815-1852)": ["d1"],
    }
    for url in ("/search", "/search/facets/author", "/search/facets/author?order=name"):
        assert {name: ids for name, ids in choices(url).items() if "Ada" in name} == kings
    by_name = list(choices("/search/facets/author?order=name"))
    assert by_name[by_name.index("et al.") + 1 :][:4] == [
        *(f"Ada King (iD {OTHER})", f"Ada King (iD {ADA})"),
        *("Ada King (no iD)", "Ada King (1815-1852)"),
    ]
    assert choices("/search/facets/author?start=king") == kings
    assert list(choices("/search/facets/author?start=love")) == [f"Ada King (iD {ADA})"]
    assert choices("/search?to=2001")["Ada King"] == ["a1"]
    chosen = site.get("/search", query_string={"f.author": f"King, Ada (iD {OTHER})"})
    assert f"Author: Ada King (iD {OTHER})" in html(chosen).find_class("chips")[0].text_content()
    # A released address keeps its meaning.
    assert hits(site.get("/search?f.author=King,+Ada")) == ["c1", "a2", "b1", "a1"]


def test_the_facet_tells_no_id_that_the_profile_keeps_back(folder, serve, tmp_path):
    (profile := tmp_path / "profile.yaml").write_text(
        "fields: {orcidID: {admin_only: true, tags: []}}"
    )
    write(folder)
    site = serve(PROFILE=profile).index()
    assert facets(site.get("/search"))["Author"]["Ada King"] == 4
    assert OTHER not in site.get("/search").text + site.get("/search/facets/author").text
    assert not hits(site.get(f"/search?f.author=King,+Ada+(iD+{OTHER})"))


def test_the_facet_drops_the_name_that_only_hidden_works_give_an_id(folder, serve):
    for id, name in (("a", "King, Ada"), ("b", "Lovelace, Ada"), ("c", "Lovelace, Ada")):
        folder.work(id, f"relators:aut {person(name, ADA)}")
    site = serve().index()
    assert facets(site.get("/search"))["Author"] == {"Ada Lovelace": 3}
    folder.turtle(staff_only(BASE + "b") + staff_only(BASE + "c"))
    assert facets(site.reread().get("/search"))["Author"] == {"Ada King": 1}
    assert "Lovelace" not in site.get("/search/facets/author").text


@pytest.mark.parametrize("name", [".ttl", ".atom", "nobody/", "nobody.ttl", "king-ada/?page=2"])
def test_what_is_no_authors_page_is_not_found(site, name):
    assert site.get(f"/authors/{name}").status_code == 404


def test_a_to_z(site, monkeypatch):
    whole = site.get("/authors/")
    assert list(counted(whole).items())[1:7] == [
        (f"King, Ada iD {OTHER}", 1),
        (f"King, Ada iD {ADA}", 3),
        ("King, Ada", 1),
        ("King, Ada, 1815-1852", 1),
        ("Lovelace, Ada iD", 3),
        (f"{ADA}", 1),
    ]
    monkeypatch.setattr(routes, "NAMES_PER_PAGE", 3)
    letters = html(site.get("/authors/")).xpath("//main/nav[1]/a/@href")
    assert [url.rpartition("=")[2] for url in letters] == [*"AKLNRV", "Other"]
    pages = [site.get(url) for url in (*letters, "/authors/?letter=k&page=2")]
    assert {name: n for page in pages for name, n in counted(page).items()}.keys() >= {
        "Иванов, Пётр",
        "King, Ada, 1815-1852",
        "Royal Society of Bees",
    }
    assert sum(len(counted(page)) for page in pages) == len(counted(whole))


@pytest.mark.parametrize("suffix", [".ttl", ".jsonld", ".nt", ".rdf"])
def test_an_author_is_linked_data(site, suffix):
    reply = site.get(f"/authors/{ADA}/", headers={"Accept": MEDIA_TYPES[suffix]})
    assert (reply.data, reply.headers["Vary"]) == (
        site.get(f"/authors/{ADA}{suffix}").data,
        "Accept",
    )
    found, ada = graph(reply), URIRef(f"{PUBLIC_URL}/authors/{ADA}/")
    assert (ada, RDF.type, FOAF.Person) in found
    assert (ada, OWL.sameAs, URIRef(f"https://orcid.org/{ADA}")) in found
    assert set(map(str, found.objects(ada, FOAF.name))) == {"Ada King", "Ada Lovelace"}
    assert {each.split("/")[-2] for each in found.objects(ada, FOAF.made)} == {"a1", "a2", "a3"}


def test_an_author_has_a_feed_and_can_be_searched(site):
    page = html(site.get("/authors/nunez-ines/"))
    feed = feedparser.parse(site.get(page.xpath("//link[@rel='alternate']/@href")[0]).data)
    assert (feed.bozo, sorted(each.title[-2:] for each in feed.entries)) == (False, ["a1", "a2"])
    [form] = page.xpath("//main//form")
    reply = site.get(form.action, query_string=dict(form.form_values()) | {"q": "a2 OR a3"})
    assert hits(reply) == ["a2"]
    assert "Author: In" in html(reply).find_class("chips")[0].text_content()


@pytest.mark.parametrize("most", [1000, 4])
def test_the_sitemaps_have_every_author_once(folder, serve, monkeypatch, most):
    def locations(url):
        return etree.fromstring(site.get(url).data).xpath("//*[local-name()='loc']/text()")

    monkeypatch.setattr(authors, "_MOST_IN_A_SITEMAP", most)
    write(folder)
    site = serve().index()
    parts = [locations(url) for url in locations("/sitemap.xml") if "authors" in url]
    linked = html(site.get("/authors/")).xpath("//ul[contains(@class, 'directory')]//@href")
    assert sorted(url for part in parts for url in part) == sorted({PUBLIC_URL + u for u in linked})
    assert all(0 < len(part) <= most for part in parts)


def test_one_prolific_author_does_not_split_the_sitemap(folder, serve, monkeypatch):
    monkeypatch.setattr(authors, "_MOST_IN_A_SITEMAP", 20)
    for n in range(30):
        folder.work(f"w{n}", f'relators:aut "Archives", "Helper{n if n < 6 else 0}, A"')
    assert serve().index().get("/sitemap.xml").text.count("sitemap-authors") == 1


@pytest.mark.parametrize(
    ("words", "people", "collections"),
    [
        ("lovelace", {"Ada Lovelace iD": 3}, {}),
        (ADA, {"Ada King iD": 3}, {}),
        ("I. Vale", {"Ina Vale": 1}, {}),
        ("ada vale", {}, {}),
        ("king archive", {}, {"The King archive": 7}),
        ("engine", {}, {"The King archive": 7}),
    ],
)
def test_people_and_collections_are_among_the_results(site, words, people, collections):
    reply = site.get("/search", query_string={"q": words})
    assert (counted(reply, "named-authors"), counted(reply, "named-collections")) == (
        people,
        collections,
    )


NAMES = [
    *("Koehn, Philipp", "Koehn, Philipp", "Resnik, Philip", "Schütze, Hinrich", "Li, Wei"),
    *("Manning, Christopher D.", "Manning, Christopher D.", "Manning, Christopher J."),
    *("Manning, Christopher", "Manning, Chris", "Manning, C.", "Manning, Carla", "Manning CD"),
    *("Jurafsky, Dan", "Gildea, Daniel", "Gildea, Daniela", "Collins, Michael", "Law, C."),
    *("Chang, Ming-Wei", "Chang, Mingwei", "van der Berg, Anna", "van der Berg, Anna Maria"),
    *("Hill, Ray, Jr.", "Hill, Ray, Sr.", "Hill, J. Ray", "王, 小明", "王, 小"),
    *("Vale, Ina, 1815-1852", "Vale, I., 1950-", "Vale, I., 1815-", "Parsing, Neil"),
]


@pytest.fixture(scope="module")
def names(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("names"))
    for n, name in enumerate(NAMES):
        folder.work(f"w{n}", f'relators:aut "{name}"', "Neural parsing of case law")
    folder.work("both", 'relators:aut "Resnik, Philip", "Koehn, Philipp"')
    for n in range(10):
        folder.work(f"lu{n}", 'relators:aut "Lu, Wei"')
    for n, (name, orcid) in enumerate(
        [("King, Ada", ADA), ("King, Ada B.", ADA), ("King, A.", OTHER)]
    ):
        folder.work(f"id{n}", f"relators:aut {person(name, orcid)}")
    folder.work("b", 'relators:aut "King, A. B."').work("c", 'relators:aut "King, Ada C."')
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def offered(site, words):
    reply = site.get("/search", query_string={"q": words})
    return counted(reply, "named-authors"), counted(reply, "near-authors")


def test_a_near_name_is_offered_however_it_is_typed(names):
    assert hits(names.get("/search?q=Philip+Koehn")) == ["both"]
    for words in (
        *("Philip Koehn", "koehn philip", "Koehn, Philip", '"Philip Koehn"', "Phillip Koehn"),
        *('author:"Koehn, Philip"', "author:Philip author:Koehn", "author: Philip Koehn"),
        *("Philipp Kohen", "Philipp Oehn", "Philipp Coehn", "Philipp Koehne", "Phil Koehn"),
        *("Philipp B. Koehm", "Hpilipp Koehn"),
    ):
        assert offered(names, words) == ({}, {"Philipp Koehn": 3}), words


@pytest.mark.parametrize(
    ("words", "exact", "near"),
    [
        ("Philipp Koehn", ["Philipp Koehn"], []),
        ("Hinrich Schutse", [], ["Hinrich Schütze"]),
        ("Hinrik Schuetze", [], []),
        ("Hinrich Schuetze", ["Hinrich Schütze"], []),
        ("Daniel Jurafsky", [], ["Dan Jurafsky"]),
        ("Gildea, Dan", [], ["Daniel Gildea", "Daniela Gildea"]),
        ("Mike Collins", [], ["Michael Collins"]),
        ("Wei Lu", ["Wei Lu"], ["Wei Li"]),
        ("Wei Il", [], ["Wei Li"]),
        ("Prof. Dr Wei Lu", ["Wei Lu"], ["Wei Li"]),
        ("Ana van der Berg", [], ["Anna van der Berg", "Anna Maria van der Berg"]),
        ("Catherine Law", [], ["C. Law"]),
        ("D. Law", [], []),
        ("Gildea -daniela", ["Daniel Gildea"], []),
        *((topic, [], []) for topic in ("neural parsing", "case law", "law of parsing")),
    ],
)
def test_near_names_stand_apart_from_exact_ones(names, words, exact, near):
    assert list(map(list, offered(names, words))) == [exact, near]


def test_a_page_links_to_similar_names_and_to_none_that_conflicts(names):
    def similar(id):
        page = html(names.get(f"/authors/{id}/"))
        return {url.split("/")[-2] for url in page.xpath("//*[@id='similar-names']//@href")}

    short = {"manning-christopher", "manning-chris", "manning-c"}
    for id, expected in {
        "manning-christopher-d": {*short, "manning-cd"},
        "manning-christopher-j": short,
        "manning-carla": {"manning-c", "manning-cd"},
        "gildea-daniel": set(),
        "chang-ming-wei": {"chang-mingwei"},
        "van-der-berg-anna": {"van-der-berg-anna-maria"},
        "hill-ray-jr": {"hill-j-ray"},
        "vale-ina-1815-1852": {"vale-i-1815"},
        "王小明": set(),
        ADA: {"king-a-b"},
        "king-ada-c": {OTHER},
    }.items():
        assert similar(id) == expected, id
        assert all(id in similar(each) for each in expected), id
    page = names.get("/authors/manning-chris/")
    assert (total(page), counted(page, "similar-names")["Christopher D. Manning"]) == (1, 2)


def test_a_page_says_when_it_goes_by_the_name_alone(site):
    ids = ["king-ada", ADA, "royal-society-of-bees"]
    assert [id for id in ids if "may include namesakes" in site.get(f"/authors/{id}/").text] == [
        "king-ada"
    ]


def test_a_hidden_works_authors_go_before_the_index_knows(folder, serve):
    write(folder)
    site = serve().index()
    urls = [
        "/authors/",
        f"/authors/{ADA}/",
        "/authors/nunez-ines/",
        "/search?q=ina",
        "/search?q=Vlae",
    ]
    assert all("Vale" in site.get(url).text for url in urls)
    folder.turtle(staff_only(BASE + "a2") + staff_only(BASE + "a3"))
    site.reread()
    assert [url for url in urls if "Vale" in site.get(url).text] == []
    assert "Lovelace" not in site.get(f"/authors/{ADA}/").text + site.get("/authors/").text
    assert (site.get("/authors/vale-ina/").status_code, total(site.get(urls[1]))) == (404, 1)


@pytest.mark.parametrize("tags", ["[]", "[citation_author]"])
def test_authors_that_the_profile_keeps_back_reach_only_what_it_says(folder, serve, tmp_path, tags):
    (profile := tmp_path / "profile.yaml").write_text(
        f"fields: {{author: {{admin_only: true, tags: {tags}}}}}"
    )
    folder.work("w", f'dcterms:issued "2020" ; relators:aut {person("King, Ada", ADA)}')
    site = serve(PROFILE=profile).index()
    for url in (
        "/works/w.ttl",
        "/works/w.linkset",
        "/feed.atom",
        "/search.atom",
        "/search",
        "/authors/",
    ):
        assert not any(each in site.get(url).text for each in ("Ada", ADA)), url
    for url in ("/works/w/", "/works/w.bib", "/search.csv", "/works/w.datacite.xml"):
        assert ("King" in site.get(url).text) == (tags != "[]"), url
