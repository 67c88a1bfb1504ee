"""Running the site: in this process behind a test client, or as the real command."""

import re
from pathlib import Path

import requests
from cachelib import SimpleCache
from flask.testing import FlaskClient
from jinja2 import MemcachedBytecodeCache

from readingroom import create_app
from readingroom.index.indexer import Indexer
from tests.support.commands import COMMAND, Fork, environment
from tests.support.commands import run as run
from tests.support.folders import PUBLIC_URL
from tests.support.process import Process, answers, free_port

# Compiling the templates takes longer than most tests. Jinja compares each source's checksum.
_compiled_templates = MemcachedBytecodeCache(SimpleCache(default_timeout=0))


class Client(FlaskClient):
    def open(self, *arguments, **options):
        # Buffering closes each reply, as a server would.
        return super().open(*arguments, **{"buffered": True, **options})

    @property
    def services(self):
        return self.application.extensions["readingroom"].services

    def reread(self):
        self.services.prepare()
        return self

    def index(self):
        indexer = Indexer(self.services)
        self.reread_ids = []
        indexer.refresh(lambda ids: self.reread_ids.extend(ids) or ids)
        self.progress = []
        indexer.extract_all(self.progress.append)
        return self


def client_for(state, **settings):
    defaults = {"TESTING": True, "STATE_DIR": state, "PUBLIC_URL": PUBLIC_URL, "CACHE_SECONDS": 0}
    app = create_app(defaults | settings)
    for language, templates in app.extensions["readingroom"].templates.items():
        # Translations are compiled into a template, and the cache knows only its source.
        templates.bytecode_cache = None if language.is_translated else _compiled_templates
    app.test_client_class = Client
    return app.test_client()


class Server(Process):
    """`readingroom serve`."""

    def __init__(self, home, *arguments, command=COMMAND, ready="/healthz", **settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__(
            [*command, "serve", *arguments, "--port", self.port],
            Path(home) / f"serve-{self.port}.log",
            answers(self.url + ready),
            env=environment({"STATE_DIR": Path(home) / "state"} | settings),
            cwd=home,
            wait_seconds=1800,
        )

    def get(self, path, **options):
        url = path if "://" in path else self.url + path
        return requests.get(url, **{"timeout": 60, **options})


class ForkedCommand(Process):
    """A command that keeps running, started as `run` starts one."""

    def spawn(self):
        return Fork(self.command, self.env, (self.log, self.log))


def watcher(home, **settings):
    settings = {"STATE_DIR": home / "state", "SYNC_SECONDS": 3600} | settings
    process = ForkedCommand(["sync", "--watch"], home / "watch.log", env=environment(settings))
    process.ready = lambda: passes(process)
    return process


def passes(process):
    """The kind of each pass that a watcher has logged."""
    return re.findall(r"(Full pass|Quick pass[\w ]*): ", process.output())
