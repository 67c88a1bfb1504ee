"""A part is never more open than its work, nor a shared file than its strictest claimant."""

from pathlib import Path

import pytest

from tests.support.folders import BASE, FUTURE, MODEL, staff_only
from tests.support.papers import paper
from tests.support.reading import files, hits, html

CASES = Path(__file__).with_name("cases")


def test_a_titled_page_of_an_embargoed_thesis(serve):
    site = serve(FOLDER=CASES / "titled-parts").index()
    for url in ("/works/thesis~p1/", "/works/thesis~p1/p1.pdf", "/downloads/thesis~p1~scan"):
        assert site.get(url).status_code == 404
    assert "Page 1" not in site.get("/works/thesis/").text
    assert hits(site.get("/search")) == ["thesis"]


@pytest.mark.parametrize(
    "restriction",
    [
        f'<top> fabio:hasEmbargoDate "{FUTURE}" .',
        '<top> dcterms:accessRights "campus" .',
        '<top> prov:invalidatedAtTime "2020" .',
        f'<top> {MODEL} "Book" .',
        staff_only(f"{BASE}top"),
        '<volume> dcterms:accessRights "campus" .',
        '<sheaf> dcterms:accessRights "campus" .',
        '<other> a pcdmworks:Work ; pcdm:hasMember <sheaf> ; dcterms:accessRights "campus" .',
    ],
)
def test_a_part_at_any_depth_closes_with_whatever_is_above_it(folder, serve_either, restriction):
    folder.work("top", "pcdm:hasMember <volume>").work("child", "pcdm:memberOf <volume>")
    folder.turtle(
        """<volume> a pcdm:Object ; dcterms:title "Volume" . <sheaf> pcdm:memberOf <volume> .
        <sheaf> a pcdm:Object ; pcdm:hasMember <page>, <set> . <set> a pcdmworks:FileSet .
        <page> a pcdm:Object ; dcterms:title "Secret page" ."""
    )
    folder.file("page", "f", "page.pdf").file("set", "f", "set.pdf").file("child", "f", "c.pdf")
    folder.work("cites", "dcterms:subject <page>")
    site = serve_either()
    assert files(site.get("/works/page/")) == ["page.pdf"]
    assert files(site.get("/works/volume/")) == ["set.pdf"]
    assert "Secret page" in site.get("/works/cites/").text

    folder.turtle(restriction)
    site = serve_either()
    assert site.get("/works/page/").status_code == site.get("/downloads/set~f").status_code == 404
    for id in ("top", "volume", "cites"):
        assert not any(word in site.get(f"/works/{id}/").text for word in ("Secret", "set.pdf"))
    assert files(site.get("/works/child/")) == ["c.pdf"]


def test_an_open_part_keeps_its_page_but_is_in_no_list(folder, serve, command):
    folder.work("book", "pcdm:hasMember <one>, <two> ; pcdm:memberOf <c>").collection("c")
    folder.turtle(
        """<one> a pcdm:Object ; dcterms:title "Chapter one" ; pcdm:memberOf <c> .
        <two> a pcdm:Object ; dcterms:title "Chapter two" ; relators:aut "King, Ada" .
        <alone> a pcdm:Object ; dcterms:title "Alone" ; pcdm:memberOf <c>, <box> .
        <box> dcterms:accessRights "staff" ."""
    )
    site = serve().index()
    assert html(site.get("/works/book/")).xpath("//ol//a/text()") == ["Chapter one", "Chapter two"]
    assert "Title of book" in site.get("/works/one/").text
    assert sorted(hits(site.get("/search"))) == sorted(hits(site.get("/collections/c/")))
    assert sorted(hits(site.get("/search"))) == ["alone", "book"]
    for url in ("/sitemap-1.xml", "/feed.atom", "/oai?verb=ListIdentifiers&metadataPrefix=oai_dc"):
        text = site.get(url).text
        assert ("book" in text, "/works/one" in text, ":one<" in text) == (True, False, False)
    report = command("audit", folder.path, "--format", "csv", status=1).stdout
    assert [line[:3] for line in report.splitlines() if "part-not-listed" in line] == ["two"]


def test_a_superseded_original_and_its_thumbnail(serve):
    site = serve(FOLDER=CASES / "superseded-original")
    for url in ("/works/article/signed.pdf", "/downloads/t~a~original", "/downloads/t~a~thumb"):
        assert site.get(url).status_code == 404
    assert [files(site.get(f"/works/{id}/")) for id in ("t", "article")] == [["redacted.pdf"], []]
    signed = (CASES / "superseded-original" / "signed.png").read_bytes()
    assert site.get("/thumbnails/t").data != signed


def test_what_one_claimant_hides_for_any_reason_is_hidden(folder, serve_either):
    folder.work("thesis", 'bibo:degree "MA" ; pcdm:hasMember <set>, <part>', kind=None)
    folder.file("thesis", "copy", "copy.pdf", paper(), "a pcdmuse:IntermediateFile")
    folder.file("thesis", "original", "signed.pdf").file("set", "f", "record.txt")
    folder.file("thesis", "thumb", "thumb.png", more="a pcdmuse:ThumbnailImage")
    folder.turtle('<set> dcterms:title "metadata.xml" . <part> a pcdm:Object ; dc:title "Part" .')
    folder.file("part", "f", "signed-too.pdf")
    claimed = "<thesis/copy>, <thesis/original>, <thesis/thumb>, <set/f>"
    folder.work("article", f"pcdm:hasFile {claimed}")
    folder.work("reprint", "pcdm:hasFile <thesis/copy>, <thesis/thumb>")
    site = serve_either()
    shown = {id: files(site.get(f"/works/{id}/")) for id in ("thesis", "article", "part")}
    assert shown == {"thesis": ["copy.pdf"], "article": ["copy.pdf"], "part": []}
    assert site.services.catalog.work("reprint").thumbnail is None


def test_a_works_thumbnail_may_be_of_a_parts_closed_file(folder, serve):
    folder.work("w").file("w", "t", "t.png", b"picture", "a pcdmuse:ThumbnailImage")
    site = serve()
    assert site.get("/thumbnails/w").data == b"picture"
    folder.turtle('<p> a pcdm:Object ; dcterms:title "Page" ; pcdm:memberOf <w> .')
    folder.file("p", "scan", "scan.png", more='dcterms:accessRights "staff"')
    assert site.reread().get("/thumbnails/w").status_code == 404


def test_a_file_that_very_many_works_claim(folder, serve, caplog):
    for file, claimants in (("many", 999), ("too-many", 1000)):
        folder.work("w").file("w", file, file, more="a pcdm:File")
        folder.turtle(
            "".join(
                f"<c{n}> a pcdmworks:Work ; pcdm:hasFile <w/{file}> ." for n in range(claimants)
            )
        )
    assert files(serve().get("/works/w/")) == ["many"]
    assert "over 1,000 works claim is hidden" in caplog.text
