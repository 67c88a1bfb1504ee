"""Counting never harms the site, and loses nothing that it can keep."""

import resource
import signal
import socket
import subprocess
import sys

import pytest

from readingroom.errors import InputError, Unavailable
from readingroom.settings import load_settings
from readingroom.usage import recorder, schema
from readingroom.usage.database import UsageDatabase
from tests.support.process import eventually
from tests.support.services import PostgreSql
from tests.support.sites import Server
from tests.support.usage import BROWSER, plant, stored, visit


def read_by(client, readers):
    for n in readers:
        assert visit(client, "/works/a/", f"10.0.0.{n}").status_code == 200


def health(client):
    reply = client.get("/healthz")
    assert reply.status_code == 200
    return reply.json["usage"], reply.json["usage_lost"]


def test_a_file_that_vanishes_is_reported_and_not_made_anew(serve, folder, usage_file):
    folder.work("a")
    client = serve(USAGE_DB=usage_file).index()
    read_by(client, range(2))
    away = usage_file.rename(usage_file.with_name("away"))
    read_by(client, range(2, 5))
    assert health(client) == ("failing", 0) and not usage_file.exists()
    assert "2 views" in visit(client, "/works/a/", agent="bot").text
    away.rename(usage_file)
    assert health(client) == ("ok", 0)
    assert stored(usage_file)["a"].views == 5


def test_a_full_disk_costs_no_request_and_memory_is_bounded(serve, folder, usage_file, monkeypatch):
    folder.work("a")
    client = serve(USAGE_DB=usage_file).index()
    read_by(client, [0])
    monkeypatch.setattr(recorder, "MOST_WAITING", 4)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1, limits[1]))
    try:
        with monkeypatch.context() as quiet:
            # The test's own log is a file too.
            quiet.setattr(recorder.log, "disabled", True)
            quiet.setattr("readingroom.web.middleware.log.disabled", True)
            read_by(client, range(1, 10))
            state, lost = health(client)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert state == "failing" and 0 < lost < 9
    assert health(client) == ("ok", lost)
    assert stored(usage_file)["a"].views == 10 - lost
    with UsageDatabase(str(usage_file)).reading() as connection:
        assert list(connection.run("SELECT SUM(requests) FROM usage_losses")) == [(lost,)]


def test_the_site_starts_with_a_damaged_file_and_leaves_it_alone(serve, folder, usage_file, caplog):
    folder.work("a")
    usage_file.parent.mkdir()
    usage_file.write_bytes(b"not a database" * 100)
    client = serve(USAGE_DB=usage_file).index()
    assert "view" not in visit(client, "/works/a/").text.split("<h1")[1].split("</header>")[0]
    assert health(client) == ("failing", 0)
    assert f"{usage_file}: file is not a database" in caplog.text
    assert usage_file.read_bytes() == b"not a database" * 100


@pytest.mark.stack
def test_what_was_read_while_postgresql_was_down_is_counted_later(serve, folder, tmp_path):
    folder.work("a")
    with PostgreSql(tmp_path) as server:
        client = serve(USAGE_DB=(url := server.new_database())).index()
        read_by(client, range(2))
        server.stop()
        read_by(client, range(2, 5))
        assert health(client) == ("failing", 0)
        server.start()
        assert health(client) == ("ok", 0)
        assert stored(url)["a"].views == 5


def test_workers_write_as_they_go_and_a_clean_stop_loses_nothing(folder, usage_file, tmp_path):
    folder.work("a")
    with Server(tmp_path, folder.path, "--workers", 2, USAGE_DB=usage_file) as server:

        def read_by_others(readers):
            for n in readers:
                assert server.get("/works/a/", headers={"User-Agent": f"{BROWSER} v{n}"}).ok

        read_by_others(range(10))
        eventually(lambda: "a" in (held := stored(usage_file)) and held["a"].views == 10)
        read_by_others(range(10, 20))
        before = set(server.processes()) - {server.child.pid}
        server.signal(signal.SIGHUP)  # to the whole group, as a terminal that closes does
        eventually(lambda: before.isdisjoint(server.processes()))
        read_by_others(range(20, 30))
        with socket.create_connection(("127.0.0.1", server.port), 30) as link:
            link.sendall(f"GET / HTTP/1.1\r\nUser-Agent {BROWSER}\r\n\r\n".encode())
            assert b" 400 " in link.recv(100)
        server.child.send_signal(signal.SIGTERM)
        server.child.wait(30)
    assert "malformed" in server.output() and "Mozilla" not in server.output()
    assert stored(usage_file)["a"].views == 30


def test_an_older_format_is_migrated_and_a_newer_one_is_left_alone(usage_db, monkeypatch):
    plant(usage_db, {("a", "2025-01", "SE"): {"views": 3}})
    with monkeypatch.context() as later:
        step = ("ALTER TABLE usage_losses ADD COLUMN cause TEXT",)
        later.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, step])
        with UsageDatabase(usage_db).prepare().prepare().reading() as connection:
            assert list(connection.run("SELECT cause FROM usage_losses")) == []
        assert stored(usage_db)["a"].views == 3
    with pytest.raises(Unavailable, match=r"format 2, and this version uses format 1\. Upgrade"):
        plant(usage_db, {("a", "2025-01", "SE"): {"views": 1}})


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("{state}/deep/usage.sqlite", "must not be in STATE_DIR"),
        ("{folder}/usage.sqlite", "must not be inside the folder"),
        ("mysql://db/usage", "or a postgresql:// URL"),
        ("postgresql://me:secret%zz@db/usage", "must have the form"),
    ],
)
def test_a_wrong_place_stops_start_up(serve, folder, tmp_path, value, message):
    folder.work("a")
    with pytest.raises(InputError, match=message) as error:
        serve(USAGE_DB=value.format(state=tmp_path / "state", folder=folder.path))
    assert "secret" not in str(error.value)


def test_a_path_is_beside_the_settings_file_and_a_url_is_as_it_is(tmp_path):
    url = "postgresql://me:secret@db/usage"
    for given, expected in [("u.sqlite", str(tmp_path / "u.sqlite")), (url, url)]:
        (tmp_path / "site.toml").write_text(f'USAGE_DB = "{given}"')
        settings = load_settings(config=tmp_path / "site.toml")
        assert settings.usage_db == expected and "secret" not in repr(settings)


def test_nothing_of_counting_is_loaded_while_it_is_off(tmp_path):
    script = f"""import sys, readingroom
app = readingroom.create_app({{"TESTING": True, "STATE_DIR": {str(tmp_path)!r}}})
assert app.test_client().get("/usage/").status_code == 404
print([name for name in sys.modules if "usage" in name or "robots" in name or "psycopg" in name])"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout.strip() == "[]", result.stderr
