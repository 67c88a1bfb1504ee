"""A scan's ExtractedText file is searched and shown, while all that it may come from is public."""

import pytest

from readingroom.admin.explain import explain
from tests.support.container import STAFF
from tests.support.folders import FUTURE, Folder
from tests.support.papers import paper, scan_of
from tests.support.reading import files, hits, html
from tests.support.sites import client_for
from tests.support.syncing import sync

SCAN = scan_of(paper(), dots_per_inch=20)
TEXT = "a pcdmuse:ExtractedText"
WORDS = "The café’s lime trees flow-\nered in June, <b>and</b> the linden\nhoney came in."
SHOWN = "The café’s lime trees flowered in June, <b>and</b> the linden honey came in."
SAVED_AS = {
    "plain": WORDS.encode(),
    "bom": WORDS.replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": WORDS.encode("utf-16"),
    "windows": WORDS.encode("cp1252"),
}
PAGED = f"First page.\f{WORDS}\f"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("stored-text"))

    def add(id, text, pdf=SCAN, name="ocr.txt"):
        return folder.work(id).file(id, "f", "a.pdf", pdf).file(id, "t", name, text, TEXT)

    for id, content in SAVED_AS.items():
        add(id, content)
    add("paged", PAGED)
    add("blank", "\n \n")
    add(
        "own",
        WORDS * 50,
        paper(pages=[("Summary", f"Wasps were counted {n} times. " * 40) for n in (2, 3)]),
    )
    add("fits", f"<fits>{WORDS}</fits>", name="fits.xml")
    add("appendix", WORDS, name="b.txt").file("appendix", "g", "b.pdf", SCAN)
    add("embargo", WORDS).file("embargo", "g", "b.pdf", SCAN, f'fabio:hasEmbargoDate "{FUTURE}"')
    add("lost", WORDS)
    (folder.path / "lost/t").unlink()
    folder.work("sets", "pcdm:hasMember <set-a>, <set-b>")
    for each, text, more in (("a", WORDS, ""), ("b", "Hornets " * 30, 'dcterms:accessRights "x"')):
        folder.turtle(f"<set-{each}> a pcdmworks:FileSet ; {more} .")
        folder.file(f"set-{each}", "f", f"{each}.pdf", SCAN).file(
            f"set-{each}", "t", "t.txt", text, TEXT
        )
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def shown(site, id):
    return [
        each.text_content() for each in html(site.get(f"/read/{id}/")).xpath("//*[@class='text']/p")
    ]


def test_the_stored_text_of_a_scan_is_searched(site):
    for words in ("linden", "flowered", "cafe"):
        assert set(hits(site.get(f"/search?q={words}"))) == {*SAVED_AS, "paged", "sets"}
    assert hits(site.get("/search?q=hornets")) == []
    assert hits(site.get("/search?q=wasps")) == ["own"]


@pytest.mark.parametrize("id", [*SAVED_AS, "sets"])
def test_it_is_shown_however_it_was_saved(site, id):
    assert shown(site, id) == [SHOWN]
    assert "is kept with" in site.get(f"/read/{id}/").text
    assert files(site.get(f"/works/{id}/")) == ["a.pdf"]


@pytest.mark.parametrize("id", ["blank", "fits", "appendix", "embargo", "lost"])
def test_a_text_that_is_empty_or_may_be_another_files_is_not_shown(site, id):
    assert "This PDF has no text" in site.get(f"/read/{id}/").text


def test_explain_says_which_text_may_be_used(site):
    said = {id: "".join(explain(site.services, id)) for id in ("plain", "fits")}
    assert {id: "Searched and shown" in text for id, text in said.items()} == {
        "plain": True,
        "fits": False,
    }


def test_a_page_is_named_only_if_the_text_has_pages(site):
    page = html(site.get("/search?q=linden"))
    for id, label in (("paged", "On page 2:"), ("plain", "In the full text:")):
        [link] = page.xpath(f"//a[starts-with(@href, '/read/{id}/')]")
        assert link.getparent().text_content().startswith(label)
        url, _, anchor = link.get("href").partition("#")
        assert html(site.get(url)).get_element_by_id(anchor).xpath(".//mark/text()") == ["linden"]
    assert not html(site.get("/read/plain/")).find_class("page-head")


def test_the_viewer_is_told_where_the_words_are(site):
    reply = site.get("/iiif/plain/search?q=linden").json
    assert reply["items"] == []
    assert "Read as text" in reply["summary"]["en"][-1]


@pytest.mark.parametrize("closed", ["w/t.txt", "w/a.pdf", "w/b.csv", "w"])
def test_it_closes_as_soon_as_fedora_closes_it_or_a_source(repo, linked, serve, closed):
    repo.work("w")
    repo.file("w", "a.pdf", SCAN)
    repo.file("w", "b.csv", b"1,2", {"Content-Type": "text/csv"})
    repo.file("w", "t.txt", WORDS.encode(), {"Content-Type": "text/plain"})
    repo.put(
        "w/t.txt/fcr:metadata", f"<{repo.at('w/t.txt')}> {TEXT} ; pcdm:fileOf <{repo.at('w')}> ."
    )
    sync(linked)
    site = serve(**linked, CACHE_SECONDS=60).index()
    paths = "/read/w/", "/search?q=flowered", "/search?q=%22lime+trees%22"
    assert all("linden" in site.get(path).text for path in paths)
    repo.acl(closed, STAFF)
    assert not any("linden" in site.get(path).text for path in paths)
    assert hits(site.get("/search?q=linden")) == []


def test_a_text_that_was_saved_with_a_line_for_each_paragraph_keeps_them(folder, serve):
    typed = [f"Hive {n} was weighed." + " So was its honey." * 12 for n in range(3)]
    folder.work("w").file("w", "f", "a.pdf", SCAN).file("w", "t", "a.txt", "\n\n".join(typed), TEXT)
    assert html(serve().get("/read/w/")).xpath("//*[@class='text']/p/text()") == typed
