"""`readingroom usage backup` and `restore`."""

import sqlite3
from contextlib import closing

import pytest

from readingroom.admin.usage import backup
from readingroom.errors import InputError
from readingroom.usage import schema
from readingroom.usage.database import UsageDatabase
from tests.support.commands import run
from tests.support.usage import GOOGLEBOT, plant, stored, visit

ROWS = {(work, f"2025-0{n}", "SE"): {"views": n} for work in ("B", "a", "é") for n in (1, 2, 3)}


def contents(file):
    with closing(sqlite3.connect(file)) as connection:
        names = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
        return {n: sorted(connection.execute(f"SELECT * FROM {n}")) for (n,) in names}


def test_a_backup_has_all_but_the_visitors_and_can_be_served(serve, folder, usage_db, tmp_path):
    folder.work("a")
    client, file = serve(USAGE_DB=usage_db), tmp_path / "copies" / "copy.sqlite"
    visit(client, "/works/a/")
    visit(client, "/works/a/", agent=GOOGLEBOT)
    assert run("usage", "backup", file, USAGE_DB=usage_db).returncode == 0
    assert list(file.parent.iterdir()) == [file]
    with UsageDatabase(usage_db).reading() as live:
        [(salt,)] = live.run("SELECT salt FROM usage_salts")
        [(visitor,)] = live.run("SELECT visitor FROM usage_visitors")
        for name, rows in contents(file).items():
            is_left_out = name in schema.VISITOR_TABLES
            assert rows == ([] if is_left_out else sorted(live.run(f"SELECT * FROM {name}")))
    assert salt.encode() not in file.read_bytes() and visitor.encode() not in file.read_bytes()
    visit(serve(USAGE_DB=file), "/works/a/")
    assert stored(file)["a"].views == 2


def test_only_an_empty_database_is_restored(usage_db, tmp_path):
    first, second = tmp_path / "first", tmp_path / "second"
    plant(first, ROWS)
    assert run("usage", "restore", first, USAGE_DB=usage_db).returncode == 0
    again = run("usage", "restore", first, USAGE_DB=usage_db)
    assert again.returncode == 1 and "not empty" in again.stderr
    backup.back_up(UsageDatabase(usage_db), second)
    assert contents(second) == contents(first)


def test_a_backup_is_of_one_state_while_the_site_writes(usage_db, tmp_path, monkeypatch):
    plant(usage_db, ROWS)
    before, read = stored(usage_db, "work", "month"), backup._contents

    def with_writes_between(database):
        for each in read(database):
            yield each
            plant(usage_db, ROWS)

    monkeypatch.setattr(backup, "_ROWS_AT_ONCE", 2)
    monkeypatch.setattr(backup, "_contents", with_writes_between)
    backup.back_up(UsageDatabase(usage_db), tmp_path / "copy")
    assert stored(tmp_path / "copy", "work", "month") == before != stored(usage_db, "work", "month")


def test_a_failed_backup_leaves_the_earlier_one(usage_file, tmp_path, monkeypatch):
    plant(usage_file, ROWS)
    live, file = UsageDatabase(str(usage_file)), tmp_path / "copies" / "copy"
    backup.back_up(live, file)
    before = file.read_bytes()
    monkeypatch.setattr(backup, "_contents", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        backup.back_up(live, file)
    assert list(file.parent.iterdir()) == [file] and file.read_bytes() == before


def test_nothing_but_a_backup_is_replaced_or_restored(usage_file, tmp_path):
    live, link, notes = UsageDatabase(str(usage_file)), tmp_path / "link", tmp_path / "notes"
    with pytest.raises(InputError, match="nothing to back up"):
        backup.back_up(live, tmp_path / "copy")
    plant(usage_file, ROWS)
    link.symlink_to(usage_file)
    notes.write_text("Mine")
    for file in (usage_file, link, usage_file.with_suffix(".sqlite-wal"), notes):
        with pytest.raises(InputError, match="Name another file"):
            backup.back_up(live, file)
    with pytest.raises(InputError, match="no backup"):
        backup.restore(notes, live)


def test_an_older_backup_is_migrated_and_a_new_table_is_copied(usage_file, tmp_path, monkeypatch):
    plant(old := tmp_path / "old", ROWS)
    before, live = contents(old), UsageDatabase(str(usage_file))
    added = ("CREATE TABLE usage_new (a TEXT PRIMARY KEY)", "INSERT INTO usage_new VALUES ('x')")
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, added[:1]])
    backup.restore(old, live)
    with live.writing() as connection:
        connection.run(added[1])
    backup.back_up(live, copy := tmp_path / "copy")
    assert contents(old) == before and contents(copy)["usage_new"] == [("x",)]
    assert contents(copy)["usage_counts"] == before["usage_counts"]
