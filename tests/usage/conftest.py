import time

import pytest

from tests.support.services import PostgreSql
from tests.support.usage import moment


@pytest.fixture(scope="session")
def postgresql(tmp_path_factory):
    with PostgreSql(tmp_path_factory.mktemp("postgresql")) as server:
        yield server


@pytest.fixture
def usage_file(tmp_path):
    return tmp_path / "usage" / "usage.sqlite"


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.stack)])
def usage_db(request, usage_file):
    """A value for USAGE_DB, of each kind."""
    if request.param == "sqlite":
        return str(usage_file)
    return request.getfixturevalue("postgresql").new_database()


@pytest.fixture
def at(monkeypatch):
    """Stops the clock at a time in UTC."""

    def stop(when):
        seconds = moment(when) if isinstance(when, str) else when
        monkeypatch.setattr(time, "time", lambda: seconds)

    return stop
