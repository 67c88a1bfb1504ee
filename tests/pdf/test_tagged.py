"""A tagged PDF is read by its tags."""

import random

import pypdfium2 as pdfium
import pytest
from pikepdf import Array, Dictionary, Name, Object

from readingroom.pdf.structure import tag_content
from readingroom.pdf.structure.tagged import blocks_of
from readingroom.values.structured_text import HEADINGS, StructuredText, TextRun
from tests.support.papers import paper
from tests.support.tagged import NEW_PAGE, Drawn, TaggedPdf, artifact, tag, then, untagged

LINE = "the bees of the northern meadow were counted on each morning of the"


@pytest.fixture
def read(tmp_path):
    def read(*tags, data=None, **entries):
        (path := tmp_path / "a.pdf").write_bytes(data or TaggedPdf(*tags, **entries).data())
        return blocks_of(path, pdfium.PdfDocument(path.read_bytes()))

    return read


def shown(part):
    if isinstance(part, StructuredText):
        return " ".join(map(shown, part.blocks))
    if isinstance(part, TextRun):
        return part.text
    attributes = "".join(f" {name}={value}" for name, value in part.attributes.items())
    return f"{part.tag}{attributes}[{''.join(map(shown, part.children))}]"


def item(label, text, *more):
    return tag("LI", tag("Lbl", label), tag("LBody", tag("P", then(text)), *more))


def test_headings_by_number_by_nesting_and_by_the_role_map(read):
    inner = tag("Sect", tag("H", "Hives"), tag("Körper", "Ten."))
    roles = {"/Körper": Name("/Body"), "/Body": Name.P, "/Kop": Name.H3, "/Loop": Name("/Loop")}
    tags = tag("Title", "Bees"), tag("Sect", tag("H", "Method"), tag("Div", inner))
    found = read(
        *tags, tag("Kop", "Wax"), tag("H8", "Deep"), tag("Loop", "Odd"), RoleMap=Dictionary(roles)
    )
    assert shown(found) == "h1[Bees] h1[Method] h2[Hives] p[Ten.] h3[Wax] h6[Deep] p[Odd]"
    assert (found.is_tagged, found.is_cut, found.pages) == (True, False, 1)


def test_a_role_whose_name_is_not_utf_8(read):
    made = TaggedPdf(tag("Uberschrift", "Bienen"))
    made.top.K[0].S = Object.parse(b"/#dcberschrift")
    made.pdf.Root.StructTreeRoot.RoleMap = Object.parse(b"<</#dcberschrift /H2>>")
    assert shown(read(data=made.data())) == "h2[Bienen]"


@pytest.mark.parametrize("tags", [1, 2])
def test_a_paragraph_is_whole_across_pages(read, tags):
    first, second = ("with one applica-", artifact("1")), (NEW_PAGE, artifact("Head"), "tion only.")
    found = read(
        *([tag("P", *first, *second)] if tags == 1 else [tag("P", *first), tag("P", *second)])
    )
    [whole] = found.blocks
    assert whole.children == [TextRun("with one application", 1), TextRun(" only.", 2)]


def test_lists_nest_and_lose_the_labels_that_a_browser_draws(read):
    bullets = tag("L", item("•", "wax"), tag("LI", tag("LBody", "o pollen")))
    numbered = tag(
        "L", item("1.", "Collect", bullets), item("2.", "Weigh"), tag("L", item("– ", "twice"))
    )
    lettered = tag("L", item("a) ", "one"), item("b) ", "two"))
    assert shown(read(numbered, lettered)) == (
        "ol[li[Collectul[li[wax]li[pollen]]]li[Weighul[li[twice]]]] p[a) one] p[b) two]"
    )


def test_a_table_keeps_its_headers_spans_and_empty_cells(read):
    wide = [Dictionary(O=Name.Layout), 0, Dictionary(O=Name.Table, ColSpan=2, Scope=Name.Column)]
    head = tag("THead", tag("TR", tag("TH", tag("P", "Hive"), A=Array(wide))))
    row = tag(
        "TR", tag("TH", "North", C=Name.Side), tag("TD"), tag("TD", tag("P", "3"), tag("P", "4"))
    )
    classes = Dictionary(Side=Dictionary(O=Name.Table, Scope=Name.Row, RowSpan=2))
    assert shown(read(tag("Table", head, row, tag("Caption", "Yield")), ClassMap=classes)) == (
        "table[caption[Yield]tr[th colspan=2 scope=col[Hive]]"
        "tr[th rowspan=2 scope=row[North]td[]td[p[3]p[4]]]]"
    )


def test_notes_and_figures_follow_their_paragraph(read):
    note, figure = (
        tag("Note", tag("P", "1 Or wasps.")),
        tag("Figure", "0 5 10", Alt="A rising line"),
    )
    formula = tag("Formula", then(" x2"), Alt="x squared")
    assert shown(read(tag("P", "Bees", note, figure, "grow as", formula, then(".")))) == (
        "p[Bees grow as x squared.] note[1 Or wasps.] figure[A rising line]"
    )


def test_the_divs_of_a_printed_web_page_are_paragraphs(read):
    def plain(*children):
        return tag("NonStruct", *children)

    found = read(plain(plain("One.")), plain(plain("Two"), plain(plain(then(" bold.")))))
    assert shown(found) == "p[One.] p[Two bold.]"


def test_actual_text_stands_for_what_is_drawn(read):
    found = read(tag("P", "An o", tag("Span", then("#"), ActualText="ffi"), then("ce")))
    assert shown(found) == "p[An office]"


def test_the_language_is_that_of_most_of_the_text(read):
    marked = Drawn("die Biene", mark="/Span <</MCID %d /Lang (de-DE)>> BDC")
    french = tag("P", "Les abeilles sont des", tag("Span", then(" bees"), Lang="en"), Lang="fr")
    found = read(french, tag("P", marked), tag("P", "Et les guêpes.", Lang="fr-CA"), language="en")
    assert found.language == "fr"
    assert shown(found) == (
        "p[Les abeilles sont des span lang=en[bees]] p lang=de-DE[die Biene] p[Et les guêpes.]"
    )
    assert read(tag("P", "Bees.", Lang='"><b>'), language="x-none").language is None


def test_untagged_text_is_kept_and_artifacts_are_not(read):
    head = Drawn("Head", mark="/Artifact BMC", is_in_form=True)
    first = tag(
        "P", head, Drawn("Drawn in a form, and tagged.", is_in_form=True), untagged("Stray.")
    )
    found = read(first, NEW_PAGE, tag("Artifact", "2"), tag("H1", "Results"))
    assert shown(found) == "p[Drawn in a form, and tagged.] p[Stray.] h1[Results]"


def test_the_tags_of_a_page_that_was_taken_out_are_not_read(read):
    figure = tag("Figure", "x", Alt="Gone")
    made = TaggedPdf(tag("P", "Kept."), NEW_PAGE, figure, tag("P", "y", ActualText="Gone"))
    del made.pdf.pages[1]
    assert shown(read(data=made.data())) == "p[Kept.]"


@pytest.mark.parametrize(
    "tags",
    [
        [],
        [tag("Figure", "x", Alt="A scanned page"), *[untagged(LINE)] * 5],
        [tag("P", "Bees."), *[artifact(LINE)] * 5],
        [tag("P", LINE)] * 10,
        [tag("P", *[LINE] * 20), NEW_PAGE, tag("P", *[LINE] * 20)],
    ],
    ids=["empty", "scan", "artifacts", "by line", "by page"],
)
def test_useless_tags_are_not_used(read, tags):
    assert read(*tags) is None


def test_a_pdf_without_tags(read):
    assert read(data=paper()) is None


def test_a_cyclic_or_very_deep_tree_loses_no_text(read):
    made = TaggedPdf(tag("H1", "A long enough heading"), tag("P", "Deep."))
    heading, deep = made.top.K
    for _ in range(2000):
        deep = made.pdf.make_indirect(Dictionary(S=Name.Div, K=Array([deep, deep, made.top])))
    made.top.K = kids = made.pdf.make_indirect(Array([heading, deep]))
    kids.extend([Dictionary(S=Name.Div, K=kids), Dictionary(S=Name.Div, K=kids)])
    assert shown(read(data=made.data())) == "h1[A long enough heading] p[Deep.]"


def test_reading_stops_at_the_limit(read, monkeypatch):
    monkeypatch.setattr(tag_content, "MAX_TEXT", 200)
    page = tag("H1", "Bees"), tag("P", f"{LINE}."), tag("Figure", "x", Alt="A hive"), NEW_PAGE
    found = read(*page * 9)
    runs = [run for block in found.blocks for run in block.runs()]
    assert found.is_cut
    assert max(run.page for run in runs) <= found.pages == 2
    assert 50 < sum(len(run.text) for run in runs) <= 200


INLINE = {"run", "sup", "sub", "span"}
FLOW = {"p", "ul", "ol", "table", "blockquote", "note", "figure", *HEADINGS}
ALLOWED = {"ul": {"li"}, "ol": {"li"}, "table": {"caption", "tr"}, "tr": {"th", "td"}}
ALLOWED |= dict.fromkeys(("li", "th", "td", "blockquote"), INLINE | FLOW)


def is_valid(element):
    children = [each for each in element.children if not isinstance(each, TextRun)]
    tags = {getattr(each, "tag", "run") for each in element.children}
    return tags <= ALLOWED.get(element.tag, INLINE) and all(map(is_valid, children))


def test_any_nesting_of_tags_gives_valid_html_with_all_the_text(read):
    roles = "P H H2 L LI Lbl LBody Table TBody TR TD TH Caption Note Figure Span BlockQuote TOC Odd"
    pick = random.Random(1)

    def grown(depth, words):
        if depth > 4 or pick.random() < 0.25:
            words.append(f"w{len(words)}.")
            return words[-1] if len(words) % 40 else tag("Span", NEW_PAGE, words[-1])
        children = [grown(depth + 1, words) for _ in range(pick.randrange(4))]
        return tag(pick.choice(roles.split()), *children, Lang=pick.choice(["en", "de"]))

    for _ in range(60):
        words = ["Bees"]
        found = read(tag("H1", "Bees"), *(grown(0, words) for _ in range(5)))
        assert all(each.tag in FLOW and is_valid(each) for each in found.blocks)
        runs = (run.text for block in found.blocks for run in block.runs())
        assert sorted(" ".join(runs).split()) == sorted(words)


def test_a_pdf_from_libreoffice(read, data):
    assert shown(read(data=(data / "pdfs/tagged.pdf").read_bytes())) == (
        "p[Table of Contents] ul[li[Heading 1]li[Page 2 Heading 2]] h1[Heading] p[Document text.] "
        "p[Table 1: Table caption] table[tr[td[Column 1]td[Column 2]]tr[td[Cell 1]td[Cell 2]]"
        "tr[td[Cell 3]td[Cell 4]]] h1[Page 2 Heading] p[Body text.]"
    )


@pytest.mark.parametrize(
    ("before", "after", "count"),
    [
        ([LINE, LINE], "Sommer gezählt.", 1),
        ([LINE], "Sommer gezählt.", 2),
        ([LINE, LINE], "Results", 2),
        ([LINE, LINE], "Figure 1: Bees.", 2),
        ([LINE, LINE, "https://example.org/bees"], "King, A. Wasps.", 2),
    ],
)
def test_a_long_paragraph_goes_on_before_a_capital(read, before, after, count):
    assert len(read(tag("P", *before), NEW_PAGE, tag("P", after)).blocks) == count


@pytest.mark.parametrize(
    ("alternative", "is_kept"),
    [(r"C:\Users\Ada King\logo.JPG", False), ("image1.png", False), ("A bee, from bee.png", True)],
)
def test_a_file_s_name_is_no_description(read, alternative, is_kept):
    found = read(tag("P", "Bees."), tag("Figure", Alt=alternative))
    assert shown(found) == "p[Bees.]" + f" figure[{alternative}]" * is_kept
