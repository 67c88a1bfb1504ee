"""Getting a child process from a fork server, which is started when it is first needed.

This process may have threads, so it cannot fork such children itself.
"""

import json
import os
import socket
import subprocess
import sys
import threading
from contextlib import ExitStack, suppress
from typing import Self

from readingroom.pdf.fork_server import STARTED

IDLE_SECONDS = 20
# A server that takes this long to start a child, or to kill one, is replaced.
ANSWER_SECONDS = 30


class _ServerEnded(OSError):
    def __init__(self) -> None:
        super().__init__("the PDF worker was stopped")


class _Server:
    def __init__(self, module: str, arguments: tuple[str, ...]) -> None:
        self.requests, theirs = socket.socketpair()
        self.requests.settimeout(ANSWER_SECONDS)
        command = [sys.executable, "-P", "-m", module, str(IDLE_SECONDS), *arguments]
        with theirs:
            self.process = subprocess.Popen(
                command, stdin=theirs.fileno(), stdout=subprocess.DEVNULL
            )
        # So that a server that ends when it is idle leaves no zombie.
        threading.Thread(target=self.process.wait, name="fork-server", daemon=True).start()


class Child:
    """Has the part of `subprocess.Popen` that a job needs. Raises OSError if its server fails."""

    def __init__(self, server: _Server, job: object) -> None:
        self._server = server
        with ExitStack() as ours:
            with ExitStack() as theirs:
                channel, far_channel = socket.socketpair()
                ours.enter_context(channel)
                theirs.enter_context(far_channel)
                self._report, far_report = socket.socketpair()
                ours.enter_context(self._report)
                theirs.enter_context(far_report)
                socket.send_fds(
                    server.requests, [b"+"], [far_channel.fileno(), far_report.fileno()]
                )
            if (answer := self._prompt_answer()) != STARTED:
                raise OSError(f"no process could be started: {answer}")
            channel.settimeout(ANSWER_SECONDS)
            with suppress(ConnectionError):  # Its status will say why it ended.
                channel.sendall(json.dumps(job).encode() + b"\n")
            self.stdout = ours.enter_context(channel.makefile("rb"))
            self._sockets = ours.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """A child that still runs is killed by this."""
        self._sockets.close()

    def wait(self, timeout: float) -> int:
        try:
            return int(self._answer(timeout))
        except TimeoutError:
            raise subprocess.TimeoutExpired(self._server.process.args, timeout) from None

    def kill(self) -> None:
        """Returns when the child is gone."""
        with suppress(OSError):
            self._report.shutdown(socket.SHUT_WR)
        self._prompt_answer()

    def _prompt_answer(self) -> str:
        try:
            return self._answer(ANSWER_SECONDS)
        except TimeoutError:
            self._server.process.kill()
            raise _ServerEnded from None

    def _answer(self, timeout: float) -> str:
        self._report.settimeout(timeout)
        line = b""
        # By the byte, so as to leave the next line where it is.
        while (byte := self._report.recv(1)) != b"\n":
            if not byte:
                raise _ServerEnded
            line += byte
        return line.decode()


class _Servers:
    """This process's servers, one for each command."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._running: dict[tuple[str, tuple[str, ...]], _Server] = {}

    def get(self, module: str, arguments: tuple[str, ...], failed: _Server | None) -> _Server:
        with self._lock:
            server = self._running.get((module, arguments))
            if server is None or server is failed:
                server = self._running[module, arguments] = _Server(module, arguments)
            return server

    def disown(self) -> None:
        """After a fork. A copy of its socket would keep a server from seeing its owner end."""
        for server in self._running.values():
            server.requests.close()
        self._lock, self._running = threading.Lock(), {}


_servers = _Servers()
os.register_at_fork(after_in_child=_servers.disown)


def spawn(module: str, arguments: tuple[str, ...], job: object) -> Child:
    """`module` calls `fork_server.serve`. Its child calls `read_job_from_parent`."""
    server = _servers.get(module, arguments, failed=None)
    try:
        return Child(server, job)
    except (_ServerEnded, ConnectionError):  # It was idle, or killed. The job has not begun.
        return Child(_servers.get(module, arguments, failed=server), job)
