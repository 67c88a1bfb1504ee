import csv

import pytest

from tests.support.archives import Archive
from tests.support.folders import PUBLIC_URL
from tests.support.sites import run


@pytest.fixture
def archive(tmp_path):
    return Archive(tmp_path / "archive")


@pytest.fixture
def migrate(archive, folder, tmp_path):
    """Into `folder`. Gives the report's rows."""

    def go(rules=None, status=0):
        (tmp_path / "rules.toml").write_text(rules or "")
        result = run(
            "migrate",
            archive.path,
            folder.path,
            "--rules",
            tmp_path / "rules.toml",
            PUBLIC_URL=PUBLIC_URL,
        )
        assert result.returncode == status, result.stderr
        with (folder.path / "migration-report.csv").open(newline="") as report:
            return list(csv.DictReader(report))

    return go
