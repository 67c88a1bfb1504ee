"""`readingroom usage import`: which work a row is, and what a second file does."""

from pathlib import Path

import pytest
from click.testing import CliRunner

from readingroom.admin.usage import importing
from readingroom.cli.main import main
from readingroom.model.namespaces import READINGROOM
from readingroom.usage.counts import Counts
from tests.support.commands import environment
from tests.support.folders import PUBLIC_URL, Folder, quoted, staff_only
from tests.support.usage import plant, stored, visit

EXPORT = Path(__file__).parent / "cases" / "digital-commons-export.txt"


def former(*addresses):
    return f"<{READINGROOM.formerAddress}> {', '.join(map(quoted, addresses))}"


def imported(location):
    sums = stored(location, "work", "month").items()
    return {key: each.imported_downloads for key, each in sums if each.imported_downloads}


@pytest.fixture
def bring(tmp_path, folder, usage_file, monkeypatch):
    """Imports a text or a file, and returns the report."""
    monkeypatch.setattr("readingroom.cli.main.log_to_stderr", lambda: None)

    def run(table, *options, into=usage_file, site=folder, status=0):
        if isinstance(table, str):
            (tmp_path / "table.csv").write_text(table)
            table = tmp_path / "table.csv"
        settings = {"USAGE_DB": into, "STATE_DIR": tmp_path / "state", "PUBLIC_URL": PUBLIC_URL}
        arguments = ["usage", "import", str(table), str(site.path), *options]
        result = CliRunner().invoke(main, arguments, env=environment(settings))
        assert isinstance(result.exception, SystemExit | None), result.exception
        assert result.exit_code == status, result.output
        return result.output

    return run


def test_the_export_is_imported_once_and_apart_from_our_counts(bring, folder, serve, usage_db):
    folder.work("bees", former("/beej/vol2/iss1/3"))
    plant(usage_db, {("bees", "2023-01", ""): {"downloads": 5}})
    report = bring(EXPORT, into=usage_db)
    assert "line 4: 'http://works.example.com/zoe_zed/5' matches no work" in report
    assert "changed by +43" in report
    assert "Nothing was changed" in bring(EXPORT, into=usage_db)
    assert stored(usage_db, "month") == {
        "2023-01": Counts(downloads=5, imported_downloads=12),
        "2023-03": Counts(imported_downloads=31),
    }
    page = visit(serve(USAGE_DB=usage_db), "/works/bees/").text
    assert "43 downloads on the earlier site" in " ".join(page.split())


def test_every_name_of_a_work_matches_and_their_rows_are_summed(bring, folder, usage_file):
    script = "/cgi/viewcontent.cgi?article=7&context=beej"
    folder.work("café", former("/beej/3")).turtle(staff_only("café"))
    folder.file("café", "f", "a.pdf", more=former(script))
    folder.collection("beej", former("/beej"))
    names = [
        *("café", "cafe\u0301", "café~f", "http://localhost/café", "/beej/3/", "beej/3"),
        *(f"{PUBLIC_URL}/works/caf%C3%A9/", f"{PUBLIC_URL}/works/café/a.pdf"),
        *(f"{PUBLIC_URL}/downloads/café~f", "HTTPS://www.DC.example.edu/beej/3/?utm=1#top"),
        *("dc.example.edu/beej/3", f"http://dc.example.edu{script}&type=native"),
        "https://dc.example.edu/context/beej/article/7/viewcontent/a.pdf",
    ]
    others = ["http://dc.example.edu/beej", "beej", "http://[", "\x1b[2J", "", "/works/none/"]
    report = bring("id,month,count\n" + "".join(f"{n},2020-01,1\n" for n in [*others, *names]))
    assert imported(usage_file) == {("café", "2020-01"): len(names)}, report
    assert all(f"Left out line {n}:" in report for n in range(2, 8)) and "\x1b" not in report


def test_a_path_on_another_host_is_taken_only_when_asked(bring, folder, usage_file):
    folder.work("a", former("/zed/1")).work("b", former("/zed/2"))
    rows = ["http://dc.example.edu/zed/1,2020-01,1", "http://works.example.com/zed/2,2020-01,20"]
    assert "Give --host" in bring("\n".join(rows), status=1)
    table = "\n".join([*rows, "http://dc.example.edu/zed/2,2020-01,300"])
    assert "line 2: 'http://works.example.com/zed/2' has the path of 'b'" in bring(table)
    assert imported(usage_file) == {("a", "2020-01"): 1, ("b", "2020-01"): 300}
    bring(table, "--host", "https://works.example.com/")
    assert imported(usage_file) == {("a", "2020-01"): 1, ("b", "2020-01"): 320}


def test_a_later_file_corrects_whole_months_and_never_lowers_by_a_part(bring, folder, usage_file):
    folder.work("a")
    bring("id,2023-01,2023-02,2023-03,2023-04\na,10,20,30,40")
    banner = "Downloads for 2023-01-25 through 2023-05-10\n"
    report = bring(banner + "id,2023-01,2023-02,2023-03,2023-04,2023-05\na,2,15,0,,7")
    months = {month: n for (_, month), n in imported(usage_file).items()}
    assert months == {"2023-01": 10, "2023-02": 15, "2023-04": 40, "2023-05": 7}
    assert "'a' in 2023-01 had 10, and the file has 2" in report.partition("that stay")[2]
    assert "'a' in 2023-02 had 20, and the file has 15" in report.partition("that stay")[0]
    bring("id,2023-04-29,2023-04-30,2023-05-01,2023-05-02\na,1,1,5,4")
    assert stored(usage_file)["a"].imported_downloads == 10 + 15 + 40 + 9


@pytest.mark.parametrize("duplicate", ["deleted", "hidden"])
def test_a_merge_between_two_imports_counts_nothing_twice(
    bring, folder, usage_file, tmp_path, duplicate
):
    folder.work("new", former("/x/1")).work("dup", former("/x/2"))
    table = "/x/1,2020-01,5\n/x/2,2020-01,70\n"
    bring(table)
    merged = Folder(tmp_path / "merged").work("new", former("/x/1", "/x/2", "/works/dup/"))
    if duplicate == "hidden":
        merged.work("dup", former("/x/2")).turtle(staff_only("dup"))
    for again in (table, "new,2020-01,5\ndup,2020-01,70", "/x/1,2020-01,5"):
        assert "Nothing was changed" in bring(again, site=merged)
    assert imported(usage_file) == {("new", "2020-01"): 5, ("dup", "2020-01"): 70}
    bring("/x/1,2020-01,5\n/x/2,2020-01,7\ndup,2020-02,3", site=merged)
    assert imported(usage_file) == {("dup", "2020-01"): 12, ("new", "2020-02"): 3}


def test_a_dry_run_or_a_bad_file_writes_nothing(bring, folder, usage_file, tmp_path):
    folder.work("a")
    assert "would change by +4" in bring("a,2020-01,4", "--dry-run")
    assert "line 2: 'many'" in bring("a,2020-01,4\na,2020-02,many", status=1)
    assert "no row matches" in bring("b,2020-01,4", status=1)
    for content, cause in ((b"PK\x03\x04\0", "workbook"), (b"\xff\xfea\0b", "damaged")):
        (tmp_path / "odd").write_bytes(content)
        assert cause in bring(tmp_path / "odd", status=1)
    assert not usage_file.parent.exists()
    bring("a,2020-01,4")
    assert "would change by -3" in bring("a,2020-01,1", "--dry-run")
    assert imported(usage_file) == {("a", "2020-01"): 4}


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-8-sig", "cp1252"])
def test_any_encoding_and_line_end(bring, folder, usage_file, tmp_path, encoding):
    folder.work("café")
    (tmp_path / "saved").write_bytes("work;month;count\rcafé;2020-01;4\r".encode(encoding))
    bring(tmp_path / "saved")
    assert imported(usage_file) == {("café", "2020-01"): 4}


def test_a_stopped_import_is_finished_by_running_it_again(bring, folder, usage_file, monkeypatch):
    folder.work("a").work("b").work("c")
    table, add_counts = "c,2020-01,1\na,2020-01,2\nb,2020-01,3\na,2020-01,4", importing.add_counts

    def fail_at_b(connection, changes):
        add_counts(connection, changes)
        if any(key.work == "b" for key in changes):
            raise OSError("the disk is full")

    monkeypatch.setattr(importing, "_FIGURES_IN_A_WRITE", 0)
    with monkeypatch.context() as patch:
        patch.setattr(importing, "add_counts", fail_at_b)
        bring(table, status=1)
    assert imported(usage_file) == {("a", "2020-01"): 6}
    bring(table)
    assert imported(usage_file) == {("a", "2020-01"): 6, ("b", "2020-01"): 3, ("c", "2020-01"): 1}
