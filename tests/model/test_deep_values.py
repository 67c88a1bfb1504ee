"""Whatever is nested in a title or an abstract, every output has its words."""

import pytest

from readingroom.formats.exports import EXPORTS
from tests.support.folders import quoted
from tests.support.reading import hits, html


def nested(opening, closing, depth, middle="x"):
    return opening * depth + middle + closing * depth


TEX = f"${nested('x^{', '}', 240)}$"
VALUES = {
    "powers": TEX,
    "roots": "$" + nested(r"\sqrt{", "}", 240) + "$",
    "braces": f"$x^{nested('{', '}', 900)}$",
    "jats": f"<tex-math>{TEX}</tex-math>",
    "mathml": f"<math>{nested('<msqrt><mfenced>', '</mfenced></msqrt>', 600)}</math>",
    "emphasis": nested("<i><sup>", "</sup></i>", 600),
    "lists": nested("<ul><li><blockquote>", "</blockquote></li></ul>", 400),
}


@pytest.mark.parametrize("name", VALUES)
def test_every_output_has_what_follows_a_deep_value(folder, serve, name):
    text = f"Before {VALUES[name]} afterwards"
    folder.work("w", f"dcterms:abstract {quoted(text)}", title=text)
    site = serve()
    assert hits(site.index().get("/search?q=afterwards")) == ["w"]
    paths = [f"/works/w{each}" for each in (*EXPORTS, ".cite.html") if "linkset" not in each]
    paths += ["/search.csv", "/feed.atom", "/oai?verb=ListRecords&metadataPrefix=oai_dc"]
    for path in paths:
        assert "afterwards" in site.get(path).text.lower(), path
    page = html(site.get("/works/w/"))
    assert page.xpath("//h1")[0].text_content().endswith("afterwards")
    assert page.xpath("//main")[0].text_content().count("afterwards") >= 3


def test_a_formula_is_drawn_or_else_shown_as_typed(folder, serve):
    folder.work("deep", title=TEX).work("usual", title=f"${nested('x^{', '}', 10)}$")
    site = serve()
    assert html(site.get("/works/deep/")).xpath("//h1")[0].text_content() == TEX
    assert len(html(site.get("/works/usual/")).xpath("//h1//msup")) == 10
