"""The text view: structure as HTML, the table of contents, and links from match to match."""

import io
from pathlib import Path

import pikepdf
import pytest
from pikepdf import OutlineItem

from readingroom.pdf import jobs, service
from tests.support.folders import Folder
from tests.support.papers import long_pdf, paper, scan_of
from tests.support.reading import html
from tests.support.sites import client_for
from tests.support.tagged import TaggedPdf, tag, with_every_kind_of_tag

CASES = Path(__file__).parent / "cases"
PROSE = "The hive was weighed on each morning of the summer, and a bee came. " * 6
CHAPTERS = [("1 Method", PROSE), ("2 Results", PROSE), ("3 Wax & <wasps>", PROSE)]


def with_bookmarks(data):
    pdf, out = pikepdf.open(io.BytesIO(data)), io.BytesIO()
    with pdf.open_outline() as outline:
        outline.root.extend([OutlineItem("Method", 0), OutlineItem("The rest", 1)])
        outline.root[1].children.extend([OutlineItem("Wax", 2), OutlineItem("Nowhere")])
    pdf.save(out)
    return out.getvalue()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("text-view"))
    for id, pdf in {
        "plain": paper(pages=CHAPTERS),
        "bookmarks": with_bookmarks(paper(pages=CHAPTERS)),
        "tagged": with_every_kind_of_tag(),
        "scan": scan_of(paper(), dots_per_inch=20),
        **{each.stem: each.read_bytes() for each in CASES.glob("*.pdf")},
    }.items():
        folder.work(id).file(id, "f", "a.pdf", pdf)
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


def contents(page):
    """Each entry's title and depth, and the text or the id of what it leads to."""
    links = page.xpath("//*[@id='contents']//a")
    places = (page.get_element_by_id(each.get("href")[1:]) for each in links)
    return [
        (link.text, len(link.xpath("ancestor::li")), place.text.strip() or place.get("id"))
        for link, place in zip(links, places, strict=True)
    ]


def test_the_contents_come_from_the_headings(site):
    titles = [*(title for title, _ in CHAPTERS), "References"]
    assert contents(html(site.get("/read/plain/"))) == [(each, 1, each) for each in titles]


def test_or_from_the_bookmarks_which_lead_to_a_heading_or_a_page(site):
    assert contents(html(site.get("/read/bookmarks/"))) == [
        *(("Method", 1, "1 Method"), ("The rest", 1, "page=2"), ("Wax", 2, "page=3"))
    ]


def test_tags_become_html_and_text_stays_text(site):
    page = html(site.get("/read/tagged/"))
    blocks = page.xpath("//*[@class='text']/*")
    assert [(each.tag, each.get("lang"), each.text_content()) for each in blocks] == [
        ("h2", None, "Hives"),
        ("p", None, "<script>alert(1)</script> is text, and the honey bee flies on."),
        *(("h3", None, "Yield"), ("p", "de", "Die Biene fliegt."), ("p", None, "No language.")),
        *(("ul", None, "North"), ("div", None, "KilosA3")),
        ("p", None, "[Figure: A rising <line>]"),
    ]
    assert page.xpath("//th/text()") == ["Kilos"]
    assert page.get_element_by_id("page=2").tail == "bee flies on."
    assert "by a program" in page.get_element_by_id("made-by").text_content()


def test_each_match_links_to_the_next_and_the_last_back_to_the_top(site):
    page, seen = html(site.get("/read/plain/?q=bees")), []
    [link] = page.xpath("//*[@class='matches']/a")
    assert link.text == "Go to the first of 18 matches"
    while (link := page.get_element_by_id(link.get("href")[1:])).tag == "a":
        seen.append(link)
    assert [each[0] for each in seen] == page.xpath("//mark")
    assert (len(seen), link.get("class")) == (18, "matches")
    assert [page.get_element_by_id(f"page={n}")[0] for n in (1, 2, 3)] == seen[::6]


@pytest.mark.parametrize(
    ("id", "words", "marked"),
    [("tagged", '"honey bee"', "honey bee"), ("page-number", "application", "application")],
)
def test_a_match_may_run_over_a_page(site, id, words, marked):
    page = html(site.get(f"/read/{id}/", query_string={"q": words}))
    assert "".join(page.xpath("//mark/text()")) == marked
    assert len(page.find_class("match")) == 1


def test_a_superscript_stays_in_its_sentence(site):
    six = html(site.get("/read/doses/")).xpath("//sup[.='6']")[0]
    assert "106 cells" in six.getparent().text_content()


def said(site, id, words):
    reply = site.get(f"/iiif/{id}/search", query_string={"q": words}).json
    return bool(reply["items"]), " ".join(reply.get("summary", {}).get("en", ()))


def test_a_word_that_is_nowhere_is_named(site):
    assert said(site, "plain", "hive bee") == (True, "")
    assert said(site, "plain", "hive Hornets") == (True, "No page has “Hornets”.")
    page = html(site.get("/read/plain/?q=hive+Hornets"))
    assert page.get_element_by_id("missing").text_content() == "No page has “Hornets”."
    assert page.xpath("//mark")


def test_finding_in_a_scan_says_why_nothing_is_found(site):
    assert said(site, "scan", "bee") == (
        False,
        "The pages are scanned pictures, with no text to search.",
    )


def test_finding_past_the_limit_says_why_nothing_is_found(folder, serve):
    folder.work("w").file("w", "f", "a.pdf", long_pdf(340, {340: "zinnia"}))
    is_found, summary = said(serve(), "w", "zinnia")
    assert not is_found
    assert "too long to search whole" in summary


def test_plain_paragraphs_stand_in_when_the_structure_meets_a_limit(folder, serve, monkeypatch):
    def run_job(task, source, target, settings, *more, **arguments):
        if task == "structure":
            raise jobs.timed_out(settings)
        jobs.run_job(task, source, target, settings, *more, **arguments)

    monkeypatch.setattr(service, "run_job", run_job)
    folder.work("w").file("w", "f", "a.pdf", paper(pages=CHAPTERS))
    page = html(serve().get("/read/w/"))
    assert page.xpath("//*[@id='page=2']//*[self::h2 or self::p]/text()") == [
        *("Page 2", "2 Results", PROSE.strip())
    ]


def test_headings_that_are_tagged_as_paragraphs_are_found_by_their_look(folder, serve):
    titles, lines = ["1 METHOD", "2 RESULTS"], [PROSE[:67], PROSE[:67], "The hive was then closed."]
    gap = tag("P", " ")
    made = TaggedPdf(*(p for t in titles for p in (gap, tag("P", t), gap, tag("P", *lines))))
    folder.work("w").file("w", "f", "a.pdf", made.data())
    page = html(serve().get("/read/w/"))
    assert page.xpath("//*[@class='text']/h2/text()") == titles
    assert "tags" in page.get_element_by_id("made-by").text_content()
