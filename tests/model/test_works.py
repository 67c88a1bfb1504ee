"""Types, authors and the primary PDF."""

import pytest

from tests.support.folders import PUBLIC_URL
from tests.support.reading import files, html, tags


@pytest.mark.parametrize(
    ("more", "file", "expected"),
    [
        ('edm:hasType "Book" ; schema:url <https://example.org/x>', "METADATA.xml", "Citation"),
        ('edm:hasType "Book" ; <http://schema.org/url> "https://example.org/x"', None, "Citation"),
        ('edm:hasType "Book" ; schema:url <https://example.org/x>', "a.pdf", "Book"),
        ('edm:hasType "TECHNICAL report" ; bibo:isbn "1"', None, "Technical Report"),
        ("dcterms:type <http://purl.org/coar/resource_type/c_db06>", None, "Thesis"),
        ("a fabio:ConferencePaper", None, "Conference Proceeding"),
        ('edm:hasType "Oddity" ; bibo:degree "MA"', None, "Thesis"),
        ('bibo:presentedAt "X" ; bibo:isbn "1"', None, "Conference Proceeding"),
        ('dcterms:isPartOf "X" ; bibo:isbn "1"', None, "Article"),
        ('bibo:isbn "1"', None, "Book"),
        ("", "a.pdf", "Article"),
        ("", "a.mp4", "Other"),
    ],
)
def test_work_type(folder, serve, more, file, expected):
    folder.work("w", more, kind=None)
    if file:
        folder.file("w", "f", file)
    assert html(serve().get("/works/w/")).find_class("kicker")[0].text == expected


def test_authors_follow_the_list_and_the_rest_follow_alphabetically(folder, serve_either):
    folder.work(
        "w",
        """relators:aut "Young, Y", "Abe, A", "Éclair, E", "Moe, M", "Zed, Z" ;
        frapo:hasORCID "0000-0001-5109-3700" ;
        bibo:authorList ( "Zed, Z" [ foaf:name "Abe, A" ; frapo:hasORCID "0000-0002-1825-0097" ]
                          "M Moe" )""",
    )
    metas = html(serve_either().get("/works/w/")).xpath(
        "//meta[starts-with(@name, 'citation_author')]"
    )
    assert [meta.get("content") for meta in metas] == [
        *("Zed, Z", "Abe, A", "0000-0002-1825-0097", "M Moe", "Éclair, E", "Young, Y")
    ]


def test_the_order_typed_in_a_folder_is_the_order_meant(folder, serve):
    folder.work("w", 'relators:aut "Zed", "Abe" ; relators:aut "Moe"')
    assert tags(serve().get("/works/w/"))["citation_author"] == ["Zed", "Abe", "Moe"]


def test_cycles_end(folder, serve_either):
    folder.work(
        "w", "bibo:authorList _:a ; pcdm:memberOf <a> ; pcdm:hasMember <w> ; iana:first <p>"
    )
    folder.turtle('_:a rdf:first "A" ; rdf:rest _:b . _:b rdf:first "B" ; rdf:rest _:a .')
    folder.turtle("<p> iana:next <p> .").collection("a", "pcdm:memberOf <b>")
    folder.collection("b", "pcdm:memberOf <a>")
    site = serve_either().index()
    assert tags(site.get("/works/w/"))["citation_author"] == ["A", "B"]
    assert "Title of w" in site.get("/collections/b/").text


def test_three_thousand_authors_and_five_hundred_files(folder, serve_either):
    names = [f"Author, {number}" for number in range(3000, 0, -1)]
    folder.work("w", "bibo:authorList ( {} )".format(" ".join(f'"{name}"' for name in names)))
    folder.turtle("".join(f'<w/{n}> pcdm:fileOf <w> ; rdfs:label "{n}.csv" .' for n in range(500)))
    for number in range(500):
        folder.write(f"w/{number}", "x")
    site = serve_either()
    page = site.get("/works/w/")
    assert tags(page)["citation_author"] == names
    assert len(files(page)) == 500
    assert len(page.headers["Link"]) < 2500
    assert len(site.get("/works/w.linkset.json").json["linkset"][0]["item"]) == 500
    for suffix in ("ttl", "jsonld", "rdf", "bib"):
        assert "Author, 3000" in site.get(f"/works/w.{suffix}").text


def test_the_primary_pdf_goes_by_use_and_is_never_a_supplement(folder, serve):
    folder.work("w").file("w", "video", "a.mp4", more="a pcdmuse:IntermediateFile")
    folder.file(
        "w", "extra", "a.pdf", more="a pcdmuse:IntermediateFile, fabio:SupplementaryInformation"
    )
    site = serve()
    assert "citation_pdf_url" not in tags(site.get("/works/w/"))
    for name, use in [
        ("b.pdf", "pcdm:File"),
        ("c.pdf", "pcdmuse:OriginalFile"),
        ("d.pdf", "<http://pcdm.org/2015/05/12/use#PreservationFile>"),
        ("e.pdf", "<http://pcdm.org/2015/05/12/useIntermediateFile>"),
    ]:
        folder.file("w", name[0], name, more=f"a {use}")
        found = tags(site.reread().get("/works/w/"))
        assert found["citation_pdf_url"] == [f"{PUBLIC_URL}/works/w/{name}"]


def test_a_folder_advertises_no_pdf_that_it_lacks(folder, serve):
    folder.work("w", "pcdm:hasFile <w/f>").turtle('<w/f> rdfs:label "a.pdf" .')
    page = serve().get("/works/w/")
    assert "/works/w/a.pdf" not in page.text + page.headers["Link"]
    assert "Not available" in page.text


def test_another_letter_case_never_reaches_a_description_or_a_closed_file(folder, serve):
    folder.work("w", "pcdm:hasFile <f>, <g>").work("shut", 'dcterms:accessRights "staff"')
    folder.turtle('<f> rdfs:label "Data.TTL" . <g> rdfs:label "SECRET.pdf" .')
    folder.turtle('<h> pcdm:fileOf <shut> ; rdfs:label "secret.pdf" .').write("secret.pdf", b"x")
    site = serve()
    assert [site.get(f"/downloads/{id}").status_code for id in "fg"] == [404, 404]


def test_media_types_by_name(folder, serve):
    folder.work("w").file("w", "1", "a.md").file("w", "2", "a.odt").file("w", "3", "a.FLAC")
    site = serve()
    assert [site.get(f"/downloads/w~{id}").mimetype for id in "123"] == [
        *("text/markdown", "application/vnd.oasis.opendocument.text", "audio/flac")
    ]


def test_every_file_gets_a_name_of_its_own(folder, serve):
    folder.work("w").file("w", "1", "Paper", b"one", 'ebucore:hasMimeType "application/pdf"')
    folder.file("w", "2", "Paper.PDF", b"two").file("w", "3", "../x/y", b"three")
    folder.file("w", "4", "..", b"four")
    site = serve()
    served = {name: site.get(f"/works/w/{name}").data for name in files(site.get("/works/w/"))}
    assert served == {
        "Paper.pdf": b"two",
        "Paper-2.pdf": b"one",
        ".._x_y": b"three",
        "file": b"four",
    }
