"""Names as they are typed, and people as they are described."""

import pytest
import rdflib

from tests.support.folders import quoted, staff_only
from tests.support.reading import authors, details, facets, graph, html, schema_org, tags

# As typed: on the page, in the tag, and the family name that citations get.
NAMES = {
    "King, Ada": ("Ada King", "King, Ada", "King"),
    "Ada B. King": ("Ada B. King", "Ada B. King", "King"),
    "Berg, Anna van der": ("Anna van der Berg", "Berg, Anna van der", "Berg"),
    "Mary Van Dyke": ("Mary Van Dyke", "Mary Van Dyke", "Van Dyke"),
    "José Ortega y Gasset": ("José Ortega y Gasset", "José Ortega y Gasset", "Ortega y Gasset"),
    "King, Jr., Martin": ("Martin King Jr.", "King, Jr., Martin", "King"),
    "Ray Hill III": ("Ray Hill III", "Ray Hill III", "Hill"),
    "Dr. Jane Doe, PhD": ("Jane Doe", "Jane Doe", "Doe"),
    "Doe, Jane, MD": ("Jane Doe", "Doe, Jane", "Doe"),
    "De Soto, M.D.": ("M.D. De Soto", "De Soto, M.D.", "De Soto"),
    "Stone, Mary (1901–)": ("Mary Stone", "Stone, Mary", "Stone"),
    "Press, Ofir": ("Ofir Press", "Press, Ofir", "Press"),
    "William H. Press": ("William H. Press", "William H. Press", "Press"),
    "王, 伟": ("王伟", "王, 伟", "王"),
    "李，小明": ("李小明", "李, 小明", "李"),
    "الخطيب، محمد": ("محمد الخطيب", "الخطيب, محمد", "الخطيب"),
    "Consiglio, Anna": ("Anna Consiglio", "Consiglio, Anna", "Consiglio"),
    "Smith JA": ("Smith JA", "Smith JA", None),
    "Hill, Rosa.": ("Rosa Hill", "Hill, Rosa", "Hill"),
    "Smith, John, M.A.": ("John Smith", "Smith, John", "Smith"),
    "Henry VIII": ("Henry VIII", "Henry VIII", None),
    "et al.": ("et al.", "et al.", None),
    "Statistics Canada": ("Statistics Canada", "Statistics Canada", None),
    "Sukarno": ("Sukarno", "Sukarno", None),
    "Class of 1980": ("Class of 1980", "Class of 1980", None),
    "Example Widgets, Inc.": ("Example Widgets, Inc.", "Example Widgets, Inc.", None),
    "R Core Team": ("R Core Team", "R Core Team", None),
}
ORGANISATIONS = [
    *("Ministerio de Salud", "Ministère de la Culture", "Dipartimento di Fisica", "Museo Galileo"),
    *("Département de chimie", "Departamento de Biología", "Società Chimica Italiana"),
    *("Centro de Estudios Andinos", "Bundesamt für Statistik", "Московский университет"),
]
NAMES |= {each: (each, each, None) for each in ORGANISATIONS}


def test_names_as_typed(folder, serve):
    site = serve_work(folder, serve, f"relators:aut {', '.join(map(quoted, NAMES))}")
    page, [item] = site.get("/works/w/"), site.get("/works/w.csl.json").json
    families = [each.get("family") for each in item["author"]]
    found = zip(authors(page), tags(page)["citation_author"], families, strict=True)
    assert dict(zip(NAMES, found, strict=True)) == NAMES


def serve_work(folder, serve, more, kind="Article"):
    folder.work("w", more, kind=kind)
    return serve()


@pytest.mark.parametrize(
    "stated",
    [
        "bibo:authorList ( <p/1> <https://orcid.org/0000-0002-1825-0097> <p/2> )",
        "bibo:authorList [ rdf:_10 <p/2> ; rdf:_1 <p/1> ; rdf:_2 <https://orcid.org/0000-0002-1825-0097> ]",
        """bibo:authorList (
            [ schema:givenName "Zoe" ; schema:familyName "Zed" ;
              schema:affiliation [ schema:name "Harbor College" ] ]
            [ foaf:name "Abe, Al" ; frapo:hasORCID "0000-0002-1825-0097" ]
            [ a schema:Organization ; schema:name "Bee Watch" ] )""",
    ],
)
def test_described_people(folder, serve_either, stated):
    folder.work("w", stated).turtle(
        """<p/1> foaf:givenName "Zoe" ; foaf:familyName "Zed" ; schema:affiliation <college> .
        <college> rdfs:label "Harbor College" . <p/2> a foaf:Organization ; foaf:name "Bee Watch" .
        <https://orcid.org/0000-0002-1825-0097> <http://schema.org/givenName> "Al" ;
            <http://schema.org/familyName> "Abe" ."""
    )
    site = serve_either()
    page = site.get("/works/w/")
    assert html(page).xpath("//meta[starts-with(@name, 'citation_author')]/@content") == [
        *("Zed, Zoe", "Harbor College", "Abe, Al", "0000-0002-1825-0097", "Bee Watch")
    ]
    assert details(page)["Affiliation"] == ["Zoe Zed: Harbor College"]
    assert [each["@type"] for each in schema_org(page)["author"]] == [
        *("Person", "Person", "Organization")
    ]
    assert (None, rdflib.RDF.type, rdflib.FOAF.Organization) in graph(site.get("/works/w.ttl"))


def test_a_closed_person_or_affiliation_is_not_named(folder, serve_either):
    folder.work("w", "relators:aut <open>, <shut>").turtle(
        f"""<open> foaf:name "Abe, Al" ; schema:affiliation <lab> . <lab> rdfs:label "Secret Lab" .
        <shut> foaf:givenName "Secret" ; foaf:familyName "Person" .
        {staff_only("shut")} {staff_only("lab")}"""
    )
    page = serve_either().get("/works/w/")
    assert authors(page) == ["Al Abe"]
    assert "Secret" not in page.text


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("relators:aut <p/1>, <p/2>", ["Wei Wang", "Wei Wang"]),
        ('relators:aut "Wang, Wei" ; bibo:authorList ("Wei Wang" "Wei Wang")', ["Wei Wang"] * 2),
        ('relators:aut <p/1>, <p/2> ; bibo:authorList ("Wei Wang")', ["Wei Wang"] * 2),
        ('relators:aut "Wang, Wei" ; bibo:authorList ("Wang Wei")', ["Wang Wei"]),
        ('relators:aut "Wang, Wei, 1950-" ; bibo:authorList ("Wang, Wei")', ["Wei Wang"]),
        (
            'relators:aut "Wang, Wei, 1950-" ; bibo:authorList ("Wang, Wei, 1902-")',
            ["Wei Wang"] * 2,
        ),
    ],
)
def test_namesakes_stay_and_spellings_join(folder, serve_either, more, expected):
    folder.work("w", more).turtle('<p/1> foaf:name "Wang, Wei" . <p/2> foaf:name "Wang, Wei" .')
    assert authors(serve_either().get("/works/w/")) == expected


def test_a_description_that_is_there_twice_has_its_authors_once(folder, serve):
    folder.work("w", 'relators:aut "Zed, Zoe", "Abe, Al"')
    site = serve_work(folder, serve, 'relators:aut "Zed, Zoe", "Abe, Al"')
    assert authors(site.get("/works/w/")) == ["Zoe Zed", "Al Abe"]


def test_lists_order_other_people_too(folder, serve_either):
    more = 'relators:ths "Moe, M", "Low, L" ; readingroom:valueOrder ("Moe, M" "Low, L")'
    folder.work("t", more, kind="Thesis")
    site = serve_work(folder, serve_either, 'bibo:editorList ("Zed, Zoe" "Abe, Al")', "Book")
    assert details(site.get("/works/w/"))["Editor"] == ["Zoe Zed", "Al Abe"]
    assert details(site.get("/works/t/"))["Advisor"] == ["M Moe", "L Low"]


def test_lists_of_works_and_facets_use_natural_order(folder, serve):
    site = serve_work(folder, serve, 'relators:aut "Stone, Mary, 1901-1980", "Abe, Al"').index()
    assert "Mary Stone; Al Abe" in html(site.get("/search")).text_content()
    assert facets(site.get("/search"))["Author"] == {"Al Abe": 1, "Mary Stone (1901-1980)": 1}
    assert "1 work" in site.get("/search?f.author=Stone, Mary, 1901-1980").text
