"""A subtitle follows its title wherever the whole title is meant."""

import pytest
import rdflib
import rispy
from lxml import etree

from tests.support.folders import Folder
from tests.support.reading import details, graph, hits, html, read_bibtex, schema_org, tags
from tests.support.sites import client_for

WHOLE = "Bees: a life of Apis"
# By id: the title, the subtitle as it is stated, and the whole title.
WORKS = {
    "w": ("Bees", 'fabio:hasSubtitle "a life of <i>Apis</i>"', WHOLE),
    "bibframe": ("Ants", 'bf:subtitle "R&D <1"', "Ants: R&D <1"),
    "question": ("Why wasps?", 'fabio:hasSubtitle "A reply"', "Why wasps? A reply"),
    "colon": ("Moths:", 'fabio:hasSubtitle "A reply"', "Moths: A reply"),
    "stop": ("How it ends.", 'fabio:hasSubtitle "A reply"', "How it ends: A reply"),
    "italic-stop": ("The <i>end.</i>", 'fabio:hasSubtitle "A reply"', "The end: A reply"),
    "abbreviation": ("The U.S.A.", 'fabio:hasSubtitle "A reply"', "The U.S.A.: A reply"),
    "ellipsis": ("And so...", 'fabio:hasSubtitle "A reply"', "And so...: A reply"),
    "repeated": ("Flies - a Study.", 'fabio:hasSubtitle "A study"', "Flies - a Study."),
    "hebrew": ("דבורים", 'fabio:hasSubtitle "מדריך"', "דבורים: מדריך"),
    "in-a-word": ("Ladybirds", 'fabio:hasSubtitle "Birds"', "Ladybirds: Birds"),
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("subtitles"))
    for id, (title, subtitle, _) in WORKS.items():
        folder.work(id, f'{subtitle} ; relators:aut "Zed, Zoe" ; dcterms:issued "2020"', title)
    folder.work("rival", 'dcterms:abstract "Bees: a life of Apis"', "A life of Apis bees")
    folder.work("gone", 'fabio:hasSubtitle "A reply" ; prov:invalidatedAtTime "2021"', "Gnats")
    folder.turtle(
        """<two> a pcdmworks:Work ; dcterms:language "es" ; dcterms:title "Rivers"@en, "Ríos"@es ;
        fabio:hasSubtitle "a guide"@en, "una guía"@es ."""
    )
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path, FULL_TEXT=False).index()


def titles(reply):
    found = etree.fromstring(reply.data).iter("{*}title")
    return [(each.text, each.get("titleType")) for each in found]


def harvested(site, id, prefix):
    identifier = f"oai:repository.example.edu:{id}"
    return titles(site.get(f"/oai?verb=GetRecord&metadataPrefix={prefix}&identifier={identifier}"))


@pytest.mark.parametrize("id", WORKS)
def test_the_heading_is_the_whole_title(site, id):
    assert html(site.get(f"/works/{id}/")).find(".//h1").text_content() == WORKS[id][2]


def test_every_output_has_the_whole_title(site):
    page = site.get("/works/w/")
    assert html(page).findtext(".//title").startswith(f"{WHOLE} · ")
    assert html(page).findtext(".//h1/i") == "Apis"
    assert tags(page)["citation_title"] == [schema_org(page)["name"]] == [WHOLE]
    assert f"(2020). {WHOLE}." in site.get("/works/w.apa.txt").text
    assert "“Bees: A Life of Apis.”" in site.get("/works/w.mla.txt").text
    assert rispy.loads(site.get("/works/w.ris").text)[0]["title"] == WHOLE
    assert read_bibtex(site.get("/works/w.bib").text)[0]["title"] == r"Bees: a life of \emph{Apis}"
    assert harvested(site, "w", "oai_dc") == [(WHOLE, None)]
    found = site.get("/search", query_string={"q": WHOLE})
    assert hits(found)[0] == "w" and WHOLE in html(found).text_content()


def test_a_right_to_left_title_and_its_subtitle_are_cited_as_one_run(site):
    assert (
        html(site.get("/works/hebrew.cite.html")).xpath("//bdi/text()") == [WORKS["hebrew"][2]] * 4
    )


def test_a_subtitle_is_searched_as_a_title_and_stays_on_a_tombstone(site):
    assert hits(site.get("/search", query_string={"q": 'title:"ladybirds birds"'})) == ["in-a-word"]
    gone = site.get("/works/gone/")
    assert (gone.status_code, html(gone).findtext(".//h1")) == (410, "Gnats: A reply")


def test_rdf_and_datacite_keep_them_apart(site):
    stated = {(p, str(o)) for _, p, o in graph(site.get("/works/w.ttl"))}
    subtitle = rdflib.URIRef("http://purl.org/spar/fabio/hasSubtitle")
    assert {(rdflib.DCTERMS.title, "Bees"), (subtitle, "a life of Apis")} <= stated
    assert titles(site.get("/works/w.datacite.xml")) == [
        ("Bees", None),
        ("a life of Apis", "Subtitle"),
    ]
    assert titles(site.get("/works/repeated.datacite.xml")) == [("Flies - a Study.", None)]


def test_each_title_takes_the_subtitle_in_its_language(site):
    assert harvested(site, "two", "oai_dc") == [("Ríos: una guía", None), ("Rivers: a guide", None)]


@pytest.mark.parametrize(
    ("field", "property", "heading"),
    [
        ("subtitle", "skos:example", "Bees"),
        ("subtitle", "bf:subtitle", "Bees: signed"),
        ("strapline", "fabio:hasSubtitle", "Bees"),
    ],
)
def test_a_sites_own_field_keeps_its_meaning(folder, serve, tmp_path, field, property, heading):
    (profile := tmp_path / "profile.yaml").write_text(
        f"fields: {{{field}: {{property: '{property}', label: Ours}}}}\n"
        f"types: {{Other: {{fields: {{{field}: 0-1}}}}}}"
    )
    folder.work("w", f'{property} "signed"', "Bees")
    page = serve(PROFILE=profile).get("/works/w/")
    assert (html(page).find(".//h1").text, details(page)["Ours"]) == (heading, ["signed"])
