"""`load --dry-run`."""

from tests.support.folders import FUTURE, PAST
from tests.support.loading import RESTRICTED, WITHDRAWN, embargo, line_about, opened


def dry_run(load, stand_in, *flags, status=0):
    stand_in.requests.clear()
    said = load("--dry-run", *flags, status=status)
    assert {method for method, *_ in stand_in.requests} == {"GET", "HEAD"}
    assert not load.state.exists()
    return said


def test_in_an_empty_fedora_it_lists_all_as_new(load, stand_in, folder):
    folder.work("w").file("w", "f", "a.pdf").file("w", "record", "metadata.xml")
    said = dry_run(load, stand_in)
    assert "Would load: 3 created, 0 unchanged, 0 overwritten, 0 not loaded. More open: 0." in said
    assert line_about(said, "w/f").endswith("would be created, public")
    assert line_about(said, "w/record").endswith("would be created, restricted")


def test_it_foretells_what_a_load_opens(load, stand_in, folder):
    folder.work("shorter", embargo(FUTURE)).work("longer", embargo("2900"))
    folder.work("over", embargo(PAST)).work("edited")
    folder.work("campus", RESTRICTED).file("campus", "f", "a.pdf")
    folder.work("whole", 'dcterms:accessRights "staff" ; pcdm:hasMember <part>')
    folder.turtle('<part> a pcdm:Object ; dcterms:title "Part" .')
    load()
    load.edit("edited", WITHDRAWN)
    load.rewrite(FUTURE, "2950")
    load.rewrite("2900", "2901")
    for gone in (embargo(PAST), RESTRICTED, "pcdm:hasMember <part>"):
        load.rewrite(gone, "")

    assert f"That shortens the embargo until “{FUTURE}”" in dry_run(load, stand_in, status=1)
    assert "edited" in opened(dry_run(load, stand_in, "--discard-edits"))
    foretold = dry_run(load, stand_in, "--overwrite", status=1)
    assert opened(foretold) == {
        "shorter": f"shortens the embargo until “{FUTURE}” to “2950”",
        "campus": "lifts the access rights “restricted”",
        "campus/f": "opens its ACL to the public",
        "whole": f"lifts the hold on its member <{load.repo.at('part')}>",
        "part": "opens its ACL to the public",
    }
    assert line_about(foretold, "longer").endswith("its triples would be replaced")
    done = load("--overwrite", status=1)
    assert opened(done) == opened(foretold)
    assert all("0 unchanged, 7 overwritten, 1 not loaded." in each for each in (foretold, done))
