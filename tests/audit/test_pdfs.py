"""The layout of first pages, and accessibility."""

import io
from unittest import mock

import pikepdf
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from readingroom.pdf import service
from readingroom.pdf.jobs import timed_out
from tests.support.auditing import add, checks, findings
from tests.support.papers import encrypted, paper

TITLE, AUTHOR = (20, 760, "A paper"), (12, 730, "Ada King")


def page_with(*lines, rotation=0):
    """Each line is its size, its height above the foot, its text, and perhaps its indent."""
    out = io.BytesIO()
    page = Canvas(out)
    if rotation:
        page.setPageRotation(90)
        page.transform(0, 1, -1, 0, 842, 0)
    body = [(10, 200, "In 2020 there were enough words to be the body."), (10, 180, "References")]
    for size, height, text, *indent in (*lines, *body):
        page.setFontSize(size)
        page.drawString(*indent or [60], height, text)
    page.save()
    return out.getvalue()


LAYOUTS = {
    "fine": (set(), [TITLE, AUTHOR]),
    "running-head": (set(), [(8, 820, "King: A paper"), TITLE, AUTHOR]),
    "thesis": (
        set(),
        [TITLE, (20, 735, "by"), (20, 710, "ADA KING"), (12, 680, "Advisor: Bo Lee")],
    ),
    "affiliation": (
        set(),
        [TITLE, (12, 730, "Dr. A. King, Example University"), (12, 715, "New York")],
    ),
    "job": (set(), [TITLE, (12, 730, "Ada King, Senior Member, IEEE, Virginia Tech")]),
    "farm": (set(), [(20, 782, "Research Article"), TITLE, (12, 730, "Ada King, Farm Advisor")]),
    "initials": (set(), [TITLE, (12, 730, "King AB, translated by Bo Lee")]),
    "side-by-side": (
        set(),
        [
            TITLE,
            (12, 730, "Author:"),
            (12, 730, "Supervisor:", 300),
            (12, 715, "Ada King"),
            (12, 715, "Bo Lee", 300),
        ],
    ),
    "third-member": (
        {"author-is-advisor"},
        [TITLE, (12, 730, "Approved by:"), (12, 715, "Dr. Bo Lee, Chair"), (12, 700, "Ada King")],
    ),
    "small": ({"title-not-large"}, [(10, 760, "A paper"), AUTHOR]),
    "low": ({"title-not-at-top"}, [(20, 300, "A paper"), (12, 270, "Ada King")]),
    "author-above": ({"authors-not-below-title"}, [(12, 800, "Ada King"), TITLE]),
    "subtitle": ({"title-incomplete"}, [TITLE, (20, 738, "on bees"), (12, 700, "Ada King")]),
    "columns": ({"author-missing-from-metadata"}, [TITLE, AUTHOR, (12, 730, "Bo Lee", 300)]),
    "wrapped": (
        {"author-missing-from-metadata"},
        [TITLE, (12, 730, "Ada King and"), (12, 716, "Bo van Lee")],
    ),
    "namesake": ({"author-missing-from-metadata"}, [TITLE, (12, 730, "Ada King and Bo King")]),
    "committee": (
        {"author-is-advisor"},
        [TITLE, (12, 730, "Thesis committee:"), (12, 715, "Ada King")],
    ),
}


def test_layouts(folder, serve):
    for id, (_, lines) in LAYOUTS.items():
        add(folder, id, page_with(*lines))
    printed = page_with((20, 760, "Bees & wasps"), (12, 730, "Juergen Mueller"))
    add(folder, "spelt", printed, title="Bees and wasps", authors=["Müller, Jürgen"])
    printed = page_with(TITLE, (12, 730, "ADA KING AND JOSE GARC ´ ´IA"))
    add(folder, "accents", printed, authors=["King, Ada", "García, José"])
    add(folder, "rotated", page_with(TITLE, AUTHOR, rotation=90))
    assert checks(serve()) == {id: found for id, (found, _) in LAYOUTS.items() if found}


def tagged(alternative_text=None, language="en", title="A paper"):
    pdf, out = pikepdf.open(io.BytesIO(paper())), io.BytesIO()
    name, entry = pikepdf.Name, pikepdf.Dictionary
    figure = pdf.make_indirect(entry(S=name.Chart, Alt=alternative_text or ""))
    section = pdf.make_indirect(entry(S=name.Sect, K=[figure]))
    figure.K = section  # A loop must not hang it.
    pdf.Root.StructTreeRoot = entry(K=section, RoleMap=entry(Chart=name.Figure))
    pdf.Root.MarkInfo, pdf.Root.Lang, pdf.docinfo.Title = entry(Marked=True), language, title
    pdf.save(out)
    return out.getvalue()


def scan():
    out = io.BytesIO()
    page = Canvas(out)
    page.drawImage(ImageReader(Image.new("L", (60, 80), 240)), 0, 0, 595, 842)
    page.save()
    return out.getvalue()


def test_accessibility(folder, serve):
    add(folder, "fine", tagged("A chart"))
    add(folder, "pdf-figure-no-alt", tagged())
    add(folder, "pdf-no-language", tagged("A chart", language=""))
    add(folder, "pdf-no-title", tagged("A chart", title=" "))
    add(folder, "pdf-not-inspected", tagged("A chart"))
    folder.file(
        "pdf-not-inspected", "g", "z.pdf", encrypted("x"), "a fabio:SupplementaryInformation"
    )
    add(folder, "closed", scan(), 'dcterms:accessRights "restricted"')
    folder.work("poster", kind="Poster").file("poster", "f", "a.pdf", scan())
    site = serve()
    expected = {id: {id} for id in site.services.catalog.work_ids() if id.startswith("pdf-")}
    expected["poster"] = {"pdf-scan", "pdf-untagged", "pdf-no-language", "pdf-no-title"}
    assert checks(site, accessibility=True) == expected


@pytest.mark.parametrize(
    ("name", "is_scan", "is_tagged"),
    [
        ("scanned", True, False),
        ("scanned-rotated", True, False),
        ("tagged", False, True),
        ("pdfa", False, False),
    ],
)
def test_real_pdfs(data, folder, serve, name, is_scan, is_tagged):
    add(folder, "w", (data / "pdfs" / f"{name}.pdf").read_bytes())
    found = checks(serve(), accessibility=True).get("w", ())
    assert ("pdf-scan" in found, "pdf-untagged" not in found) == (is_scan, is_tagged)


def test_a_pdf_that_ran_out_of_time_is_not_called_damaged(folder, serve):
    add(folder, "w")
    site = serve()
    with mock.patch.object(service, "run_job", side_effect=timed_out(site.services.settings)):
        [found] = findings(site)
    assert (found.check, found.severity) == ("pdf-over-limit", "warning")
    assert "raise PDF_SECONDS" in found.message
