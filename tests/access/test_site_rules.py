"""A site's own access rules, in its profile."""

from pathlib import Path

import pytest

from readingroom.errors import InputError
from tests.support.folders import EX, FUTURE
from tests.support.reading import files

BY_CLASS = Path(__file__).parent / "cases" / "access-by-class"
RULES = """access:
  required: [{class: ex:Published}]
  hidden: [{class: ex:Hidden}, {property: ex:status, value: draft}]
  closed: [{property: ex:audience, value: staff}]
  campus: [{class: ex:Campus}]"""
PUBLISHED, STATUS = f"a <{EX}Published>", f"<{EX}status>"
DRAFT, FOR_STAFF = f'{STATUS} "draft"', f'<{EX}audience> "staff"'


def status(site, id):
    return site.get(f"/works/{id}/").status_code


def test_access_by_class_holds_from_the_next_start(serve, site_profile):
    ids = ("published", "unpublished", "hidden", "campus")

    def shown(**more):
        site = serve(FOLDER=BY_CLASS, **more).index()
        listed = site.get("/search").text
        return {
            id: (status(site, id), site.get(f"/downloads/{id}~f").status_code)
            for id in ids
            if f"/works/{id}/" in listed or status(site, id) != 404
        }

    assert shown(PROFILE=site_profile("")) == dict.fromkeys(ids, (200, 200))
    assert shown(PROFILE=site_profile(RULES)) == {"published": (200, 200), "campus": (200, 404)}


def test_explain_names_each_rule(command, site_profile):
    for id, said in {
        "unpublished": "Hidden. Rule required: http://localhost/unpublished lacks the class ex:Pub",
        "hidden": "Hidden. Rule hidden: http://localhost/hidden has the class ex:Hidden",
        "campus": "On campus only. Rule campus: http://localhost/campus has the class ex:Campus",
    }.items():
        assert said in command("explain", id, BY_CLASS, PROFILE=site_profile(RULES)).stdout


def test_rules_hold_on_works_files_parts_and_collections(folder, serve_either, site_profile):
    folder.collection("secret", DRAFT, title="Secret plans").collection("plain")
    folder.work("w", f"{PUBLISHED} ; pcdm:memberOf <secret>, <plain>")
    for key, more in {"open": "", "draft": DRAFT, "staff": FOR_STAFF}.items():
        folder.file("w", key, f"{key}.pdf", more=more)
    folder.work("closed", f"{PUBLISHED} ; {FOR_STAFF}").file("closed", "f", "a.pdf")
    folder.work("draft", f"{PUBLISHED} ; {DRAFT}").work("silent")
    for whole in ("w", "closed", "draft", "silent"):
        folder.turtle(
            f'<{whole}-part> a pcdm:Object ; dcterms:title "A part" ; pcdm:memberOf <{whole}> .'
        )
    site = serve_either(PROFILE=site_profile(RULES)).index()
    page, closed = site.get("/works/w/"), site.get("/works/closed/")
    assert files(page) == ["open.pdf"]
    assert "Collection plain" in page.text
    assert "Secret" not in page.text
    assert site.get("/collections/secret/").status_code == 404
    assert "Access to the files of this work is restricted" in closed.text
    assert files(closed) == []
    assert status(site, "w-part") == 200
    hidden = ("draft", "silent", "closed-part", "draft-part", "silent-part")
    assert {status(site, id) for id in hidden} == {404}


def test_parts_cannot_vouch_for_each_other_and_may_speak_for_themselves(
    folder, serve, site_profile
):
    part = 'a pcdm:Object ; dcterms:title "A part" ; pcdm:memberOf'
    folder.turtle(f"<a> {part} <b> . <b> {part} <a> . <own> {part} <w> ; {DRAFT} .")
    folder.work("w", f'{STATUS} "live"').turtle(f"<follows> {part} <w> .")
    site = serve(PROFILE=site_profile("access: {required: [{property: ex:status, value: live}]}"))
    assert [id for id in ("a", "b", "own", "w", "follows") if status(site, id) == 200] == [
        "w",
        "follows",
    ]


@pytest.mark.parametrize(
    ("value", "matched", "spared"),
    [
        ("value: in review", ['"In-Review"@en', '" in review "'], ['"reviewed"']),
        ("value: no", ['"no"', '"No"'], ['"yes"']),
        ("value: false", ["false", '"0"', '"FALSE"'], ["true"]),
        ("value: 1.10", ['"1.10"'], ['"110"', '"-1.10"']),
        ("value: [a, ex:B]", ['"a"', f"<{EX}B>", f'"{EX.replace("https", "http")}B"'], ['"b"']),
        ("", ['"anything"', "<urn:x>"], []),
    ],
)
def test_ways_to_write_a_value(folder, serve, site_profile, value, matched, spared):
    for number, stated in enumerate(matched + spared):
        folder.work(f"w{number}", f"{STATUS} {stated}")
    site = serve(PROFILE=site_profile(f"access: {{hidden: [{{property: ex:status, {value}}}]}}"))
    found = [status(site, f"w{number}") for number in range(len(matched + spared))]
    assert found == [404] * len(matched) + [200] * len(spared)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("access: {hiden: [{class: ex:A}]}", "access.hiden: unknown name"),
        ("access: {hidden: [{class: acc:A}]}", "acc:A is no IRI, or its prefix"),
        ("access: {hidden: [{property: ex:a, value: acc:A}]}", "the prefix of acc:A"),
        ("access: {hidden: [{property: ex:a, value: }]}", "access.hidden.0.value"),
        ("access: {hidden: [{property: ex:a, class: ex:A}]}", "either a `class`, or"),
        ("access: {hidden: [{}]}", "either a `class`, or"),
        ("access: {hidden: {class: ex:A}}", "access.hidden: Input should be a valid list"),
        ("access:\n  hidden: [{class: ex:A}]\n  hidden: []", "`access.hidden` is given twice"),
        ("access: {hidden: [{class: ex:A}]}\naccess: {}", "`access` is given twice"),
    ],
)
def test_a_rule_that_would_be_lost_stops_start_up(folder, serve, site_profile, text, said):
    folder.work("w")
    with pytest.raises(InputError, match=said):
        serve(PROFILE=site_profile(text))


def test_explain_says_what_outranks_campus(folder, command, site_profile):
    folder.work("w", f'dcterms:accessRights "On campus" ; fabio:hasEmbargoDate "{FUTURE}"')
    folder.file("w", "f", "a.pdf")
    settings = {"PROFILE": site_profile("campus_access_rights: [on campus]")}
    said = command("explain", "w", folder.path, **settings).stdout
    assert "Hidden, on campus too. Rule embargo" in said


def test_a_lost_share_that_held_a_rules_class_is_noticed(folder, serve, site_profile):
    folder.work("w").write("rules/hidden.ttl", f"<http://localhost/w> a <{EX}Hidden> .")
    site = serve(PROFILE=site_profile("access: {hidden: [{class: ex:Hidden}]}"))
    assert status(site, "w") == 404
    (folder.path / "rules").rename(folder.path.parent / "unmounted")
    (folder.path / "rules").mkdir()
    with pytest.raises(InputError, match="has vanished"):
        site.reread()
