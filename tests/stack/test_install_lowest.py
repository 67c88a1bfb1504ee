"""With each dependency at the lowest version that pyproject.toml allows."""

import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

from readingroom import DATA_ROOT
from tests.access.planted import plant_pages
from tests.access.test_leaks import MARK, NO_FILES, PLATFORMS, plant, requests_by_route
from tests.fedora.test_events import event
from tests.support import every_type
from tests.support.archives import Archive
from tests.support.commands import environment, inherited_environment, run
from tests.support.container import Container
from tests.support.downloads import CONTENT
from tests.support.folders import PUBLIC_URL, Folder
from tests.support.papers import first_page, paper
from tests.support.process import Process, eventually
from tests.support.reading import graph, hits
from tests.support.services import Redis
from tests.support.sites import Server, client_for, passes
from tests.support.stomp_broker import Broker

UV = Path(sys.executable).with_name("uv")
EXTRAS = ("redis", "metrics")
MARKUP = r"""relators:aut "Dr. Inés de la Núñez, Jr." ; dcterms:issued "May 3, 2021" ;
    dcterms:language "German" ; bibo:isbn "0-306-40615-2" ; bibo:issn "20493630" ;
    dcterms:abstract "<p>See <a href='/x'>this</a>, <a href='https://example.org/'>that</a> and $x^2$" """
# Access and the platforms rest on no library.
_NEEDLESS = re.compile("|".join([MARK, *NO_FILES, *PLATFORMS, r"\.\.", "set=", "/old/[0-9]"]))
_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ")


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    home = tmp_path_factory.mktemp("lowest")
    python = home / "bin" / "python"
    subprocess.run([UV, "venv", "--quiet", "--python", sys.executable, home], check=True)
    install = [UV, "pip", "install", "--quiet", "--python", python, "--resolution", "lowest-direct"]
    extras = [f"--extra={each}" for each in EXTRAS]
    subprocess.run([*install, "-r", DATA_ROOT / "pyproject.toml", *extras], check=True)
    subprocess.run([*install, "--no-deps", "--editable", DATA_ROOT], check=True)
    return python


@pytest.fixture
def lowest(python):
    return [python.with_name("readingroom")]


def test_each_dependency_is_at_its_floor(python):
    project = tomllib.loads((DATA_ROOT / "pyproject.toml").read_text())["project"]
    extras = [each for name in EXTRAS for each in project["optional-dependencies"][name]]
    floors = {}
    for each in map(Requirement, project["dependencies"] + extras):
        [floor] = (limit.version for limit in each.specifier if limit.operator == ">=")
        floors[canonicalize_name(each.name)] = Version(floor)
    listed = subprocess.check_output([UV, "pip", "list", "--format=json", "--python", python])
    found = {canonicalize_name(each["name"]): each["version"] for each in json.loads(listed)}
    assert {name: Version(found[name]) for name in floors} == floors


def gist(reply, content):
    """What must not depend on a version. Libraries differ in how they pack RDF, PDFs and images."""
    kind = reply.headers.get("Content-Type", "").partition(";")[0]
    if kind == "application/ld+json":
        # Not as RDF, since a parser would fetch IIIF's context.
        return reply.status_code, kind, sorted(re.findall(r'"(?:[^"\\]|\\.)*"', reply.text))
    if kind in ("text/turtle", "application/rdf+xml", "application/n-triples"):
        return reply.status_code, kind, len(graph(reply))
    if kind == "application/pdf":
        return reply.status_code, kind, first_page(content)
    if kind.startswith("text/") or kind.endswith(("xml", "json", "bibtex", "systems")):
        return reply.status_code, kind, _TIME.sub("", content.decode())
    return reply.status_code, kind, content[:3]


def test_every_route_answers_as_it_does_with_the_newest_versions(lowest, folder, tmp_path):
    routes = requests_by_route(plant(folder))
    del routes["operations.health"], routes["operations.metrics"]
    every_type.write_all(folder).work("markup", MARKUP, r"<i>Apis</i> and $\alpha_1$")
    urls = [url for each in routes.values() for url in each if not _NEEDLESS.search(url)]
    urls += [url.replace("/open", "/markup") for url in urls if url.startswith("/works/open")]
    urls += [f"/works/{id}.apa.txt" for id in map(every_type.id_of, every_type.TYPES)]
    settings = {"PUBLIC_URL": PUBLIC_URL, "COVER_PAGES": True, "METRICS": True}
    (theme := Folder(tmp_path / "theme")).write("static/theme.css", ":root { --accent: #6b0f1a }")
    settings |= {"LANGUAGES": "en fr", "THEME_DIR": plant_pages(theme)}
    urls += ["/static/theme.css", "/fr/works/markup/", "/fr/search", "/fr/pages/shared/"]
    newest = client_for(tmp_path / "newest", FOLDER=folder.path, **settings).index()
    call(lowest, "index", folder.path, STATE_DIR=tmp_path / "state", **settings)
    with (
        Redis(tmp_path) as redis,
        Server(tmp_path, folder.path, command=lowest, CACHE_URL=redis.url, **settings) as server,
    ):
        for url in urls:
            ours, theirs = server.get(url, allow_redirects=False), newest.get(url)
            assert gist(ours, ours.content) == gist(theirs, theirs.data), url
        assert 'rel="nofollow noopener">that</a>' in server.get("/works/markup/").text
        assert server.get("/thumbnails/open").headers["Content-Type"] == "image/jpeg"
        assert 'route="works.work"' in server.get("/metrics").text
    assert "Traceback" not in server.output() and "Redis" not in server.output()


def call(program, *arguments, **settings):
    result = subprocess.run(
        [*program, *arguments],
        env=inherited_environment() | environment(settings),
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert "Traceback" not in result.stderr, result.stderr
    return result


def test_the_commands_say_what_they_do_with_the_newest_versions(lowest, tmp_path):
    archive = Archive(tmp_path / "archive").record("x_reports/1", {"a.pdf": paper()})
    settings = {"STATE_DIR": tmp_path / "state", "PUBLIC_URL": PUBLIC_URL}
    migrated = call(lowest, "migrate", archive.path, tmp_path / "out", **settings)
    assert "Need attention: 0" in migrated.stdout
    assert (tmp_path / "out/x_reports.1/cover_page_a.pdf").exists()
    for words in (["audit", "--format=csv"], ["explain", "urban-bees"]):
        ours, theirs = (
            call(lowest, *words, **settings),
            run(*words, STATE_DIR=tmp_path / "newest", PUBLIC_URL=PUBLIC_URL),
        )
        assert (ours.returncode, ours.stdout) == (theirs.returncode, theirs.stdout)
        assert ours.stdout
    assert "Faults: 0." in call(lowest, "check", tmp_path / "out", **settings).stdout
    with Server(tmp_path, tmp_path / "out", "--workers", 1, **settings) as server:
        verified = call(lowest, "verify", archive.path, "--site", server.url, "--rate", "0")
    assert (
        verified.returncode == 0 and "cover copy,/works/x_reports.1/a.pdf,passed" in verified.stdout
    )
    assert "FEDORA_URL" in call(lowest, "load", tmp_path / "out", **settings).stderr


def test_sync_follows_events_and_the_site_reads_the_store(
    lowest, stand_in, oxigraph, new_graph, tmp_path
):
    repo = Container(f"{stand_in.url}/test")
    repo.put("")
    settings = repo.settings | oxigraph.settings(new_graph()) | {"STATE_DIR": tmp_path / "state"}
    with Broker() as broker:
        variables = environment(settings | {"STOMP_URL": broker.url, "SYNC_SECONDS": 3600})
        with Process([*lowest, "sync", "--watch"], tmp_path / "watch.log", env=variables) as sync:
            eventually(lambda: passes(sync))
            repo.work("w")
            repo.file("w", "a.txt", CONTENT, {"Content-Type": "text/plain"})
            for path in ("/test/w/a.txt", "/test/w"):
                broker.publish(event(path))
            with Server(tmp_path, command=lowest, CACHE_SECONDS=0, **settings) as server:
                eventually(lambda: hits(server.get("/search")) == ["w"])
                assert eventually(lambda: server.get("/works/w/a.txt")).content == CONTENT
            assert "Events:" in sync.output()
