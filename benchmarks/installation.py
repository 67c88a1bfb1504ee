"""A kept store, the stand-in for Fedora, and sites on them whose indexes are kept too."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

import lxml.html

from benchmarks import generate, synced
from benchmarks.kept import loaded
from benchmarks.measuring import seconds, settle
from benchmarks.release import release_environment
from benchmarks.stand_in import StandIn
from readingroom import DATA_ROOT
from tests.support.oxigraph import Oxigraph
from tests.support.process import eventually
from tests.support.release import COMMIT
from tests.support.sites import Server

WORKERS = 2
_LONGEST_INDEX_SECONDS = 6 * 3600
_rebuilt = set()


def works_with_text(site):
    """No generated word is `the`, and every PDF has it. The last page has no hits to render."""
    reply = site.get("/search?q=the&page=500")
    reply.raise_for_status()
    total = lxml.html.fromstring(reply.text).get_element_by_id("total").text
    return int(total.split()[0].replace(",", ""))


def _unused_ports(count):
    """Below those that tests take."""
    found = []
    for port in range(19_000 + os.getpid() % 900, 20_000):
        with suppress(OSError), socket.create_server(("127.0.0.1", port)):
            found.append(port)
        if len(found) == count:
            return found
    raise AssertionError("no port is free")


def _commit():
    command = ["git", "-C", DATA_ROOT, "describe", "--always", "--dirty", "--exclude=*"]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


class Installation(ExitStack):
    """A `version` is "ours" or "release"."""

    def __init__(self, run, works=None):
        super().__init__()
        self.run, self.works = run, works or run.works
        self.kept = loaded(run.keep, self.works)
        # An index belongs to the addresses that it was read from, so these are kept as well.
        ports = self.kept / "ports.json"
        if not ports.exists():
            ports.write_text(json.dumps(_unused_ports(2)))
        self.store_port, fedora_port = json.loads(ports.read_text())
        self.store = Oxigraph(self.kept, self.store_port)
        self.fedora = StandIn(run.home, fedora_port, self.works)
        self.settings = self.store.settings() | self.fedora.settings | {"BASE_IRI": generate.BASE}
        self.pdfs = len(range(0, self.works, synced.pdf_step(self.works)))

    def __enter__(self):
        self.enter_context(self.store)
        try:
            self.enter_context(self.fedora)
        except BaseException:
            self.close()
            raise
        return self

    def server(self, version="ours", workers=WORKERS, **settings):
        """Not yet started."""
        home, state = self.run.home, self.kept / f"state-{version}"
        server = Server(home, "--workers", workers, **self.settings, STATE_DIR=state, **settings)
        server.wait_seconds = _LONGEST_INDEX_SECONDS
        if version == "release":
            server.env |= release_environment(self.run)
        return server

    def first_index(self, version="ours"):
        """Builds it, unless it is kept. Gives the times that it took, and the commit."""
        record = self.kept / f"state-{version}" / "first-index.json"
        if version in self.run.rebuild and record not in _rebuilt:
            record.unlink(missing_ok=True)
        if not record.exists():
            print(f"Indexing {self.works:,} works: {version}.", file=sys.stderr)
            shutil.rmtree(record.parent, ignore_errors=True)
            record.write_text(json.dumps(self._build(version)))
            _rebuilt.add(record)
        return json.loads(record.read_text())

    def _build(self, version):
        server = self.server(version)
        is_healthy = server.ready
        # Asking ten times a second would take a good part of a core from the indexer.
        server.ready = lambda: is_healthy() or time.sleep(min(1, self.works / 100_000))
        with ExitStack() as running:
            took = seconds(partial(running.enter_context, server))
            if version == "release":
                return {"seconds": took, "commit": COMMIT}

            def has_all_text():
                return works_with_text(server) == self.pdfs or time.sleep(1)

            text = seconds(partial(eventually, has_all_text, 60 + 2 * self.pdfs, "the PDFs' text"))
            settle(server, self.store)
        return {"seconds": took, "text_seconds": text, "commit": _commit()}

    @contextmanager
    def site(self, workers=WORKERS, **settings):
        """Ours, with its index complete and its background process running."""
        self.first_index()
        with self.server("ours", workers, **settings) as server:
            settle(server, self.store)
            yield server

    @contextmanager
    def released_site(self, **settings):
        """Its background process is paused, since it would be reading the whole store again."""
        self.first_index("release")
        with self.server("release", **settings) as server:
            keepers = eventually(
                lambda: [pid for pid, line in server.processes().items() if ".keeper" in line]
            )
            for pid in keepers:
                os.kill(pid, signal.SIGSTOP)
            yield server
