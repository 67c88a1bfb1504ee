"""Folders, and what needs only the stand-in. tests/stack/test_check.py has the real servers."""

import pytest

from tests.pdf.test_processes import slow_pdf
from tests.support.checking import Checked
from tests.support.folders import BASE, staff_only
from tests.support.papers import paper
from tests.support.platforms import Islandora
from tests.support.process import free_port
from tests.support.stomp_broker import Broker


def test_a_sound_folder_passes_and_nothing_is_written(folder, tmp_path):
    folder.work("w").file("w", "f", "a.pdf", pdf := paper())
    checked = Checked(folder.path, STATE_DIR=tmp_path / "state")
    assert {outcome for outcome, _, _ in checked.lines} == {"ok"}
    assert f"Read {len(pdf):,} bytes of a.pdf" in checked.parts("ok")["Download"]
    assert not (tmp_path / "state").exists()


def test_faults_of_a_folder(folder, tmp_path):
    def check(**settings):
        return Checked(folder.path, **{"STATE_DIR": tmp_path / "state"} | settings)

    check().has_only("FAULT", "Folder", "It is empty")
    folder.work("w").turtle(staff_only(f"{BASE}w"))
    check().has_only("FAULT", "Works", "1 closed", "Rule webac")
    folder.work("open").turtle('<lost> pcdm:fileOf <open> ; rdfs:label "lost.pdf" .')
    check().has_only("warning", "Files", "open: lost.pdf")
    (tmp_path / "file").touch()
    check(STATE_DIR=tmp_path / "file/state").has_only("FAULT", "STATE_DIR", "cannot be written")
    folder.turtle("<broken")
    check().has_only("FAULT", "Folder", "data.ttl, line")


def test_islandora_needs_its_setting(folder, tmp_path):
    Islandora().add("w", "work").to_folder(folder)
    for mark, cure in (("", "set ISLANDORA_PUBLISHED"), ("schema:typo true", "No node has")):
        checked = Checked(folder.path, STATE_DIR=tmp_path / "state", ISLANDORA_PUBLISHED=mark)
        assert cure in checked.parts("FAULT")["Platform"]
    checked = Checked(folder.path, STATE_DIR=tmp_path / "state", **Islandora.settings)
    assert checked.parts("ok")["Platform"] == "Islandora (1)."


def test_a_pdf_that_ran_out_of_time_on_the_site(folder, command, tmp_path):
    folder.work("a").file("a", "f", "a.pdf", paper()).work("slow").file(
        "slow", "f", "a.pdf", slow_pdf()
    )
    assert "raise PDF_SECONDS" in command("index", folder.path, PDF_SECONDS=2).stderr
    checked = Checked(folder.path, STATE_DIR=tmp_path / "state", PDF_SECONDS=2)
    checked.has_only("warning", "PDFs", "slow: it took more than 2 seconds, so raise PDF_SECONDS")


@pytest.fixture
def synced(repo, linked, command, tmp_path):
    repo.work("w")
    repo.file("w", "a.pdf", paper())
    command("sync", **linked)
    return linked | {"STOMP_URL": "none", "STATE_DIR": tmp_path / "state"}


def test_parts_that_are_down(synced, stand_in):
    nowhere = f"http://127.0.0.1:{free_port()}"
    for name, part in (("FEDORA_URL", "Fedora"), ("SPARQL_URL", "Triplestore")):
        checked = Checked(**synced | {name: nowhere, "BASE_IRI": synced["FEDORA_URL"]})
        checked.has_only("FAULT", part, "Check that it is running", name)
    with stand_in.failing("a.pdf", method="GET"):
        Checked(**synced).has_only("FAULT", "Download", "answered 500")
    Checked(**synced | {"FEDORA_URL": "", "BASE_IRI": synced["FEDORA_URL"]}).has_only(
        "FAULT", "Download", "Set FEDORA_URL"
    )


def test_each_mistake_draws_one_cure(synced, repo):
    repo.put("empty")
    checked = Checked(**synced | {"FEDORA_URL": repo.at("empty")})
    checked.has_only("FAULT", "BASE_IRI", f"Set FEDORA_URL to {repo.url}/")
    assert "readingroom sync" not in checked.text
    Checked(**synced | {"FEDORA_URL": repo.at("typo")}).has_only("FAULT", "Fedora root", "404")
    swapped = Checked(**synced | {"SPARQL_URL": synced["SPARQL_UPDATE_URL"]})
    swapped.has_only("FAULT", "Triplestore", "SPARQL_UPDATE_URL that for updates")


def test_a_broker_that_refuses_and_a_queue_that_is_left_alone(synced):
    with Broker(refusal="Wrong password") as broker:
        url = broker.url.replace("//", "//me:secret@")
        checked = Checked(**synced | {"STOMP_URL": url})
        checked.has_only("FAULT", "Broker", "Wrong password", "STOMP_URL")
        assert "secret" not in checked.text
    with Broker() as broker:
        assert "Broker" in Checked(**synced | {"STOMP_URL": broker.url + "/queue/q"}).parts("ok")
        assert broker.subscriptions == []
