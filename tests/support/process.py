"""A real server in a child process, on loopback."""

import fcntl
import os
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import requests

from tests.support.commands import inherited_environment

# Below the ports that the system hands out itself, so that no other socket takes one by chance.
_ports = iter(range(20_000, 32_768))


@cache
def _reservations():
    path = Path(tempfile.gettempdir(), f"readingroom-test-ports-{os.getuid()}")
    return os.open(path, os.O_RDWR | os.O_CREAT, 0o600)


def free_port():
    """No other test process gets it while this one lives, even while its server is down."""
    for port in _ports:
        with suppress(OSError), socket.socket() as probe:
            fcntl.lockf(_reservations(), fcntl.LOCK_EX | fcntl.LOCK_NB, 1, port)
            probe.bind(("127.0.0.1", port))
            return port
    raise AssertionError(f"no port is free, or {tempfile.gettempdir()} cannot be written")


def eventually(check, seconds=30, what="the condition"):
    """Poll until `check` gives a true value. The deadline guards against a hang, not slowness."""
    deadline = time.monotonic() + seconds
    while True:
        with suppress(requests.ConnectionError, requests.Timeout, ConnectionError):
            if result := check():
                return result
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)


def answers(url, **options):
    return lambda: requests.get(url, timeout=5, **options).ok


def accepts(port):
    def connect():
        socket.create_connection(("127.0.0.1", port), timeout=1).close()
        return True

    return connect


class Process:
    """Runs in a process group of its own, so that a signal reaches all of it and nothing else."""

    def __init__(self, command, log, ready=None, *, env=None, cwd=None, wait_seconds=120):
        self.command = [str(word) for word in command]
        self.log, self.ready, self.cwd, self.wait_seconds = Path(log), ready, cwd, wait_seconds
        self.env = inherited_environment() | (env or {})
        self.child = None

    def spawn(self):
        with self.log.open("ab") as log:
            return subprocess.Popen(
                self.command,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                env=self.env,
                cwd=self.cwd,
                start_new_session=True,
            )

    def start(self):
        self.log.parent.mkdir(parents=True, exist_ok=True)
        self.log.touch()
        self.child = self.spawn()
        try:
            eventually(self._is_ready, self.wait_seconds, f"{self.command[0]}; see {self.log}")
        except BaseException:
            self.kill()
            raise
        return self

    def _is_ready(self):
        assert self.child.poll() is None, f"{self.command} ended:\n{self.output()[-3000:]}"
        return self.ready is None or self.ready()

    def output(self):
        return self.log.read_text(errors="replace")

    def processes(self):
        """The command of each process that is alive in its group, by id."""
        command = ["ps", "-ewwo", "pid=,pgid=,stat=,args="]
        listing = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        rows = (line.split(maxsplit=3) for line in listing.splitlines())
        ours = (row for row in rows if int(row[1]) == self.child.pid and row[2][0] != "Z")
        return {int(pid): arguments for pid, _, _, arguments in ours}

    def signal(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.child.pid, number)

    def hang(self):
        self.signal(signal.SIGSTOP)

    def resume(self):
        self.signal(signal.SIGCONT)

    def kill(self):
        self.signal(signal.SIGKILL)
        self.child.wait()

    def stop(self):
        self.resume()
        self.child.terminate()
        with suppress(subprocess.TimeoutExpired):
            self.child.wait(20)
        self.kill()

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.stop()
