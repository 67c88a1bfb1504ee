"""An embargo of a bare month or year lasts through it, and is worded so."""

import time
from datetime import UTC, datetime

from readingroom.admin.explain import explain
from tests.support.auditing import findings


def test_the_administrator_is_told_of_the_end(folder, serve, clock):
    clock(datetime(2040, 11, 15, tzinfo=UTC).timestamp() - time.time())
    folder.work("year", 'fabio:hasEmbargoDate "2040", "2040-12-01"').work("month")
    folder.file("month", "f", "a.pdf", more='fabio:hasEmbargoDate "2040-11"')
    site = serve()
    said = {f.work: f.message for f in findings(site) if f.check == "embargo-ends-soon"}
    for id, words in (("year", "2040"), ("month", "November 2040")):
        assert f"lasts until the end of {words}." in said[id]
        assert f"lasts until the end of {words}." in "".join(explain(site.services, id))
    assert site.services.catalog.work("year").embargo_ends.spelt_as_end() == "the end of 2040"
