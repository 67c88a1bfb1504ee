"""Which records the rules under [campus] give to readers on campus, and what those readers get."""

import csv
import re

import pytest

from readingroom.admin.migrate.record import read_record
from readingroom.admin.migrate.restrictions import IS_FOR_CAMPUS, reasons_to_close
from readingroom.admin.migrate.rules import load_rules
from readingroom.errors import InputError, NotFound
from readingroom.model.profile import load_profile
from tests.migrate.test_restrictions import PDF, reasons, with_files
from tests.support.archives import record_xml
from tests.support.folders import FUTURE
from tests.support.papers import paper

LISTED = "campus_access_rights: [campus]"
SERIES = 'campus.series = ["etd"]\n'
WITHDRAWN = "<withdrawn>2020-01-02</withdrawn>"


@pytest.fixture
def decide(tmp_path):
    """The reasons to close the record etd/1 by these rules."""

    def go(rules, profile=None, **options):
        (tmp_path / "rules.toml").write_text(rules)
        (tmp_path / "m.xml").write_text(record_xml("etd/1", **options))
        loaded = load_rules(tmp_path / "rules.toml", load_profile(profile))
        return reasons_to_close(read_record(tmp_path / "m.xml"), "etd/1", loaded)

    return go


def standing(found):
    return "campus" if IS_FOR_CAMPUS in found else "restricted" if found else "open"


def note(text):
    return {"fields": {"comments": text}}


@pytest.mark.parametrize(
    "record",
    [
        {"kind": "campus_thesis"},
        {"series_title": "Campus Access Master's Theses"},
        {"fields": {"access": "Campus"}},
        {"fields": {"campus_only": "true"}},
        note("<p>Access is restricted to <b>campus</b> users.</p>"),
        {"title": "Restricted Boltzmann machines [Campus Access Only]"},
        {"more": "<keywords><keyword>Campus only</keyword></keywords>"},
        {"more": "<abstract>On dark bees. This thesis is only available on campus.</abstract>"},
    ],
    ids=str,
)
def test_a_plain_limit_to_the_campus_restricts_until_the_record_is_selected(decide, record):
    [reason] = found = decide("", **record)
    assert reason.endswith("If it is none, list it under [open] in the rules.")
    assert decide('campus.series = ["other"]', **record) == found
    assert standing(decide(SERIES, **record)) == "campus"


@pytest.mark.parametrize(
    "record",
    [
        {"kind": "Thesis - Example University Only"},
        {"series_title": "Restricted Dissertations"},
        {"fields": {"access": 'Campus  Access Only [5 "years"] \\ é'}},
        note("<p>Available to current students, faculty and staff <b>only</b>.</p>"),
        note("Campus access only. Off-campus users: log in to download. " + "Thanks. " * 30),
    ],
    ids=lambda record: str(record)[:60],
)
def test_other_wording_must_be_spelt_out_as_the_report_shows(decide, record):
    selected = '[campus]\nrecords = ["etd/1"]\n'
    found = decide(selected, **record)
    line = found[0].partition("add this under [campus]: ")[2]
    assert standing(found) == "restricted"
    assert standing(decide(selected + line, **record)) == "campus"


@pytest.mark.parametrize(
    "record",
    [
        {"kind": "restricted_dissertation"},
        {"kind": "campus_thesis", "fields": {"access": "Private"}},
        {"fields": {"open_access": "false"}},
        {"fields": {"restricted": "yes"}},
        {"fields": {"access": "Campus only, embargoed"}},
        {"fields": {"access": "Campus only, with the author's permission"}},
        note("Campus access only. Restricted at the sponsor's request."),
        note("This thesis is restricted, and not available even on campus."),
        note("For campus library staff only"),
        note("Campus access only. Do not release before the sponsor agrees."),
        {"fields": {"access": "Not available to students"}},
        {"fields": {"access": "No access on or off campus"}},
        {"fields": {"access": "Restricted to the law campus"}},
        {"title": "Campus access [Restricted]"},
        {"more": "<abstract>Life on campus. Access to this thesis is restricted.</abstract>"},
    ],
    ids=str,
)
def test_another_reason_keeps_a_selected_record_restricted(decide, record):
    everything = 'records = ["*"]\ndocument_types = ["*"]\nfields = { "*" = ["*"] }'
    found = decide(f"[campus]\n{everything}", **record)
    assert standing(found) == "restricted" and "stays restricted" in found[-1]
    assert "[campus]" not in decide("", **record)[-1]


@pytest.mark.parametrize(
    ("rules", "kind", "expected"),
    [
        (SERIES, "thesis", "campus"),
        ('campus.document_types = ["Restricted_Thesis"]', "restricted_thesis", "campus"),
        ('campus.document_types = ["embargoed_thesis"]', "embargoed_thesis", "restricted"),
        ('campus.records = ["etd/1"]\nrestricted.series = ["etd"]', "thesis", "restricted"),
        (SERIES + 'restricted.records = ["etd/1"]', "thesis", "restricted"),
        (SERIES + 'restricted.series = ["etd"]\nopen.records = ["*"]', "thesis", "restricted"),
        (SERIES + 'open.series = ["etd"]', "thesis", "campus"),
        (SERIES + 'open.records = ["etd/1"]', "restricted_thesis", "campus"),
        (SERIES + 'open.document_types = ["restricted_*"]', "restricted_funds", "campus"),
        ('campus.series = ["other"]\nopen.records = ["etd/1"]', "campus_thesis", "open"),
    ],
)
def test_which_table_outranks_which(decide, rules, kind, expected):
    assert standing(decide(rules, kind=kind)) == expected


@pytest.mark.parametrize(
    "line", ["open_access_rights: [Campus]", "campus_access_rights: [campus, restricted]"]
)
def test_a_profile_that_would_open_too_much_is_refused(decide, site_profile, line):
    assert decide("", site_profile(line)) == []
    with pytest.raises(InputError, match="campus_access_rights"):
        decide(SERIES, site_profile(line))


def on_campus(site):
    """The names of the campus files of each work that has any."""
    catalog = site.services.catalog
    return {
        id: [file.name for file in catalog.campus_work(id).files]
        for id in catalog.work_ids()
        if catalog.work(id).has_campus_files
    }


def test_the_campus_gets_what_the_public_would(
    archive, migrate, serve, site_profile, command, folder
):
    thesis = PDF | {"stamped.pdf": paper("Stamped"), "x.txt": "x", "1-deleted.txt": "Deleted"}
    archive.record("etd/1", thesis, supplements=["x.txt"], kind="thesis")
    archive.record("etd/2", {"a.txt": "a", "b.txt": "b", "x.txt": "x"}, supplements=["x.txt"])
    archive.record("etd/3", {"a.txt": "a"}, fields={"embargo_date": FUTURE})
    archive.record("etd/4", {"a.txt": "a"}, kind="restricted")
    migrate()
    catalog = serve().services.catalog
    public = {id: catalog.work(id).downloads for id in ("etd.1", "etd.2")}

    public_pdf = catalog.download("etd.1", "a.pdf")[1]

    assert len(reasons(migrate(SERIES))) == 4
    site = serve()
    assert (with_files(site), on_campus(site)) == ([], {})
    site = serve(PROFILE=site_profile(LISTED))
    assert (with_files(site), on_campus(site)) == (
        [],
        {"etd.1": ["a.pdf", "x.txt"], "etd.2": ["x.txt"]},
    )
    for id, files in public.items():
        given = site.services.catalog.campus_work(id).files
        assert [each.stored for each in given] == [each.stored for each in files]
        assert {site.get(f"/works/{id}/{each.name}").status_code for each in given} == {404}
    assert public["etd.1"][0].stored_cover

    download = site.services.catalog.campus_download
    assert download("etd.1", "a.pdf")[1] == public_pdf
    hidden = ("etd.1", "stamped.pdf"), ("etd.1", "metadata.xml"), ("etd.2", "a.txt")
    for id, name in (*hidden, ("etd.3", "a.txt"), ("etd.4", "a.txt")):
        with pytest.raises(NotFound):
            download(id, name)
    said = command("explain", "etd.1", FOLDER=folder.path, PROFILE=site_profile(LISTED)).stdout
    assert (
        said.count("On campus only. Rule campus") == 2 and said.count("Hidden, on campus too") == 3
    )


def test_the_summary_and_works_that_were_edited(
    archive, command, folder, serve, site_profile, tmp_path
):
    for number in (1, 2, 3, 4):
        archive.record(f"etd/{number}", {"a.txt": "a"}, kind="campus_thesis")
    (rules := tmp_path / "rules.toml").write_text(SERIES)
    run = ("migrate", archive.path, folder.path)
    said = command(*run, PROFILE=site_profile("campus_access_rights: [restricted]")).stdout
    assert "Campus-only" not in said and "NOT CLOSED: the profile lists “restricted”" in said
    for id in ("etd.1", "etd.2"):
        folder.write(f"{id}/work.ttl", (folder.path / id / "work.ttl").read_text() + "# Ours.\n")
    archive.record("etd/2", kind="campus_thesis", more=WITHDRAWN)
    archive.record("etd/3", kind="campus_thesis", more=WITHDRAWN)
    access = folder.path / "etd.4/_access.ttl"
    access.write_text(access.read_text().replace('"restricted"', '"staff"'))

    said = command(*run, "--rules", rules, status=1).stdout
    assert "Closed as restricted: 3." in said and "among those that are closed: 2." in said
    assert "stay restricted: 1." in said and LISTED in said
    profile = site_profile(LISTED)
    assert LISTED not in command(*run, "--rules", rules, status=1, PROFILE=profile).stdout
    assert on_campus(serve(PROFILE=profile)) == {"etd.1": ["a.txt"]}
    assert '"staff"' in access.read_text()


def test_a_closing_pattern_that_matches_nothing_is_named_on_every_run(
    archive, command, folder, tmp_path
):
    archive.record("etd/5", {"a.txt": "a"}, kind="thesis", fields={"audience": "Members"})
    (rules := tmp_path / "rules.toml").write_text("""
        [restricted]
        records = ["etd/5", "etd/55"]
        fields = { "aud*" = ["mem*", "staff"], audiense = ["members"] }
        [campus]
        series = ["ETD", "etdd"]
        document_types = ["thes*", "etd"]""")
    expected = [
        ("campus", "etd", "document_types"),
        ("campus", "etdd", "series"),
        ("restricted", "members", "fields.audiense"),
        ("restricted", "staff", "fields.aud*"),
        ("restricted", "etd/55", "records"),
    ]
    named = re.compile(r"Under \[(\w+)\], “(.*)” for (\S+) matches no")
    for more in (["--dry-run"], [], []):
        said = command("migrate", archive.path, folder.path, "--rules", rules, *more)
        assert named.findall(said.stderr if more else said.stdout) == expected
        report = said.stdout if more else (folder.path / "migration-report.csv").read_text()
        rows = csv.DictReader(report.splitlines())
        attention = [row["reason"] for row in rows if row["action"] == "attention"]
        assert named.findall("\n".join(attention)) == expected
