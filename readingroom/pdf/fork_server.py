"""A process that has loaded its libraries, and forks a fresh child whenever its owner asks.

It has one thread, so it can fork safely, and it never sees a job. A request, on its standard
input, carries two sockets. One becomes the child's standard input and output. On the other, the
server sends a line when the child has started and a line with its exit status. If the owner shuts
that one, the child is killed. The owner's side is in `forking`.
"""

import gc
import os
import selectors
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

STARTED = "started"


def serve(work: Callable[[], int], idle_seconds: float) -> NoReturn:
    """Until the owner ends, or no child has run for `idle_seconds`. `work` gives an exit status."""
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends it with no traceback.
    gc.freeze()  # A child's collector would touch, and so copy, every page.
    server = _Server(work)
    try:
        server.run(idle_seconds)
    finally:
        server.kill_children()
    os._exit(0)


class _Server:
    def __init__(self, work: Callable[[], int]) -> None:
        self._work = work
        self._reports: dict[int, socket.socket] = {}  # by the child's process id
        self._owner = socket.socket(fileno=sys.stdin.fileno())
        self._signals, self._signal_sink = socket.socketpair()
        self._signal_sink.setblocking(False)
        signal.set_wakeup_fd(self._signal_sink.fileno(), warn_on_full_buffer=False)
        signal.signal(signal.SIGCHLD, lambda *_: None)
        self._selector = selectors.PollSelector()
        self._selector.register(self._owner, selectors.EVENT_READ)
        self._selector.register(self._signals, selectors.EVENT_READ)

    def run(self, idle_seconds: float) -> None:
        while events := self._selector.select(None if self._reports else idle_seconds):
            # One at a time, since acting on one can close the socket of another.
            key, _ = events[0]
            if key.fileobj is self._signals:
                self._signals.recv(4096)
                self._report_ended()
            elif key.fileobj is self._owner:
                request, descriptors, _, _ = socket.recv_fds(self._owner, 1, 2)
                if not request:
                    return
                self._start(*descriptors)
            else:
                self._selector.unregister(key.fileobj)
                os.kill(key.data, signal.SIGKILL)

    def kill_children(self) -> None:
        for pid in self._reports:
            os.kill(pid, signal.SIGKILL)
            os.waitpid(pid, 0)

    def _start(self, channel: int, report_descriptor: int) -> None:
        report = socket.socket(fileno=report_descriptor)
        try:
            pid = os.fork()
        except OSError as error:
            with report:
                _send(report, error)
        else:
            if not pid:
                self._be_child(channel, report)
            self._reports[pid] = report
            self._selector.register(report, selectors.EVENT_READ, pid)
            _send(report, STARTED)
        os.close(channel)

    def _be_child(self, channel: int, report: socket.socket) -> NoReturn:
        status = 1
        try:
            signal.set_wakeup_fd(-1)
            for other in (report, self._signals, self._signal_sink, *self._reports.values()):
                other.close()
            os.dup2(channel, 0)
            os.dup2(channel, 1)
            os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
            status = self._work()
            sys.stdout.flush()
        finally:
            os._exit(status)

    def _report_ended(self) -> None:
        while self._reports:
            pid, status = os.waitpid(-1, os.WNOHANG)
            if not pid:
                return
            with self._reports.pop(pid) as report:
                with suppress(KeyError):
                    self._selector.unregister(report)
                _send(report, os.waitstatus_to_exitcode(status))


def _send(report: socket.socket, line: object) -> None:
    with suppress(OSError):
        report.sendall(f"{line}\n".encode())
