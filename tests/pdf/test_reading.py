"""From a word to its page: the hit, the text, and IIIF Content Search."""

import io
import json
import random

import pikepdf
import pypdf
import pytest
from PIL import Image, ImageStat
from reportlab.pdfgen.canvas import Canvas

from readingroom.pdf import jobs
from tests.support.folders import PUBLIC_URL, Folder
from tests.support.papers import encrypted, paper
from tests.support.reading import html
from tests.support.sites import client_for

FILLER = "The honey was weighed and the hive was closed again, as on every other day. " * 6
PAGES = [(f"Chapter {n}", FILLER) for n in range(1, 41)]
PAGES[9] = ("Chapter 10", FILLER + "A bee came.")
PAGES[36] = ("Chapter 37", FILLER + "Then <b>a honey bee</b> met Schütze by the heliotropes.")


def turned(data, degrees):
    out, pdf = io.BytesIO(), pikepdf.open(io.BytesIO(data))
    for page in pdf.pages:
        page.Rotate, page.CropBox = degrees, [30, 200, 570, 820]
    pdf.save(out)
    return out.getvalue()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("reading"))
    folder.work("long", 'relators:aut "King, Ada"', "Notes").file(
        "long", "f", "a.pdf", paper(pages=PAGES)
    )
    short = paper(pages=[("Summary", "𝐀𝐁 come before zinnias.")])
    for degrees in (0, 90, 180, 270):
        folder.work(f"t{degrees}").file(f"t{degrees}", "f", "a.pdf", turned(short, degrees))
    folder.work("locked").file("locked", "f", "a.pdf", encrypted("secret"))
    scan = io.BytesIO()
    Image.new("L", (50, 50)).save(scan, "PDF")
    folder.work("scan").file("scan", "f", "a.pdf", scan.getvalue())
    state = tmp_path_factory.mktemp("state")
    return client_for(state, FOLDER=folder.path, COVER_PAGES=True).index()


@pytest.mark.parametrize(
    ("words", "page"),
    [
        ("heliotrope", 37),
        ("bee", 10),
        ('"honey bee"', 37),
        ("the schuetze", 37),
        ("heliot* author:king", 37),
        ("bee came", 10),
    ],
)
def test_a_hit_names_its_page_and_each_link_leads_there(site, words, page):
    [entry] = html(site.get("/search", query_string={"q": words})).find_class("found-on")
    viewer, text, pdf = entry.xpath("a/@href")
    assert f"On page {page}:" in entry.text_content()
    assert viewer.startswith(f"/works/long/#page={page}&q=")
    url, _, anchor = text.partition("#")
    assert html(site.get(url)).get_element_by_id(anchor).xpath(".//mark")
    url, _, number = pdf.partition("#page=")
    shown = pypdf.PdfReader(io.BytesIO(site.get(url).data)).pages[int(number) - 1]
    assert f"Chapter {page}\n" in shown.extract_text()


def test_the_text_reflows_and_is_not_for_search_engines(site):
    reply = site.get("/read/long/")
    page = html(reply)
    assert page.xpath("//section/@id") == [f"page={n}" for n in range(1, 42)]
    blocks = page.xpath("//*[@id='page=37']/*[@class='text']/*")
    assert [each.text for each in blocks] == list(PAGES[36])
    assert page.xpath("//meta[@name='robots']/@content") == [reply.headers["X-Robots-Tag"]]
    assert reply.headers["Cache-Control"] == "no-cache, must-revalidate"
    assert html(site.get("/read/long/?q=bee")).xpath("//*[@id='found']/a/text()") == ["10", "37"]


def test_a_pdf_without_text_says_why(site):
    assert "has no text" in site.get("/read/scan/").text
    for url in ("/read/locked/", "/iiif/locked/search?q=words"):
        reply = site.get(url)
        assert (reply.status_code, jobs.LOCKED in reply.text) == (404, True)


def found(site, id, **asked):
    [service] = site.get(f"/iiif/{id}/manifest").json["service"]
    assert service["type"] == "SearchService2"
    return site.get(service["id"], query_string=asked).json


def test_content_search(site):
    reply = found(site, "long", q="bees", user="x")
    assert (reply["type"], reply["ignored"]) == ("AnnotationPage", ["user"])
    assert [
        (each["body"]["value"], each["target"].partition("#")[0]) for each in reply["items"]
    ] == [("bee", f"{PUBLIC_URL}/iiif/long/canvas/{n}") for n in (10, 37)]
    for asked in ({}, {"q": "nothing"}, {"q": "bee", "motivation": "commenting"}):
        assert found(site, "long", **asked)["items"] == []
    first = found(site, "long", q="the OR was OR and")
    rest = site.get(first["next"]["id"]).json
    assert (len(first["items"]), rest["id"]) == (1000, first["partOf"]["last"]["id"])
    assert len({each["id"] for each in first["items"] + rest["items"]}) == 40 * 30 + 1


def typeset(*pages):
    out = io.BytesIO()
    canvas = Canvas(out, invariant=True)
    for lines in pages:
        pen = canvas.beginText(72, 700)
        pen.setFont("Paper", 11)
        pen.textLines(lines)
        canvas.drawText(pen)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def test_words_that_typesetting_took_apart(folder, serve):
    first = "A well-\nknown tool-agnostic study of photo-\nsynthesis by Schr¨odinger, with tools and a crimson"
    folder.work("w").file("w", "f", "a.pdf", typeset(first, "lantern, in a na¨ıve caf´e."))
    site = serve().index()
    text = html(site.get("/read/w/")).text_content()
    assert all(
        each in text for each in ("well-known", "photosynthesis", "Schrödinger", "naïve café")
    )
    for words, page, lines in (
        ("known", 1, ["1"]),
        ("photosynthesis", 1, ["1", "2"]),
        ("tool-agnostic", 1, ["1"]),
        ('"crimson lantern"', 1, ["1"]),
        ("naive", 2, ["1"]),
    ):
        assert f"On page {page}:" in site.get("/search", query_string={"q": words}).text, words
        assert [each["id"][-1] for each in found(site, "w", q=words)["items"]] == lines, words


@pytest.mark.parametrize("degrees", [0, 90, 180, 270])
def test_a_box_holds_its_word_however_the_page_is_turned(site, degrees):
    [item] = found(site, f"t{degrees}", q="zinnia")["items"]
    x, y, w, h = map(int, item["target"].rpartition("=")[2].split(","))
    image = site.get(f"/iiif/t{degrees}/1/{x},{y},{w},{h}/max/{360 - degrees}/gray.png").data
    word = Image.open(io.BytesIO(image))
    assert 3 < word.width / word.height < 5
    assert ImageStat.Stat(word).mean[0] < 230
    # Nothing of it is cut off at the left, the top or the bottom.
    for edge in ((0, 0, 1, word.height), (0, 0, word.width, 1), (0, word.height - 1, *word.size)):
        assert word.crop(edge).getextrema()[0] > 200


def test_words_of_real_papers_are_found_where_another_reader_sees_them(data, folder, serve):
    papers = sorted((data / "jose").rglob("*.pdf"))[:6]
    for n, path in enumerate(papers):
        folder.work(f"p{n}").file(f"p{n}", "f", "a.pdf", path.read_bytes())
    site, pick = serve(), random.Random(3)
    for n, path in enumerate(papers):
        words = pypdf.PdfReader(path).pages[1].extract_text().split()
        for word in pick.sample([each for each in words if each.isalpha() and len(each) > 8], 5):
            items = found(site, f"p{n}", q=word)["items"]
            assert any("/canvas/2#" in each["target"] for each in items), (path, word)
            assert word[:5].lower() in json.dumps(items).lower()
    assert len(papers) == 6
