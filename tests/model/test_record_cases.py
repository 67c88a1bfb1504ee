"""The small folders in cases/, each of which was once misread."""

import json
from pathlib import Path

import pytest
import rispy
from lxml import etree

from tests.support.auditing import findings
from tests.support.folders import PUBLIC_URL
from tests.support.harvesting import records
from tests.support.reading import (
    authors,
    details,
    files,
    graph,
    html,
    read_bibtex,
    schema_org,
    tags,
    terms,
)

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def site(request, serve):
    """For the folder that the test is named after."""
    name = request.node.originalname.removeprefix("test_").replace("_", "-")
    return serve(FOLDER=CASES / name)


def test_every_folder_has_a_test():
    assert all(f"test_{each.name.replace('-', '_')}" in globals() for each in CASES.iterdir())


def heading(site, id="w"):
    return html(site.get(f"/works/{id}/")).find(".//h1")


def bibtex(site, id="w"):
    return read_bibtex(site.get(f"/works/{id}.bib").text)[0]


def csl(site, id="w"):
    return site.get(f"/works/{id}.csl.json").json[0]


def test_inequality_eats_text(site):
    page, abstract = (
        site.get("/works/w/"),
        "When n<p and k = 2 the error falls, but when n>p it rises.",
    )
    assert tags(page)["citation_title"] == [heading(site).text] == ["Bounds for a<b and c=d>0"]
    assert tags(page)["citation_abstract"] == [abstract]
    assert html(page).xpath("//section[@class='abstract']//p/text()") == [abstract]


def test_tag_name_in_title(site):
    title = "The <script> element in early web archives"
    assert heading(site).text == csl(site)["title"] == title
    assert tags(site.get("/works/w/"))["citation_title"] == [title]


@pytest.mark.parametrize(("id", "drawn"), [("w", "sup"), ("jats", "sup"), ("mml", "math/msup")])
def test_exponent_flattened(site, id, drawn):
    assert tags(site.get(f"/works/{id}/"))["citation_title"] == ["Growth at 10⁶ cells"]
    assert heading(site, id).find(drawn).text_content().endswith("6")


@pytest.mark.parametrize(("id", "title"), [("w", "Roots of x²"), ("jats", "Roots of x")])
def test_mathml_raw(site, id, title):
    assert tags(site.get(f"/works/{id}/"))["citation_title"] == [title]
    assert heading(site, id).findtext("math//mi") == "x"
    assert "<" not in heading(site, id).text_content()


def test_abstract_line_breaks(site):
    [paragraph] = html(site.get("/works/w/")).xpath("//section[@class='abstract']//p")
    assert list(paragraph.itertext()) == ["Aim: count bees", "Method: nets", "Result: many"]
    assert len(paragraph.findall("br")) == 2


def test_edtf_dates(site):
    expected = [
        *(("2001", "Spring 2001"), ("2004", "about June 2004"), ("1984", "1984?")),
        *(("2004", "2004"), ("1998", "1998–1999"), ("2015", "May 2015 – June 2015")),
        *(("1920", "[1920]"), ("1920", "c1920"), ("2015", "May-June 2015")),
        ("2017", "2017 Spring"),
    ]
    for number, (year, wording) in enumerate(expected):
        page = site.get(f"/works/d{number}/")
        assert tags(page)["citation_date"] == [year]
        assert [html(page).findtext(".//time")] == details(page)["Publication Date"] == [wording]


def test_dcterms_date(site):
    assert tags(site.get("/works/bees/"))["citation_date"] == ["2024/05/14"]


def test_namesake_dropped(site):
    assert tags(site.get("/works/w/"))["citation_author"] == ["Wang, Wei", "Li, Na", "Wang, Wei"]
    assert authors(site.get("/works/w/")) == ["Wei Wang", "Na Li", "Wei Wang"]
    assert tags(site.get("/works/swapped/"))["citation_author"] == ["Yang, Li", "Li, Yang"]


@pytest.mark.parametrize(
    ("id", "name"),
    [("w", "Harbor Research Council"), ("comma", "Example University, Department of Physics")],
)
def test_corporate_author(site, id, name):
    page = site.get(f"/works/{id}/")
    assert authors(page) == tags(page)["citation_author"] == [name]
    assert schema_org(page)["author"] == [{"@type": "Organization", "name": name}]
    assert bibtex(site, id)["author"] == [f"{{{name}}}"]
    assert csl(site, id)["author"] == [{"literal": name}]


def test_person_as_corporate(site):
    page = site.get("/works/w/")
    assert tags(page)["citation_author"] == ["Stone, Mary", "Anna van der Berg", "Hill, Ray, Jr."]
    assert authors(page) == ["Mary Stone", "Anna van der Berg", "Ray Hill Jr."]
    assert bibtex(site)["author"] == ["Stone, Mary", "van der Berg, Anna", "Hill, Jr., Ray"]
    assert csl(site)["author"] == [
        {"family": "Stone", "given": "Mary"},
        {"family": "Berg", "given": "Anna", "non-dropping-particle": "van der"},
        {"family": "Hill", "given": "Ray", "suffix": "Jr."},
    ]
    assert "1901" not in html(page).find_class("citation")[0].text_content()
    assert "1901" not in site.get("/works/w.ris").text + site.get("/works/w.apa.txt").text


def test_author_given_family(site):
    assert tags(site.get("/works/bees/"))["citation_author"] == ["Zed, Zoe"]


def test_eprints_authors(site):
    assert tags(site.get("/works/bees/"))["citation_author"] == ["Zed, Zoe", "Abe, Al"]


def test_typed_order_lost(site):
    found = tags(site.get("/works/w/"))
    assert found["citation_title"] == ["Zebra mussels in lakes"]
    assert found["citation_editor"] == ["Zed, Zoe", "Abe, Al"]


def test_language_misread(site):
    for id, codes, names in [
        ("old", ["ang"], ["Old English"]),
        ("grc", ["grc"], ["Ancient Greek"]),
        ("two", ["en", "fr"], ["English", "French"]),
        ("haw", ["haw"], ["Hawaiian"]),
    ]:
        page = site.get(f"/works/{id}/")
        assert (tags(page)["citation_language"], details(page)["Language"]) == (codes, names)


def test_multilingual_mixed(site):
    page = site.index().get("/works/w/")
    wanted = ("citation_title", "citation_abstract", "citation_journal_title")
    assert [tags(page)[each] for each in wanted] == [
        *(["Ríos del norte"], ["Estudiamos ríos."], ["Revista de Ríos"])
    ]
    english = {each.text_content() for each in html(page).xpath("//main//*[@lang='en']")}
    assert english == {"Northern rivers", "About rivers.", "Journal of Rivers"}
    assert heading(site).get("lang") == "es"
    record = etree.fromstring(site.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").data)
    assert record.xpath("//*[@xml:lang='en']/text()") == [
        "Northern rivers",
        "About rivers.",
        "Journal of Rivers",
    ]


def test_rtl_citation(site):
    page = html(site.get("/works/w/"))
    apart = page.xpath("//p[@class='citation']/bdi/text()")
    assert apart == ["כהן, דנה", "מחקר על נהרות", "כתב עת"]
    assert "הערה על PDF חשובה." in page.xpath("//td/div[@dir='auto']/text()")
    styled = html(site.get("/works/w.cite.html")).xpath("//*[@id='apa']//bdi/text()")
    assert {"מחקר על נהרות", "כתב עת"} < set(styled)


def test_hyrax_licence(site):
    page, url = site.get("/works/w/"), "https://creativecommons.org/licenses/by/4.0/"
    assert terms(page)["Rights"] == ["Creative Commons Attribution 4.0 (CC BY 4.0)", "In Copyright"]
    assert url in html(page).xpath("//dl[@class='terms']//a/@href")
    assert schema_org(page)["license"] == url
    assert f'<{url}>; rel="license"' in page.headers["Link"]


def test_chapter_as_article(site):
    found = tags(site.get("/works/w/"))
    assert "citation_journal_title" not in found
    assert [
        found[f"citation_{name}"][0] for name in ("inbook_title", "isbn", "editor", "publisher")
    ] == [*("Handbook of Rivers", "978-0-306-40615-7", "Abe, Al", "Example Press")]
    [record] = rispy.loads(site.get("/works/w.ris").text)
    types = bibtex(site).entry_type, record["type_of_reference"], csl(site)["type"]
    assert types == ("incollection", "CHAP", "chapter")
    for text in map(json.dumps, (dict(bibtex(site).items()), record, csl(site))):
        assert all(each in text for each in ("Handbook", "40615", "Abe", "Example Press"))


def test_bibtex_title(site):
    assert bibtex(site)["title"] == r"On {$\alpha$}-stable laws"
    assert bibtex(site, "caps")["title"] == "{DNA} repair in {Lake} {Tahoe}"


def test_masters_as_phd(site):
    assert bibtex(site).entry_type == bibtex(site, "mba").entry_type == "mastersthesis"


def test_vanishing(site):
    assert heading(site, "پایان\u200cنامه").text == "Title of پایان\u200cنامه"
    assert files(site.get("/works/book/")) == ["a.pdf"]
    assert site.get("/works/book/a.pdf").status_code == 200
    for id, publisher in (("chap", "Springer"), ("art", "Elsevier"), ("data", "Zenodo")):
        assert details(site.get(f"/works/{id}/"))["Publisher"] == [publisher]
    assert "6 works" in site.index().get("/search").text


def test_text_charset(site):
    assert site.get("/works/w/readme.txt").headers["Content-Type"] == "text/plain; charset=utf-8"


def test_name_case(site):
    [url] = tags(site.get("/works/bees/"))["citation_pdf_url"]
    assert (
        site.get(url.removeprefix(PUBLIC_URL)).data == (CASES / "name-case/Bees.PDF").read_bytes()
    )


def test_redirect_nfd(site):
    for path in ("/old/Arti%CC%81culo", "/old/Art%C3%ADculo"):
        reply = site.get(path)
        assert (reply.status_code, reply.location) == (301, f"{PUBLIC_URL}/works/w/")


def test_dc_fields_dropped(site):
    page = site.get("/works/1/")
    shown = details(page)
    assert shown["Contributor"] == ["Ann Aide", "Hal Helper"]
    assert shown["Type"] == shown["Genre"] == ["Thesis"]
    assert (shown["Extent"], shown["Period"]) == (["2 volumes"], ["Holocene"])
    assert shown["Original Citation"] == ["River Studies 4(2)"]
    for id, doi in (("1", "10.1234/abcd"), ("2", "10.1234/efgh")):
        assert csl(site, id)["DOI"] == bibtex(site, id)["doi"] == doi
    assert tags(page)["citation_doi"] == ["10.1234/abcd"]
    assert details(site.get("/works/2/"))["Handle or ARK"] == ["hdl:1234.5/6"]
    assert {each["name"] for each in schema_org(page)["contributor"]} == {"Ann Aide", "Hal Helper"}
    harvested = etree.fromstring(records(site.index().get)["1"].metadata)
    assert {(etree.QName(each).localname, each.text) for each in harvested[0]} >= {
        *(("contributor", "Aide, Ann"), ("contributor", "Helper, Hal"), ("type", "Thesis")),
        *(("identifier", "https://doi.org/10.1234/abcd"), ("source", "River Studies 4(2)")),
        *(("format", "2 volumes"), ("coverage", "Holocene")),
    }


def test_ispartof_collection(site):
    page = site.get("/works/1/")
    shown = details(page)
    assert (shown["Type"], shown["Genre"]) == (["Image"], ["Map"])
    assert shown["Part Of"] == ["The Abe Family Collection"]
    assert "citation_journal_title" not in tags(page) and "container-title" not in csl(site, "1")


def note(site):
    [found] = html(site.get("/works/bees/")).xpath("//tr[th='Note']/td/div")
    return found


def test_links_lost(site):
    [link] = note(site).findall("a")
    assert (link.text, link.get("href")) == ("the press", "https://press.example.org/")
    assert "nofollow" in link.get("rel")
    [abstract] = html(site.get("/works/bees/")).xpath("//*[@class='abstract']//p")
    assert abstract.xpath("a/@href") == ["https://example.org/code"]
    assert abstract.text_content() == "The code is at https://example.org/code."
    stated = set(map(str, graph(site.get("/works/bees.ttl")).objects()))
    assert "Order it from the press (https://press.example.org/)." in stated


def test_bare_p_in_note(site):
    shown = note(site)
    assert [each.tag for each in shown] == ["b", "br", "a", "br", "b", "br"]
    assert shown.find("a").get("href") == "https://example.org/1/"
    assert "<" not in shown.text_content()


def test_entities_in_names(site):
    page = site.index().get("/works/bees/")
    assert tags(page)["citation_author"] == ["O'Neil, Ann", "Muñoz, Bo"]
    assert tags(page)["citation_keywords"] == ["R&D; Arts & crafts"]
    assert authors(page) == ["Ann O'Neil", "Bo Muñoz"]
    assert [each["family"] for each in csl(site, "bees")["author"]] == ["O'Neil", "Muñoz"]
    assert site.get("/authors/munoz-bo/").status_code == 200


def said(site, check):
    [message] = [each.message for each in findings(site) if each.check == check]
    return message


def test_appendix_first(site):
    page = site.get("/works/w/")
    assert tags(page)["citation_pdf_url"] == [f"{PUBLIC_URL}/works/w/Zed_Thesis.pdf"]
    assert files(page) == ["Zed_Thesis.pdf", "Appendix_A.pdf"]
    message = said(site, "primary-pdf-guessed")
    assert "Zed_Thesis.pdf was chosen over Appendix_A.pdf by name" in message
    assert "fabio:SupplementaryInformation" in message


def test_file_order(site):
    page = site.get("/works/book/")
    assert tags(page)["citation_pdf_url"] == [f"{PUBLIC_URL}/works/book/chapter2.pdf"]
    assert files(page) == [f"chapter{number}.pdf" for number in (2, 3, 10, 11)]
    assert "over chapter3.pdf and 2 more" in said(site, "primary-pdf-guessed")


def test_embargo_on_file(site):
    page = site.index().get("/works/w/")
    assert "citation_pdf_url" not in tags(page)
    assert files(page) == ["permission-form.pdf"]
    assert site.get("/works/w/permission-form.pdf").status_code == 200
    assert not any(each in page.text for each in ("Download PDF", "thesis.pdf", "2999", "embargo"))
    assert site.get("/iiif/w/manifest").status_code == 404
    assert "on the work would tell readers when to come back" in said(site, "embargo-on-file")
    assert "thesis.pdf" not in said(site, "embargo-on-file")


def test_embargo_until_year(site):
    for path in ("/works/bees/", "/search"):
        assert "nder embargo until the end of 2040" in site.index().get(path).text


def test_a_statement_of_rights_keeps_its_links(folder, serve):
    statements = (
        "Ask <a href='https://press.example.org/'>the press</a>.",
        "See www.example.org/terms &lt;b&gt;now&lt;/b&gt;.",
    )
    folder.work("w", " ; ".join(f'dcterms:rights "{each}"' for each in statements))
    page = html(serve().get("/works/w/"))
    links = page.xpath("//main//a[contains(@href, 'example.org')]")
    assert {each.get("href"): each.getparent().text_content() for each in links} == {
        "https://press.example.org/": "Ask the press.",
        "http://www.example.org/terms": "See www.example.org/terms <b>now</b>.",
    }
