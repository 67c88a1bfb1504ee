import itertools
from pathlib import Path

import pytest

from tests.support.blazegraph import Blazegraph
from tests.support.container import Container
from tests.support.java_servers import JAVA, Fedora, Fuseki
from tests.support.virtuoso import Virtuoso

_containers = itertools.count()
# These servers live too briefly for Java's optimising compiler to earn its keep. Verifying
# classes and scanning jars for annotations would be half of Fedora's start.
JAVA.extend(
    [
        *("-XX:TieredStopAtLevel=1", "-Xms400m"),
        *("-XX:+UnlockDiagnosticVMOptions", "-XX:-BytecodeVerificationRemote"),
        "-Dtomcat.util.scan.StandardJarScanFilter.jarsToSkip=*.jar",
    ]
)
# These groups start first, so that none is left running alone at the end.
_LONGEST = ["fedora", "test_stores", "test_anthology", "test_sync_stores", "test_browser"]


def _group(item):
    """Each worker starts its own servers, so all tests of the shared Fedora go to one worker."""
    return "fedora" if "fedora" in getattr(item, "fixturenames", ()) else item.path.stem


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    groups = {
        item: _group(item) for item in items if item.path.is_relative_to(Path(__file__).parent)
    }
    for item, group in groups.items():
        item.add_marker(pytest.mark.stack)
        item.add_marker(pytest.mark.xdist_group(group))
    yield
    places = {group: place for place, group in enumerate(_LONGEST)}
    items.sort(key=lambda item: places.get(groups.get(item), len(places)))


@pytest.fixture(scope="session")
def fedora(tmp_path_factory):
    with Fedora(tmp_path_factory.mktemp("fedora")) as server:
        yield server


@pytest.fixture(scope="session")
def fuseki(tmp_path_factory):
    with Fuseki(tmp_path_factory.mktemp("fuseki")) as server:
        yield server


@pytest.fixture(scope="session")
def blazegraph(tmp_path_factory):
    with Blazegraph(tmp_path_factory.mktemp("blazegraph")) as server:
        yield server


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    with Virtuoso(tmp_path_factory.mktemp("virtuoso")) as server:
        yield server


@pytest.fixture(scope="session")
def blazegraph_triples(tmp_path_factory):
    """The mode that most sites have, with no named graphs."""
    with Blazegraph(tmp_path_factory.mktemp("blazegraph-triples"), quads=False) as server:
        yield server


@pytest.fixture(params=["fuseki", "oxigraph", "blazegraph", "virtuoso"])
def store(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def repo(fedora):
    """A container for this test alone, in real Fedora."""
    container = Container(f"{fedora.url}/test-{next(_containers)}")
    container.put("")
    return container
