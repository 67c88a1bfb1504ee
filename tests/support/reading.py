"""Reading the site's output with parsers that are not ours."""

import json
import os
from collections import defaultdict
from urllib.parse import unquote

import bibtexparser
import lxml.html
import rdflib
from pylatexenc import latex2text, latexwalker, macrospec

os.environ["METADATA_PARSER__DISABLE_TLDEXTRACT"] = "1"


def html(reply):
    return lxml.html.fromstring(reply.text)


def tags(reply):
    """Scholar's tags, each with its values in order."""
    assert reply.status_code == 200
    found = defaultdict(list)
    for meta in html(reply).xpath("//head/meta[@name]"):
        if meta.get("name").startswith(("citation_", "dcterms.")):
            found[meta.get("name")].append(meta.get("content"))
    return dict(found)


def highwire(reply):
    """As the tool in the requirements sees them."""
    from metadata_parser import MetadataParser

    meta = MetadataParser(html=reply.text, search_head_only=True).parsed_result.metadata["meta"]
    return {name: value if isinstance(value, list) else [value] for name, value in meta.items()}


def files(reply):
    """The names listed, those that a folder lacks included."""
    assert reply.status_code == 200
    return [
        unquote(each.get("href").rpartition("/")[2]) if each.tag == "a" else each.text
        for each in html(reply).xpath("//ul[@class='files']/li/*[1][self::a or self::bdi]")
    ]


def authors(reply):
    return [each.text_content() for each in html(reply).xpath("//ul[@class='authors']/li/bdi")]


def details(reply):
    rows = html(reply).xpath("//table[@class='details']//tr")
    return {row[0].text: [each.text_content() for each in row[1]] for row in rows}


def terms(reply):
    """What stands by the files: the version, licence and rights."""
    rows = html(reply).xpath("//*[@class='holdings']//dl/div")
    return {row[0].text: [each.text_content() for each in row[1:]] for row in rows}


def schema_org(reply):
    return json.loads(html(reply).findtext(".//script[@type='application/ld+json']"))


def hits(reply):
    assert reply.status_code == 200
    return list(map(_id_of_hit, html(reply).xpath("//*[not(@id='closest')]/ol[@class='hits']/li")))


def closest(reply):
    """The ids of the closest works, each with the words that it is said to lack."""
    assert reply.status_code == 200
    items = html(reply).xpath("//*[@id='closest']/ol/li")
    return {_id_of_hit(each): each.xpath(".//s//text()") for each in items}


def _id_of_hit(item):
    return unquote(item.xpath(".//*[self::h2 or self::h3]/a/@href")[0].split("/")[-2])


def total(reply):
    return int(html(reply).get_element_by_id("total").text.split()[0].replace(",", ""))


def counted(reply, within="main"):
    """The authors and collections that are listed, with their numbers of works."""
    assert reply.status_code == 200
    items = html(reply).xpath("//*[@id=$id]//ul[contains(@class, 'links')]/li", id=within)
    return {
        " ".join(each[0].text_content().split()): int(each[-1].text.split()[0].replace(",", ""))
        for each in items
    }


def related(reply):
    assert reply.status_code == 200
    return [unquote(url.split("/")[-2]) for url in html(reply).xpath("//*[@id='related']//@href")]


def suggestion(reply):
    assert reply.status_code == 200
    return "".join(html(reply).xpath("//*[@id='suggestion']/a//text()"))


def facets(reply):
    found = defaultdict(dict)
    for item in html(reply).xpath("//aside[@id='facets']//li"):
        [label] = item.xpath("preceding::h2[1]/text()")
        found[label][item[0].text] = int(item[1].text.replace(",", ""))
    return dict(found)


def graph(reply):
    assert reply.status_code == 200
    syntax = reply.headers["Content-Type"].partition(";")[0]
    return rdflib.Graph().parse(data=reply.text, format=syntax)


def read_bibtex(text):
    library = bibtexparser.parse_string(
        text, append_middleware=[bibtexparser.middlewares.SeparateCoAuthors()]
    )
    assert not library.failed_blocks
    return library.entries


_SYMBOLS = {
    "textbraceleft": "{",
    "textbraceright": "}",
    "textasciicircum": "^",
    "textasciitilde": "~",
    "textbackslash": "\\",
    "textless": "<",
    "textgreater": ">",
    "textbar": "|",
}
_MACROS = latex2text.get_default_latex_context_db().filter_context(
    exclude_categories=["nonascii-specials"]
)
_MACROS.add_context_category(
    "symbols", [latex2text.MacroTextSpec(*each) for each in _SYMBOLS.items()], prepend=True
)


def from_latex(text, math_mode="text"):
    """With no ligatures, so that `--` and two apostrophes come back as they were."""
    if not set(text) & set("\\{"):
        return text
    parsed = latexwalker.LatexWalker(text, macrospec.LatexContextDb()).get_latex_nodes()[0]
    return latex2text.LatexNodes2Text(_MACROS, math_mode=math_mode).nodelist_to_text(parsed)
