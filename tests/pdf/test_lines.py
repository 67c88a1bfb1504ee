"""Spans, lines and running text: the layer under both readers of a PDF's structure."""

import io

import pypdfium2 as pdfium
import pytest
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfgen.canvas import Canvas

from readingroom.pdf.structure.inline import inline, with_hyphens_mended
from readingroom.pdf.structure.lines import lines_of
from readingroom.pdf.structure.spans import spans_of
from readingroom.pdf.text.page_text import pdfium_offsets, tidied
from readingroom.values.structured_text import TextPart, TextRun


def children(*pages, font="Helvetica"):
    """What becomes of these pages, each a list of lines. A line may be (text, rise) pairs."""
    out = io.BytesIO()
    canvas = Canvas(out)
    for lines in pages:
        text = canvas.beginText(72, 700)
        for line in lines:
            for words, rise in [(line, 0)] if isinstance(line, str) else line:
                text.setFont(font, 7 if rise else 10, 12)
                text.setRise(rise)
                text.textOut(words)
            text.textLine()
        canvas.drawText(text)
        canvas.showPage()
    canvas.save()
    document = pdfium.PdfDocument(out.getvalue())
    spans = [span for n, page in enumerate(document, 1) for span in spans_of(page, n)]
    return with_hyphens_mended([TextPart("p", inline(lines_of(spans)))])[0].children


@pytest.mark.parametrize(
    ("lines", "text"),
    [
        (["two", "lines"], "two lines"),
        (["an applica-", "tion of it"], "an application of it"),
        (["a well-", "known bee"], "a well-known bee"),
        (["non-", "Euclidean"], "non-Euclidean"),
        (["pre-", "and post-war"], "pre- and post-war"),
        (["pages 12–", "14"], "pages 12–14"),
        (["at https://example.", "org/a-", "b today"], "at https://example.org/a-b today"),
        (["at https://example.org.", "Then"], "at https://example.org. Then"),
        (["G¨odel"], "Gödel"),
        (["C¸ a va `a Gen`eve"], "Ça va à Genève"),
        (["FRANC¸ AIS, fran¸cais"], "FRANÇAIS, français"),
        (["`a bee' and `a` and ``a wasp"], "`a bee' and `a` and ``a wasp"),
    ],
)
def test_lines_are_joined(lines, text):
    assert children(lines) == [TextRun(text, 1)]


def test_a_word_broken_between_pages_is_on_the_first():
    assert children(["an applica-"], ["tion of it"]) == [
        TextRun("an application", 1),
        TextRun(" of it", 2),
    ]


def test_japanese_lines_are_joined_without_a_space():
    pdfmetrics.registerFont(UnicodeCIDFont("HeiseiMin-W3"))
    assert children(["蜜蜂の研", "究です。"], font="HeiseiMin-W3") == [
        TextRun("蜜蜂の研究です。", 1)
    ]


def test_raised_and_lowered_text():
    assert children([[("CO", 0), ("2", -2), (" in m", 0), ("3", 4)], "of air"]) == [
        TextRun("CO", 1),
        TextPart("sub", [TextRun("2", 1)]),
        TextRun(" in m", 1),
        TextPart("sup", [TextRun("3", 1)]),
        TextRun(" of air", 1),
    ]


def test_a_word_after_a_mended_cedilla_is_found_in_pdfium_s_text():
    whole = "C¸ a va\r\n`a Paris"
    assert tidied(whole) == "C\u0327a va\na\u0300 Paris"
    assert pdfium_offsets(whole)[tidied(whole).index("Paris")] == whole.index("Paris")


def test_a_justified_line_of_japanese_has_no_spaces():
    pdfmetrics.registerFont(UnicodeCIDFont("HeiseiMin-W3"))
    assert children(["蜜 蜂 の 研 究", "第一章 序論"], font="HeiseiMin-W3") == [
        TextRun("蜜蜂の研究第一章 序論", 1)
    ]


@pytest.mark.parametrize(("gap", "text"), [(1.4, "for mat"), (0.5, "format")])
def test_words_that_are_drawn_apart_in_a_tight_line(gap, text):
    canvas = Canvas(out := io.BytesIO())
    canvas.setFont("Courier", 10)
    canvas.drawString(72, 700, "for")
    canvas.drawString(90 + gap, 700, "mat")
    canvas.save()
    [line] = lines_of(spans_of(pdfium.PdfDocument(out.getvalue())[0], 1))
    assert line.text == text
