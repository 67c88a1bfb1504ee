"""Under load, each part is killed, hung and restored in turn."""

import os
import subprocess
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial

import pytest

from tests.support.container import Container
from tests.support.downloads import CONTENT
from tests.support.faults import Proxy
from tests.support.folders import BASE, PUBLIC_URL
from tests.support.java_servers import Fedora
from tests.support.oxigraph import Oxigraph
from tests.support.papers import paper
from tests.support.process import eventually
from tests.support.reading import hits
from tests.support.services import Redis
from tests.support.sites import Server


def test_two_sites_share_their_pages_through_redis(folder, oxigraph, new_graph, tmp_path):
    oxigraph.add_folder(folder.work("w").path, graph := new_graph())
    with Redis(tmp_path) as redis, Proxy(oxigraph.query_url) as proxy:
        shared = {
            "SPARQL_URL": proxy.url,
            "SPARQL_GRAPH": graph,
            "BASE_IRI": BASE,
            "PUBLIC_URL": PUBLIC_URL,
        }
        shared |= {"CACHE_URL": redis.url, "CACHE_SECONDS": 600}
        with (
            Server(tmp_path, **shared) as one,
            Server(tmp_path, **shared, STATE_DIR=tmp_path / "two") as two,
        ):
            page, turtle = one.get("/works/w/"), two.get("/works/w.ttl")
            proxy.fault = lambda request, *_: request.reply(500) or True
            assert (two.get("/works/w/").text, one.get("/works/w.ttl").text) == (
                page.text,
                turtle.text,
            )
            assert one.get("/works/w.nt").status_code == 503


class Load:
    """Readers who check every answer."""

    def __init__(self, server, paths):
        self.server = server
        self.expected = {path: eventually(partial(self._answer, path)) for path in paths}
        self.statuses, self._done = Counter(), threading.Event()

    def _answer(self, path):
        reply = self.server.get(path)
        return reply.status_code != 503 and (reply.status_code, reply.content)

    def _read(self):
        while not self._done.is_set():
            for path, content in self.expected.items():
                reply = self.server.get(path)
                assert reply.status_code == 503 or (reply.status_code, reply.content) == content, (
                    path
                )
                assert reply.status_code != 503 or "Retry-After" in reply.headers
                self.statuses[path, reply.status_code] += 1

    @contextmanager
    def running(self):
        with ThreadPoolExecutor(6) as pool:
            self._readers = [pool.submit(self._read) for _ in range(6)]
            try:
                yield self
            finally:
                self._done.set()
        for reader in self._readers:
            reader.result()

    def wait_for(self, *answers):
        def seen():
            for reader in self._readers:
                assert not reader.done() or reader.result()
            return all(self.statuses[answer] >= 8 for answer in answers)

        self.statuses.clear()
        eventually(seen, 120, f"{answers}")


@pytest.fixture
def doomed(tmp_path):
    """Not the shared one, which a kill might damage."""
    with Fedora(tmp_path / "fedora") as server:
        yield server


def test_only_right_answers_or_503s_and_recovery_with_no_restart(doomed, command, tmp_path):
    repo = Container(doomed.url)
    repo.work("w")
    repo.file("w", "a.pdf", CONTENT[:50_000])
    repo.file("w", "metadata.xml")
    page, download, search = "/works/w/", "/works/w/a.pdf", "/search?q=w"
    with Oxigraph(tmp_path / "store") as store, Redis(tmp_path) as redis:
        settings = repo.settings | store.settings() | {"CACHE_URL": redis.url, "CACHE_SECONDS": 1}
        command("sync", **settings)
        with Server(tmp_path, **settings, TIMEOUT_SECONDS=1, FULL_TEXT=False) as server:
            workers = {pid for pid, line in server.processes().items() if "background" not in line}
            with Load(server, [page, download, search, "/works/w/metadata.xml"]).running() as load:
                well = [(path, 200) for path in (page, download, search)]
                for part, answers in (
                    (store, [(path, 503) for path in (page, download, search)]),
                    (doomed, [(download, 503), (page, 200), (search, 200)]),
                    (redis, well),
                ):
                    for harm, mend in ((part.hang, part.resume), (part.kill, part.start)):
                        harm()
                        try:
                            load.wait_for(*answers)
                            eventually(lambda up=part is redis: server.get("/healthz").ok == up)
                        finally:
                            mend()
                        load.wait_for(*well)
            assert workers <= server.processes().keys()


@pytest.fixture
def small_disk(tmp_path):
    if os.geteuid():
        pytest.skip("only root can mount a small disk")
    disk = tmp_path / "disk"
    disk.mkdir()
    subprocess.run(["mount", "-t", "tmpfs", "-o", "size=16m", "tmpfs", disk], check=True)
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_state_disk_loses_nothing_and_heals(repo, linked, command, tmp_path, small_disk):
    pdf = paper()
    repo.work("old")
    repo.file("old", "a.pdf", pdf)
    command("sync", **linked)
    with Server(
        tmp_path, **linked, STATE_DIR=small_disk, INDEX_SECONDS=1, CACHE_SECONDS=0
    ) as server:
        eventually(lambda: hits(server.get("/search?q=invented")) == ["old"])
        with pytest.raises(OSError, match="No space"):
            (small_disk / "filler").write_bytes(bytes(17 << 20))
        repo.work("new")
        command("sync", **linked)
        eventually(lambda: "Indexing failed" in server.output())
        assert server.get("/works/new/").status_code == 200
        assert server.get("/works/old/a.pdf").content == pdf
        assert "old" in hits(server.get("/search"))
        # A failed write frees a little, so a thumbnail may fit. But the PDF must not be blamed.
        thumbnail = server.get("/thumbnails/old")
        assert thumbnail.status_code == 503 or thumbnail.headers["Content-Type"] == "image/jpeg"

        (small_disk / "filler").unlink()
        eventually(lambda: sorted(hits(server.get("/search"))) == ["new", "old"])
        assert server.get("/thumbnails/old").headers["Content-Type"] == "image/jpeg"
