"""Seeded: whatever is asked or stored, there is no 500 and text stays text."""

import csv
import io
import json
from urllib.parse import quote, urlencode

import pyoxigraph as ox
import rispy
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from rdflib.compare import isomorphic

from readingroom.common.spreadsheet import row_writer
from readingroom.model.profile import load_profile
from readingroom.stores.queries import query
from tests.support.folders import BASE, Folder, quoted
from tests.support.reading import graph, html, read_bibtex
from tests.support.sites import client_for
from tests.support.strategies import awkward

header = st.text(st.characters(min_codepoint=32, max_codepoint=255), max_size=8)


def check(reply):
    assert reply.status_code < 500
    assert "X-Injected" not in reply.headers
    if reply.mimetype == "text/html" and reply.status_code not in (301, 303, 308):
        assert not html(reply).xpath("//*[@id='injected'] | //a[starts-with(@href, 'javascript')]")
    return reply


@given(
    st.sampled_from(
        [
            *("/works/{}/", "/works/{}.ttl", "/works/moss/{}", "/downloads/{}", "/collections/{}/"),
            *("/browse/{}/", "/thumbnails/{}", "/iiif/{}/manifest", "/static/{}", "/x{}"),
            *("/iiif/margins/1/{}/max/0/default.jpg", "/iiif/margins/1/0,0,9,9/{}/0/default.jpg"),
            *("/search?q={}", "/search?f.author={}", "/search?page={}", "/cgi/x.cgi?article={}"),
        ]
    ),
    awkward,
)
@settings(max_examples=600)
def test_any_address(sample, pattern, text):
    check(sample.get(pattern.format(quote(text, safe=""))))


@given(st.lists(st.sampled_from(["text/turtle", "*/*", ";q=", "0", "1.5", ",", '"']) | header))
def test_any_accept(sample, parts):
    assert check(sample.get("/works/moss/", headers={"Accept": "".join(parts)})).status_code in (
        200,
        406,
    )


@given(st.lists(st.sampled_from(["-", ","]) | st.integers(0, 99).map(str) | header, max_size=4))
def test_any_range(sample, parts):
    url = "/works/urban-bees/colony-weights.csv"
    whole, reply = (
        sample.get(url).data,
        sample.get(url, headers={"Range": "bytes=" + "".join(parts)}),
    )
    if reply.status_code == 206:
        assert reply.data == whole[reply.content_range.start : reply.content_range.stop] != b""
    else:
        assert reply.status_code == 416 or reply.data == whole


@given(awkward)
def test_a_literal_enters_sparql_as_itself(text):
    store, value = ox.Store(), ox.Literal(text)
    for name, stated in (("right", value), ("wrong", ox.Literal(text + "x"))):
        former = ox.NamedNode("urn:readingroom:terms#formerAddress")
        store.add(ox.Quad(ox.NamedNode(BASE + name), former, stated))
    assert [row[0].value for row in store.query(query("former_address", address=[value]))] == [
        BASE + "right"
    ]


@given(st.sampled_from("=+-@"), awkward)
def test_no_cell_is_a_formula(start, text):
    out = io.StringIO(newline="")
    row_writer(out)([start + text.replace("\x00", "")])
    [[cell]] = csv.reader(io.StringIO(out.getvalue(), newline=""))
    assert cell == "'" + start + text.replace("\x00", "")


@given(st.lists(awkward, min_size=8, max_size=8))
@settings(max_examples=25)
def test_any_values(tmp_path_factory, texts):
    folder, kinds = (
        Folder(tmp_path_factory.mktemp("values")),
        ["Article", "Thesis", "Book", "Citation"],
    )
    predicates = {
        field.predicate for field in load_profile().fields.values() if "mbargo" not in field.name
    }
    for number, text in enumerate(map(quoted, texts)):
        stated = " ; ".join(f"<{predicate}> {text}" for predicate in sorted(predicates))
        folder.work(
            f"w{number}", f"{stated} ; pcdm:memberOf <c>", texts[number] or "x", kinds[number % 4]
        )
        folder.file(
            f"w{number}",
            "f",
            texts[number],
            more=f"dcterms:format {text} ; dcterms:description {text}",
        )
    site = client_for(
        tmp_path_factory.mktemp("state"), FOLDER=folder.collection("c", title=texts[0]).path
    ).index()
    for number in range(len(texts)):
        url = f"/works/w{number}"
        page = check(site.get(url + "/"))
        [script] = html(page).xpath("//script[not(@src)]")
        assert json.loads(script.text)["url"].endswith(url + "/")
        assert check(site.get(f"/downloads/w{number}~f")).status_code == 200
        turtle, *others = (graph(site.get(f"{url}.{end}")) for end in ("ttl", "rdf", "jsonld"))
        assert all(isomorphic(turtle, other) for other in others)
        assert (
            len(read_bibtex(site.get(url + ".bib").text))
            == len(rispy.loads(site.get(url + ".ris").text))
            == 1
        )
    for url in ("/", "/search", "/collections/c/", "/search?" + urlencode({"q": texts[1]})):
        assert check(site.get(url)).status_code == 200
    assert len(etree.fromstring(site.get("/feed.atom").data).findall("{*}entry")) == len(texts)
    records = etree.fromstring(site.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").data)
    assert len(records.findall(".//{*}record")) == len(texts)
