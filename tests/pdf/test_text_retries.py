"""A PDF whose text could not be had is tried again, and the index then gains it."""

import os
import signal
import subprocess
import sys
from contextlib import suppress

import pikepdf
import pytest

from readingroom.index import documents
from readingroom.index.indexer import Indexer
from readingroom.pdf import jobs, service
from tests.support.papers import encrypted, paper
from tests.support.reading import hits
from tests.support.sites import run

# What the worker does in place of its job.
FAULTS = {
    "time": "import time; time.sleep(600)",
    "memory": f"print('it needs too much memory'); raise SystemExit({jobs.BAD_PDF_STATUS})",
    "crash": "raise SystemExit(139)",
    "killed": f"import os; os.kill(os.getpid(), {signal.SIGKILL.value})",
}


class FaultyChild:
    """Runs some code where a `fork_client.Child` would do its job."""

    def __init__(self, code):
        self._process = subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE)
        self.kill = self._process.kill

    def wait(self, seconds):
        with suppress(subprocess.TimeoutExpired):
            return self._process.wait(seconds)

    def output(self):
        return self._process.stdout.read().decode().strip()

    def close(self):
        self._process.stdout.close()
        self._process.wait()


class Worker:
    """Counts the jobs, and runs the real worker unless it is given a fault."""

    def __init__(self, monkeypatch):
        self.fault, self.started, start_child = None, 0, jobs.start_child

        def start(preload, job):
            self.started += 1
            return FaultyChild(FAULTS[self.fault]) if self.fault else start_child(preload, job)

        monkeypatch.setattr(jobs, "start_child", start)


@pytest.fixture
def worker(monkeypatch, folder):
    folder.work("w").file("w", "f", "a.pdf", paper(pages=[("Summary", "Heliotrope.")]))
    return Worker(monkeypatch)


def found(site):
    return hits(site.get("/search?q=heliotrope")) == ["w"]


def let_a_day_pass(tmp_path):
    for path in tmp_path.glob("state/pdf/entries/*/*"):
        os.utime(path, (path.stat().st_mtime - 86_401,) * 2)


def refresh(indexer):
    """As the background process does. Gives the ids that it read from the store."""
    read = []
    indexer.refresh(lambda ids: read.extend(ids) or ids)
    while indexer.awaiting_text:
        indexer.extract_text(seconds=60)
    return read


@pytest.mark.parametrize("fault", FAULTS)
def test_a_failure_is_logged_and_waits_for_other_limits(worker, serve, caplog, tmp_path, fault):
    worker.fault, limits = fault, {"PDF_SECONDS": 1} if fault == "time" else {}
    for _ in range(2):
        assert not found(serve(**limits).index())
    assert worker.started == 1
    assert caplog.text.count("No text for w: it ") == 1

    worker.fault, builds = None, list(tmp_path.glob("state/*/index/build-*"))
    assert found(serve(**{} if limits else {"PDF_MEMORY_MB": 3001}).index())
    assert list(tmp_path.glob("state/*/index/build-*")) == builds


@pytest.mark.parametrize("restart", [False, True])
def test_it_is_tried_once_a_day_without_reading_the_folder(worker, serve, tmp_path, restart):
    worker.fault, site = "crash", serve()
    indexer = Indexer(site.services)
    assert refresh(indexer) == ["w"]
    for fault, started in (("crash", 2), (None, 3)):
        worker.fault = fault
        let_a_day_pass(tmp_path)
        for _ in range(2):
            assert refresh(Indexer(serve().services) if restart else indexer) == []
        assert worker.started == started
    assert found(site)


def test_a_changed_folder_does_not_bring_the_retry_forward(worker, serve, folder, tmp_path):
    worker.fault = "crash"
    site = serve().index()
    folder.turtle('<w> dcterms:abstract "Edited" .')
    worker.fault = None
    assert not found(site.reread().index())
    let_a_day_pass(tmp_path)
    assert found(site.index())


def test_a_text_from_version_1_is_read_again(worker, serve, tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(service.PdfService, "full_text", lambda *_: service.FullText())
        site = serve().index()
    pdf = site.services.catalog.work("w").primary_pdf
    key = service.digest((1, site.services.settings.source_key), pdf.version)
    (entry := tmp_path / f"state/pdf/entries/{key[:2]}/{key}.words").parent.mkdir(parents=True)
    entry.touch()
    assert not found(site)
    monkeypatch.setattr(documents, "FORMAT", documents.FORMAT + 1)
    assert found(serve().index())


def test_a_locked_or_blank_pdf_is_read_once(worker, serve, folder, tmp_path):
    blank = pikepdf.new()
    blank.add_blank_page()
    folder.work("locked").file("locked", "f", "a.pdf", encrypted("secret"))
    folder.work("blank").file("blank", "f", "a.pdf")
    blank.save(folder.path / "blank/f")
    site = serve().index()
    let_a_day_pass(tmp_path)
    folder.turtle('<blank> dcterms:abstract "Edited" . <locked> dcterms:abstract "Edited" .')
    site.reread().index()
    assert worker.started == 3


def test_the_command_says_what_failed(folder, tmp_path):
    folder.work("w").file("w", "f", "a.pdf", b"%PDF-1.4 cut short")
    result = run("index", folder.path, STATE_DIR=tmp_path / "state")
    assert (result.returncode, "No text for w: it is damaged" in result.stderr) == (0, True)
