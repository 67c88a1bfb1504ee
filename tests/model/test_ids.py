from urllib.parse import quote

import pytest
from hypothesis import given
from hypothesis import strategies as st

from readingroom.model.ids import Ids
from tests.support.folders import BASE
from tests.support.reading import tags

IDS = Ids(BASE)


@given(st.text("ab~!%/:?#.2FC3A9é ", min_size=1, max_size=12))
def test_an_id_leads_back_to_its_iri(path):
    id = IDS.to_id(BASE + path)
    assert id is None or (BASE + path in IDS.to_iris(id) and "/" not in id)


@given(st.text(max_size=12) | st.text("a.~!p2eE", max_size=12))
def test_no_id_leaves_the_repository(id):
    for iri in IDS.to_iris(id):
        assert iri.startswith(BASE)
        assert ".." not in iri.lower().replace("%2e", ".").split("/")
        assert not set(iri) & set('<>" {}\\\n')


@pytest.mark.parametrize(
    ("path", "id"),
    [
        ("a/b/c", "a~b~c"),
        ("prod/02/87/0v/84/02870v844", "prod~02~87~0v~84~02870v844"),
        ("etd:42", "etd:42"),
        ("café", "café"),
        ("caf%C3%A9", "café"),
        ("two%20words", "two words"),
        ("a~b!c", "a!tb!!c"),
        ("100%25", "100!p25"),
        ("notes.ttl", "notes.ttl"),
    ],
)
def test_awkward_iris_have_working_pages(folder, serve_either, path, id):
    folder.work("plain").work(BASE + path, title="Found")
    site = serve_either()
    moved = site.get(f"/works/{quote(id)}")
    assert moved.status_code == 301
    page = tags(site.get(moved.location))
    assert page["citation_title"] == ["Found"]
    assert site.get(page["citation_abstract_html_url"][0][:-1] + ".ttl").status_code == 200
