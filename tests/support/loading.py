"""Loading a folder, and editing the result in Fedora as a librarian would."""

import pytest

from readingroom.fedora.load_records import LOAD_RECORDS
from tests.support.folders import BASE

WITHDRAWN = 'prov:invalidatedAtTime "2024-05-06"'
RESTRICTED = 'dcterms:accessRights "restricted"'
PDF = {"Content-Type": "application/pdf"}


def embargo(date):
    return f'fabio:hasEmbargoDate "{date}"'


class Loading:
    """Each load has a STATE_DIR of its own, so none can remember another."""

    def __init__(self, repo, folder, command, home):
        self.repo, self.folder, self._command, self._home = repo, folder, command, home
        self._runs = 0

    def __call__(self, *flags, status=0, **more):
        """All that the command said."""
        self._runs += 1
        self.state = self._home / f"load-{self._runs}"
        settings = self.repo.settings | {"STATE_DIR": self.state} | more
        result = self._command("load", self.folder.path, *flags, status=status, **settings)
        return result.stdout + result.stderr

    def rewrite(self, old, new):
        """Edits the folder."""
        text = (self.folder.path / "data.ttl").read_text()
        assert old in text
        self.folder.write("data.ttl", text.replace(old, new))

    def text(self, path):
        return self.repo.send("GET", path, headers={"Accept": "application/n-triples"}).text

    def edit(self, path, add="", without=None):
        """Edits a description in Fedora, dropping the triples that hold the text `without`."""
        dropped = ("/repository#", "/ns/ldp#", "/premis/", LOAD_RECORDS, without or "\0")
        lines = self.text(path).splitlines()
        kept = [line for line in lines if not any(each in line for each in dropped)]
        added = add and f"<{self.repo.at(path.removesuffix('/fcr:metadata'))}> {add} ."
        self.repo.put(path, "\n".join([*kept, added]))

    def purge(self, path):
        self.repo.delete(path)
        self.repo.delete(f"{path}/fcr:tombstone")

    def status(self, path):
        return self.repo.http.head(self.repo.at(path), timeout=60).status_code


def line_about(said, path):
    """The report's one line about a resource."""
    [line] = (each for each in said.splitlines() if each.startswith(f"{BASE}{path}: "))
    return line


def opened(said):
    """By path, what the report says becomes more open."""
    start = f"MORE OPEN {BASE}"
    lines = (each.removeprefix(start) for each in said.splitlines() if each.startswith(start))
    return dict(each.split(": this load ") for each in lines)


@pytest.fixture
def load(repo, folder, command, tmp_path):
    return Loading(repo, folder, command, tmp_path)
