"""Rates of work pages, and the processor time that a page takes.

wrk will not do here. It drops the requests that are under way when its time is up, which is a
tenth of a slow server's, and it cannot be told to ask for each page once.
"""

import itertools
import random
import re
import socket
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple
from urllib.parse import urlsplit

from benchmarks import synced
from benchmarks.measuring import cpu_seconds
from benchmarks.wrk import CONNECTIONS, PAGE, REQUESTS_ON_A_CONNECTION

# Each of the release's two workers shortens its query after it has read about 100 works.
WARM_UP = 300
_RANDOM_PAGES = 50_000


class Pace(NamedTuple):
    rate: float
    cpu_seconds: float  # for each page
    failures: int
    pages: int = 0

    def __str__(self):
        return f"{self.rate:.0f} a second at {self.cpu_seconds * 1000:.1f} ms"


def random_pages(works, path=PAGE):
    """Paths of generated works that are not closed, in the same order for every site."""
    public = [number for number in range(works) if not synced.is_closed(number)]
    return [path % number for number in random.Random(1).choices(public, k=_RANDOM_PAGES)]


class Visitors:
    """They go through the paths once. The processor time is that of the `processes`.

    `reader` gives further header lines for each connection.
    """

    def __init__(self, url, paths, processes, accept="text/html", reader=str):
        site, self._reader = urlsplit(url), reader
        self._address, self._processes, self._accept = (site.hostname, site.port), processes, accept
        self._headers = f"Host: {site.netloc}\r\nAccept: {accept}\r\n"
        self._paths, self.count = iter(paths), len(paths)

    def visit(self, seconds, most=None):
        """Asks for pages until the time is up or `most` are asked for, and waits for them all."""
        paths = itertools.islice(self._paths, most)
        cpu, started = self._cpu_seconds(), time.perf_counter()
        with ThreadPoolExecutor(CONNECTIONS) as pool:
            visits = [pool.submit(self._ask, paths, started + seconds) for _ in range(CONNECTIONS)]
        took, cpu = time.perf_counter() - started, self._cpu_seconds() - cpu
        answers = [each for visit in visits for each in visit.result()]
        served = sum(answers)
        assert served, f"{self._address} served none of {len(answers)} pages"
        return Pace(served / took, cpu / served, len(answers) - served, served)

    def _cpu_seconds(self):
        return sum(map(cpu_seconds, self._processes))

    def _ask(self, paths, deadline):
        """Whether each answer was a page in the format that was asked for."""
        answers = []
        while True:
            headers = self._headers + self._reader()
            with (
                socket.create_connection(self._address, 60) as link,
                link.makefile("rb") as replies,
            ):
                for _ in range(REQUESTS_ON_A_CONNECTION):
                    if time.perf_counter() > deadline or not (path := next(paths, None)):
                        return answers
                    link.sendall(f"GET {path} HTTP/1.1\r\n{headers}\r\n".encode())
                    head = _read_reply(replies)
                    answers.append(
                        head.startswith("http/1.1 200") and f"type: {self._accept}" in head
                    )
                    if "connection: close" in head:
                        break


def _read_reply(replies):
    """The head of the next reply, in lower case. `http.client` would add a tenth to a page's cost."""
    lines = itertools.takewhile(bytes.strip, replies)
    head = b"".join(lines).decode("latin-1").lower()
    length = re.search(r"^content-length: (\d+)", head, re.MULTILINE)
    assert length, f"this reply has no length: {head!r}"
    replies.read(int(length[1]))
    return head


def median_pace(paces):
    rates, costs, failures, _ = zip(*paces, strict=True)
    return Pace(statistics.median(rates), statistics.median(costs), sum(failures))


def paces(run, *contenders):
    """The median pace of each `Visitors`, from runs taken in turn after all are warmed up."""
    count = min(each.count for each in contenders)
    warm_up = min(WARM_UP, count // 2)
    share = (count - warm_up) // (run.rounds + 1)
    runs = [[each.visit(600, warm_up) for each in contenders]]
    runs += [[each.visit(run.seconds, share) for each in contenders] for _ in range(run.rounds + 1)]
    assert not any(pace.failures for each in runs for pace in each), runs
    return [median_pace(column) for column in zip(*runs[2:], strict=True)]
