"""A row in the table of OAI-PMH formats is all that a new one needs."""

import base64

import pytest
from lxml import etree

from readingroom.oai import provider
from readingroom.oai.metadata_formats import FORMATS, MetadataFormat
from tests.search.test_oai import ID, LIST, ask, ids

THESES = ["river-songs", "salt-batteries"]


@pytest.fixture
def with_a_format_for_theses(monkeypatch):
    def write(work, urls):
        return etree.Element("{urn:test:thesis}thesis", page=urls.work(work.id))

    row = MetadataFormat(
        "thesis", "urn:test:schema", "urn:test:thesis", write, lambda work: work.id in THESES
    )
    monkeypatch.setitem(FORMATS, row.prefix, row)
    monkeypatch.setattr(provider, "PAGE_SIZE", 1)


def harvest(site, verb, query):
    pages = [ask(site, f"verb={verb}&{query}")]
    while token := pages[-1].findtext(".//{*}resumptionToken"):
        pages.append(ask(site, f"verb={verb}&resumptionToken={token}"))
    return pages


@pytest.mark.usefixtures("with_a_format_for_theses")
def test_a_new_format_is_offered_for_the_works_that_it_covers(sample):
    def offered(more=""):
        reply = ask(sample, f"verb=ListMetadataFormats{more}")
        return "thesis" in [each.text for each in reply.iterfind(".//{*}metadataPrefix")]

    def record(id):
        return ask(sample, f"verb=GetRecord&metadataPrefix=thesis&identifier={ID}{id}")

    assert offered() and offered(f"&identifier={ID}river-songs")
    assert not offered(f"&identifier={ID}moss")
    assert record("moss")[2].get("code") == "cannotDisseminateFormat"
    [written] = record("river-songs").find(".//{*}metadata")
    assert written.get("{http://www.w3.org/2001/XMLSchema-instance}schemaLocation") == (
        "urn:test:thesis urn:test:schema"
    )


@pytest.mark.usefixtures("with_a_format_for_theses")
@pytest.mark.parametrize(("verb", "written"), [("ListRecords", 2), ("ListIdentifiers", 0)])
def test_a_token_keeps_the_format(sample, verb, written):
    pages = harvest(sample, verb, "metadataPrefix=thesis")
    # A deleted record is in every format, since it must not tell what the work was.
    assert sorted(id for page in pages for id in ids(page)) == ["coffee", *THESES]
    assert sum(len(page.findall(".//{urn:test:thesis}thesis")) for page in pages) == written


def resume(site, json):
    token = base64.urlsafe_b64encode(json.encode()).decode().rstrip("=")
    return ask(site, f"verb=ListRecords&resumptionToken={token}")


def test_a_token_of_version_1_0_names_no_format_and_means_dublin_core(sample):
    resumed = resume(sample, '{"verb":"ListRecords","set":"sciences","next_key":1,"cursor":100}')
    assert ids(resumed) == ids(ask(sample, f"{LIST}&set=sciences"))
    assert len(resumed.findall(".//{http://www.openarchives.org/OAI/2.0/oai_dc/}dc")) == 4


def test_a_token_for_an_unknown_format_is_refused(sample):
    refused = resume(sample, '{"verb":"ListRecords","prefix":"mods"}')
    assert refused[2].get("code") == "badResumptionToken"
