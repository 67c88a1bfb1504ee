"""A folder that cannot be read as it was meant is not served."""

import gzip
import os
import shutil
from pathlib import Path

import pytest

from readingroom.errors import InputError
from readingroom.stores.folder import scan
from tests.support.checking import Checked
from tests.support.folders import BASE, FUTURE
from tests.support.process import free_port

EMBARGO = f'<{BASE}w> fabio:hasEmbargoDate "{FUTURE}" .'
PDF = "/works/w/a.pdf"
OCFL_ROOT = Path(__file__).parent / "cases" / "ocfl-root"


@pytest.fixture(autouse=True)
def work(folder):
    folder.work("w").file("w", "f", "a.pdf")


def assert_refused(site, serve, message):
    """While it serves, and after a restart with other settings."""
    with pytest.raises(InputError, match=message):
        site.reread()
    assert {site.get(url).status_code for url in (PDF, "/works/w/")} == {503}
    with pytest.raises(InputError, match=message):
        serve(INSTITUTION="Another")


def test_an_emptied_file_closes_the_site_until_it_is_deleted(folder, serve):
    path = folder.write("embargoes.ttl", EMBARGO)
    site = serve().index()
    assert (site.get(PDF).status_code, site.get("/healthz").status_code) == (404, 200)
    for left in (b"", b" \r\n\t", b"\xef\xbb\xbf", "\n".encode("utf-16"), gzip.compress(b"")):
        path.write_bytes(left)
        assert_refused(site, serve, r"embargoes\.ttl is empty.*delete the file")
    assert site.get("/healthz").status_code == 503
    path.unlink()
    assert site.reread().get(PDF).status_code == 200
    path.write_bytes(b"")
    assert site.reread().get(PDF).status_code == 200


def test_a_file_with_only_a_comment_is_meant(folder, serve):
    path = folder.write("embargoes.ttl", EMBARGO)
    site = serve()
    path.write_text(f"# {EMBARGO}")
    assert site.reread().get(PDF).status_code == 200


def test_a_file_that_is_empty_only_while_it_is_parsed(folder, serve, monkeypatch):
    path, parse = folder.write("embargoes.ttl", EMBARGO), scan.triples_in
    site = serve()

    def while_rewritten(*arguments):
        path.write_text("")
        yield from parse(*arguments)
        path.write_text(EMBARGO)

    folder.work("other")
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"embargoes\.ttl"):
        patch.setattr(scan, "triples_in", while_rewritten)
        site.reread()
    assert site.reread().get(PDF).status_code == 404


def test_an_emptied_file_is_not_excused_as_a_deposit_of_its_own_deposit(folder, serve):
    claim = f"<{BASE}w> pcdm:hasFile <{BASE}%s> ."
    path = folder.write("a/embargoes.ttl", EMBARGO + claim % "a/b/deposit.ttl")
    folder.write("a/b/deposit.ttl", claim % "a/embargoes.ttl")
    site = serve()
    path.write_text("")
    assert_refused(site, serve, r"embargoes\.ttl is empty")


def test_a_deposit_may_be_emptied_or_be_a_broken_link(folder, serve):
    folder.file("w", "one.ttl", "one.ttl", EMBARGO).file("w", "two.ttl", "two.ttl", EMBARGO)
    site = serve()
    folder.write("w/one.ttl", "")
    (folder.path / "w/two.ttl").unlink()
    (folder.path / "w/two.ttl").symlink_to("gone")
    assert site.reread().get(PDF).status_code == 200
    assert site.get("/works/w/two.ttl").status_code == 404


@pytest.mark.parametrize(
    "instead", [lambda path: None, os.mkdir, os.mkfifo, lambda path: path.symlink_to(path)]
)
def test_a_link_that_loses_its_target(folder, serve, tmp_path, instead):
    (target := tmp_path / "elsewhere").write_text(EMBARGO)
    (link := folder.path / "embargoes.ttl").symlink_to(target)
    site = serve()
    assert site.get(PDF).status_code == 404
    target.unlink()
    instead(target)
    assert_refused(site, serve, r"embargoes\.ttl: a link to .*elsewhere")
    link.unlink()
    assert site.reread().get(PDF).status_code == 200


def test_a_file_that_becomes_a_directory(folder, serve):
    """Docker makes one in place of a mounted file that is missing."""
    path = folder.write("embargoes.ttl", EMBARGO)
    site = serve()
    path.unlink()
    path.mkdir()
    assert_refused(site, serve, r"embargoes\.ttl had triples")


def test_a_subfolder_that_becomes_a_link(folder, serve, tmp_path):
    subfolder = folder.write("rules/deep/embargoes.ttl", EMBARGO).parents[1]
    site = serve()
    subfolder.symlink_to(subfolder.rename(tmp_path / "moved"))
    assert_refused(site, serve, r"rules is now a link.*embargoes\.ttl")


def test_a_subfolder_that_was_always_a_link_draws_a_warning(folder, serve, tmp_path, caplog):
    (tmp_path / "other").mkdir()
    (folder.path / "linked").symlink_to(tmp_path / "other")
    assert serve().get(PDF).status_code == 200
    assert f"Links to a directory or to nothing: 1, such as {folder.path}/linked" in caplog.text


@pytest.mark.parametrize("deleted", ["rules/deep/embargoes.ttl", "rules/deep", "rules"])
def test_to_delete_the_file_or_its_directory_is_meant(folder, serve, deleted):
    folder.write("rules/deep/embargoes.ttl", EMBARGO)
    site, path = serve(), folder.path / deleted
    shutil.rmtree(path) if path.is_dir() else path.unlink()
    assert site.reread().get(PDF).status_code == 200


def unmount(directory, aside):
    """Leaves what unmounting a bind mount leaves: another directory, and an empty one."""
    directory.rename(aside)
    directory.mkdir()


@pytest.mark.parametrize("share", ["rules", "rules/deep"])
def test_an_empty_directory_in_place_of_a_share(folder, serve, tmp_path, share):
    folder.write("rules/deep/embargoes.ttl", EMBARGO)
    site = serve()
    unmount(folder.path / share, tmp_path / "aside")
    assert_refused(site, serve, r"embargoes\.ttl has vanished with the file system or directory")
    (tmp_path / "aside").replace(folder.path / share)
    assert site.reread().get(PDF).status_code == 404


harms = pytest.mark.parametrize("harm", [Path.unlink, lambda path: path.write_bytes(b"")])


@harms
def test_the_list_of_files_is_made_again_before_it_is_needed(folder, serve, tmp_path, harm):
    share = folder.write("rules/embargoes.ttl", EMBARGO).parent
    site = serve().reread()
    harm(*tmp_path.glob("state/folders/*"))
    site.reread()
    unmount(share, tmp_path / "aside")
    assert_refused(site, serve, "has vanished")


@harms
def test_damage_to_the_list_of_files_does_not_excuse_a_lost_share(folder, serve, tmp_path, harm):
    share = folder.write("rules/embargoes.ttl", EMBARGO).parent
    site = serve()
    [listed] = tmp_path.glob("state/folders/*")
    unmount(share, tmp_path / "aside")
    assert_refused(site, serve, "has vanished")
    harm(listed)
    assert_refused(site, serve, "is now damaged.*DELETION_HOLD_HOURS=0")
    (tmp_path / "aside").replace(share)
    assert serve(DELETION_HOLD_HOURS=0).get(PDF).status_code == 404
    assert site.reread().get(PDF).status_code == 404


@pytest.mark.parametrize(
    ("name", "call"), [("embargoes.ttl", "pathlib.Path.open"), ("rules", "os.scandir")]
)
def test_what_cannot_be_read(folder, serve, monkeypatch, name, call):
    """Permissions do not stop root, so the refusal is injected."""
    path = folder.write("rules/embargoes.ttl", EMBARGO)
    site, real = serve(), os.scandir if name == "rules" else type(path).open

    def refusing(target, *arguments, **options):
        if str(target).endswith(name):
            raise PermissionError(13, "Permission denied")
        return real(target, *arguments, **options)

    path.touch()
    monkeypatch.setattr(call, refusing)
    assert_refused(site, serve, f"{name}: .*Permission denied")


def test_with_the_list_of_files_damaged_no_empty_file_is_trusted(folder, serve, tmp_path):
    path = folder.write("embargoes.ttl", EMBARGO)
    site = serve()
    path.write_text("")
    for listed in tmp_path.glob("state/folders/*"):
        listed.write_bytes(b"")
    assert_refused(site, serve, r"embargoes\.ttl is empty")
    path.write_text(EMBARGO)
    assert site.reread().get(PDF).status_code == 404


def assert_commands_refuse(command, folder, state, *words):
    """Nothing listens at the address of Fedora, which `load` must not get as far as asking."""
    Checked(folder.path, STATE_DIR=state).has_only("FAULT", "Folder", *words)
    settings = {"FOLDER": folder.path, "FEDORA_URL": f"http://127.0.0.1:{free_port()}/rest"}
    loads = [["load", folder.path, *flags] for flags in ([], ["--dry-run"])]
    for arguments in (["index"], ["audit"], ["explain", "w"], *loads):
        said = command(*arguments, status=1, **settings).stderr
        assert all(each in said for each in words), said
    said = command("serve", folder.path, "--port", free_port(), status=1).stderr
    assert all(each in said for each in words), said


def test_every_command_names_an_emptied_file(folder, serve, command, tmp_path):
    path = folder.write("embargoes.ttl", EMBARGO)
    serve()
    path.write_text("")
    assert_commands_refuse(command, folder, tmp_path / "state", "embargoes.ttl is empty")


@pytest.mark.parametrize(
    "declaration",
    ["0=ocfl_1.1", "data/root/0=ocfl_1.0", "a/0=ocfl_object_1.1", "../0=ocfl_object_1.0"],
)
def test_ocfl_in_or_around_the_folder_is_refused(folder, serve, declaration):
    site = serve()
    path = folder.write(declaration, "ocfl\n")
    assert_refused(site, serve, r"is an OCFL .*`readingroom sync`.*export")
    path.unlink()
    assert site.reread().get(PDF).status_code == 200


def test_every_command_refuses_a_storage_root(folder, command, tmp_path):
    shutil.copytree(OCFL_ROOT, folder.path, dirs_exist_ok=True)
    assert_commands_refuse(command, folder, tmp_path / "state", "OCFL", "export")
