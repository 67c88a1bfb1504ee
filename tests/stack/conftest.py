import itertools
from pathlib import Path

import pytest

from tests.support.container import Container
from tests.support.java_servers import Fedora, Fuseki
from tests.support.sites import run

_containers = itertools.count()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.is_relative_to(Path(__file__).parent):
            item.add_marker(pytest.mark.stack)


@pytest.fixture(scope="session")
def fedora(tmp_path_factory):
    with Fedora(tmp_path_factory.mktemp("fedora")) as server:
        yield server


@pytest.fixture(scope="session")
def fuseki(tmp_path_factory):
    with Fuseki(tmp_path_factory.mktemp("fuseki")) as server:
        yield server


@pytest.fixture(params=["fuseki", "oxigraph"])
def store(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def repo(fedora):
    """A container for this test alone."""
    container = Container(f"{fedora.url}/test-{next(_containers)}")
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
