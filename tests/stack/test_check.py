"""Each mistake in a set-up, made against real servers."""

import pytest

from tests.support.checking import Checked
from tests.support.faults import Proxy
from tests.support.folders import FUTURE
from tests.support.java_servers import USER
from tests.support.papers import paper
from tests.support.process import eventually, free_port
from tests.support.sites import passes, run, watcher


@pytest.fixture
def right(repo, fedora, command, tmp_path):
    """Gives right settings, once a store is filled."""
    for id, more in (("w", ""), ("later", f'fabio:hasEmbargoDate "{FUTURE}"'), ("staff", "")):
        repo.work(id, more)
        repo.file(id, "a.pdf", paper())
    repo.acl("staff", 'acl:agent "staff"')

    def fill(store, graph):
        settings = repo.settings | store.settings(graph) | {"STATE_DIR": tmp_path / "state"}
        command("sync", **settings)
        return settings | {"STOMP_URL": f"stomp://127.0.0.1:{fedora.stomp_port}"}

    return fill


def test_the_store_its_graph_and_its_base(right, store, new_graph, repo, command):
    settings = right(store, graph := new_graph())
    before = store.dump(graph), store.journal(graph)
    checked = Checked(**settings)
    assert not checked.parts("FAULT")
    ok = checked.parts("ok")
    assert ok["Works"].startswith("1 public, 1 embargoed, 1 closed, 0 withdrawn.")
    assert ok["Fedora version"] == "6 or later." and {"Download", "Updates", "Topic"} <= ok.keys()
    checked.has_only(
        "warning", "Hidden files", "1 of the 2", f"{repo.url}/later/a.pdf (rule embargo)"
    )
    Checked(**settings | {"BASE_IRI": "http://wrong.example/rest"}).has_only(
        "FAULT", "BASE_IRI", f"Set BASE_IRI to {repo.url}/"
    )
    Checked(**settings | {"SPARQL_GRAPH": graph + "x"}).has_only(
        "FAULT", "Graph", f"Set SPARQL_GRAPH to one that has: {graph}"
    )
    assert (store.dump(graph), store.journal(graph)) == before
    assert f"the ACL of {repo.url}/staff does not" in command("explain", "staff", **settings).stdout
    assert "not-a-work" not in command("audit", status=1, **settings).stdout


def test_fedoras_address_and_account(right, oxigraph, new_graph, fedora, repo, folder):
    settings = right(oxigraph, new_graph()) | {"BASE_IRI": repo.url}
    folder.work("new")

    def refusals(wrong):
        results = [run(*words, **settings | wrong) for words in (["sync"], ["load", folder.path])]
        assert [each.returncode for each in results] == [1, 1]
        return [each.stderr for each in results]

    wrong = {"FEDORA_URL": fedora.url.removesuffix("/rest")}
    Checked(**settings | wrong).has_only("FAULT", "Fedora root", f"Set FEDORA_URL to {fedora.url}")
    assert all("ends in /rest" in said for said in refusals(wrong))

    class Rewriting(Proxy):
        def respond(self, request):
            request.headers.replace_header("Host", "fcrepo.internal:8080")
            super().respond(request)

    with Rewriting(repo.url) as proxy:
        wrong = {"FEDORA_URL": proxy.url}
        cure = "but as http://fcrepo.internal:8080/rest/", "Host header"
        Checked(**settings | wrong).has_only("FAULT", "Fedora host name", *cure)
        assert all(words in said for said in refusals(wrong) for words in cure)

    for user, password in (USER, (USER[0], "wrong")):
        checked = Checked(**settings | {"FEDORA_USER": user, "FEDORA_PASSWORD": password})
        checked.has_only("FAULT", "Fedora account", user, "fedoraAdmin")
    Checked(**settings | {"BASE_IRI": fedora.url}).has_only(
        "FAULT", "BASE_IRI", f"Set BASE_IRI to {repo.url}/"
    )


def test_the_broker_and_its_topic(right, oxigraph, new_graph, repo, tmp_path):
    settings = right(oxigraph, new_graph())
    nowhere = f"stomp://127.0.0.1:{free_port()}"
    Checked(**settings | {"STOMP_URL": nowhere}).has_only("FAULT", "Broker", "Correct STOMP_URL")
    settings["STOMP_URL"] += "/topic/fcrepo"
    assert "end STOMP_URL with /topic/fedora" in Checked(**settings).parts("warning")["Topic"]
    with watcher(tmp_path, **settings, SYNC_SECONDS=1) as sync:
        eventually(lambda: len(passes(sync)) > 1)
        repo.work("untold")
        eventually(lambda: "no event has come" in sync.output())
        Checked(**settings).has_only("FAULT", "Topic", "no event has come on /topic/fcrepo")
    settings["STOMP_URL"] = settings["STOMP_URL"].replace("fcrepo", "fedora")
    checked = Checked(**settings)
    assert not checked.parts("FAULT") and "Restart" in checked.parts("warning")["Topic"]
