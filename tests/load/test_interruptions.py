"""A load that is killed, or that meets an edit on its way."""

import threading

from readingroom.fedora.load_records import LOAD_RECORDS
from tests.support.commands import COMMAND, environment
from tests.support.folders import FUTURE
from tests.support.loading import WITHDRAWN, embargo
from tests.support.process import Process, eventually


def test_a_killed_load_leaves_nothing_that_looks_edited_or_deleted(
    load, stand_in, repo, folder, tmp_path
):
    folder.work("old")
    load()
    load.rewrite("Title of old", "Second")
    folder.work("new")
    waiting, killed = [], threading.Event()

    def stall_before_the_commit(request, *_):
        if request.command == "PUT" and f"{LOAD_RECORDS}/" in request.path:
            waiting.append(request.path)
            killed.wait()

    stand_in.fault = stall_before_the_commit
    settings = environment(repo.settings | {"STATE_DIR": tmp_path / "killed"})
    with Process(
        [*COMMAND, "load", folder.path, "--overwrite"], tmp_path / "log", env=settings
    ) as p:
        eventually(lambda: len(waiting) == 2)
        p.kill()
    killed.set()
    assert ("Second" in load.text("old"), load.status("new")) == (False, 404)
    assert "1 created, 0 unchanged, 1 overwritten" in load("--overwrite")


def test_an_edit_made_during_the_load_is_kept(load, stand_in, folder):
    folder.work("w")
    load()
    load.rewrite("Title of w", "Second")

    def edit_as_the_transaction_begins(request, *_):
        if request.path.endswith("/fcr:tx"):
            stand_in.fault = None
            load.edit("w", WITHDRAWN)

    stand_in.fault = edit_as_the_transaction_begins
    assert "someone has edited its triples" in load("--overwrite", status=1)
    assert "invalidatedAtTime" in load.text("w")


def test_a_new_file_waits_for_the_embargo_that_could_not_be_written(load, stand_in, folder):
    folder.work("z")
    load()
    folder.turtle(f"<z> {embargo(FUTURE)} . <a> pcdm:fileOf <z> .").write("a", b"secret")
    with stand_in.failing("/z", 400, "PUT"):
        load("--overwrite", status=1)
    assert load.status("a") == 404
    assert "1 created" in load("--overwrite")
