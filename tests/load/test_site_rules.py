"""`load` under a site's own access rules."""

import pytest

from tests.support.folders import EX, FUTURE
from tests.support.loading import RESTRICTED, embargo, line_about, opened

RULES = """access:
  required: [{class: ex:Published}]
  hidden: [{property: ex:status, value: [draft, pending]}]
  campus: [{class: ex:Campus}]"""
PUBLISHED, CAMPUS = f"a <{EX}Published>", f"a <{EX}Campus>"


@pytest.fixture
def load_ruled(load, site_profile):
    return lambda *flags, **more: load(*flags, PROFILE=site_profile(RULES), **more)


def admitted(load, path):
    """Who may read the resource in Fedora."""
    if load.repo.admits_anonymous(path):
        return "public"
    return "campus" if '"campus"' in load.text(f"{path}/fcr:acl") else "nobody"


def test_each_rule_becomes_an_acl(load, load_ruled, folder):
    works = {
        "open": PUBLISHED,
        "unpublished": "",
        "campus": f"{PUBLISHED} ; {CAMPUS}",
        "later": f"{PUBLISHED} ; {CAMPUS} ; {embargo(FUTURE)}",
        "restricted": f"{PUBLISHED} ; {CAMPUS} ; {RESTRICTED}",
    }
    for id, more in works.items():
        folder.work(id, more).file(id, "f", "a.pdf")
    folder.file("campus", "m", "metadata.xml")
    folder.turtle("<campus/set> a pcdmworks:FileSet ; pcdm:memberOf <campus> .")
    folder.file("campus/set", "f", "b.pdf")
    assert "for readers on campus" in line_about(load_ruled("--dry-run"), "campus/f")
    load_ruled()
    found = {id: admitted(load, f"{id}/f") for id in (*works, "campus/set")}
    assert found == {
        "open": "public",
        **dict.fromkeys(("unpublished", "restricted"), "nobody"),
        **dict.fromkeys(("campus", "later", "campus/set"), "campus"),
    }
    others = ("unpublished", "campus", "campus/set", "campus/m")
    assert [admitted(load, each) for each in others] == ["nobody", "public", "campus", "nobody"]
    assert "0 created" in load_ruled()


def test_the_report_says_what_a_rule_no_longer_closes(load, load_ruled, folder):
    changes = {
        "published": ('rdfs:comment "new"', PUBLISHED),
        "live": (f'{PUBLISHED} ; <{EX}status> "draft"', PUBLISHED),
        "campus": (f"{PUBLISHED} ; {RESTRICTED}", f"{PUBLISHED} ; {CAMPUS}"),
        "pending": (f'<{EX}status> "draft"', f'<{EX}status> "pending"'),
        "closed": (f"{PUBLISHED} ; {CAMPUS}", f"{PUBLISHED} ; {RESTRICTED}"),
        "for-good": (f"{PUBLISHED} ; {embargo(FUTURE)}", f"{PUBLISHED} ; {RESTRICTED}"),
    }
    for stage in (0, 1):
        (folder.path / "data.ttl").unlink(missing_ok=True)
        for id, stated in changes.items():
            folder.work(id, stated[stage]).file(id, "f", "a.pdf")
        said = opened(load_ruled("--overwrite"))
    assert {path.removesuffix("/f") for path in said} == {"published", "live", "campus"}
    assert "which the profile requires" in said["published"]
    assert said["campus/f"] == "opens its ACL to readers on campus"
    assert [admitted(load, f"{id}/f") for id in ("campus", "closed")] == ["campus", "nobody"]
