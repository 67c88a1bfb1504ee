"""Timing, load and memory."""

import os
import re
import statistics
import subprocess
import threading
import time
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

ROUNDS, SECONDS, CONNECTIONS = 3, 5, 8


class Result(NamedTuple):
    measure: str
    figures: str
    value: float
    target: float
    at_most: bool = False
    unit: str = "×"

    @property
    def margin(self):
        """Above 1 where the target is met."""
        return self.target / max(self.value, 1e-9) if self.at_most else self.value / self.target

    def row(self):
        bound = f"{'≤' if self.at_most else '≥'} {self.target:g}{self.unit}"
        verdict = "met" if self.margin >= 1 else "**missed**"
        return f"| {self.measure} | {self.figures} | {self.value:.3g}{self.unit} | {bound} | {verdict} |"


def alternating(*contenders, rounds=ROUNDS):
    """The median for each, of runs taken in turn after one to warm up."""
    runs = [[run() for run in contenders] for _ in range(rounds + 1)]
    return [statistics.median(column) for column in zip(*runs[1:], strict=True)]


def seconds(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def wrk(*arguments, connections=CONNECTIONS, duration=SECONDS):
    command = [
        "wrk",
        "-t1",
        f"-c{connections}",
        f"-d{duration}s",
        "--timeout",
        "60s",
        *map(str, arguments),
    ]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def pages_a_second(home, url, path, works, accept="text/html"):
    """`path` has %d for a work's number, which is drawn at random."""
    script = home / "random-work.lua"
    script.write_text(
        f'math.randomseed(os.time()) wrk.headers["Accept"] = "{accept}"\n'
        f'request = function() return wrk.format("GET", string.format("{path}", math.random(0, {works - 1}))) end'
    )
    report = wrk("-s", script, url)
    assert "Non-2xx" not in report, report
    return float(re.search(r"Requests/sec:\s+([\d.]+)", report)[1])


def megabytes(pid, kind="VmRSS"):
    try:
        found = re.search(rf"{kind}:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())
    except OSError:
        return 0
    return int(found[1]) / 1000 if found else 0


def cpu_seconds(process):
    stats = (Path(f"/proc/{pid}/stat").read_text() for pid in process.processes())
    ticks = sum(int(each) for stat in stats for each in stat.rpartition(")")[2].split()[11:13])
    return ticks / os.sysconf("SC_CLK_TCK")


@contextmanager
def sampling(measure):
    """Gives a list that fills with readings while the block runs."""
    readings, done = [measure()], threading.Event()

    def sample():
        while not done.wait(0.2):
            readings.append(measure())

    threading.Thread(target=sample, daemon=True).start()
    try:
        yield readings
    finally:
        done.set()
