"""Character entities in every kind of field."""

import pytest
import rispy
from lxml import etree

from tests.support.folders import Folder
from tests.support.reading import details, files, from_latex, graph, html, read_bibtex, tags
from tests.support.sites import client_for

SICI = "10.1002/(SICI)1096-8644(199601)99:1<1::AID-AJPA1>3.0.CO;2-1"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("entities"))
    escaped = SICI.replace("<", "&lt;").replace(">", "&gt;")
    folder.work(
        "w",
        f"""dcterms:issued "2020" ; bibo:issue "1&ndash;2" ; bibo:doi "{escaped}" ;
        bibo:authorList ( [ foaf:givenName "Zo&euml;" ; foaf:familyName "O&#x27;Zed" ;
            schema:affiliation "Texas A&amp;M" ] ) ;
        dcterms:contributor "jdoe&#64;example.edu", "Ab&eacute;, Al" ;
        ids:keyword "&lt;b&gt;Bees&lt;/b&gt;" ; pcdm:memberOf <c> ;
        dcterms:subject "R&amp;D", "R&D", [ rdfs:label "Cafe&#769;&#10;&#27;life" ],
            <https://a.org/?a&amp;b> ;
        relators:pbl "Hill &amp;amp; Dale" ; dcterms:rights "&copy; 2020" ;
        dcterms:relation "https://a.org/?a=1&amp;b=2", "On &lt;i&gt;x&lt;/i&gt; &amp;amp; y" """,
    )
    folder.file("w", "f", "R&amp;D.csv", more='dcterms:description "Q&amp;A"')
    folder.work("cited", 'schema:url "https://a.org/?a=1&copy=2&amp;b=3&sect;c"')
    folder.collection("c", title="Arts &amp; crafts")
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def test_every_field_is_decoded_once(site):
    page = site.get("/works/w/")
    found, shown = tags(page), details(page)
    assert found["citation_author"] == ["O'Zed, Zoë"]
    assert found["citation_author_institution"] == ["Texas A&M"]
    assert found["citation_issue"] == ["1–2"]
    assert found["citation_doi"] == [SICI]
    assert found["citation_publisher"] == ["Hill &amp; Dale"]
    assert shown["Collection"] == ["Arts & crafts"]
    assert shown["See Also"] == ["https://a.org/?a=1&b=2", "On <i>x</i> &amp; y"]
    assert all(each in html(page).text_content() for each in ("Q&A", "© 2020"))


def test_addresses_are_not_damaged(site):
    page, cited = site.get("/works/w/"), site.get("/works/cited/")
    assert "https://a.org/?a=1&copy=2&b=3&sect;c" in html(cited).xpath("//a/@href")
    assert details(page)["Subject"] == ["Café life", "https://a.org/?a&amp;b", "R&D"]
    assert files(page) == ["R&amp;D.csv"]


def test_an_encoded_email_address_is_not_shown(site):
    assert details(site.get("/works/w/"))["Contributor"] == ["Al Abé"]


def test_what_is_decoded_stays_text(site):
    keyword, page = "<b>Bees</b>", site.get("/works/w/")
    assert details(page)["Keyword"] == [keyword]
    assert keyword in rispy.loads(site.get("/works/w.ris").text)[0]["keywords"]
    assert keyword in from_latex(read_bibtex(site.get("/works/w.bib").text)[0]["keywords"])
    assert keyword in map(str, graph(site.get("/works/w.rdf")).objects())
    harvest = site.get("/oai?verb=ListRecords&metadataPrefix=oai_dc")
    assert keyword in etree.fromstring(harvest.data).itertext()
