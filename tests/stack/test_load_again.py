"""Loading a folder whose access has changed since the last load."""

import pytest

from tests.support.archives import Archive
from tests.support.folders import BASE, rule, staff_only
from tests.support.papers import paper
from tests.support.reading import files

CLOSED = 'a pcdmuse:OriginalFile ; dcterms:accessRights "restricted"'
ADMIN_ONLY = 'acl:agent "fedoraAdmin"'


@pytest.fixture
def archive(tmp_path):
    return Archive(tmp_path / "archive")


@pytest.fixture
def migrate(archive, folder, command, tmp_path):
    def go(rules=""):
        (tmp_path / "rules.toml").write_text(rules)
        command("migrate", archive.path, folder.path, "--rules", tmp_path / "rules.toml")

    return go


@pytest.fixture
def load(folder, command, linked):
    return lambda *flags, status=0: command("load", folder.path, *flags, status=status, **linked)


@pytest.fixture
def on_the_site(command, linked, serve):
    def listed(id):
        command("sync", **linked)
        return files(serve(**linked).get(f"/works/{id}/"))

    return listed


def acl(repo, path):
    reply = repo.send("GET", f"{path}/fcr:acl", headers={"Accept": "application/n-triples"})
    return sorted(reply.text.splitlines())


def test_an_undecided_file_opens_once_it_is_named(repo, archive, migrate, load, on_the_site):
    archive.record("a/1", {"draft.pdf": paper("Draft"), "final.pdf": paper()})
    migrate()
    load()
    assert not repo.admits_anonymous("a.1/final.pdf")
    migrate('[primary_files]\n"a/1" = "final.pdf"')
    assert "--overwrite replaces them, and opens it" in load(status=1).stderr
    assert not repo.admits_anonymous("a.1/final.pdf")
    assert f"does not have {repo.at('a.1/draft.pdf')}" in load("--overwrite").stderr
    assert [repo.admits_anonymous(f"a.1/{name}.pdf") for name in ("final", "draft")] == [
        True,
        False,
    ]
    assert on_the_site("a.1") == ["cover_page_final.pdf", "final.pdf"]
    assert "0 overwritten" in load("--overwrite").stdout


def test_a_campus_thesis_is_closed_reopened_and_closed_again(
    repo, archive, migrate, load, on_the_site, folder
):
    content = {"a.pdf": paper(), "stamped.pdf": paper("Stamped"), "x.txt": "x"}
    archive.record("etd/1", content, kind="campus_thesis", supplements=["x.txt"])
    migrate()
    load()
    names = ["a.pdf", "cover_page_a.pdf", "metadata.xml", "stamped.pdf", "x.txt"]

    def public():
        return [name for name in names if repo.admits_anonymous(f"etd.1/{name}")]

    assert (public(), repo.admits_anonymous("etd.1")) == ([], True)
    migrate('[open]\nrecords = ["etd/1"]')
    assert load(status=1).stderr.count("and opens it") == 2
    load("--overwrite")
    assert public() == ["cover_page_a.pdf", "x.txt"]
    assert on_the_site("etd.1") == ["a.pdf", "x.txt"]
    migrate()
    assert load(status=1).stderr.count("and closes it") == 2
    load("--overwrite")
    assert (public(), on_the_site("etd.1")) == ([], [])


def test_only_its_own_acls_are_reopened(repo, folder, load):
    keys = ["unsigned", "extended", "replaced", "inherits"]

    def describe(more):
        (folder.path / "data.ttl").unlink(missing_ok=True)
        for key in keys:
            folder.work(key).file(key, "f", "a.pdf", more=more)

    describe(CLOSED)
    load()
    repo.acl("unsigned/f", ADMIN_ONLY, name="readingroom-closed")
    grant = rule(repo.at("extended/f"), 'acl:agent "campus"').rstrip().rstrip(".")
    prefix = "PREFIX acl: <http://www.w3.org/ns/auth/acl#>"
    update = {"Content-Type": "application/sparql-update"}
    repo.send("PATCH", "extended/f/fcr:acl", f"{prefix} INSERT DATA {{ {grant} }}", update)
    repo.acl("replaced/f", 'acl:agent "staff"')
    repo.acl("inherits", 'acl:agent "staff"')
    others = ["extended/f", "replaced/f", "inherits"]
    before = [acl(repo, path) for path in others]
    assert "0 overwritten" in load("--overwrite").stdout

    describe("a pcdmuse:OriginalFile")
    said = load("--overwrite").stderr
    assert [key for key in keys if repo.admits_anonymous(f"{key}/f")] == ["unsigned"]
    assert [acl(repo, path) for path in others] == before
    assert all(f"{path}: it stays closed" in said for path in others)


def test_another_public_acl_is_reported_and_gets_no_closed_bytes(repo, folder, load, on_the_site):
    folder.work("w").file("w", "f", "a.pdf", b"public")
    load()
    repo.acl("w/f")
    before = acl(repo, "w/f")
    folder.file("w", "f", "a.pdf", b"secret", CLOSED)
    assert "STILL OPEN" in load("--overwrite", status=1).stderr
    assert (acl(repo, "w/f"), repo.send("GET", "w/f").content) == (before, b"public")
    assert on_the_site("w") == []


def test_copied_rules_follow_the_folder(repo, folder, load):
    def load_with(rules):
        (folder.path / "data.ttl").unlink(missing_ok=True)
        folder.work("privé").turtle(rules)
        load("--overwrite")
        return repo.admits_anonymous("privé")

    owner = BASE + "privé"
    rounds = (staff_only(owner), rule(owner), staff_only(owner), "")
    assert list(map(load_with, rounds)) == [False, True, False, True]
