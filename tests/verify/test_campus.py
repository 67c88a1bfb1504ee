"""A campus-only work is closed to `verify`."""

from tests.support.folders import PUBLIC_URL
from tests.support.sites import client_for
from tests.verify.conftest import Site
from tests.verify.reports import verify


def test_its_files_must_not_be_at_their_ordinary_addresses(
    part, site, command, site_profile, tmp_path
):
    archive, out = part("etd/1"), tmp_path / "out"
    (rules := tmp_path / "rules.toml").write_text('[campus]\nseries = ["etd"]')
    report = verify(archive, site.origin, "--rules", rules)
    assert report.status == 1
    assert "must be closed, since the work is campus-only" in report.losses["etd.1"]

    command("migrate", archive, out, "--rules", rules, PUBLIC_URL=PUBLIC_URL)
    profile = site_profile("campus_access_rights: [campus]")
    client = client_for(tmp_path / "site", FOLDER=out, PROFILE=profile).index()
    assert client.services.catalog.campus_work("etd.1").files
    with Site(client) as closed:
        report = verify(archive, closed.origin, "--rules", rules)
    assert (report.status, report.losses) == (0, {})
    assert "campus-only" in report.at("/works/etd.1/thesis.pdf")["reason"]
