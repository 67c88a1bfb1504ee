"""A folder is served only while a change to it would be seen."""

import shutil
import signal
import subprocess
import time
from contextlib import suppress

import pytest

from readingroom.stores.folder import heartbeat, reader, scan
from tests.support.folders import FUTURE
from tests.support.process import eventually
from tests.support.sites import Server

PDF = "/works/w/a.pdf"
EMBARGO = f'<w> fabio:hasEmbargoDate "{FUTURE}" .'


@pytest.fixture(autouse=True)
def work(folder):
    folder.work("w").file("w", "f", "a.pdf")


@pytest.fixture
def disk(tmp_path):
    (path := tmp_path / "disk").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=32m", "tmpfs", path]).returncode:
        pytest.skip("only root can mount a small disk")
    yield path
    subprocess.run(["umount", "--lazy", path], check=True)


def test_every_worker_answers_503_while_state_dir_fails(folder, tmp_path, disk):
    state, filler = disk / "state", disk / "filler"

    def make_read_only():
        # A remount is refused while a lock file is open, so a read-only view is laid over it.
        subprocess.run(["mount", "--bind", "-o", "ro", state, state], check=True)
        return lambda: subprocess.run(["umount", "--lazy", state], check=True)

    def fill():
        with suppress(OSError), filler.open("wb", buffering=0) as out:
            while out.write(bytes(1 << 16)):
                pass
        return filler.unlink

    def remove():
        state.rename(disk / "gone")
        state.touch()
        shutil.rmtree(disk / "gone", ignore_errors=True)
        return state.unlink

    with Server(tmp_path, folder.path, "--workers", 2, STATE_DIR=state, CACHE_SECONDS=0) as server:

        def becomes(status, url=PDF):
            eventually(lambda: all(server.get(url).status_code == status for _ in range(8)), 60)

        for number, fail in enumerate((make_read_only, fill, remove)):
            mend, opens = fail(), number % 2
            # More than a full disk gains when the build before the last is removed.
            folder.write("more.nt", f"<urn:a> <urn:b> <urn:c{number}> .\n" * 60_000)
            if opens:
                (folder.path / "embargo.ttl").unlink()
            else:
                folder.write("embargo.ttl", EMBARGO)
            becomes(503)
            assert "triplestore" in server.get("/healthz").json()["failing"]
            mend()
            becomes(200 if opens else 404)
        becomes(200, "/healthz")
        assert "stores cannot be written" in server.output()


class Clock:
    """Lets time pass for the heartbeat alone."""

    def __init__(self):
        self.ahead = 0

    def monotonic(self):
        return time.monotonic() + self.ahead


@pytest.fixture
def clock(monkeypatch):
    monkeypatch.setattr(heartbeat, "time", clock := Clock())
    return clock


@pytest.fixture
def worker(serve, clock):
    site = serve()
    site.services.folder.expect_follower()
    return site


def test_a_follower_that_falls_silent(worker, serve, clock, caplog):
    worker.index()
    clock.ahead += heartbeat.SILENCE_SECONDS / 2
    assert {worker.get(url).status_code for url in (PDF, "/healthz")} == {200}
    clock.ahead += heartbeat.SILENCE_SECONDS
    assert {worker.get(url).status_code for url in (PDF, "/healthz")} == {503}
    assert "the background process is stuck" in caplog.text
    serve()
    assert worker.get(PDF).status_code == 200


@pytest.mark.parametrize("step", [-365 * 86_400, 365 * 86_400])
def test_a_step_of_the_clock_changes_nothing(serve, monkeypatch, step):
    site, now = serve(), time.time
    site.services.folder.expect_follower()
    monkeypatch.setattr(time, "time", lambda: now() + step)
    assert site.get(PDF).status_code == 200


def slowly(monkeypatch, clock, worker):
    """Each triple takes most of the silence that is allowed. Gives what the worker said meanwhile."""
    parse, said = scan.triples_in, []

    def parse_slowly(*arguments):
        for triple in parse(*arguments):
            clock.ahead += heartbeat.SILENCE_SECONDS * 0.6
            said.append(worker.get(PDF).status_code)
            yield triple

    monkeypatch.setattr(scan, "triples_in", parse_slowly)
    return said


def test_a_long_reading_keeps_the_last_build_in_service(folder, worker, serve, clock, monkeypatch):
    said = slowly(monkeypatch, clock, worker)
    folder.turtle(EMBARGO)
    serve()
    assert len(said) > 5 and set(said) == {200}
    assert worker.get(PDF).status_code == 404


def test_readings_that_are_killed_do_not(folder, worker, serve, clock, monkeypatch):
    def killed(*_):
        raise SystemExit(signal.SIGKILL)

    said = slowly(monkeypatch, clock, worker)
    monkeypatch.setattr(reader, "write_digests", killed)
    folder.turtle(EMBARGO)
    for _ in range(3):
        with pytest.raises(SystemExit):
            serve()
    assert (said[0], said[-1]) == (200, 503)
