"""Reading the site's output with parsers that are not ours."""

import os
from collections import defaultdict
from urllib.parse import unquote

import bibtexparser
import lxml.html
import rdflib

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
    assert reply.status_code == 200
    return [
        unquote(url.rpartition("/")[2])
        for url in html(reply).xpath("//ul[@class='files']//a/@href")
    ]


def hits(reply):
    assert reply.status_code == 200
    links = html(reply).xpath("//ol[@class='hits']//*[self::h2 or self::h3]/a/@href")
    return [unquote(url.split("/")[-2]) for url in links]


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
