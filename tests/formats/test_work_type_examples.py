"""An article, a report and a citation, shaped as the work types' specifications shape them.

Their quirks are kept: a file of Turtle for each resource, PCDM's dated namespaces with no `#`,
`rdfs:` undeclared, a misspelt `pcdm:fileOf`, and at first no type or metadata but a title.
"""

import pytest

from tests.support.folders import BASE, PUBLIC_URL
from tests.support.reading import files, highwire, html, tags

HEAD = f"""@base <{BASE}> .
@prefix pcdm: <http://pcdm.org/models#> .
@prefix pcdmuse: <http://pcdm.org/2015/05/12/use> .
@prefix pcdmworks: <http://pcdm.org/2016/02/16/works> .
"""
ORIGINAL, COVERED = "pcdmuse:OriginalFile", "pcdmuse:PreservationFile, pcdmuse:IntermediateFile"


@pytest.fixture
def state(folder):
    def write(statements):
        folder.write(f"{len(list(folder.path.glob('*.ttl')))}.ttl", f"{HEAD}{statements} .")

    return write


def work(id, title, *held):
    holds = ", ".join(f"<{each}>" for each in held)
    return f'<{id}> a pcdmworks:Work ; dcterms:title "{title}" ; pcdm:hasFile {holds}'


def file(id, classes, name, of):
    return f'<{id}> a {classes} ; rdfs:label "{name}" ; pcdm:fileOf <{of}>'


def test_an_article_offers_its_covered_copy_its_original_and_its_supplement(folder, state, serve):
    state(work("tide-pools", "Salinity in tide pools", "pools_1", "pools_2", "pools_3"))
    state(file("pools_1", ORIGINAL, "darcy.pdf", "tide-pools"))
    state(file("pools_2", COVERED, "cover_page_darcy.pdf", "tide_pools"))
    state(file("pools_3", "pcdm:File", "metadata.xml", "tide-pools"))
    # Only the supplement says that it belongs to the work.
    state(
        file("pools_4", f"{ORIGINAL}, fabio:SupplementaryInformation", "Snails.fasta", "tide-pools")
        + '; dcterms:description "Sequences of twelve snails" ; dcterms:format "text/plain"'
    )
    offered = ["cover_page_darcy.pdf", "darcy.pdf", "Snails.fasta"]
    for name in (*offered, "metadata.xml"):
        folder.write(name, f"bytes of {name}")
    site = serve()
    page = site.get("/works/tide-pools/")
    assert files(page) == offered
    assert "Sequences of twelve snails" in page.text
    assert [site.get(f"/works/tide-pools/{n}").text for n in offered] == [
        f"bytes of {n}" for n in offered
    ]
    assert site.get("/works/tide-pools/Snails.fasta").mimetype == "text/plain"
    assert site.get("/downloads/pools_2").text == "bytes of cover_page_darcy.pdf"
    for url in ("/downloads/pools_3", "/works/tide-pools/metadata.xml"):
        assert site.get(url).status_code == 404

    state("""<tide-pools> relators:aut "D'Arcy, Wren K.", "Cho, Min Seo", "Abara, Jo-Ann" ;
        dcterms:issued "2014" ; bibo:doi "10.5555/pools-14" ; dcterms:isPartOf "Shore Letters" """)
    expected = {
        "citation_title": ["Salinity in tide pools"],
        "citation_author": ["D'Arcy, Wren K.", "Cho, Min Seo", "Abara, Jo-Ann"],
        "citation_publication_date": ["2014"],
        "citation_doi": ["10.5555/pools-14"],
        "citation_pdf_url": [f"{PUBLIC_URL}/works/tide-pools/cover_page_darcy.pdf"],
        "citation_journal_title": ["Shore Letters"],
    }
    found = highwire(site.reread().get("/works/tide-pools/"))
    assert {name: found.get(name) for name in expected} == expected


def test_a_report_offers_only_its_covered_copy(folder, state, serve):
    # Both PDFs have one name, and no file spells the work's IRI as the work does.
    state(work("culvert-reprot", "Frost damage in culverts", "frost_1", "frost_2", "frost_3"))
    state(file("frost_1", ORIGINAL, "Frost_Report.pdf", "culvert-report"))
    state(file("frost_2", COVERED, "Frost_Report.pdf", "culvert_report"))
    state(file("frost_3", "pcdm:File", "metadata.xml", "culvert-report"))
    state("""<culvert-reprot> edm:hasType "Technical Report" ; dcterms:issued "2021" ;
        relators:aut "Voss, Ida M.", "Brandt, Olu T." ; dcterms:language "en_US" """)
    for number, content in enumerate(["original", "covered", "record"], 1):
        folder.write(f"frost_{number}", content)
    site = serve(INSTITUTION="Example University")
    page, url = site.get("/works/culvert-reprot/"), f"{PUBLIC_URL}/works/culvert-reprot/"
    assert files(page) == ["Frost_Report.pdf"]
    assert site.get(url + "Frost_Report.pdf").text == "covered"
    assert [site.get(f"/downloads/frost_{n}").status_code for n in (1, 2, 3)] == [404, 200, 404]
    expected = {
        "citation_title": ["Frost damage in culverts"],
        "citation_author": ["Voss, Ida M.", "Brandt, Olu T."],
        "citation_technical_report_institution": ["Example University"],
        "citation_abstract_html_url": [url],
        "citation_publication_date": ["2021"],
        "citation_language": ["en"],
        "citation_pdf_url": [url + "Frost_Report.pdf"],
    }
    found = highwire(page)
    assert {name: found.get(name) for name in expected} == expected


def test_a_citation_offers_a_link_and_neither_files_nor_tags(folder, state, serve):
    state(work("dough", "How dough flows", "dough_1"))
    state(file("dough_1", "pcdm:File", "metadata.xml", "dough"))
    folder.write("metadata.xml", "record")
    site = serve()
    bare = site.get("/works/dough/")
    state("<dough> schema:url <https://example.org/dough>")
    linked = site.reread().get("/works/dough/")
    for page in (bare, linked):
        assert html(page).findtext(".//h1") == "How dough flows"
        assert (tags(page), files(page), "metadata.xml" in page.text) == ({}, [], False)
    assert "https://example.org/dough" in html(linked).xpath("//a/@href")
    assert site.get("/downloads/dough_1").status_code == 404
