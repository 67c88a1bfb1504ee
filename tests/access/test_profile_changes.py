"""A saved profile reaches a running site and a running sync."""

import pytest

from readingroom.model import profile_changes
from tests.support.folders import EX
from tests.support.process import eventually
from tests.support.sites import Server, passes, watcher

HIDES = "access: {hidden: [{class: ex:Hidden}]}"
HIDDEN = f"a <{EX}Hidden>"


def test_a_running_site_takes_up_a_new_rule(folder, site_profile, tmp_path):
    folder.work("open").work("secret", HIDDEN).file("secret", "f", "a.pdf")
    with Server(tmp_path, folder.path, "--workers", 1, PROFILE=site_profile("")) as server:
        eventually(lambda: "/works/secret/" in server.get("/search").text)
        assert server.get("/works/secret/").ok
        site_profile(HIDES)
        eventually(lambda: server.get("/works/secret/").status_code == 404)
        assert server.get("/works/secret/a.pdf").status_code == 404
        assert "/works/secret/" not in server.get("/search").text
        eventually(lambda: "/works/open/" in server.get("/search").text)
        assert "/works/secret/" not in server.get("/search").text + server.get("/sitemap.xml").text
        harvest = server.get("/oai?verb=ListIdentifiers&metadataPrefix=oai_dc").text
        assert harvest.count('status="deleted"') == 1
    assert "Traceback" not in server.output()


@pytest.mark.parametrize("saved", ["", "access: {hiden: []}", None])
def test_a_blank_faulty_or_lost_profile_lifts_no_rule(
    folder, serve, site_profile, monkeypatch, caplog, saved
):
    monkeypatch.setattr(profile_changes, "LOOK_SECONDS", 0)
    monkeypatch.setattr(profile_changes, "SETTLE_SECONDS", 0)
    folder.work("secret", HIDDEN)
    site = serve(PROFILE=(path := site_profile(HIDES)))
    path.unlink() if saved is None else path.write_text(saved)
    assert [site.get("/works/secret/").status_code for _ in range(2)] == [404, 404]
    assert caplog.text.count("is NOT in use") == 1
    site_profile("# No rules.")
    assert site.get("/works/secret/").status_code == 200


@pytest.mark.parametrize("saved", ["", "access: {hiden: []}"])
def test_a_worker_that_missed_the_last_good_profile_obeys_it(
    folder, serve, site_profile, monkeypatch, saved
):
    monkeypatch.setattr(profile_changes, "LOOK_SECONDS", 0)
    monkeypatch.setattr(profile_changes, "SETTLE_SECONDS", 0)
    folder.work("secret", HIDDEN)
    path = site_profile("")
    busy, idle = serve(PROFILE=path), serve(PROFILE=path)
    site_profile(HIDES)
    assert busy.get("/works/secret/").status_code == 404
    path.write_text(saved)
    assert idle.get("/works/secret/").status_code == 404


def test_the_copy_of_an_earlier_run_lifts_no_rule(folder, serve, site_profile, monkeypatch):
    monkeypatch.setattr(profile_changes, "LOOK_SECONDS", 0)
    monkeypatch.setattr(profile_changes, "SETTLE_SECONDS", 0)
    folder.work("secret", HIDDEN)
    earlier = serve(PROFILE=(path := site_profile(HIDES)))
    site_profile("# No rules.")
    assert earlier.get("/works/secret/").status_code == 200
    later = serve(PROFILE=site_profile(HIDES))
    path.write_text("")
    assert later.get("/works/secret/").status_code == 404


def test_a_restarted_background_process_gets_the_last_good_profile(site_profile, tmp_path):
    path, copy = site_profile(HIDES), tmp_path / "copy.json"
    first = profile_changes.FollowedProfile(path, copy, is_restart=True)
    path.write_text("")
    second = profile_changes.FollowedProfile(path, copy, is_restart=True)
    assert second.current.version == first.current.version


def test_a_running_sync_takes_up_a_new_rule(repo, linked, oxigraph, site_profile, tmp_path):
    repo.work("secret", f'{HIDDEN} . <urn:term> rdfs:label "Secret label"')
    with watcher(tmp_path, **linked, STOMP_URL="none", PROFILE=site_profile("")) as sync:
        assert "Secret label" in "".join(oxigraph.dump(linked["SPARQL_GRAPH"]))
        site_profile(HIDES)
        eventually(lambda: passes(sync) == ["Full pass"] * 2)
        assert "Secret label" not in "".join(oxigraph.dump(linked["SPARQL_GRAPH"]))
