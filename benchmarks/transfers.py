"""Downloads from a real Fedora; and migration."""

import itertools
import random
import subprocess
from functools import partial
from urllib.parse import urlsplit

from benchmarks import generate
from benchmarks.measuring import (
    Result,
    alternating,
    megabytes,
    sampling,
    seconds,
    succeeds,
)
from tests.support.archives import Archive
from tests.support.container import Container
from tests.support.java_servers import Fedora
from tests.support.oxigraph import Oxigraph
from tests.support.papers import paper
from tests.support.process import Process
from tests.support.services import Nginx
from tests.support.sites import COMMAND, Server

FILE_MB = 2048


def download(run):
    home = run.home
    with Fedora(home / "fedora-download") as fedora, Oxigraph(home / "store-download") as store:
        repo, block = Container(fedora.url), random.Random(1).randbytes(1 << 20)
        repo.work("w")
        repo.file("w", "big.bin", itertools.repeat(block, FILE_MB), {"Content-Type": "video/mp4"})
        settings = repo.settings | store.settings()
        succeeds(home, "sync", **settings)
        with Server(home, **settings) as ours, Nginx(home, urlsplit(fedora.url).port) as nginx:

            def rate(url):
                """Whole downloads, which wrk cannot time."""
                command = [
                    "curl",
                    "-sfo",
                    "/dev/null",
                    "-w",
                    "%{size_download} %{speed_download}",
                    url,
                ]
                size, speed = subprocess.run(
                    command, capture_output=True, check=True
                ).stdout.split()
                assert int(size) == FILE_MB << 20
                return float(speed) / 1e6

            pids = list(ours.processes())
            with sampling(lambda: sum(map(megabytes, pids))) as memory:
                urls = (ours.url + "/works/w/big.bin", nginx.url + "/rest/w/big.bin")
                we, they = alternating(*(partial(rate, url) for url in urls), rounds=run.rounds)
    yield Result(
        "2 GB download, against nginx's proxy", f"{we:.0f} MB/s, against {they:.0f}", we / they, 0.8
    )
    yield Result(
        "Memory added by that download", "all processes", max(memory) - memory[0], 50, True, " MB"
    )


def migration(run):
    """Every record is an article, and so gets a cover."""
    home = run.home
    measured, content, author = {}, {"a.pdf": paper(), "stamped.pdf": b"stamped"}, generate.Author()
    for count in (3000, 30_000):
        archive = Archive(home / f"archive-{count}")
        for number in range(count):
            more = f"<abstract>{author.words(150)}</abstract>"
            archive.record(f"s{number % 40}/{number}", content, title=author.words(9), more=more)
        process = Process(
            [*COMMAND, "migrate", archive.path, home / f"out-{count}"], home / "migrate.log"
        ).start()
        with sampling(lambda p=process: max(map(megabytes, p.processes()), default=0)) as memory:
            measured[count] = seconds(process.child.wait), max(memory)
        assert process.child.returncode == 0
    (few, little), (many, much) = measured.values()
    figures = f"{many:.0f} s, against {few:.0f} s"
    yield Result(
        "Migration time a record, 30,000 against 3,000", figures, many / few / 10, 1.2, True
    )
    figures = f"{much:.0f} MB, against {little:.0f} MB, in the largest process"
    yield Result("Migration memory, 30,000 against 3,000", figures, much / little, 1.2, True)
