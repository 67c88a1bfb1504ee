"""A file that many works claim costs each of them about the same, however many they are."""

import sys
import threading
from contextlib import contextmanager
from itertools import count

import pytest

from tests.support.folders import BASE, FUTURE, Folder
from tests.support.reading import hits
from tests.support.sites import client_for

WORK = '<w{}> a pcdmworks:Work ; edm:hasType "{}" ; dcterms:title "{}" ; pcdm:hasFile <licence> .\n'


@contextmanager
def counting_calls():
    calls = count()
    for set_profile in (sys.setprofile, threading.setprofile):
        set_profile(lambda _, event, __: event == "call" and next(calls))
    try:
        yield calls
    finally:
        sys.setprofile(None)
        threading.setprofile(None)


def sharing(home, works, kind):
    """An indexed site, and a way to edit its first work."""
    folder = Folder(home / "folder")
    folder.write("licence", "Some rights reserved.")
    folder.turtle('<licence> a pcdmuse:OriginalFile ; rdfs:label "terms.txt" .')
    folder.turtle("".join(WORK.format(number, kind, "Bees") for number in range(1, works)))

    def edit(title, more=""):
        folder.write("edited.ttl", f"@base <{BASE}> . {WORK.format(0, kind, title)} {more}")

    edit("Bees")
    return client_for(home / "state", FOLDER=folder.path).index(), edit


@pytest.mark.parametrize("kind", ["Article", "Thesis"])
def test_an_edit_takes_work_in_proportion_to_the_claimants(tmp_path, monkeypatch, kind):
    # So that there are many batches, as there are with a thousand works.
    for module in ("index.writer", "changes.records"):
        monkeypatch.setattr(f"readingroom.{module}.BATCH", 15)
    per_work = []
    for works in (30, 150):
        site, edit = sharing(tmp_path / str(works), works, kind)
        edit("Honey bees")
        site.reread()
        with counting_calls() as calls:
            site.index()
        per_work.append(next(calls) / works)
        assert hits(site.get("/search?q=honey")) == ["w0"]
    assert per_work[1] < 1.2 * per_work[0]


def test_one_claimants_embargo_still_reaches_all_the_others(tmp_path):
    site, edit = sharing(tmp_path, 30, "Article")
    assert site.get("/search.csv?full_text=1").headers["X-Total-Count"] == "30"
    edit("Bees", f'<w0> fabio:hasEmbargoDate "{FUTURE}" .')
    assert (
        site.reread().index().get("/search.csv?full_text=1&page=2").headers["X-Total-Count"] == "0"
    )
    assert site.get("/works/w29/terms.txt").status_code == 404
