import time
from datetime import UTC, datetime
from urllib.parse import urlencode

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

from readingroom.oai import provider
from tests.support.schemas import Schemas
from tests.support.strategies import awkward

ID = "oai:repository.example.edu:"
LIST = "verb=ListRecords&metadataPrefix=oai_dc"
ANSWERS = [
    *("verb=Identify", "verb=ListSets", "verb=ListMetadataFormats", LIST, f"{LIST}&set=sciences"),
    *("verb=ListIdentifiers&metadataPrefix=oai_dc&from=1900-01-01&until=9999-12-31",),
    *(
        f"verb=GetRecord&metadataPrefix=oai_dc&identifier={ID}{id}"
        for id in ("urban-bees", "coffee")
    ),
]
ERRORS = {
    "": "badVerb",
    "verb=Dance": "badVerb",
    "verb=Identify&verb=Identify": "badVerb",
    "verb=Identify&set=x": "badArgument",
    "verb=ListRecords": "badArgument",
    f"{LIST}&metadataPrefix=oai_dc": "badArgument",
    f"{LIST}&resumptionToken=x": "badArgument",
    f"{LIST}&from=2020-02-30": "badArgument",
    f"{LIST}&from=2021-01-01&until=2020-01-01": "badArgument",
    f"{LIST}&from=2020-01-01&until=2021-01-01T00:00:00Z": "badArgument",
    f"{LIST}&until=1960-01-01": "noRecordsMatch",
    f"{LIST}&set=nothing": "noRecordsMatch",
    "verb=ListRecords&metadataPrefix=mods": "cannotDisseminateFormat",
    "verb=ListRecords&resumptionToken=junk": "badResumptionToken",
    "verb=ListSets&resumptionToken=%00": "badResumptionToken",
    f"verb=GetRecord&metadataPrefix=oai_dc&identifier={ID}nothing": "idDoesNotExist",
    "verb=GetRecord&metadataPrefix=oai_dc&identifier=invalid%22id": "badArgument",
    "verb=GetRecord&metadataPrefix=oai_dc&identifier=http://example.org/x": "idDoesNotExist",
    "verb=ListMetadataFormats&identifier=nothing": "idDoesNotExist",
}


def ask(site, query):
    reply = site.get(f"/oai?{query}")
    assert (reply.status_code, reply.mimetype) == (200, "text/xml")
    return etree.fromstring(reply.data)


def ids(reply):
    return sorted(
        each.text.removeprefix(ID) for each in reply.iterfind(".//{*}header/{*}identifier")
    )


@pytest.fixture(scope="module")
def schema(data):
    return Schemas(data)


@pytest.mark.parametrize("query", [*ANSWERS, *ERRORS])
def test_get_and_post_agree_and_errors_have_their_codes(sample, query):
    form = "application/x-www-form-urlencoded"
    got, posted = (
        ask(sample, query),
        etree.fromstring(sample.post("/oai", data=query, content_type=form).data),
    )
    assert etree.tostring(got[2]) == etree.tostring(posted[2])
    assert got[2].get("code") == ERRORS.get(query)
    assert bool(got[1].attrib) or got[2].get("code").startswith("bad")
    assert not got[1].attrib or got[2].get("code") not in ("badVerb", "badArgument")


@pytest.mark.parametrize("query", [*ANSWERS, *ERRORS])
def test_replies_are_valid(sample, schema, query):
    schema.validate(ask(sample, query))


@given(
    st.sampled_from(["GetRecord", "ListRecords", "ListSets", "ListMetadataFormats"]),
    st.dictionaries(
        st.sampled_from(
            ["identifier", "metadataPrefix", "set", "from", "until", "resumptionToken"]
        ),
        awkward | st.sampled_from(["oai_dc", "0000-01-01", "2020-01-01T25:00:00Z", "e30"]),
        max_size=3,
    ),
)
@settings(max_examples=400)
def test_any_arguments_get_an_answer_in_the_protocol(sample, verb, arguments):
    answer = ask(sample, urlencode({"verb": verb, **arguments}))[2]
    assert etree.QName(answer).localname in (verb, "error")


def test_sets_nest_and_the_withdrawn_are_deleted_records(sample):
    assert ids(ask(sample, f"{LIST}&set=sciences")) == [
        "creek-temperatures",
        "footbridges",
        "moss",
        "urban-bees",
    ]
    [deleted] = ask(sample, LIST).xpath("//*[@status='deleted']")
    assert (deleted[0].text, len(deleted.getparent())) == (ID + "coffee", 1)


def test_date_ranges_are_inclusive(folder, serve):
    for day in (1, 2, 3):
        folder.work(f"d{day}", f'dcterms:modified "2020-01-0{day}T23:59:59Z"')
    site = serve().index()
    assert ids(ask(site, f"{LIST}&from=2020-01-02&until=2020-01-02")) == ["d2"]
    assert ids(ask(site, f"{LIST}&from=2020-01-02T23:59:59Z")) == ["d2", "d3"]
    assert ask(site, "verb=Identify").findtext(".//{*}earliestDatestamp") == "2020-01-01T23:59:59Z"
    assert ask(site, "verb=ListSets").xpath("//*[local-name()='setSpec']/text()") == ["openaire"]


def test_a_token_works_on_another_node_after_changes(folder, serve, tmp_path, monkeypatch):
    monkeypatch.setattr(provider, "PAGE_SIZE", 4)
    for number in range(10):
        folder.work(f"w{number}")
    page = ask(serve().index(), LIST)
    harvested = ids(page)
    folder.turtle(f"<{harvested[0]}> acl:accessControl <nowhere> .")
    other = serve(STATE_DIR=tmp_path / "other").index()
    while token := page.findtext(".//{*}resumptionToken"):
        page = ask(other, f"verb=ListRecords&resumptionToken={token}")
        harvested += ids(page)
    assert sorted(harvested) == [f"w{number}" for number in range(10)]
    assert page.find(".//{*}resumptionToken").get("cursor") == "8"


def test_a_work_whose_embargo_ends_is_harvested_again(folder, serve, monkeypatch):
    now = time.time()
    ends = datetime.fromtimestamp(now + 1000, UTC).isoformat()
    folder.work("w", f'dcterms:modified "2020-01-01" ; fabio:hasEmbargoDate "{ends}"').file(
        "w", "f", "a.pdf"
    )
    site, since = serve(FULL_TEXT=False).index(), f"{LIST}&from=2021-01-01"
    assert ids(ask(site, since)) == []
    monkeypatch.setattr(time, "time", lambda: now + 2000)
    assert "a.pdf" in ask(site.index(), since).findtext(".//{*}relation")
