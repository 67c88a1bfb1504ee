"""A row in the table of exports is all that a format needs."""

from pathlib import Path

import pytest

from readingroom import DATA_ROOT
from readingroom.formats.exports import EXPORTS
from tests.support.folders import PUBLIC_URL
from tests.support.reading import files, html, tags
from tests.support.sites import client_for

WORK = "/works/urban-bees"


@pytest.mark.parametrize("suffix", EXPORTS)
def test_each_export_is_routed_negotiated_linked_and_documented(sample, suffix):
    export, page = EXPORTS[suffix], sample.get(f"{WORK}/")
    by_suffix = sample.get(WORK + suffix)
    assert (by_suffix.status_code, by_suffix.mimetype) == (200, export.media_type.partition(";")[0])
    assert sample.get(f"{WORK}/", headers={"Accept": export.media_type}).data == by_suffix.data
    labels = html(page).xpath("//p[@class='formats']/a[@href=$url]/text()", url=WORK + suffix)
    assert labels == ([export.label] if export.group else [])
    signpost = f'<{PUBLIC_URL}{WORK}{suffix}>; rel="{export.rel}"; type="{export.media_type}"'
    assert (signpost in page.headers["Link"]) == bool(export.rel)
    assert f"{suffix}`" in (DATA_ROOT / "docs/urls.md").read_text()


def test_a_themes_copy_of_the_released_work_page_still_renders(sample, tmp_path):
    themed = client_for(tmp_path, THEME_DIR=Path(__file__).with_name("released_theme"))
    for work in ("urban-bees", "river-songs", "salt-batteries", "moss"):
        page, ours = (site.get(f"/works/{work}/") for site in (themed, sample))
        assert (tags(page), files(page)) == (tags(ours), files(ours))
        links = html(page).xpath("//p[@class='formats']/a/@href")
        assert len(links) >= 7
        assert {themed.get(url).status_code for url in links} == {200}
