"""What the first release told harvesters and linked-data clients is still told."""

import shutil

import pytest
import rdflib
from lxml import etree

from tests.support.folders import PUBLIC_URL, Folder
from tests.support.release import Release
from tests.support.sites import Server, client_for

DATES = ["1998/1999", "2004-06~", "1984?", "2004-XX-XX", "[1920]", "2017 Spring", "5 May 2020"]
OWN = {f"date-{n}": f'dcterms:issued "{each}"' for n, each in enumerate(DATES)} | {
    "lives": 'relators:aut "Stone, Mary, 1901-1980" ; relators:edt "Abe, Al, 1920-"',
    "licence": 'dcterms:license "CC BY 4.0"',
    "translated": 'dcterms:language "es" ; dcterms:isPartOf "Ríos"@es, "Rivers"@en',
}


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    Release(home := tmp_path_factory.mktemp("release"))
    # As in a wheel. Otherwise the editable install would supply today's.
    (home / "blueprints").rename(home / "readingroom" / "blueprints")
    folder = Folder(tmp_path_factory.mktemp("works"))
    shutil.copytree(home / "sample", folder.path, dirs_exist_ok=True)
    for id, properties in OWN.items():
        folder.work(id, properties)
    ours = client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path, FULL_TEXT=False).index()
    released = Server(home, folder.path, PUBLIC_URL=PUBLIC_URL, FULL_TEXT=False)
    released.env["PYTHONPATH"], released.wait_seconds = str(home), 120
    with released:
        assert released.get("/dump.nt.gz").status_code == 404
        yield released, ours


def dublin_core(site):
    reply = site.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text.encode()
    return {
        (record.findtext(".//{*}identifier").rpartition(":")[2], each.tag, each.text)
        for record in etree.fromstring(reply).iter("{*}record")
        for each in record.iter("{http://purl.org/dc/elements/1.1/}*")
    }


def triples(site, id):
    found = rdflib.Graph().parse(data=site.get(f"/works/{id}.nt").text, format="nt")
    return {tuple(None if isinstance(t, rdflib.BNode) else t for t in each) for each in found}


def test_no_dublin_core_is_taken_away(sites):
    released, ours = map(dublin_core, sites)
    assert {id for id, _, _ in released} > OWN.keys()
    assert released - ours == set()


def test_no_triple_is_taken_away(sites):
    for id in {id for id, _, _ in dublin_core(sites[0])}:
        released, ours = (triples(site, id) for site in sites)
        assert released and released - ours == set()
