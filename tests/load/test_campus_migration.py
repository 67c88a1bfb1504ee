"""Adding [campus] to the rules and taking it out again, over a release's folder and in Fedora."""

import pytest

from tests.support.archives import Archive
from tests.support.loading import opened
from tests.support.papers import paper
from tests.support.release import Release


@pytest.mark.parametrize("commit", ["b3e13cd", "b9c487c"])
def test_only_the_way_to_campus_is_more_open(commit, load, folder, command, site_profile, tmp_path):
    content = {"a.pdf": paper(), "stamped.pdf": paper("Stamped")}
    archive = Archive(tmp_path / "archive").record("etd/1", content, kind="campus_thesis")
    run = ("migrate", archive.path, folder.path)
    Release(tmp_path / "release", commit).run(*run)
    site = {"PROFILE": site_profile("campus_access_rights: [campus]")}
    (rules := tmp_path / "rules.toml").write_text('[campus]\ndocument_types = ["campus_*"]')

    def rewritten(*options):
        """The names of the work's files that a migration writes."""
        before = {each: each.stat().st_mtime_ns for each in folder.path.glob("etd.1/[!.]*")}
        command(*run, *options, **site)
        after = folder.path.glob("etd.1/[!.]*")
        return [each.name for each in after if each.stat().st_mtime_ns != before.get(each)]

    # The first release closed nothing.
    assert ("_access.ttl" in rewritten()) == (commit == "b3e13cd")
    load(**site)
    assert rewritten("--rules", rules) == ["_access.ttl"]
    assert rewritten("--rules", rules) == []
    more_open = opened(load("--overwrite", **site))
    assert [path for path in more_open if path != "etd.1"] == ["etd.1/cover_page_a.pdf"]
    assert '"campus"' in load.text("etd.1/cover_page_a.pdf/fcr:acl")
    assert rewritten() == ["_access.ttl"]
    assert opened(load("--overwrite", **site)) == {}
    assert '"campus"' not in load.text("etd.1") + load.text("etd.1/cover_page_a.pdf/fcr:acl")
