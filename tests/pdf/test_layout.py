"""The structure that is worked out for a PDF without tags."""

import io
import shutil
import subprocess
from difflib import SequenceMatcher
from pathlib import Path

import pikepdf
import pypdfium2 as pdfium
import pytest
from PIL import Image
from reportlab.lib.utils import simpleSplit
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from readingroom.pdf.structure import layout
from readingroom.pdf.structure.layout import blocks_of
from readingroom.pdf.structure.tasks import structure
from readingroom.pdf.structure.wording import BULLET
from readingroom.values.structured_text import StructuredText

CASES = Path(__file__).parent / "cases"
ROMAN, BOLD, ITALIC = "Times-Roman", "Times-Bold", "Times-Italic"


def prose(subject, sentences=4):
    places = ["meadow", "orchard", "garden", "hedge", "valley", "forest", "quarry", "marsh"]
    return " ".join(
        f"The {subject} of the {places[n % 8]} were counted on morning {n + 1} of the summer."
        for n in range(sentences)
    )


def text(words, y, x=72, size=10, font=ROMAN, width=450, pitch=12, indent=0):
    """The lines of a paragraph whose first line is `y` from the top. A negative indent hangs."""
    first, *_ = simpleSplit(words, font, size, width - max(indent, 0))
    rest = simpleSplit(words[len(first) :], font, size, width + min(indent, 0))
    return [(x + max(indent, 0), y, first, font, size)] + [
        (x - min(indent, 0), y + pitch * n, line, font, size) for n, line in enumerate(rest, 1)
    ]


def moved(lines, x, y):
    return [(x, y + each[1] - lines[0][1], *each[2:]) for each in lines]


def pdf(*pages, turn=0, width=800):
    out = io.BytesIO()
    canvas = Canvas(out, pagesize=(width, 800))
    for lines in pages:
        canvas.translate(400, 400)
        canvas.rotate(turn)
        for x, y, words, font, size in lines:
            canvas.setFont(font, size)
            canvas.drawString(x - 400, 400 - y, words)
        canvas.showPage()
    canvas.save()
    return out.getvalue()


def read(source):
    return [(block.tag, block.text) for block in blocks_of(pdfium.PdfDocument(source)).blocks]


def test_a_page_number_and_a_running_head_stay_out_of_a_broken_word():
    [block] = blocks_of(pdfium.PdfDocument(CASES / "page-number.pdf")).blocks
    first, second = block.runs()
    assert (first.page, second.page) == (1, 2)
    assert first.text.endswith("with one simple application")
    assert second.text.startswith(" that runs on a telephone")
    assert "Proceedings" not in block.text


def test_superscripts_stay_in_their_sentence():
    blocks = blocks_of(pdfium.PdfDocument(CASES / "doses.pdf")).blocks
    assert [block.tag for block in blocks] == ["p", "h1", "p", "h1", "p"]
    assert [(getattr(c, "tag", ""), c.text) for c in blocks[2].children[:4]] == [
        ("", "Each mouse was given 10"),
        ("sup", "6"),
        ("", " cells, as earlier work advised"),
        ("sup", "12"),
    ]


def test_columns_drawn_by_row():
    (_, left), (_, right) = read(CASES / "two-columns-by-row.pdf")
    assert left.startswith("Bees in the left column visit lime trees in June and carry")
    assert right.startswith("Wasps in the right column hunt caterpillars in August")
    assert "Wasps" not in left
    assert "Bees" not in right


def test_arabic_and_hebrew():
    assert " ".join(words for _, words in read(CASES / "arabic.pdf")) == (
        "دراسة عن النحل يعيش النحل في خلايا كبيرة ويجمع الرحيق من الأزهار في فصل الربيع."
        " הדבורים חיות בכוורות גדולות ואוספות צוף מן הפרחים."
    )


def test_right_to_left_columns_are_read_from_the_right():

    font = next(Path("/usr/share/fonts").rglob("DejaVuSans.ttf"), None)
    if not font:
        pytest.skip("needs a font with Hebrew letters")
    pdfmetrics.registerFont(TTFont("Hebrew", font))
    right, left = "הדבורים חיות בכוורות גדולות מאוד", "הצרעות בונות קנים מנייר מתחת לגג"
    sides = ((100, left), (300, right))
    lines = [(x, 100 + 12 * n, s[::-1], "Hebrew", 10) for n in range(6) for x, s in sides]
    assert " ".join(words for _, words in read(pdf(lines))) == " ".join([right] * 6 + [left] * 6)


@pytest.mark.parametrize("turn", [0, 90, 180, 270])
@pytest.mark.parametrize("is_by_row", [False, True])
def test_columns_around_a_full_width_caption(turn, is_by_row):
    caption = "Figure 1: The places where the insects were counted, as they were in that summer."
    texts = [prose(each, 6) for each in ("bees", "wasps", "ants", "moths")]
    lines = text("A count of the insects of one small parish", 60, 130, 18)
    for n, words in enumerate(texts):
        lines += text(caption, 280, 120) if n == 2 else []
        lines += text(words, 100 + 220 * (n // 2), 72 + 240 * (n % 2), width=220, indent=12)
    lines = sorted(lines, key=lambda line: line[1]) if is_by_row else lines
    assert read(pdf(lines, turn=turn))[1:] == [("p", t) for t in (*texts[:2], caption, *texts[2:])]


def test_the_rows_of_a_table_are_not_columns():
    rows = [
        (f"Species of the hedge number {n}", f"Seen in the month numbered {n}") for n in range(5)
    ]
    lines = [
        e
        for n, r in enumerate(rows)
        for x, c in zip((72, 300), r, strict=True)
        for e in text(c, 300 + 12 * n, x)
    ]
    assert read(pdf(lines)) == [("p", " ".join(row)) for row in rows]


def test_a_paragraph_is_whole_across_a_note_a_figure_and_a_page():
    whole, caption = prose("bees", 12), "Figure 2. Bees by month."
    lines = text(whole, 600)
    note = [(72, 697, "1", ROMAN, 5), (75, 700, "They were counted by the owner.", ROMAN, 8)]
    labels = text("June", 100, 200, 7) + text("Count", 130, 300, 9, BOLD)
    second = labels + text(caption, 170, 200) + moved(lines[3:], 72, 210)
    found = read(pdf(lines[:3] + note, second))
    assert found[:2] == [("p", whole), ("note", "1They were counted by the owner.")]
    assert " ".join(words for _, words in found[2:]) == f"June Count {caption}"
    assert {tag for tag, _ in found[2:]} == {"p"}


def test_a_formula_stays_where_it_is():
    before, after = prose("bees", 3)[:-1] + " and gave", "where n is the count. " + prose("ants")
    lines = text(before, 100) + text("n = 2 + k", 150, 250) + text(after, 176)
    assert read(pdf(lines)) == [("p", before), ("p", "n = 2 + k"), ("p", after)]


@pytest.mark.parametrize(
    ("main", "sub", "names"),
    [
        ((12, BOLD), (10, BOLD), ["1 Bees", "1.1 Their food", "2 Wasps"]),
        ((14, ROMAN), (10, BOLD), ["Introduction", "Their food", "Wasps"]),
        ((10, ROMAN), (10, ITALIC), ["I. BEES", "A. Their food", "II. WASPS"]),
        ((10, BOLD), (10, BOLD), ["METHODS", "Their food", "WASPS"]),
        (
            (12, BOLD),
            (10, BOLD),
            ["1 Bees", "1.1 Food", "2 " + "Wasps and Their Nests " * 5 + "Too"],
        ),
    ],
)
def test_headings_have_levels_and_the_title_and_authors_are_not_among_them(main, sub, names):
    lines = text("Insects of a parish", 60, 220, 18, BOLD) + text("Ada King", 90, 260, 12, BOLD)
    lines += text("University of the Parish", 104, 240)
    for n, (name, (size, font)) in enumerate(zip(names, (main, sub, main), strict=True)):
        lines += text(name, 150 + 130 * n, 72, size, font, pitch=14)
        lines += text(prose("bees", 6), lines[-1][1] + 20)
    found = [each for each in read(pdf(lines)) if each[0] != "p"]
    assert found == list(zip(("h1", "h2", "h1"), names, strict=True))


def test_a_chapter_s_number_and_title_are_one_heading():
    pages = [
        text(f"Chapter {n}", 150, size=18) + text(name, 200, size=22) + text(prose(name, 9), 250)
        for n, name in enumerate(("Bees", "Wasps", "Ants", "Moths"), 1)
    ]
    assert [words for tag, words in read(pdf(*pages)) if tag == "h1"] == [
        "Chapter 1 Bees",
        "Chapter 2 Wasps",
        "Chapter 3 Ants",
        "Chapter 4 Moths",
    ]


@pytest.mark.parametrize(
    "heads",
    [
        ["", "King and Lee"],
        ["", "King and Lee", "Insects of a parish"],
        ["", "King and Lee", "Insects of a parish", "King and Lee", "Insects of a parish"],
        ["", "1. BEES", "1. BEES", "2. WASPS", "3. ANTS", "3. ANTS"],
    ],
)
def test_running_heads_and_page_numbers_are_left_out(heads):
    whole = prose("bees", 20 * len(heads))
    lines = text(whole, 0)
    each = len(lines) // len(heads) + 1
    pages = [
        (text(head, 60, 250, 9) if head else [])
        + moved(lines[n * each : (n + 1) * each], 72, 100)
        + text(f"– {n + 41} –", 740, 290)
        for n, head in enumerate(heads)
    ]
    assert read(pdf(*pages)) == [("p", whole)]


def test_the_one_head_of_two_pages_may_start_with_its_number():
    whole = prose("bees", 12)
    lines = text(whole, 600)
    second = text("2", 60) + text("King and Lee", 60, 400) + moved(lines[4:], 72, 100)
    assert read(pdf(lines[:4], second)) == [("p", whole)]


def test_text_at_the_top_of_a_page_is_not_taken_for_a_head():
    first = text(prose("bees", 9), 200)
    second = text("2 Wasps", 80, font=BOLD) + text(prose("wasps", 9), 110)
    third = text("Most of them were seen in the evening, when the light was", 80)
    third += text("poor.", 92) + text(prose("ants", 9), 130)
    kept = " ".join(words for _, words in read(pdf(first, second, third)))
    assert kept == " ".join(line[2] for line in first + second + third)


@pytest.mark.parametrize("step", [1, 5])
def test_line_numbers_are_left_out_of_double_spaced_text(step):
    first, second = prose("bees", 20), prose("wasps", 22)
    lines = text(first, 60, pitch=24, indent=20)
    lines += text(second, lines[-1][1] + 24, pitch=24, indent=20)
    numbered = []
    for n, line in enumerate(lines, 1):
        numbered += [line] if n % step else [(45, line[1], str(n), ROMAN, 7), line]
    assert read(pdf(numbered)) == [("p", first), ("p", second)]


def test_bullets_references_code_and_contents():
    items = [prose("bees", 2), "Wasps", prose("ants", 3)]
    works = [f"{name}, A. (1999). {prose('bees', 2)}" for name in ("King", "Lee", "Moss")]
    lines = text(prose("moths"), 100)
    for n, item in enumerate(items):
        y = lines[-1][1] + (12 if n else 20)
        lines += text("•", y, 80) + text(item, y, 92, width=430)
    lines += text("for bee in hive:", 260, font="Courier") + text(
        "count(bee)", 272, 94, font="Courier"
    )
    lines += text("Bees " + ". " * 80 + "1", 300) + text("Wasps " + ". " * 80 + "7", 312)
    lines += text("References", 350, font=BOLD)
    for n, work in enumerate(works):
        lines += text(work, lines[-1][1] + (12 if n else 20), indent=-15)
    _, bullets, *rest = blocks_of(pdfium.PdfDocument(pdf(lines))).blocks
    assert (bullets.tag, [item.text for item in bullets.children]) == ("ul", items)
    assert [(block.tag, block.text) for block in rest] == [
        ("pre", "for bee in hive:\n    count(bee)"),
        ("p", "Bees … 1"),
        ("p", "Wasps … 7"),
        ("h1", "References"),
        *(("p", work) for work in works),
    ]


def test_a_type_3_font_whose_size_is_in_other_units():
    document = pikepdf.new()
    page = document.add_blank_page()
    glyph = document.make_stream(b"42 0 0 0 40 50 d1 0 0 40 50 re f")
    letters = [pikepdf.Name("/" + chr(code)) for code in range(97, 123)]
    font = pikepdf.Dictionary(
        Type=pikepdf.Name.Font,
        Subtype=pikepdf.Name.Type3,
        FontBBox=[0, 0, 40, 50],
        FontMatrix=[1, 0, 0, 1, 0, 0],
        CharProcs={str(name): glyph for name in letters},
        Encoding={"/Differences": [97, *letters]},
        FirstChar=97,
        LastChar=122,
        Widths=[42] * 26,
    )
    page.Resources = pikepdf.Dictionary(Font={"/F": document.make_indirect(font)})
    line = b"(bees) Tj 24 0 Td (were) Tj 24 0 Td (seen) Tj 24 0 Td (everywhere) Tj -72 -12 Td "
    page.Contents = document.make_stream(b"BT /F 0.12 Tf 72 500 Td " + line * 3 + b"ET")
    document.save(out := io.BytesIO())
    assert read(out.getvalue()) == [("p", " ".join(["bees were seen everywhere"] * 3))]


@pytest.mark.skipif(not shutil.which("tesseract"), reason="needs Tesseract")
@pytest.mark.parametrize("degrees", [0, -1.3])
def test_a_recognised_scan(tmp_path, monkeypatch, degrees):
    texts = [prose(each, 4) for each in ("bees", "wasps", "ants")]
    lines = text("1. Introduction", 80, size=12, font=BOLD)
    for n, words in enumerate(texts):
        lines += text(words, 104 + 60 * n, size=11, pitch=14, width=400, indent=15)
    picture = pdfium.PdfDocument(pdf(lines))[0].render(scale=3, crop=(0, 400, 200, 0)).to_pil()
    picture = picture.rotate(degrees, Image.Resampling.BICUBIC, fillcolor="white")
    picture.save(tmp_path / "scan.png", dpi=(216, 216))
    monkeypatch.setenv("OMP_THREAD_LIMIT", "1")
    subprocess.run(["tesseract", "scan.png", "scan", "pdf"], cwd=tmp_path, check=True)
    found = read(tmp_path / "scan.pdf")
    assert [tag for tag, _ in found] == ["h1", "p", "p", "p"]
    assert [words.split()[1] for _, words in found] == ["Introduction", "bees", "wasps", "ants"]
    for (_, words), drawn in zip(found[1:], texts, strict=True):
        assert SequenceMatcher(None, words.split(), drawn.split()).ratio() > 0.9


def test_the_limit_on_text(monkeypatch):
    source = pdf(*[text(prose(each, 9), 300) for each in ("bees", "wasps", "ants")])
    whole = blocks_of(pdfium.PdfDocument(source))
    monkeypatch.setattr(layout, "MAX_TEXT", 900)
    cut = blocks_of(pdfium.PdfDocument(source))
    assert (whole.pages, whole.is_cut, cut.pages, cut.is_cut) == (3, False, 2, True)
    assert 750 < sum(len(block.text) for block in cut.blocks) <= 900


def test_pages_without_text():
    assert blocks_of(pdfium.PdfDocument(pdf([], []))) == ([], 2, (), None, False, False)


def test_a_year_that_ends_a_line_does_not_join_the_next_column():
    left, right = (
        text(prose("bees", 9), 100, width=200),
        text(prose("wasps", 9), 100, 296, width=200),
    )
    left[4:5] = [
        (72, 148, "King, Lee, Moss, Vale and all the others.", ROMAN, 10),
        (250, 148, "2009.", ROMAN, 10),
    ]
    words = " ".join(words for _, words in read(pdf(left + right)))
    assert "bees" not in words[words.index("wasps") :]
    assert "others. 2009." in words


def test_a_reference_is_whole_though_its_first_line_is_short():
    lines = text(prose("moths"), 100) + text("References", 170, font=BOLD)
    for n, name in enumerate(("King", "Lee", "Moss")):
        lines += text(f"{name}, A. and Vale, I. (1999).", 190 + 40 * n)
        lines += text("A study of bees. Hive Letters, 4.", 202 + 40 * n, 87)
    assert [words[:3] for _, words in read(pdf(lines))[2:]] == ["Kin", "Lee", "Mos"]


FULL_LINE = "Department of the Study of Bees, Wasps, Ants and Moths of the Meadow and the Orchard"


@pytest.mark.parametrize(
    ("end", "top"),
    [
        (text(FULL_LINE, 300) + text("Supervised by Ada King of the Parish", 400, 150), []),
        (text(FULL_LINE, 300) + text("Supervised by Ada King of the Parish.", 400), []),
        (text(FULL_LINE, 700), text("what we found", 60, size=20)),
        (text("Bees " + ". " * 80 + "1", 700), []),
        (text("0", 700) + text("0", 700, 400), []),
    ],
    ids=["title page", "title page with a sentence", "slide", "contents", "axis"],
)
def test_a_line_without_a_full_stop_does_not_take_the_next_page_s_paragraph(end, top):
    assert read(pdf(end, top + text(prose("wasps"), 200)))[-1] == ("p", prose("wasps"))


def test_the_points_of_a_plot_are_left_out_and_part_no_paragraph():
    whole, caption = prose("bees", 12), "Figure 2. Bees by month."
    lines = text(whole, 600)
    points = [(100 + 37 * n % 400, 100 + 7 * n % 300, "•", ROMAN, 4 + n % 3) for n in range(900)]
    second = points + text("+ + +", 430, 200) + text(caption, 470, 200) + moved(lines[3:], 72, 510)
    assert read(pdf(lines[:3], second)) == [("p", whole), ("p", caption)]


def test_the_titles_of_slides_are_headings():
    slides = [
        text(title, 150 + 9 * n, 300, 33) + text(words, 300, 100, 24)
        for n, (title, words) in enumerate(
            [("Insects", "Ada King"), ("Bees", "Seen in the orchard"), ("Wasps", "Seen in hedges")]
        )
    ]
    found = read(pdf(*slides, width=1200))
    assert [each for each in found if each[0] != "p"] == [("h1", "Bees"), ("h1", "Wasps")]


@pytest.mark.parametrize("mark", "⚫⚪◆")
def test_the_bullets_of_slides(mark):
    assert BULLET.sub("", f"{mark} Bees") == "Bees"


def test_a_paragraph_that_a_bookmark_names_on_its_page_is_a_heading(tmp_path):
    lines = text(prose("bees"), 100)
    for n, name in enumerate(("S1.1 Their food", "Figure 1: Hives", "Wasps")):
        lines += text(name, 200 + 100 * n) + text(prose("ants"), 230 + 100 * n)
    with pikepdf.open(io.BytesIO(pdf(lines, []))) as document:
        with document.open_outline() as outline:
            outline.root.append(top := pikepdf.OutlineItem("Wasps", 1))
            top.children += [
                pikepdf.OutlineItem(t, 0) for t in ("§1.1 Their food", "Figure 1: Hives")
            ]
        document.save(path := tmp_path / "a.pdf")
    blocks = StructuredText.from_json(structure(path)).blocks
    assert [(b.tag, b.text) for b in blocks if b.tag != "p"] == [("h2", "S1.1 Their food")]


def test_a_numbered_line_of_an_algorithm_is_no_heading():
    lines = text("1 Bees", 100, size=12, font=BOLD) + text(prose("bees"), 120)
    lines += text("1", 200, size=7, font=BOLD) + text("Procedure count", 200, 80, font=BOLD)
    lines += text(prose("ants"), 220)
    assert [words for tag, words in read(pdf(lines)) if tag != "p"] == ["1 Bees"]


@pytest.mark.parametrize("is_above", [True, False])
def test_a_table_across_both_columns_is_read_by_row(is_above):
    rows = [(f"Species {n}", "June", "Hedge", f"{7 * n} seen") for n in range(12)]
    table_y, text_y = (100, 300) if is_above else (400, 100)
    table = [
        (x, table_y + 12 * n, cell, ROMAN, 10)
        for n, row in enumerate(rows)
        for x, cell in zip((100, 200, 340, 440), row, strict=True)
    ]
    texts, cells = [prose("bees", 9), prose("wasps", 9)], [" ".join(row) for row in rows]
    columns = text(texts[0], text_y, width=220) + text(texts[1], text_y, 312, width=220, indent=12)
    found = read(pdf(table + columns if is_above else columns + table))
    assert [words for _, words in found] == (cells + texts if is_above else texts + cells)
