"""A harvester that keeps coming back, and what it should then hold."""

from typing import NamedTuple
from urllib.parse import unquote, urlencode

from lxml import etree


class Header(NamedTuple):
    datestamp: str
    sets: list[str]  # of collections
    metadata: bytes | None  # None if it is marked as deleted


def _entry(record):
    header, metadata = record.find("{*}header"), record.find("{*}metadata")
    assert (metadata is None) == (header.get("status") == "deleted")
    id = unquote(header.findtext("{*}identifier").split(":", 2)[2])
    sets = [each.text for each in header.iterfind("{*}setSpec") if each.text != "openaire"]
    content = None if metadata is None else etree.tostring(metadata, method="c14n")
    return id, Header(header.findtext("{*}datestamp"), sets, content)


def pages(get, verb="ListRecords", **arguments):
    """`get` takes a path, and gives a reply."""
    arguments = {"metadataPrefix": "oai_dc", **arguments}
    while arguments:
        reply = get("/oai?" + urlencode({"verb": verb, **arguments}))
        assert reply.status_code == 200
        page = etree.fromstring(reply.text.encode())
        assert page[2].get("code") in (None, "noRecordsMatch")
        yield page
        token = page.findtext(".//{*}resumptionToken")
        arguments = token and {"resumptionToken": token}


def entries(page):
    return [_entry(record) for record in page.iterfind(".//{*}record")]


def records(get, **arguments):
    found = [each for page in pages(get, **arguments) for each in entries(page)]
    assert len(found) == len(dict(found))
    return dict(found)


def public(listed):
    return {id: each.metadata for id, each in listed.items() if each.metadata}


class Harvester:
    """Resumes from the responseDate of its last list's first page, or with -1 of its last."""

    def __init__(self, get, dated_by=0):
        self._get, self._dated_by, self._since = get, dated_by, {}
        self._listed = {}

    def harvest(self, between_pages=lambda: None):
        """Gives the ids that it got."""
        dates, got = [], {}
        for page in pages(self._get, **self._since):
            dates.append(page.findtext("{*}responseDate"))
            got |= entries(page)
            between_pages()
        self._listed |= got
        self._since = {"from": dates[self._dated_by]}
        return sorted(got)

    @property
    def held(self):
        return public(self._listed)
