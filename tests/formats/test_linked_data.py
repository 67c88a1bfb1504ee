import json
import re

import extruct
import pytest
import rdflib
import signposting
from pyld import jsonld
from rdflib.collection import Collection
from rdflib.compare import isomorphic

from tests.support.folders import PUBLIC_URL
from tests.support.reading import graph
from tests.support.sites import Server

BIBO = rdflib.Namespace("http://purl.org/ontology/bibo/")
PCDM = rdflib.Namespace("http://pcdm.org/models#")
RECORDS = [f"/works/{id}" for id in ("urban-bees", "river-songs", "moss", "margins")]


def offline(url, options):
    raise AssertionError(f"the context is not inline: {url}")


@pytest.mark.parametrize("record", [*RECORDS, "/collections/sciences"])
def test_the_four_formats_give_one_graph(sample, record):
    turtle, *others = (
        graph(sample.get(f"{record}.{end}")) for end in ("ttl", "nt", "rdf", "jsonld")
    )
    options = {"format": "application/n-quads", "documentLoader": offline}
    quads = jsonld.to_rdf(sample.get(f"{record}.jsonld").json, options)
    assert (rdflib.URIRef(f"{PUBLIC_URL}{record}/"), rdflib.DCTERMS.title, None) in turtle
    for other in (*others, rdflib.Graph().parse(data=quads, format="nt")):
        assert isomorphic(turtle, other)


def test_the_graph_has_our_addresses_and_the_authors_in_order(sample):
    found, work = (
        graph(sample.get("/works/footbridges.ttl")),
        rdflib.URIRef(f"{PUBLIC_URL}/works/footbridges/"),
    )
    assert list(map(str, Collection(found, found.value(work, BIBO.authorList)))) == [
        *("Whitlock, Dana", "Abara, Chidi")
    ]
    assert sample.get(found.value(work, PCDM.hasFile)).data.startswith(b"%PDF")
    assert (found.value(work, PCDM.memberOf), PCDM.hasMember, work) in graph(
        sample.get(found.value(work, PCDM.memberOf), headers={"Accept": "text/turtle"})
    )
    assert "localhost" not in found.serialize()


def test_the_graph_joins_up_with_other_peoples(folder, serve):
    folder.work(
        "w",
        """relators:aut [ foaf:name "King, Ada" ; frapo:hasORCID "0000-0002-1825-0097" ] ;
        dcterms:rights "CC BY 4.0" ; dcterms:language "German", "grc" ; dbo:college "Arts" """,
    )
    site = serve().index()
    found, work = graph(site.get("/works/w.ttl")), rdflib.URIRef(f"{PUBLIC_URL}/works/w/")

    def values(predicate):
        return {str(each) for each in found.objects(work, rdflib.URIRef(predicate))}

    author = found.value(work, rdflib.DCTERMS.creator)
    assert str(found.value(author, rdflib.OWL.sameAs)) == "https://orcid.org/0000-0002-1825-0097"
    assert (author, rdflib.FOAF.made, work) in graph(
        site.get(author, headers={"Accept": "text/turtle"})
    )
    assert values(rdflib.DCTERMS.license) == {"https://creativecommons.org/licenses/by/4.0/"}
    assert "CC BY 4.0" in values(rdflib.DCTERMS.rights)
    assert values(rdflib.DCTERMS.type) == {"http://purl.org/coar/resource_type/c_6501"}
    assert values(rdflib.DCTERMS.accessRights) == {"http://purl.org/coar/access_right/c_14cb"}
    assert values(rdflib.DCTERMS.language) == {
        *(
            "de",
            "http://id.loc.gov/vocabulary/iso639-1/de",
            "grc",
            "http://lexvo.org/id/iso639-3/grc",
        )
    }
    assert [values(f"{s}://dbpedia.org/ontology/college") for s in ("http", "https")] == [
        {"Arts"}
    ] * 2


@pytest.mark.parametrize(
    ("accept", "expected"),
    [
        (None, "text/html"),
        ("*/*", "text/html"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("text/html;q=0.5, text/turtle;q=0.9", "text/turtle"),
        ("Text/Turtle; charset=utf-8", "text/turtle"),
        ("*/*, application/rdf+xml", "application/rdf+xml"),
        ("text/html;q=0, */*", "text/turtle"),
        (
            'application/ld+json;profile="http://www.w3.org/ns/json-ld#compacted"',
            "application/ld+json",
        ),
        ("application/pdf, application/n-triples;q=0.1", "application/n-triples"),
        ("application/pdf", None),
        ("text/turtle;q=0", None),
    ],
)
@pytest.mark.parametrize("url", ["/works/moss/", "/collections/theses/"])
def test_negotiation(sample, url, accept, expected):
    reply = sample.get(url, headers={"Accept": accept} if accept else {})
    assert (reply.status_code, reply.mimetype) == (
        (200, expected) if expected else (406, "text/html")
    )
    assert reply.headers["Vary"] == "Accept"
    assert reply.headers["Access-Control-Allow-Origin"] == "*"


@pytest.mark.parametrize("url", ["/works/moss/", "/collections/theses/", "/authors/okafor-ngozi/"])
def test_a_negotiated_reply_names_its_own_address(sample, url):
    assert "Content-Location" not in sample.get(url).headers
    for accept in ("text/turtle", "application/ld+json"):
        reply = sample.get(url, headers={"Accept": accept})
        assert sample.get(reply.headers["Content-Location"]).data == reply.data


def test_a_suffix_outranks_accept(sample):
    assert sample.get("/works/moss.ttl", headers={"Accept": "image/png"}).mimetype == "text/turtle"


def test_formats_are_cached_apart_and_revalidate(folder, serve):
    folder.work("w")
    site = serve(CACHE_SECONDS=60)
    etags = set()
    for accept in ("text/turtle", "text/html") * 2:
        reply = site.get("/works/w/", headers={"Accept": accept})
        assert reply.mimetype == accept
        assert 0 < reply.cache_control.max_age <= 60
        etags.add(reply.headers["ETag"])
        again = site.get(
            "/works/w/", headers={"Accept": accept, "If-None-Match": reply.headers["ETag"]}
        )
        assert (again.status_code, again.data, again.headers["Vary"]) == (304, b"", "Accept")
    assert len(etags) == 2


@pytest.mark.parametrize(
    ("id", "kind", "og_type"),
    [
        ("urban-bees", "ScholarlyArticle", "article"),
        ("river-songs", "Thesis", "article"),
        ("footbridges", "Report", "article"),
        ("margins", "Book", "book"),
    ],
)
def test_schema_org_and_open_graph(sample, id, kind, og_type):
    found = extruct.extract(sample.get(f"/works/{id}/").text, syntaxes=["json-ld", "opengraph"])
    [thing], preview = found["json-ld"], dict(found["opengraph"][0]["properties"])
    [cited] = json.loads(sample.get(f"/works/{id}.csl.json").text)
    assert (thing["@type"], thing["name"]) == (kind, re.sub("</?i>", "", cited["title"]))
    assert (preview["og:type"], preview["og:title"]) == (og_type, thing["name"])
    assert sample.get(preview["og:image"]).mimetype == "image/jpeg"


def test_signposting(tmp_path):
    with Server(tmp_path) as server:
        page = f"{server.url}/works/urban-bees/"
        header = signposting.find_signposting_http(page)
        assert header.citeAs.target == "https://doi.org/10.5555/example.2024.114"
        assert [each.target for each in header.authors] == ["https://orcid.org/0000-0002-1825-0097"]
        assert {each.type for each in header.items} == {"application/pdf", "text/csv"}
        assert header.license.target == "https://creativecommons.org/licenses/by/4.0/"
        for each in header.describedBy | header.items:
            assert server.get(each.target).headers["Content-Type"].startswith(each.type)
        assert len(header.linksets) == 2
        for linkset in header.linksets:
            whole = signposting.find_signposting_linkset(linkset.target).for_context(page)
            assert (whole.items, whole.citeAs, whole.types) == (
                header.items,
                header.citeAs,
                header.types,
            )
        assert (
            signposting.find_signposting_http(page + "street-trees.pdf").collection.target == page
        )


def test_a_collection_has_its_title_in_each_language(folder, serve):
    folder.turtle('<c> a pcdm:Collection ; dcterms:title "Université"@fr, "University"@en .')
    site = serve().index()
    titles = graph(site.get("/collections/c.ttl")).objects(None, rdflib.DCTERMS.title)
    assert {each.n3() for each in titles} == {'"University"', '"University"@en', '"Université"@fr'}
    label = site.get("/collections/c.iiif.json").json["label"]
    assert label == {"en": ["University"], "fr": ["Université"]}
