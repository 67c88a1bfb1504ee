"""PLATFORM, which says whose data it is where its shape would mislead."""

from pathlib import Path

import pytest

from readingroom.errors import InputError
from tests.support.folders import FUTURE, MODEL, PAST
from tests.support.platforms import ActiveFedora, Valkyrie
from tests.support.reading import files

HOME_MADE = Path(__file__).parent / "cases" / "hasmodel-not-hyrax"
ATTRIBUTE = "http://example.com/predicate/"


def shown(site, *ids):
    return [id for id in ids if site.get(f"/works/{id}/").status_code == 200]


def test_a_model_alone_closes_until_the_platform_is_named(serve, command):
    assert shown(serve(FOLDER=HOME_MADE).index(), "1") == []
    assert (
        "a guess, from its hasModel “LocalItem” alone" in command("explain", "1", HOME_MADE).stdout
    )
    site = serve(FOLDER=HOME_MADE, PLATFORM="PCDM").index()
    assert shown(site, "1") == ["1"]
    assert "/works/1/" in site.get("/search?q=soils").text
    with pytest.raises(InputError, match="PLATFORM: Input should be 'auto', 'pcdm'"):
        serve(FOLDER=HOME_MADE, PLATFORM="dspace")


def test_under_pcdm_a_model_does_not_free_a_part_from_its_work(folder, serve_either):
    item = f'a pcdm:Object ; {MODEL} "Local" ; dcterms:title "A title"'
    folder.turtle(f'<w> {item} ; dcterms:accessRights "no" . <part> {item} ; pcdm:memberOf <w> .')
    assert shown(serve_either(PLATFORM="pcdm"), "w", "part") == ["w"]


def test_under_pcdm_real_embargoes_and_leases_still_hide(folder, serve_either):
    for id, term, date in [
        ("embargoed", "embargo", f'<{ATTRIBUTE}embargo_release_date> "{FUTURE}"'),
        ("released", "embargo", f'<{ATTRIBUTE}embargo_release_date> "{PAST}"'),
        ("lapsed", "lease", f'<{ATTRIBUTE}lease_expiration_date> "{PAST}"'),
    ]:
        folder.work(id, f'{MODEL} "Local" ; <{ATTRIBUTE}{term}_id> <{id}-t> . <{id}-t> {date}')
    folder.work("old", f'{MODEL} "Local" ; hydra:embargoReleaseDate "{FUTURE}"')
    site = serve_either(PLATFORM="pcdm")
    assert shown(site, "embargoed", "released", "lapsed", "old") == ["released"]


@pytest.mark.parametrize("platform", [ActiveFedora, Valkyrie])
@pytest.mark.parametrize("setting", ["pcdm", "hyrax"])
def test_real_permissions_hold_whatever_the_setting(folder, serve_either, platform, setting):
    repository = platform()
    hows = {f"w{number}": how for number, how in enumerate(repository.restrictions)}
    for id in ("open", *hows):
        repository.add(id, "work")
        repository.add(f"{id}-set", "set", id)
        repository.file(f"{id}-file", f"{id}-set", "a.pdf")
        if id != "open":
            repository.close(id, hows[id])
    repository.to_folder(folder)

    def seen(site):
        ids = shown(site, "open", *hows)
        return {id: files(site.get(f"/works/{id}/")) for id in ids}

    expected = seen(serve_either())
    assert expected["open"] == ["a.pdf"]
    assert len(expected) <= len(hows)
    assert seen(serve_either(PLATFORM=setting)) == expected


def test_a_named_platform_hides_what_lacks_its_marks(folder, serve_either):
    folder.work("bare").work("marked", "schema:creativeWorkStatus true")
    mark = {"ISLANDORA_PUBLISHED": "schema:creativeWorkStatus true"}
    assert shown(serve_either(**mark), "bare", "marked") == ["bare", "marked"]
    assert shown(serve_either(PLATFORM="islandora", **mark), "bare", "marked") == ["marked"]
    assert shown(serve_either(PLATFORM="islandora"), "bare", "marked") == []
    assert shown(serve_either(PLATFORM="hyrax"), "bare", "marked") == []
