"""A PUBLIC_URL whose path is also the beginning of some of the site's own addresses."""

import pytest

from tests.support.checking import Checked
from tests.support.reading import html
from tests.support.sites import client_for

HOST = "https://example.edu"
FORGED = {"X-Forwarded-Prefix": "/collections", "X-Script-Name": "/collections"}


@pytest.fixture
def site_at(sample):
    state = sample.services.settings.state_dir
    return lambda path, **more: client_for(
        state, PUBLIC_URL=HOST + path, LANGUAGES="en en-GB", **more
    )


def heading(reply):
    assert reply.status_code == 200
    return html(reply).find(".//h1").text_content()


@pytest.mark.parametrize(
    ("prefix", "strips"),
    [
        *(("/collections", each) for each in (True, False, None)),
        *((each, True) for each in ("/works", "/en-GB")),
    ],
)
def test_each_page_is_at_its_address_whatever_a_client_claims(site_at, sample, prefix, strips):
    site = site_at(prefix, PROXY_STRIPS_PATH=strips, CACHE_SECONDS=60)
    kept = "" if strips else prefix
    for headers in (FORGED, {}):
        for path in ("/", "/collections/", "/works/moss/"):
            assert heading(site.get(kept + path, headers=headers)) == heading(sample.get(path))
        british = html(site.get(f"{kept}/en-GB/collections/", headers=headers))
        assert british.get("lang") == "en-GB"
        assert british.find(".//a[@class='brand']").get("href") == f"{prefix}/en-GB/"
    assert site.get(f"{kept}{prefix}{prefix}/works/moss/").status_code == 404


@pytest.mark.parametrize(("strips", "kept"), [(True, ""), (False, "/campus")])
def test_only_campus_replies_are_private_under_the_path_campus(site_at, strips, kept):
    site = site_at("/campus", PROXY_STRIPS_PATH=strips, CAMPUS_NETWORKS="192.0.2.0/24")
    for headers in ({}, {"X-Forwarded-Prefix": "/campus"}):
        refused = site.get(f"{kept}/campus/moss/", headers=headers)
        assert (refused.status_code, refused.headers["Cache-Control"]) == (403, "private, no-store")
        assert "Access-Control-Allow-Origin" not in refused.headers
        assert "Access-Control-Allow-Origin" in site.get(f"{kept}/", headers=headers).headers


@pytest.mark.parametrize(
    ("path", "strips", "warns"),
    [
        *((each, None, True) for each in ("/collections", "/works/old", "/about", "/en-GB")),
        *((each, None, False) for each in ("", "/library/collections", "/en")),
        *(("/collections", each, False) for each in ("true", "false")),
    ],
)
def test_start_up_gives_the_cure_only_where_it_is_needed(site_at, caplog, path, strips, warns):
    site_at(path, PROXY_STRIPS_PATH=strips)
    assert ("Set PROXY_STRIPS_PATH" in caplog.text) == warns


def test_check_gives_the_cure(folder, tmp_path):
    folder.work("w")
    checked = Checked(folder.path, PUBLIC_URL=f"{HOST}/collections", STATE_DIR=tmp_path / "state")
    assert "Set PROXY_STRIPS_PATH" in checked.parts("warning")["PUBLIC_URL"]
