import re
import textwrap

import lxml.html
import pytest

from tests.support.folders import PUBLIC_URL
from tests.support.jose import check_papers
from tests.support.reading import files, html, tags
from tests.support.sites import Server

EVERY_FIELD = """relators:aut "Zed, Z", "Abe, A" ; dcterms:abstract "About." ; dcterms:type "Text" ;
    dcterms:issued "2017-11-20" ; dcterms:dateSubmitted "2018-01-02T10:00:00Z" ;
    frapo:hasMilestone "2016-05" ; bibo:doi "10.1234/x" ; dcterms:language "eng" ;
    <http://dbpedia.org/ontology/academicDiscipline> "Physics" ; ids:keyword "spin", "physics" ;
    dcterms:subject "Magnets" ; dcterms:isPartOf "Journal" ; bibo:volume "2" ; bibo:issue "3" ;
    bibo:pageStart "4" ; bibo:pageEnd "5" ; bibo:presentedAt "Meeting" ; relators:pbl "Press" ;
    bibo:isbn "0072424117" ; relators:edt "Ed, E" ; relators:dgg "Grantor" ; relators:ths "Advisor" """
COMMON = {
    "citation_title": ["Title of w"],
    "citation_author": ["Zed, Z", "Abe, A"],
    "citation_date": ["2017/11/20"],
    "citation_publication_date": ["2017/11/20"],
    "citation_online_date": ["2018/01/02"],
    "citation_abstract": ["About."],
    "dcterms.abstract": ["About."],
    "dcterms.type": ["Text"],
    "citation_doi": ["10.1234/x"],
    "citation_language": ["en"],
    "citation_keywords": ["Physics; spin; Magnets"],
    "citation_abstract_html_url": [f"{PUBLIC_URL}/works/w/"],
    "citation_pdf_url": [f"{PUBLIC_URL}/works/w/a.pdf"],
}
PAGES = {"citation_firstpage": ["4"], "citation_lastpage": ["5"]}
PUBLISHED = {
    "citation_publisher": ["Press"],
    "citation_isbn": ["0072424117"],
    "citation_editor": ["Ed, E"],
}
BY_TYPE = {
    "Article": PAGES
    | {"citation_journal_title": ["Journal"], "citation_volume": ["2"], "citation_issue": ["3"]}
    | {"citation_publisher": ["Press"]},
    "Technical Report": {"citation_technical_report_institution": ["Press"]},
    "Book": PUBLISHED,
    "Book Chapter": PAGES | PUBLISHED | {"citation_inbook_title": ["Journal"]},
    "Conference Proceeding": PAGES
    | PUBLISHED
    | {"citation_conference_title": ["Meeting"], "citation_volume": ["2"]},
    "Thesis": {
        "citation_date": ["2016"],
        "citation_dissertation_institution": ["Grantor"],
        "citation_author_institution": ["Grantor", "Grantor"],
    },
}


@pytest.mark.parametrize("kind", BY_TYPE)
def test_each_type_gets_exactly_its_tags(folder, serve, kind):
    folder.work("w", EVERY_FIELD, kind=kind).file("w", "f", "a.pdf")
    assert tags(serve().get("/works/w/")) == COMMON | BY_TYPE[kind]


def test_citations_and_other_works_get_none(sample):
    assert tags(sample.get("/works/moss/")) == tags(sample.get("/works/creek-temperatures/")) == {}
    assert html(sample.get("/works/moss/")).find_class("button")[0].get("href").endswith("/moss")


def test_the_institution_stands_in_and_empty_values_get_no_tag(folder, serve):
    folder.work("t", 'bibo:doi "" ; relators:aut " "', kind="Thesis").work("r", kind="Report")
    site = serve(INSTITUTION="Example University")
    assert tags(site.get("/works/r/"))["citation_technical_report_institution"] == [
        "Example University"
    ]
    assert tags(site.get("/works/t/")) == {
        "citation_title": ["Title of t"],
        "citation_dissertation_institution": ["Example University"],
        "citation_abstract_html_url": [f"{PUBLIC_URL}/works/t/"],
    }


def test_an_admin_only_field_is_in_tags_and_citations_alone(folder, serve):
    folder.work("w", 'relators:dgg "Grantor"', kind="Thesis")
    site = serve().index()
    assert "Grantor" in site.get("/works/w.bib").text
    assert "Grantor" not in html(site.get("/works/w/")).find_class("details")[0].text_content()
    for url in ("/works/w.ttl", "/search", "/search.csv", "/search.atom"):
        assert "Grantor" not in site.get(url).text
    # A harvested record is a citation, and OpenAIRE wants a thesis's university as its publisher.
    assert "publisher>Grantor<" in site.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text


def example(data, folder, number):
    """Writes a document's Turtle as it stands, and gives the tags that it shows."""
    [document] = (data.parent / "requirements").glob(f"{number}_*")
    blocks = re.findall(r"code-block:: (\w+)\n\n((?:    .*\n?|\n)+)", document.read_text())
    for count, (language, code) in enumerate(blocks):
        if language == "turtle":
            folder.write(f"{count}.ttl", textwrap.dedent(code))
    xml = next((code for language, code in blocks if language == "xml"), "<p/>")
    return [(m.get("name"), m.get("content")) for m in lxml.html.fromstring(xml).iter("meta")]


def describe(folder, id, shown, more):
    """The examples' Turtle has titles only, so the rest is stated from their tags."""
    predicates = {"author": "relators:aut", "publication_date": "dcterms:issued", "doi": "bibo:doi"}
    predicates |= {"journal_title": "dcterms:isPartOf", "language": "dcterms:language"}
    stated = [
        f'{predicates[name[9:]]} "{value}"' for name, value in shown if name[9:] in predicates
    ]
    folder.turtle(f"<{id}> {' ; '.join(stated)} ; {more} .")


def test_the_article_in_the_requirements(data, folder, serve):
    shown = example(data, folder, "001")
    folder.write("cover_page_oneal.pdf", "cover")
    site, id = serve(), "sample-scholarly-work"
    page = site.get(f"/works/{id}/")
    assert files(page) == ["cover_page_oneal.pdf", "oneal.pdf", "Supplemental_File_1.fasta"]
    assert site.get(tags(page)["citation_pdf_url"][0]).text == "cover"
    assert site.get("/downloads/sample_article_file_2").text == "cover"
    describe(folder, id, shown, "")
    found = tags(site.reread().get(f"/works/{id}/"))
    for name in {name for name, _ in shown} - {"citation_pdf_url"}:
        assert found[name] == [value for each, value in shown if each == name]


def test_the_report_in_the_requirements(data, folder, serve):
    shown, id = example(data, folder, "004"), "sample-tecnical-report"
    describe(folder, id, shown, 'edm:hasType "Technical Report"')
    folder.write("sample_report_file_1", "original")
    folder.write("sample_report_file_2", "cover")
    site = serve(INSTITUTION=dict(shown)["citation_technical_report_institution"])
    page = site.get(f"/works/{id}/")
    found = tags(page)
    assert files(page) == ["JonesWierschem_CEE_Report.pdf"]
    assert site.get(found["citation_pdf_url"][0]).text == "cover"
    assert site.get("/downloads/sample_report_file_1").status_code == 404
    assert found["citation_language"] == ["en"]
    for name in (
        "citation_author",
        "citation_technical_report_institution",
        "citation_publication_date",
    ):
        assert found[name] == [value for each, value in shown if each == name]


def test_the_citation_in_the_requirements(data, folder, serve):
    example(data, folder, "003")
    site = serve()
    for more in ("", "<sample-citation> schema:url <https://example.org/paper> ."):
        folder.turtle(more)
        page = site.reread().get("/works/sample-citation/")
        assert (tags(page), files(page), "metadata.xml" in page.text) == ({}, [], False)
    assert "https://example.org/paper" in html(page).xpath("//a/@href")


def test_real_papers(data, tmp_path):
    with Server(tmp_path, data / "jose") as server:
        check_papers(server, data)
