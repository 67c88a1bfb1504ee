"""A kept store, the stand-in for Fedora, and sites on them whose indexes are kept too."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from functools import partial

import lxml.html

from benchmarks import generate, synced
from benchmarks.kept import STORES, loaded
from benchmarks.measuring import seconds, settle
from benchmarks.release import COMMIT, VERSIONS, server_of, wait_for_background_process
from benchmarks.stand_in import StandIn
from readingroom import DATA_ROOT
from readingroom.common.disk import locked
from readingroom.settings import load_settings
from tests.support.process import eventually

# To index the others as well, for both versions, would take too long.
_INDEXED_STORES = "Oxigraph", "Blazegraph"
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


def indexed_stores(run):
    return [name for name in run.stores if name in _INDEXED_STORES]


def settings_for(store, fedora):
    return store.settings(store.bulk_graph) | fedora.settings | {"BASE_IRI": generate.BASE}


@contextmanager
def site_without_index(run, version, **settings):
    """A running site that builds no index, since we hold its background process's lock."""
    settings["STATE_DIR"] = run.home / f"unindexed-{version}"
    known = {name: value for name, value in settings.items() if name.isupper()}
    server = server_of(run, version, ready="/robots.txt", **settings)
    with locked(load_settings(known).source_state / "background.lock"), server:
        yield server


class Installation(ExitStack):
    """A `version` is one of VERSIONS. Without `needs_text`, no PDF is read for a new index."""

    def __init__(self, run, works=None, store="Oxigraph", needs_text=True):
        super().__init__()
        self.run, self.works, self._store_name = run, works or run.works, store
        self.kept = loaded(run.keep, self.works, store)
        # An index belongs to the addresses that it was read from, so these are kept as well.
        ports = self.kept / "ports.json"
        if not ports.exists():
            ports.write_text(json.dumps(_unused_ports(2)))
        self.store_port, fedora_port = json.loads(ports.read_text())
        address = {"port": self.store_port} if store in _INDEXED_STORES else {}
        self.store = STORES[store](self.kept, **address)
        self.fedora = StandIn(run.home, fedora_port, self.works)
        # Indexes with text will do for every group, so no others are built beside them.
        self._has_text = needs_text or (self.kept / "with-text").exists()
        self._states = self.kept / ("with-text" if self._has_text else "without-text")
        self.settings = settings_for(self.store, self.fedora) | {"FULL_TEXT": self._has_text}
        self.pdfs = len(range(0, self.works, synced.pdf_step(self.works)))

    def __enter__(self):
        self.enter_context(self.store)
        try:
            self.enter_context(self.fedora)
        except BaseException:
            self.close()
            raise
        return self

    def state(self, version="ours"):
        return self._states / version

    def server(self, version="ours", **settings):
        """A site on the version's kept index, not yet started."""
        state = self.state(version)
        return server_of(self.run, version, **self.settings, STATE_DIR=state, **settings)

    def first_index(self, version="ours"):
        """The times that the index took, and the commit. It is built unless it is kept."""
        record = self._states / version / "first-index.json"
        if version in self.run.rebuild and record not in _rebuilt:
            record.unlink(missing_ok=True)
        if not record.exists():
            print(
                f"Indexing {self.works:,} works in {self._store_name}: {version}.", file=sys.stderr
            )
            shutil.rmtree(record.parent, ignore_errors=True)
            record.write_text(json.dumps(self._build(version)))
            _rebuilt.add(record)
        return json.loads(record.read_text())

    def _build(self, version):
        # A store that had served the other version would have its caches filled, and Java warm.
        self.store.stop()
        self.store.start()
        server = self.server(version)
        is_healthy = server.ready
        # Asking ten times a second would take a good part of a core from the indexer.
        server.ready = lambda: is_healthy() or time.sleep(min(1, self.works / 100_000))
        with ExitStack() as running:
            times = {"seconds": seconds(partial(running.enter_context, server))}

            def has_all_text():
                return works_with_text(server) == self.pdfs or time.sleep(1)

            if self._has_text:
                wait = partial(eventually, has_all_text, 60 + 2 * self.pdfs, "the PDFs' text")
                times["text_seconds"] = seconds(wait)
                settle(server, self.store)
        return times | {"commit": COMMIT if version == "release" else _commit()}

    @contextmanager
    def site(self, version="ours", **settings):
        """A site with its index complete and its background process running."""
        self.first_index(version)
        with self.server(version, **settings) as server:
            wait_for_background_process(server)
            settle(server, self.store)
            yield server

    @contextmanager
    def both_sites(self, **settings):
        """Ours and the release. Neither runs while the other's first index is timed."""
        for version in VERSIONS:
            self.first_index(version)
        with self.site("ours", **settings) as ours, self.site("release", **settings) as release:
            yield ours, release

    @contextmanager
    def sites_for_downloads(self, **settings):
        """Ours with a new index, and the release with none, since its downloads read none."""
        settings = self.settings | settings
        state = self.run.home / self._store_name
        with (
            server_of(self.run, "ours", **settings, STATE_DIR=state) as ours,
            site_without_index(self.run, "release", **settings) as release,
        ):
            wait_for_background_process(ours)
            settle(ours, self.store)
            yield ours, release
