"""The production server: gunicorn, with threads."""

import atexit
import logging
import multiprocessing
import os
import re
import resource
import shutil
import signal
import socket
import struct
import sys
import tempfile
from typing import Any

from flask import Flask
from gunicorn.app.base import BaseApplication

from readingroom.background import start_background_jobs
from readingroom.common.garbage import collect_seldom
from readingroom.errors import InputError
from readingroom.services import Services
from readingroom.web.factory import build_app
from readingroom.web.limits.priority import THREADS
from readingroom.web.metrics import DIRECTORY_VARIABLE

log = logging.getLogger(__name__)
STALLED_CLIENT_SECONDS = 60
IDLE_CONNECTIONS = 800


class _Gunicorn(BaseApplication):  # type: ignore[misc]
    def __init__(self, app: Flask, options: dict[str, Any]) -> None:
        self._app, self._options = app, options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Flask:
        return self._app


def serve(services: Services, host: str, port: int, workers: int) -> None:
    settings = services.settings
    if settings.metrics and DIRECTORY_VARIABLE not in os.environ:
        os.environ[DIRECTORY_VARIABLE] = _metrics_directory()
    app = build_app(services)
    # No log line shows these, and finding them out is a good part of a cached page's cost.
    logging.logThreads = logging.logMultiprocessing = False
    logging._srcfile = None
    logging.getLogger("gunicorn.error").addFilter(_without_client_details)
    listener = _listen(host, port)
    _prepare_in_child(services)
    if services.folder:
        services.folder.expect_follower()
    source = settings.served_folder or settings.sparql_url
    log.info("Serving %s at %s/", source, settings.public_url)
    collect_seldom()

    def start_worker(worker: object) -> None:
        # A terminal sends these to the whole group, and the master then stops its workers in order.
        # Otherwise a second signal would break into a worker's exit handlers.
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, lambda *_: None)
        start_background_jobs(settings)
        if recorder := app.extensions["readingroom.recorder"]:
            recorder.start()

    run_gunicorn(app, listener, workers, post_worker_init=start_worker)


def _without_client_details(record: logging.LogRecord) -> bool:
    """Gunicorn quotes a malformed request and its sender's address, which no log of ours holds."""
    if found := re.match(r"Invalid request from ip=\S*: ([\w -]*)", str(record.msg)):
        record.msg, record.args = "A malformed request was refused: %s", (found[1].strip(),)
    return True


def run_gunicorn(app: Flask, listener: socket.socket, workers: int, **hooks: Any) -> None:
    options = {
        "bind": f"fd://{listener.detach()}",
        "workers": workers,
        "worker_class": "gthread",
        "threads": THREADS,
        "worker_connections": THREADS + IDLE_CONNECTIONS,
        "keepalive": 5,
        "graceful_timeout": 10,
        "limit_request_line": 8190,
        "loglevel": "warning",
        "control_socket_disable": True,
    }
    # A download holds a second descriptor, as does a query to the store. Redis takes a third.
    _allow_open_files(3 * THREADS + IDLE_CONNECTIONS)
    _Gunicorn(app, options | hooks).run()


def _allow_open_files(wanted: int) -> None:
    """Raises the soft limit on open files. It is usually 1,024, and a worker dies there."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < wanted:
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard if 0 <= hard < wanted else wanted, hard))


def _metrics_directory() -> str:
    directory, master = tempfile.mkdtemp(prefix="readingroom-metrics-"), os.getpid()

    @atexit.register
    def remove() -> None:
        # Workers inherit this exit handler, but only the master may remove the directory.
        if os.getpid() == master:
            shutil.rmtree(directory, ignore_errors=True)

    return directory


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise InputError(f"Cannot listen on {host}, port {port}: {error.strerror}") from None
    # Connections inherit these timeouts, so a client that stalls gives its thread back in the end.
    for option in (socket.SO_SNDTIMEO, socket.SO_RCVTIMEO):
        listener.setsockopt(socket.SOL_SOCKET, option, struct.pack("ll", STALLED_CLIENT_SECONDS, 0))
    return listener


def _prepare_in_child(services: Services) -> None:
    """Prepares the store in a child, to keep its threads out of the process that forks."""

    def prepare() -> None:
        try:
            services.prepare()
        except (InputError, OSError) as error:
            sys.exit(f"Error: {error}")

    child = multiprocessing.get_context("fork").Process(target=prepare, daemon=True)
    child.start()
    # This makes SIGTERM run the exit handlers, which end the child.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    child.join()
    if child.exitcode:
        sys.exit(1)
