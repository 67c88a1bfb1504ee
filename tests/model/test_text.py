"""Markup and formulas in titles and abstracts."""

import re

import lxml.html
import pytest
import rispy
from hypothesis import example, given, settings
from hypothesis import strategies as st
from lxml import etree

from readingroom.values.markup.rendering import render
from tests.support.folders import Folder, quoted
from tests.support.reading import from_latex, graph, html, read_bibtex, schema_org, tags
from tests.support.sites import client_for
from tests.support.strategies import awkward

AS_TYPED = [
    *(
        "a<b and c=d>0",
        "if a<b>c",
        "n<p>q",
        "when x<i k=2>y",
        "The <p> element",
        "Use <br>, not <hr>",
    ),
    *("The <script> and </script> tags", "<table> is for data", "Vector<int> and List<T>"),
    *("We compare <script>alert(1)</script> payloads", "Using $_GET/$_POST in PHP"),
    *("<unk> and <s> tokens", "R&D; AT&T", "law&order;", "&copy 2020", "<ftp://example.org/>"),
    *("From $5 to $10", "US$5 or CA$7", "$5-$10", "$5-10$", "in $/kWh and $/t", "Ke$ha and A$AP"),
    *(
        "$5 for a_b or 6$",
        "$20, or 15$",
        "$HOME/$USER",
        r"$\input{secret}$",
        r"$\nosuch$",
        r"\[1\]",
    ),
    *(r"$\text{\input{x}}$", "$x^^5cinput$", r"$\def\a{\a\a}\a$", "$x_{1$"),
]
PLAIN = {
    "H<sub>2</sub>O at 10<sup>-3</sup>": "H2O at 10⁻³",
    "e<sup>x</sup>, 2<sup>a+b</sup>, 19<sup>th</sup>, Tide<sup>®</sup>": "e^x, 2^(a+b), 19th, Tide®",
    "<jats:sec><jats:title>Aim</jats:title>"
    "<jats:p>To <jats:italic>see</jats:italic></jats:p></jats:sec>": "Aim To see",
    "One.<p>Two<br>three<br/>four<o:p></o:p><!-- note -->": "One. Two three four",
    "log<sub>2</sub>8, 101<sub>2</sub>, CO<inf>2</inf>, e<sup>x</sup>y": "log₂8, 101₂, CO2, e^x y",
    'An <img src="a.gif" alt="alpha"> helix': "An alpha helix",
    "<math><mn>2</mn><mfrac><mn>1</mn><mn>2</mn></mfrac></math>": "2 1/2",
    "<math>y=<msqrt><mn>2</mn></msqrt><mn>3</mn></math>": "y=(√2)3",
    "<math><mmultiscripts><mi>C</mi><mprescripts/><none/><mn>14</mn></mmultiscripts></math>": "¹⁴C",
    r"<tex-math>\frac{1}{2n} + \frac{1}{2}x + e^x y + \log_2 8</tex-math>": "1/(2n)+(1/2)x+(e^x)y+log₂ 8",
    r"<tex-math>\binom{n}{k}</tex-math>": "(n choose k)",
    "<ul><li>one<li>two</ul>": "one two",
    "<ol><li>one<p>Two": "one Two",
    "<math><mfrac><mrow><mi>a</mi><mo><</mo><mn>1</mn></mrow>"
    "<msqrt><mi>b</mi></msqrt></mfrac></math>": "(a<1)/(√b)",
    "<math><mfenced><mi>a</mi><mi>&beta;</mi></mfenced></math>": "(a,β)",
    "<math><semantics><mi>x</mi><annotation>y</annotation></semantics></math>": "x",
    "<inline-formula><alternatives><tex-math>y</tex-math><mml:math><mml:mi>x</mml:mi></mml:math>"
    "</alternatives></inline-formula>": "x",
    r"<tex-math><![CDATA[\documentclass{minimal}\begin{document}$$\alpha^2<b$$\end{document}]]></tex-math>": "α²<b",
    r"<tex-math>\nosuch x</tex-math>": r"\nosuch x",
}
FORMULAS = [
    *("$n$-grams", "$O(n)$", "$k = 2$", "H$_2^{+}$", r"$\sim$10", r"$ \alpha $", "$$x^2$$"),
    *(r"\(a<b\)", r"\[x=1\]", r"$\text{if and only if } x$", r"$\{1\}$ for $5"),
]
LIST_TAGS = [
    f"<{end}{name}>" for name in ("ul", "ol", "li", "p", "blockquote") for end in ("", "/")
]


def drawn(source):
    return lxml.html.fragment_fromstring(render(source, paragraphs=True).html, create_parent=True)


@pytest.mark.parametrize("text", AS_TYPED)
def test_what_is_not_plainly_markup_is_text(text):
    assert render(text).text == drawn(text).text_content() == text
    assert [each.tag for each in drawn(text).iterdescendants()] == ["p"]


@pytest.mark.parametrize("source", PLAIN)
def test_the_plain_form_of_markup(source):
    assert render(source).text == PLAIN[source]


def test_a_jats_link_is_kept():
    link = '<ext-link xlink:href="https://example.org/?a=1&amp;b=2">data</ext-link>'
    assert drawn(link).xpath(".//a/@href") == ["https://example.org/?a=1&b=2"]


def test_the_name_of_a_journal_or_publisher_loses_its_markup(folder, serve):
    folder.work("w", 'dcterms:isPartOf "The <i>Apis</i> Review" ; relators:pbl "Hill &amp; Dale"')
    found = tags(serve().get("/works/w/"))
    assert found["citation_journal_title"] == ["The Apis Review"]
    assert found["citation_publisher"] == ["Hill & Dale"]


@given(st.lists(st.sampled_from([*LIST_TAGS, "Bee.", "<i>Ant.</i>", "$x^2$"]), max_size=12))
def test_a_list_however_broken_holds_only_items_and_keeps_its_words(pieces):
    page = drawn(source := "".join(pieces))
    assert page.xpath(".//li[not(parent::ul or parent::ol)]") == []
    assert page.xpath("(.//ul | .//ol)/node()[not(self::li)][self::* or normalize-space()]") == []
    assert re.findall("Bee|Ant", page.text_content()) == re.findall("Bee|Ant", source)


@pytest.mark.parametrize("text", FORMULAS)
def test_tex_is_drawn_on_the_page_and_untouched_elsewhere(text):
    assert len(drawn(text).findall(".//math")) == 1
    assert render(text).text == text


@pytest.mark.parametrize(
    ("source", "breaks", "paragraphs"),
    [
        (
            "We counted the bees that visited each of the forty trees in\r\n"
            "Alderton, and weighed the colonies that stood nearest to them.\r\n"
            "The heaviest were those beside the limes, which flower late in\r\nsummer.",
            0,
            1,
        ),
        ("A narrow column\nof prose about\nAlderton and\nits bees.", 0, 1),
        ("We found that:\n- limes matter\n- oaks do not\n\nMore follows.", 2, 2),
        ("Background: " + "Bees are few. " * 20 + "\nMethods: " + "We counted. " * 20, 1, 1),
        ("One<br>\nTwo", 1, 1),
        ("<p>Aim: one\nResult: two</p>", 0, 1),
    ],
)
def test_deliberate_breaks_show_and_wrapped_prose_flows(source, breaks, paragraphs):
    assert [len(drawn(source).findall(f".//{tag}")) for tag in ("br", "p")] == [breaks, paragraphs]


_FORMULA_TRICKS = st.sampled_from(
    [
        *("<math>", "</math>", "<mi href='javascript:x' onclick='x'>", "<mtext>", "<style>", "$"),
        *("<annotation-xml encoding='text/html'>", "<tex-math>", "</tex-math>", r"\text{", "}"),
        *("<mglyph>", "<a href='javascript:x'>", "</a>", "<sup>", "</sup>", r"\href{javascript:x}"),
    ]
)


@given(st.lists(_FORMULA_TRICKS | awkward, max_size=8).map("".join))
def test_a_formula_brings_no_script(source):
    for element in drawn(source).iterdescendants():
        assert element.tag not in ("script", "style", "img", "mglyph", "annotation-xml")
        if element.tag == "a":
            assert re.match("https?://", element.attrib.pop("href"), re.I)
        assert not {"id", "onclick", "href"} & set(element.attrib)


_WORDS = st.sampled_from(
    "a b i p q br em li sub math script style title table code when and the Error 2 10 β".split()  # noqa: SIM905
)
_BETWEEN = st.sampled_from(
    [
        " ",
        " ",
        ", ",
        *"<>&=$",
        *(f" {sign} " for sign in "<>&=$"),
        " <",
        "> ",
        " $",
        "$ ",
        "<=",
        ">=",
    ]
)
# A `<br>`, or a `<p>` where a paragraph could start, is markup in anybody's hands.
prose = (
    st.lists(st.tuples(_WORDS, _BETWEEN).map("".join), min_size=1, max_size=14)
    .map(lambda pieces: "So " + "".join(pieces) + "it ends")
    .filter(lambda text: not re.search(r"<(br|p|li)( \w+ ?= ?[^\s<>]+)* ?>", text))
)


def letters(text):
    return re.sub(r"[\W_]", "", text)


@settings(max_examples=12)
@given(st.lists(prose, min_size=20, max_size=20))
@example(["When n<p and k = 2 the error falls, but when n>p it rises, by $5 & up to $10."])
def test_plain_prose_keeps_every_word_everywhere(tmp_path_factory, texts):
    folder = Folder(tmp_path_factory.mktemp("prose"))
    for number, text in enumerate(texts):
        folder.work(f"w{number}", f'dcterms:abstract {quoted(text)} ; relators:aut "A, B"', text)
    site = client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()
    harvest = etree.fromstring(site.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").data)
    feed = etree.fromstring(site.get("/feed.atom").data)
    for number, text in enumerate(texts):
        url = f"/works/w{number}"
        page, [item] = site.get(f"{url}/"), site.get(f"{url}.csl.json").json
        [entry], [record] = (
            read_bibtex(site.get(f"{url}.bib").text),
            rispy.loads(site.get(f"{url}.ris").text),
        )
        exact = [*tags(page)["citation_title"], *tags(page)["citation_abstract"]]
        exact += [each[key] for each in (item, record) for key in ("title", "abstract")]
        assert set(exact) | {schema_org(page)["name"], schema_org(page)["abstract"]} == {text}
        for suffix in (".ttl", ".jsonld", ".nt", ".rdf"):
            assert list(map(str, graph(site.get(url + suffix)).objects())).count(text) == 2
        assert all(list(each.itertext()).count(text) >= 2 for each in (harvest, feed))
        # A formula loses its dollar signs, and a style may change capitals.
        shown = [
            each.text_content() for each in html(page).xpath("//h1 | //*[@class='abstract']/div")
        ]
        for each in (*shown, from_latex(entry["title"]), from_latex(entry["abstract"])):
            assert letters(each) == letters(text)
        style = ("apa", "mla", "chicago", "ieee")[number % 4]
        assert letters(text).lower() in letters(site.get(f"{url}.{style}.txt").text).lower()


@given(prose)
@settings(max_examples=1000)
def test_much_more_prose_keeps_every_word(text):
    assert render(text).text == text
    assert letters(drawn(text).text_content()) == letters(text)
