"""A Fedora whose transactions expire within seconds, behind a proxy that holds requests back."""

import pytest

from tests.support.container import Container
from tests.support.faults import Proxy
from tests.support.java_servers import Fedora
from tests.support.process import eventually


@pytest.fixture(scope="module")
def impatient(tmp_path_factory):
    with Fedora(tmp_path_factory.mktemp("impatient"), {"session.timeout": 4000}) as server:
        yield Container(server.url)


class Holding(Proxy):
    """Holds the upload, and then the commit, while transactions that nobody refreshes expire.

    Fedora 6.1 adds a lifetime for each request, where later versions start it afresh. So a hold
    also asks what they would: that it saw a refresh during each lifetime.
    """

    def __init__(self, repo):
        super().__init__(repo.url)
        self._repo, self.refreshed = repo, []

    def _refreshes(self):
        return sum(method == "POST" and "/fcr:tx/" in path for method, path, _ in self.requests)

    def _outlast_a_transaction(self):
        before, idle = self._refreshes(), self._repo.send("POST", "fcr:tx").headers["Location"]
        eventually(lambda: not self._repo.http.get(idle, timeout=60).ok)
        self.refreshed.append(self._refreshes() > before)

    def respond(self, request):
        if request.command == "PUT" and request.path.endswith("/w/f"):
            self._outlast_a_transaction()
            self._outlast_a_transaction()
        elif request.command == "PUT" and "/fcr:tx/" in request.path and self.refreshed:
            self._outlast_a_transaction()
        super().respond(request)


def test_a_transaction_outlives_a_slow_upload_and_commit(impatient, folder, command):
    folder.work("w").file("w", "f", "a.pdf", b"slow bytes")
    with Holding(impatient) as proxy:
        result = command("load", folder.path, **impatient.settings | {"FEDORA_URL": proxy.url})
    assert "2 created" in result.stdout
    assert impatient.send("GET", "w/f").content == b"slow bytes"
    assert proxy.refreshed == [True] * 3
