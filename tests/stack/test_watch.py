import pytest

from tests.support.container import STAFF
from tests.support.process import eventually, free_port
from tests.support.reading import files
from tests.support.sites import watcher


@pytest.mark.parametrize("broker", ["events", "absent"])
def test_an_acl_on_a_container_reaches_all_below(fedora, repo, linked, serve, tmp_path, broker):
    repo.put("caf%C3%A9")
    repo.work("caf%C3%A9/w")
    repo.file("caf%C3%A9/w", "a.pdf")
    port, seconds = (fedora.stomp_port, 3600) if broker == "events" else (free_port(), 1)
    with watcher(tmp_path, **linked, STOMP_URL=f"stomp://127.0.0.1:{port}", SYNC_SECONDS=seconds):
        site, page = serve(**linked, CACHE_SECONDS=1), "/works/café~w/"
        assert files(site.get(page)) == ["a.pdf"]
        repo.acl("caf%C3%A9/w/a.pdf", STAFF)
        eventually(lambda: files(site.get(page)) == [])
        repo.acl("caf%C3%A9", STAFF)
        eventually(lambda: site.get(page).status_code == 404)
        repo.delete("caf%C3%A9/fcr:acl")
        eventually(lambda: site.get(page).status_code == 200)


def test_it_reconnects_when_fedora_restarts(fedora, repo, linked, serve, tmp_path):
    with watcher(tmp_path, **linked, STOMP_URL=f"stomp://127.0.0.1:{fedora.stomp_port}") as process:
        fedora.stop()
        fedora.start()
        eventually(lambda: process.output().count("Full pass") > 1, 90)
        repo.work("w")
        site = serve(**linked)
        eventually(lambda: site.get("/works/w/").status_code == 200)
        process.child.terminate()
        assert process.child.wait(30) == 0
