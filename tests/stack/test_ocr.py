"""OCR with the real Tesseract: what is found, what Scholar gets, and what is never read twice."""

import io
import os
import random
import re
import shutil
import subprocess
from pathlib import Path

import pikepdf
import pytest
from PIL import Image, ImageStat
from reportlab.pdfgen.canvas import Canvas

from readingroom.admin.explain import explain
from readingroom.index.indexer import Indexer
from tests.support.auditing import findings
from tests.support.checking import Checked
from tests.support.container import STAFF
from tests.support.folders import FUTURE, PUBLIC_URL, Folder
from tests.support.papers import paper, read, scan_of
from tests.support.process import eventually
from tests.support.reading import files, hits, html, tags
from tests.support.sites import Server, client_for, run
from tests.support.syncing import sync

CASE = Path(__file__).parents[1] / "pdf/cases/scan"
FILLER = "The honey was weighed and the hive was closed again, as on every other day. "


def small_scan(*words, turn=0, dots_per_inch=200):
    """A scan with a small page for each word, which is quick to read."""
    out = io.BytesIO()
    canvas = Canvas(out, (300, 120), invariant=True)
    for word in words:
        pen = canvas.beginText(20, 95)
        pen.setFont("Paper", 11)
        pen.textLines([FILLER[:45], FILLER[:45], FILLER[:45], FILLER[:45], f"We saw {word} there."])
        canvas.drawText(pen)
        canvas.showPage()
    canvas.save()
    return scan_of(out.getvalue(), turn, dots_per_inch)


def edited(data, change):
    pdf, out = pikepdf.open(io.BytesIO(data)), io.BytesIO()
    change(pdf)
    pdf.save(out)
    return out.getvalue()


def with_stamp(pdf):
    canvas = Canvas(stamp := io.BytesIO(), (300, 120))
    canvas.drawString(20, 8, "Reproduced with permission")
    canvas.save()
    pdf.kept = pikepdf.open(stamp)
    pdf.pages[0].add_overlay(pdf.kept.pages[0])


@pytest.fixture
def runs(tmp_path, monkeypatch):
    """The arguments of each run of Tesseract. Only commands that are started later have this PATH."""
    log, spy = tmp_path / "runs", tmp_path / "bin/tesseract"
    spy.parent.mkdir()
    log.touch()
    spy.write_text(f'#!/bin/sh\necho "$@" >> {log}\nexec {shutil.which("tesseract")} "$@"\n')
    spy.chmod(0o755)
    monkeypatch.setenv("PATH", f"{spy.parent}:{os.environ['PATH']}")
    return lambda: [line for line in log.read_text().splitlines() if "--psm" in line]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("scans"))
    shutil.copytree(CASE, folder.path / "w")
    born = pikepdf.open(io.BytesIO(paper(pages=[("One", FILLER * 9), ("Two", FILLER * 9)])))
    plate = pikepdf.open(io.BytesIO(small_scan("hornets")))
    born.pages.append(plate.pages[0])
    born.save(mixed := io.BytesIO())
    for id, pdf in {
        "two": small_scan("marigolds", "zinnias"),
        "upside-down": small_scan("petunias", turn=180),
        "turned": edited(
            small_scan("zinnias", turn=270), lambda pdf: pdf.pages[0].rotate(90, relative=True)
        ),
        "stamped": edited(small_scan("dahlias"), with_stamp),
        "mixed": mixed.getvalue(),
        "born": paper(),
        "wordless": small_scan("x", dots_per_inch=2),
    }.items():
        folder.work(id).file(id, "f", "a.pdf", pdf)
    folder.work("closed", f'fabio:hasEmbargoDate "{FUTURE}"')
    folder.file("closed", "f", "a.pdf", small_scan("orchids"))
    folder.work("russian", 'dcterms:language "ru"').file("russian", "f", "a.pdf", small_scan("x"))
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path, OCR=True).index()


@pytest.mark.parametrize(
    ("id", "word", "page"),
    [
        *(("w", "linden", 1), ("two", "marigolds", 1), ("upside-down", "petunias", 1)),
        *(("stamped", "dahlias", 1), ("mixed", "hornets", 4)),
    ],
)
def test_search_the_text_view_and_the_viewer_find_a_word_on_its_page(site, id, word, page):
    reply = site.get(f"/search?q={word}")
    assert hits(reply) == [id]
    assert f"On page {page}:" in reply.text
    text = html(site.get(f"/read/{id}/?q={word}"))
    assert text.xpath("//*[@id='found']/a/text()") == [str(page)]
    [item] = site.get(f"/iiif/{id}/search?q={word}").json["items"]
    assert f"/canvas/{page}#" in item["target"]


@pytest.mark.parametrize(("id", "page"), [("two", 2), ("turned", 1)])
def test_a_highlight_lies_on_its_word(site, id, page):
    [item] = site.get(f"/iiif/{id}/search?q=zinnias").json["items"]
    region = item["target"].rpartition("=")[2]
    word = Image.open(io.BytesIO(site.get(f"/iiif/{id}/{page}/{region}/max/0/gray.png").data))
    assert 2 < word.width / word.height < 6
    assert ImageStat.Stat(word).mean[0] < 235


def test_scholar_gets_a_copy_with_text_and_the_original_stays(site):
    page = site.get("/works/two/")
    [url] = tags(page)["citation_pdf_url"]
    assert url == f"{PUBLIC_URL}/works/two/searchable_a.pdf"
    assert files(page) == ["searchable_a.pdf", "a.pdf"]
    copy, original = read(site.get(url).data), read(site.get("/works/two/a.pdf").data)
    assert "zinnias" in copy.pages[1].extract_text()
    assert [each.extract_text() for each in original.pages] == ["", ""]
    assert copy.pages[1].images[0].data == original.pages[1].images[0].data
    assert "searchable_a.pdf" in "".join(explain(site.services, "two"))
    assert (
        "scanned pages" in html(site.get("/read/two/")).get_element_by_id("made-by").text_content()
    )


def test_a_stamp_is_not_read_again(site):
    assert site.get("/read/stamped/").text.count("Reproduced") == 1


@pytest.mark.parametrize("id", ["mixed", "born", "russian", "wordless"])
def test_only_a_scan_that_was_read_gets_a_copy(site, id):
    assert files(site.get(f"/works/{id}/")) == ["a.pdf"]


def test_the_audit_judges_the_copy(site):
    found = {(each.work, each.check): each.message for each in findings(site)}
    assert ("two", "pdf-no-text") not in found
    assert "a copy with text from OCR" in found["two", "pdf-scan"]
    assert "OCR has not read it yet" in found["russian", "pdf-no-text"]


def test_check_names_what_is_missing(site, tmp_path):
    settings = site.services.settings
    checked = Checked(settings.folder, OCR=True, STATE_DIR=settings.state_dir)
    assert "7 of 8 PDFs" in checked.parts("ok")["OCR"]
    assert checked.items("OCR") == "rus, for russian"
    assert "OCR has read 2 of 2 pages of two. PDFs to go: " in " ".join(site.progress)


def test_without_tesseract_the_site_runs_and_says_so(folder, serve, monkeypatch, tmp_path, caplog):
    folder.work("w").file("w", "f", "a.pdf", small_scan("asters"))
    monkeypatch.setenv("PATH", str(tmp_path))
    site = serve(OCR=True).index()
    assert "tesseract cannot be run" in caplog.text
    assert "waiting to be read" in site.get("/read/w/").text
    Checked(folder.path, OCR=True).has_only("FAULT", "OCR", "tesseract cannot be run")


def test_a_cover_copy_gets_the_text_and_the_address_outlives_the_setting(folder, serve):
    folder.work("w").file("w", "f", "a.pdf", scan := small_scan("asters"))
    site = serve(OCR=True, COVER_PAGES=True).index()
    [url] = tags(site.get("/works/w/"))["citation_pdf_url"]
    assert url.endswith("/cover_page_a.pdf")
    assert "asters" in read(site.get(url).data).pages[1].extract_text()
    assert hits(site.get("/search?q=asters")) == ["w"]
    site = serve().index()
    assert site.get("/works/w/searchable_a.pdf").data == scan
    assert hits(site.get("/search?q=asters")) == []


def test_no_page_is_read_twice(folder, runs, tmp_path):
    words = [f"hive{letter}" for letter in "abcdefghijkl"]
    folder.work("w", 'dcterms:language "cy"').file("w", "f", "a.pdf", small_scan(*words))
    state, layers = tmp_path / "state", lambda: list(tmp_path.glob("state/ocr/*/layers/*/[!.]*"))
    with Server(tmp_path, folder.path, "--workers", 1, OCR=True):
        eventually(lambda: layers()[1:])
    before, kept = len(runs()), len(layers())
    shutil.rmtree(state / "pdf")
    printed = run("index", folder.path, OCR=True, STATE_DIR=state).stderr
    assert len(runs()) - before == len(words) - kept
    assert "OCR has read 12 of 12 pages of w" in printed or kept == len(words)
    assert all("-l eng" in each for each in runs())

    # Neither an emptied cache nor a file that was only touched costs a reading. A damaged page does.
    before = len(runs())
    shutil.rmtree(state / "pdf")
    layers()[0].write_bytes(b"damaged")
    (folder.path / "w/f").touch()
    run("index", folder.path, OCR=True, STATE_DIR=state)
    assert len(runs()) == before + 1
    site = client_for(state, FOLDER=folder.path, OCR=True)
    assert "On page 12:" in site.get("/search?q=hivel").text


def test_a_lost_page_is_read_again(folder, serve):
    folder.work("w").file("w", "f", "a.pdf", small_scan("asters"))
    site = serve(OCR=True).index()
    state = site.services.settings.state_dir
    shutil.rmtree(state / "pdf")
    next(state.glob("ocr/*/layers/*/*")).unlink()
    assert site.get("/works/w/searchable_a.pdf").status_code == 200
    assert (
        "asters" in read(site.index().get("/works/w/searchable_a.pdf").data).pages[0].extract_text()
    )


def test_a_page_over_the_limit_is_reported_and_tried_again(folder, runs, tmp_path):
    folder.work("w").file("w", "f", "a.pdf", small_scan("asters"))
    spy = tmp_path / "bin/tesseract"
    spy.write_text(spy.read_text().replace("exec", 'case "$*" in *psm*) sleep 3;; esac\nexec'))
    settings = {"OCR": True, "STATE_DIR": tmp_path / "state"}
    assert "No OCR for page 1 of w" in run("index", folder.path, PDF_SECONDS=2, **settings).stderr
    assert "w, page 1: it took more than 2" in Checked(folder.path, **settings).items("OCR")
    assert "1 of 1 pages" in run("index", folder.path, **settings).stderr


def test_a_replaced_scan_keeps_nothing_of_the_old_one(repo, linked, serve):
    repo.work("w")
    repo.file("w", "a.pdf", small_scan("asters"))
    sync(linked)
    site = serve(**linked, OCR=True).index()
    repo.send("PUT", "w/a.pdf", small_scan("lupins"), {"Content-Type": "application/pdf"})
    assert read(site.get("/works/w/searchable_a.pdf").data).pages[0].extract_text() == ""
    assert "asters" not in site.get("/read/w/").text
    sync(linked)
    site.index()
    assert [hits(site.get(f"/search?q={word}")) for word in ("asters", "lupins")] == [[], ["w"]]


@pytest.mark.parametrize("closed", ["w", "w/a.pdf"])
def test_nothing_leaks_once_a_scan_is_closed_while_serving(repo, linked, serve, closed):
    repo.work("w")
    repo.file("w", "a.pdf", small_scan("asters and lupins"))
    sync(linked)
    site = serve(**linked, OCR=True, CACHE_SECONDS=60).index()

    def seen():
        paths = (
            "/read/w/",
            "/search?q=asters",
            "/iiif/w/search?q=lupin",
            "/works/w/searchable_a.pdf",
        )
        replies = (site.get(path).data for path in paths)
        return [
            "lupins" in (read(d).pages[0].extract_text() if d.startswith(b"%PDF") else d.decode())
            for d in replies
        ]

    assert all(seen())
    repo.acl(closed, STAFF)
    assert not any(seen())
    sync(linked)
    Indexer(site.services).follow()
    assert not any(seen())


def test_a_closed_scan_is_not_read(site):
    assert "closed" not in " ".join(site.progress)
    assert site.get("/works/closed/searchable_a.pdf").status_code == 404


def test_words_of_a_real_paper_are_found_on_their_page(data, folder, serve):
    source = sorted((data / "jose").rglob("*.pdf"))[0].read_bytes()
    two_pages = edited(source, lambda pdf: pdf.pages.__delitem__(slice(2, None)))
    folder.work("w").file("w", "f", "a.pdf", scan_of(two_pages, dots_per_inch=200))
    site, found = serve(OCR=True).index(), []
    for number, page in enumerate(read(two_pages).pages, 1):
        words = sorted(set(re.findall(r"(?<= )[a-z]{6,}(?= )", page.extract_text())))
        for word in random.Random(27).sample(words, 20):
            items = site.get(f"/iiif/w/search?q={word}").json["items"]
            found.append(any(f"/canvas/{number}#" in each["target"] for each in items))
    assert sum(found) >= 0.95 * len(found)


def test_the_words_of_a_crooked_scan_are_whole_for_another_reader(data, folder, serve):
    folder.work("w").file("w", "f", "a.pdf", (data / "pdfs/scanned-rotated.pdf").read_bytes())
    copy = serve(OCR=True).index().get("/works/w/searchable_a.pdf").data
    text = subprocess.run(["pdftotext", "-", "-"], input=copy, capture_output=True).stdout.decode()
    assert {"composition", "Sequence", "professional", "polyphonic"} <= set(text.split())


def test_a_copy_that_is_made_again_has_the_same_bytes(folder, serve, tmp_path):
    folder.work("w").file("w", "f", "a.pdf", small_scan("lupins", "asters"))
    site = serve(OCR=True).index()
    first = site.get("/works/w/searchable_a.pdf").data
    shutil.rmtree(tmp_path / "state/pdf/entries")
    assert site.get("/works/w/searchable_a.pdf").data == first
    assert "asters" in read(first).pages[1].extract_text()


def test_a_stored_text_leads_unless_it_is_a_scrap(folder, serve):
    for id, text in {"scrap": "a.pdf\n", "full": FILLER * 3 + "We saw Asteraceae."}.items():
        folder.work(id).file(id, "f", "a.pdf", small_scan("lupins"))
        folder.file(id, "t", "a.txt", text, "a pcdmuse:ExtractedText")
    site = serve(OCR=True).index()
    for id, word in {"scrap": "lupins", "full": "Asteraceae"}.items():
        assert hits(site.get(f"/search?q={word}")) == [id]
        assert word in site.get(f"/read/{id}/").text


def test_a_damaged_language_is_named(folder, runs, tmp_path):
    folder.work("w").file("w", "f", "a.pdf", small_scan("asters"))
    spy = tmp_path / "bin/tesseract"
    spy.write_text(spy.read_text().replace("exec", 'case "$*" in *psm*) exit 1;; esac\nexec'))
    settings = {"OCR": True, "STATE_DIR": tmp_path / "state"}
    assert "its language eng is damaged" in run("index", folder.path, **settings).stderr
    assert "0 of 1 PDFs" in Checked(folder.path, **settings).parts("ok")["OCR"]


def test_what_an_annotation_blacks_out_is_not_read(folder, serve):
    def black_out(pdf):
        box = [0, 30, 300, 53]
        look = pdf.make_stream(b"0 30 300 23 re f", Subtype=pikepdf.Name.Form, BBox=box)
        mark = pikepdf.Dictionary(Subtype=pikepdf.Name.Square, Rect=box, AP={"/N": look})
        pdf.pages[0].Annots = [pdf.make_indirect(mark)]

    folder.work("w").file("w", "f", "a.pdf", edited(small_scan("asters"), black_out))
    text = serve(OCR=True).index().get("/read/w/").text
    assert ("honey" in text, "asters" in text) == (True, False)
