"""Outside the checkout, with nothing but the declared dependencies."""

import subprocess
import sys
import zipfile

import pytest

from readingroom import DATA_ROOT
from tests.support.papers import paper
from tests.support.reading import tags
from tests.support.sites import Server

PACKAGED = ("blueprints", "config", "locales", "queries", "sample", "static", "templates")


def call(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    """A repository of the working tree as it stands."""
    path = tmp_path_factory.mktemp("clone")
    for name in call("git", "ls-files", "-co", "--exclude-standard", cwd=DATA_ROOT).splitlines():
        if (DATA_ROOT / name).exists():
            (path / name).parent.mkdir(parents=True, exist_ok=True)
            (path / name).write_bytes((DATA_ROOT / name).read_bytes())
    call("git", "init", "-q", cwd=path)
    call("git", "add", "-A", cwd=path)
    call(
        "git",
        "-c",
        "user.name=Test",
        "-c",
        "user.email=t@example.org",
        "commit",
        "-qm",
        "All",
        cwd=path,
    )
    return path


@pytest.fixture(scope="module")
def wheel(clone):
    call(
        sys.executable,
        "-m",
        "build",
        "--wheel",
        "--installer=uv",
        "--outdir",
        clone / "dist",
        clone,
    )
    return next((clone / "dist").glob("*.whl"))


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    path = tmp_path_factory.mktemp("venv")
    call(sys.executable, "-m", "venv", path)
    return path / "bin"


def test_the_wheel_is_complete_and_has_one_top_level_name(clone, wheel):
    tracked = call("git", "ls-files", "readingroom", *PACKAGED, cwd=clone).splitlines()
    expected = {"readingroom/" + name.removeprefix("readingroom/") for name in tracked}
    assert {
        name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name
    } == expected


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_serves_the_sample_and_a_folder(clone, wheel, programs, folder, tmp_path, source):
    call(programs / "pip", "uninstall", "-qy", "readingroom")
    call(
        programs / "pip",
        "install",
        "-q",
        "--no-compile",
        wheel if source == "wheel" else f"git+{clone.as_uri()}",
    )
    folder.work("w").file("w", "f", "a.pdf", paper())
    for arguments, id in (((), "urban-bees"), ((folder.path,), "w")):
        with Server(
            tmp_path, *arguments, command=[programs / "readingroom"], COVER_PAGES=True
        ) as server:
            [url] = tags(server.get(f"/works/{id}/"))["citation_pdf_url"]
            assert server.get(url).content != server.get(url.replace("cover_page_", "")).content
            assert server.get(f"/thumbnails/{id}").headers["Content-Type"] == "image/jpeg"
            assert server.get("/static/site.css").ok


def test_the_wsgi_entry_works_in_a_clone_after_a_plain_install(clone, wheel, programs, tmp_path):
    call(programs / "pip", "install", "-q", "--no-compile", wheel)
    script = "from app import app; print(app.test_client().get('/works/urban-bees/').status_code)"
    state = f"READINGROOM_STATE_DIR={tmp_path}"
    assert call("env", state, programs / "python", "-c", script, cwd=clone) == "200\n"
