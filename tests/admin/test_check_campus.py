"""What `check` says of campus-only files and their settings."""

import pytest

from tests.support.campus import CAMPUS, NETWORKS, OFF, ON, PROXY, RULE
from tests.support.checking import Checked
from tests.support.container import STAFF
from tests.support.folders import FUTURE, rule, staff_only
from tests.support.syncing import sync

SOUND = NETWORKS | {"TRUSTED_PROXIES": "127.0.0.1"}


def test_what_the_settings_make_of_an_address(command):
    expected = {
        f"::ffff:{ON}": f"{ON} is on campus, by 192.0.2.0/24",
        "[2001:db8:1::9]:443": "2001:db8:1::9 is on campus, by 2001:db8:1::/48",
        OFF: f"{OFF} is off campus",
        PROXY: f"{PROXY} is a trusted proxy",
    }
    said = Checked(*(f"--address={each}" for each in expected), **NETWORKS).text
    assert all(each in said for each in expected.values()), said
    assert "CAMPUS_NETWORKS is not set" in Checked("--address", ON).text
    assert "'lab-7' is no IPv4" in command("check", "--address", "lab-7", status=1).stderr


@pytest.mark.parametrize(
    ("settings", "part", "said"),
    [
        ({"CAMPUS_NETWORKS": "0.0.0.0/0"}, "CAMPUS_NETWORKS", "0.0.0.0/0 holds much or all"),
        ({"CAMPUS_NETWORKS": "::ffff:0:0/96"}, "CAMPUS_NETWORKS", "0.0.0.0/0 holds much or all"),
        ({"TRUSTED_PROXIES": "0.0.0.0/1"}, "TRUSTED_PROXIES", "may claim any address"),
        ({"CAMPUS_NETWORKS": "::1 fc00::/7"}, "CAMPUS_NETWORKS", "::1/128 is this machine"),
        ({"TRUSTED_PROXIES": PROXY}, "CAMPUS_NETWORKS", f"overlaps the trusted proxy {PROXY}"),
        ({"TRUSTED_PROXIES": ""}, "TRUSTED_PROXIES", "nobody is on campus"),
        (
            {"CAMPUS_NETWORKS": "", "CAMPUS_PROXY_URL": "https://proxy.example.edu/login?url="},
            "CAMPUS_PROXY_URL",
            "no effect",
        ),
    ],
)
def test_risky_settings(settings, part, said):
    Checked("--address", ON, **SOUND | settings).has_only("warning", part, said)


def test_rules_and_networks_go_together(folder, site_profile, tmp_path):
    folder.work("w", CAMPUS).file("w", "f", "a.txt", "words")
    folder.work("open", 'readingroom:formerAddress "/campus/7", "/campus/vol1/3"')
    ruled = {"PROFILE": site_profile(RULE), "STATE_DIR": tmp_path / "state"}
    both = Checked(folder.path, **ruled, **SOUND)
    assert not both.parts("warning") and both.parts("ok")["Campus"].endswith("only: 1.")
    Checked(folder.path, **ruled).has_only("warning", "Campus", "set CAMPUS_NETWORKS")
    Checked(folder.path, **ruled | SOUND | {"PROFILE": ""}).has_only(
        "warning", "Campus", "keeps nothing for campus"
    )


def test_acls_that_shut_the_campus_out(folder, site_profile, tmp_path):
    for id in ("right", "file", "page", "later", "closed"):
        folder.work(id, CAMPUS).file(id, "f", "a.txt", "words")
    folder.turtle(rule("right/f", 'acl:agent "campus"') + rule("page", 'acl:agent "campus"'))
    folder.turtle("".join(staff_only(f"{id}/f") for id in ("file", "later", "closed")))
    folder.turtle(f'<later> fabio:hasEmbargoDate "{FUTURE}" . <closed> dcterms:accessRights "no" .')
    checked = Checked(folder.path, PROFILE=site_profile(RULE), STATE_DIR=tmp_path / "s", **SOUND)
    _, *items = checked.parts("warning")["Campus ACLs"].splitlines()
    assert sorted(each.split()[-1] for each in items) == [
        f"http://localhost/{path}" for path in ("file/f", "later/f", "page")
    ]


def test_an_acl_that_changed_since_sync(repo, linked, site_profile, tmp_path):
    repo.work("w", CAMPUS)
    repo.file("w", "a.pdf")
    settings = linked | SOUND | {"PROFILE": site_profile(RULE), "STATE_DIR": tmp_path / "state"}
    sync(settings)
    repo.acl("w/a.pdf", STAFF)
    assert (
        repo.at("w/a.pdf") in Checked(**settings, STOMP_URL="none").parts("warning")["Campus ACLs"]
    )
