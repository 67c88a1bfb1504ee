"""The processes that do PDF work: where they come from, who goes first, and how they end."""

import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from readingroom.pdf import fork_client, service, slots
from readingroom.pdf.jobs import BadPdf
from tests.pdf.test_images import hostile
from tests.support.papers import paper
from tests.support.process import Process, eventually

JPEG, ICON = "image/jpeg", "image/svg+xml"


def workers(parent):
    """Fork servers and jobs have the same command, and differ in their parents."""
    command = ["ps", "-ewwo", "pid=,ppid=,args="]
    listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    rows = (line.split(maxsplit=2) for line in listing.splitlines())
    return {int(pid) for pid, of, line in rows if int(of) == parent and "pdf.worker" in line}


def slow_pdf():
    """It takes minutes to read or draw, in little memory."""
    return hostile(b"q Q " * 20_000, levels=6)


@pytest.fixture
def servers(monkeypatch):
    """The fork servers that this test has started, and that are alive."""
    earlier = workers(os.getpid())
    monkeypatch.setattr(fork_client, "_servers", {})
    yield lambda: workers(os.getpid()) - earlier
    fork_client._forget_servers()


@pytest.fixture
def pool(servers):
    with ThreadPoolExecutor(4) as threads:
        yield threads
        for pid in servers():
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


@pytest.fixture
def site(folder, serve, monkeypatch):
    monkeypatch.setattr(slots, "usable_cores", lambda: 2)
    for id in ("a", "b", "slow", "slow2"):
        folder.work(id).file(id, "f", "a.pdf", slow_pdf() if "slow" in id else paper())
    return serve(PDF_SECONDS=120)


def thumbnail(site, id):
    return site.application.test_client().get(f"/thumbnails/{id}")


def full_text(site, id):
    return site.services.pdfs.full_text(site.services.catalog.primary_pdf(id)[1])


def jobs_under_way(servers, count):
    def running():
        found = {job for server in servers() for job in workers(server)}
        return len(found) == count and found

    return eventually(running, what=f"{count} jobs")


def is_alive(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True).stdout
    return state.strip()[:1] not in (b"", b"Z")


def test_one_interpreter_serves_every_job_and_starts_with_the_first(site, servers):
    assert site.get("/works/a/").status_code == 200
    assert not servers()
    assert thumbnail(site, "a").mimetype == JPEG
    [server] = servers()
    assert thumbnail(site, "b").mimetype == JPEG
    assert full_text(site, "a").whole.strip()
    assert (servers(), workers(server)) == ({server}, set())


def test_an_idle_server_ends_and_comes_back(site, servers, monkeypatch):
    monkeypatch.setattr(fork_client, "IDLE_SECONDS", 0.2)
    for id in "ab":
        assert thumbnail(site, id).mimetype == JPEG
        eventually(lambda: not servers())


@pytest.mark.parametrize("harm", [signal.SIGKILL, signal.SIGSTOP])
def test_a_dead_or_hung_server_is_replaced(site, servers, monkeypatch, harm):
    assert thumbnail(site, "a").mimetype == JPEG
    [server] = servers()
    os.kill(server, harm)
    if harm == signal.SIGSTOP:
        monkeypatch.setattr(fork_client, "ANSWER_SECONDS", 5)
    assert thumbnail(site, "b").mimetype == JPEG
    assert not is_alive(server)


def test_a_crash_costs_only_that_job(site, servers, pool):
    crashing = pool.submit(thumbnail, site, "slow")
    [first] = jobs_under_way(servers, 1)
    pool.submit(thumbnail, site, "slow2")
    [second] = jobs_under_way(servers, 2) - {first}
    os.kill(first, signal.SIGSEGV)
    assert crashing.result().mimetype == ICON
    assert thumbnail(site, "a").mimetype == JPEG
    assert is_alive(second)


def test_a_slow_pdf_holds_up_no_other(site, servers, pool, monkeypatch, tmp_path):
    digest = service.digest
    # Keys that begin alike share a directory of the cache, and must share no more.
    monkeypatch.setattr(service, "digest", lambda *parts: "0" * 8 + digest(*parts))
    slow = pool.submit(thumbnail, site, "slow")
    [job] = jobs_under_way(servers, 1)
    assert thumbnail(site, "a").mimetype == JPEG
    assert is_alive(job)
    os.kill(job, signal.SIGKILL)
    assert slow.result().mimetype == ICON
    assert not list(tmp_path.glob("state/pdf/locks/0*"))


def test_a_job_that_runs_out_of_time_is_gone(site, serve, servers):
    with pytest.raises(BadPdf, match="more than 1 seconds"):
        full_text(serve(PDF_SECONDS=1), "slow")
    [server] = servers()
    assert not workers(server)


def test_a_killed_server_takes_its_jobs_and_the_pdf_is_not_blamed(site, servers, pool, tmp_path):
    reply = pool.submit(thumbnail, site, "slow")
    [job], [server] = jobs_under_way(servers, 1), servers()
    os.kill(server, signal.SIGKILL)
    assert reply.result().status_code == 503
    eventually(lambda: not is_alive(job))
    assert not list(tmp_path.glob("state/pdf/entries/*/*.failure"))


def test_a_server_that_cannot_start_is_no_fault_of_the_pdf(site, servers, monkeypatch, tmp_path):
    (tmp_path / "pypdfium2.py").write_text("raise ImportError")
    with monkeypatch.context() as patch:
        patch.setenv("PYTHONPATH", str(tmp_path))
        assert thumbnail(site, "a").status_code == 503
    assert thumbnail(site, "a").mimetype == JPEG


OWNER = """
import os, sys, time
from pathlib import Path
from readingroom.pdf.jobs import run_job
from readingroom.settings import load_settings

folder, settings = Path(sys.argv[1]), load_settings({"PDF_SECONDS": 600})
run_job("sizes", folder / "a/f", Path("before"), settings)
if not os.fork():
    run_job("sizes", folder / "a/f", Path("after"), settings)
    print("forked", flush=True)
    time.sleep(600)
run_job("image", folder / "slow/f", Path("never"), settings, page=1)
"""


def test_nothing_outlives_its_owner_even_if_that_has_forked(site, folder, tmp_path):
    command = [sys.executable, "-c", OWNER, folder.path]
    with Process(command, tmp_path / "log", cwd=tmp_path) as owner:
        eventually(lambda: "forked" in owner.output())
        [server] = workers(owner.child.pid)
        [job] = eventually(lambda: workers(server))
        owner.child.kill()
        eventually(lambda: not is_alive(server) and not is_alive(job), 10)
    assert (tmp_path / "after").read_bytes() == (tmp_path / "before").read_bytes()


SCRIPT = """
import sys
from readingroom import create_app

app = create_app({"FOLDER": sys.argv[1], "STATE_DIR": sys.argv[2]})
print(app.test_client().get("/thumbnails/a").mimetype)
print(sorted({"pypdfium2", "pikepdf", "reportlab"} & sys.modules.keys()))
"""


def test_a_script_needs_no_main_guard_and_loads_no_pdf_library(folder, tmp_path):
    folder.work("a").file("a", "f", "a.pdf", paper())
    (tmp_path / "script.py").write_text(SCRIPT)
    command = [sys.executable, tmp_path / "script.py", folder.path, tmp_path / "state"]
    result = subprocess.run(command, capture_output=True, text=True, timeout=120, check=True)
    assert result.stdout.splitlines() == [JPEG, "[]"]


@pytest.mark.parametrize("cores", [1, 2])
def test_long_extractions_give_way_to_a_reader(site, serve, servers, pool, monkeypatch, cores):
    monkeypatch.setattr(slots, "usable_cores", lambda: cores)
    # Each has its own queues, as two processes would.
    background, web = serve(PDF_SECONDS=120), serve(PDF_SECONDS=10)
    texts = [pool.submit(full_text, background, id) for id in ("slow", "slow2")[:cores]]
    before = jobs_under_way(servers, cores)
    assert thumbnail(web, "a").mimetype == JPEG
    [stopped] = [job for job in before if not is_alive(job)]
    assert not any(text.done() for text in texts)

    # It starts again, in another slot if there is one.
    for job in before - {stopped}:
        os.kill(job, signal.SIGKILL)
    eventually(lambda: jobs_under_way(servers, 1) - before)


def test_a_waiting_reader_gets_the_next_slot(site, serve, servers, pool, monkeypatch):
    started, run_job = [], service.run_job
    monkeypatch.setattr(
        service, "run_job", lambda *a, **k: (started.append(a[0]), run_job(*a, **k))
    )
    for id in ("slow", "slow2"):
        pool.submit(thumbnail, site, id)
    busy = jobs_under_way(servers, 2)
    text, image = pool.submit(full_text, serve(), "a"), pool.submit(thumbnail, site, "b")
    eventually(site.services.pdfs._slots._reader_waits)
    assert started == ["image", "image"]
    os.kill(busy.pop(), signal.SIGKILL)
    assert (image.result().mimetype, bool(text.result().whole.strip())) == (JPEG, True)
    assert started[2:] == ["image", "text"]
