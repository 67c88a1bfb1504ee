"""What `readingroom check` says about usage."""

import shutil
from types import SimpleNamespace

import pytest

from readingroom.admin.check.usage import check_usage
from readingroom.settings import load_settings
from readingroom.usage.database import UsageDatabase
from tests.support.checking import Checked
from tests.support.process import free_port


def said(location, **more):
    results = check_usage(load_settings({"USAGE_DB": location} | more))
    return {each.part: f"{each.outcome} {each.text}" for each in results}


def test_a_site_that_trusts_a_proxy_only_for_usage_is_in_order(folder, usage_db, tmp_path):
    folder.work("a")
    settings = {"USAGE_DB": usage_db, "TRUSTED_PROXIES": "127.0.0.1", "STATE_DIR": tmp_path / "s"}
    checked = Checked(folder.path, **settings)
    assert "no counts yet" in checked.parts("warning")["Usage"]
    assert not checked.parts("FAULT") and "campus" not in checked.text.lower()
    assert "TRUSTED_PROXIES" not in checked.text
    assert not UsageDatabase(usage_db).stored_format() and not (tmp_path / "usage").exists()


def test_losses_and_a_newer_format(usage_db, at):
    database = UsageDatabase(usage_db).prepare()
    assert said(usage_db)["Usage"].startswith("ok") and "Usage losses" not in said(usage_db)
    with database.writing() as connection:
        connection.run("INSERT INTO usage_losses VALUES ('2025-03-01', 1200), ('2025-03-04', 1)")
    for day, outcome in (("2025-03-05", "warning"), ("2025-06-01", "ok")):
        at(day)
        losses = said(usage_db)["Usage losses"]
        assert losses.startswith(outcome) and "1,201" in losses and "2025-03-04" in losses
    with database.writing() as connection:
        connection.set_state("format", 99)
    assert said(usage_db)["Usage"].startswith("FAULT") and "Upgrade" in said(usage_db)["Usage"]


def test_a_file_that_cannot_be_used(tmp_path):
    (notes := tmp_path / "notes").write_text("This is no database, though it is long enough. " * 9)
    for location, cause in ((notes, "not a database"), (notes / "below", "cannot be written")):
        assert said(location)["Usage"].startswith("FAULT") and cause in said(location)["Usage"]


@pytest.mark.parametrize(("free", "outcome"), [(0, "FAULT"), (50 << 20, "warning")])
def test_a_full_disk(usage_file, monkeypatch, free, outcome):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=free))
    assert said(usage_file)["Usage disk"].startswith(outcome)


@pytest.mark.parametrize("password", ["sesame", "open@sesame", "open/sesame", "open%sesame"])
def test_no_password_is_shown(password):
    text = said(f"postgresql://usage:{password}@127.0.0.1:{free_port()}/usage")["Usage"]
    assert text.startswith("FAULT") and "sesame" not in text and "open" not in text


@pytest.mark.stack
def test_a_database_that_can_only_be_read(postgresql):
    url = postgresql.new_database()
    with UsageDatabase(url).prepare().writing() as connection:
        name = url.rpartition("/")[2]
        connection.run(f"ALTER DATABASE {name} SET default_transaction_read_only = on")
    assert said(url)["Usage"].startswith("FAULT") and "read-only" in said(url)["Usage"]


def test_a_proxy_that_is_not_trusted(usage_file):
    assert "TRUSTED_PROXIES" in said(usage_file, PUBLIC_URL="https://a.example")["Usage addresses"]
    assert "Usage addresses" not in said(usage_file, PUBLIC_URL="http://localhost:8000")
