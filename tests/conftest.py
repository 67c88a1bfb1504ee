import itertools
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from readingroom.common.garbage import collect_seldom
from tests.support.container import Container
from tests.support.fedora_stand_in import FedoraStandIn
from tests.support.folders import BASE, EX, Folder
from tests.support.oxigraph import Oxigraph
from tests.support.sites import client_for, run

settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=150,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
# Without stored bytecode, each child process would compile all that it imports.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False
_graphs = itertools.count()


def pytest_addoption(parser):
    parser.addoption(
        "--full-size", action="store_true", help="give the stores the largest data, which is slow"
    )


def pytest_configure():
    """The stores and the index wait for the disk after each write, so use memory if there is room."""
    with suppress(OSError):
        room = os.statvfs("/dev/shm")
        if room.f_bavail * room.f_frsize > 8 << 30 and not room.f_flag & os.ST_NOEXEC:
            os.environ.setdefault("PYTEST_DEBUG_TEMPROOT", "/dev/shm")


def pytest_collection_modifyitems(items):
    """These take half a minute each. They start first, so that none is left running alone."""
    longest = ("test_any_values", "test_plain_prose_keeps_every_word_everywhere")
    items.sort(key=lambda item: item.name not in longest)


def pytest_collection_finish():
    collect_seldom()


@pytest.fixture(scope="session", autouse=True)
def no_settings_from_the_shell():
    with pytest.MonkeyPatch.context() as patch:
        for name in list(os.environ):
            if name.startswith("READINGROOM_") and name != "READINGROOM_TEST_DATA":
                patch.delenv(name)
        yield


@pytest.fixture(scope="session")
def data():
    """Real records that are not ours to ship. See docs/development.md."""
    if not os.environ.get("READINGROOM_TEST_DATA"):
        pytest.skip("READINGROOM_TEST_DATA is not set")
    return Path(os.environ["READINGROOM_TEST_DATA"]).resolve(strict=True)


@pytest.fixture(scope="session")
def full_size(request):
    return request.config.getoption("--full-size")


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path / "folder")


@pytest.fixture
def serve(tmp_path, folder):
    """A client for `folder`, or for whatever the settings name."""

    def start(**more):
        source = {} if "SPARQL_URL" in more else {"FOLDER": folder.path}
        return client_for(tmp_path / "state", **source | more)

    return start


@pytest.fixture(scope="session")
def sample(tmp_path_factory):
    return client_for(tmp_path_factory.mktemp("sample")).index()


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    with Oxigraph(tmp_path_factory.mktemp("oxigraph")) as server:
        yield server


@pytest.fixture
def new_graph():
    return lambda: f"urn:test:graph-{next(_graphs)}"


@pytest.fixture(params=["folder", "endpoint"])
def serve_either(request, serve, folder, new_graph):
    """The same triples on each kind of store. An endpoint alone has no bytes."""

    def start(**more):
        if request.param == "folder":
            return serve(**more)
        server, graph = request.getfixturevalue("oxigraph"), new_graph()
        server.add_folder(folder.path, graph)
        return serve(**server.settings(graph), BASE_IRI=BASE, **more)

    return start


@pytest.fixture
def stand_in():
    with FedoraStandIn() as server:
        yield server


@pytest.fixture
def repo(stand_in):
    """A container in the stand-in for Fedora. Under tests/stack it is in real Fedora."""
    container = Container(f"{stand_in.url}/test")
    container.put("")
    return container


@pytest.fixture
def command(tmp_path):
    def go(*arguments, status=0, **settings):
        result = run(*arguments, **{"STATE_DIR": tmp_path / "state"} | settings)
        assert result.returncode == status, result.stdout + result.stderr
        return result

    return go


@pytest.fixture
def linked(repo, oxigraph, new_graph):
    """Settings that join `repo` to a graph of its own."""
    return repo.settings | oxigraph.settings(new_graph())


@pytest.fixture
def clock(monkeypatch):
    """Steps the clock by so many seconds, forward or back."""
    real, ahead = time.time, [0]
    monkeypatch.setattr(time, "time", lambda: real() + ahead[0])

    def step(seconds=10):
        ahead[0] += seconds

    return step


@pytest.fixture
def site_profile(tmp_path):
    """Writes the site's profile, with the prefix `ex`, and gives its path."""

    def write(text):
        path = tmp_path / "site-profile.yaml"
        path.write_text(f'prefixes: {{ex: "{EX}"}}\n{text}\n')
        return path

    return write
