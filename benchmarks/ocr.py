"""OCR of real papers that were turned into pictures, against Tesseract alone, and work pages meanwhile."""

import io
import os
import random
import re
import subprocess
from functools import partial

import pikepdf
import pypdfium2

from benchmarks import generate
from benchmarks.measuring import Result, alternating, seconds, settle, succeeds
from benchmarks.stand_in import real_pdfs
from benchmarks.visitors import Visitors, paces, random_pages
from tests.support.papers import read, scan_of
from tests.support.process import eventually
from tests.support.sites import Server

PAPERS, PAGES, DOTS_PER_INCH, WORDS_A_PAGE, WORKS = 6, 2, 300, 20, 2000
_PAGES_MEANWHILE = 150


def ocr(run):
    papers = [_first_pages(each) for each in real_pdfs()[:PAPERS]]
    folder, homes = _folder(run.home / "scans", map(_scan, papers)), []

    def index(has_ocr):
        homes.append(run.home / f"ocr-{len(homes)}")
        settings = {"BASE_IRI": generate.BASE, "OCR": has_ocr}
        return seconds(partial(succeeds, homes[-1], "index", folder, **settings))

    alone = partial(_tesseract, list(_pictures(run.home, papers)))
    runs = partial(index, False), partial(index, True), partial(seconds, alone)
    bare, whole, they = alternating(*runs, rounds=run.rounds, warm_up=0)
    figures = f"{whole - bare:.1f} s, against {they:.1f} s"
    measure = f"OCR of {PAPERS * PAGES} pages, against Tesseract on one after another"
    yield Result(measure, figures, (whole - bare) / they, 1.2, at_most=True)
    with Server(homes[-1], folder, BASE_IRI=generate.BASE, OCR=True) as site:
        yield _words_found(site, papers)
    yield _pages_meanwhile(run)


def _first_pages(data):
    pdf, out = pikepdf.open(io.BytesIO(data)), io.BytesIO()
    del pdf.pages[PAGES:]
    pdf.save(out)
    return out.getvalue()


def _scan(paper):
    return scan_of(paper, dots_per_inch=DOTS_PER_INCH)


def _folder(folder, scans):
    turtle = generate.PREFIXES
    for number, scan in enumerate(scans):
        iri = f"{generate.BASE}scan-{number}"
        turtle += (
            f'<{iri}> a pcdmworks:Work ; dcterms:title "A scan" ; pcdm:hasFile <{iri}/a.pdf> .\n'
        )
        (folder / f"scan-{number}").mkdir(parents=True)
        (folder / f"scan-{number}" / "a.pdf").write_bytes(scan)
    (folder / "scans.ttl").write_text(turtle)
    return folder


def _pictures(home, papers):
    for number, page in enumerate(p for paper in papers for p in pypdfium2.PdfDocument(paper)):
        page.render(DOTS_PER_INCH / 72, grayscale=True).to_pil().save(home / f"{number}.pgm")
        yield home / f"{number}.pgm"


def _tesseract(pictures):
    """With one thread, which is its quickest way on few cores."""
    for picture in pictures:
        command, env = ["tesseract", picture, "-"], os.environ | {"OMP_THREAD_LIMIT": "1"}
        subprocess.run(command, check=True, capture_output=True, env=env)


def _words_found(site, papers):
    pick, found = random.Random(27), []
    for number, paper in enumerate(papers):
        for page, text in enumerate((each.extract_text() for each in read(paper).pages), 1):
            words = sorted(set(re.findall("(?<= )[A-Za-z]{4,}(?= )", text)))
            for word in pick.sample(words, min(WORDS_A_PAGE, len(words))):
                items = site.get(f"/iiif/scan-{number}/search?q={word}").json()["items"]
                found.append(any(f"/canvas/{page}#" in each["target"] for each in items))
    figures = f"{sum(found)} of {len(found)}"
    return Result("Words found on their page", figures, 100 * sum(found) / len(found), 95, unit="%")


def _pages_meanwhile(run):
    """One site's uncached pages while it reads a long scan, and again once that scan is gone."""
    long, out = pikepdf.new(), io.BytesIO()
    papers = [pikepdf.open(io.BytesIO(each)) for each in real_pdfs()]
    for page in [page for paper in papers for page in paper.pages][:_PAGES_MEANWHILE]:
        long.pages.append(page)
    long.save(out)
    folder = _folder(run.home / "busy", [scan_of(out.getvalue(), dots_per_inch=200)])
    generate.repository(folder / "works.ttl", WORKS)
    home = run.home / "busy-site"
    home.mkdir()
    with Server(home, folder, BASE_IRI=generate.BASE, OCR=True, CACHE_SECONDS=0) as site:
        visitors = Visitors(site.url, random_pages(WORKS), [site])
        eventually(lambda: any("tesseract" in each for each in site.processes().values()), 300)
        [busy] = paces(run, visitors)
        assert any("tesseract" in each for each in site.processes().values())
        (folder / "scans.ttl").unlink()
        eventually(lambda: site.get("/works/scan-0/").status_code == 404)
        settle(site)
        [idle] = paces(run, visitors)
    return Result(
        "Uncached work pages during OCR", f"{busy}, against {idle}", busy.rate / idle.rate, 0.5
    )
