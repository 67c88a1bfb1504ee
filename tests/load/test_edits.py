"""Loading again after someone has edited, closed or deleted things in Fedora."""

from readingroom.fedora.load_records import LOAD_RECORDS
from tests.support.container import STAFF
from tests.support.folders import BASE, FUTURE, rule
from tests.support.loading import PDF, RESTRICTED, WITHDRAWN, embargo, line_about, opened


def test_overwrite_replaces_only_what_nobody_has_edited(load, repo, folder, command, linked, serve):
    folder.work("withdrawn").work("extended", embargo("2990-01-01")).work("purged").work("third")
    for work in ("withdrawn", "extended", "purged", "third"):
        folder.file(work, "f", "a.pdf")
    load()
    load.edit("withdrawn", WITHDRAWN)
    load.edit("extended", embargo(FUTURE), without="2990")
    load.purge("purged")
    load.rewrite("Title of third", "Corrected")
    folder.work("new")

    said = load("--overwrite", status=1)
    assert "Loaded: 1 created, 3 unchanged, 1 overwritten, 4 not loaded." in said
    assert "Only Fedora has: prov:invalidatedAtTime “2024-05-06”" in line_about(said, "withdrawn")
    assert "Only the folder has: fabio:hasEmbargoDate “2990-01-01”" in line_about(said, "extended")
    command("sync", **linked)
    site = serve(**linked)
    paths = ["withdrawn/", "withdrawn/a.pdf", "purged/", "new/", "third/a.pdf"]
    assert [site.get(f"/works/{each}").status_code for each in paths] == [410, 404, 404, 200, 200]
    assert "Corrected" in site.get("/works/third/").text
    assert FUTURE in load.text("extended")
    assert load.status("purged/f") == 404

    assert opened(load("--discard-edits")) == {
        "withdrawn": "lifts the withdrawal of “2024-05-06”",
        "extended": f"shortens the embargo until “{FUTURE}” to “2990-01-01”",
        "purged": "undoes its deletion",
        "purged/f": "undoes its deletion",
    }
    assert "Loaded: 0 created, 9 unchanged" in load()


def test_edits_of_bytes_descriptions_names_and_acls_all_count(load, repo, folder):
    keys = ["bytes", "description", "name", "acl", "untouched"]
    folder.work("w")
    for key in keys:
        folder.file("w", key, f"{key}.pdf", b"first", f"a pcdmuse:OriginalFile ; {RESTRICTED}")
    load()
    repo.send("PUT", "w/bytes", b"redacted", PDF)
    load.edit("w/description/fcr:metadata", 'dcterms:description "By hand"')
    load.edit("w/name/fcr:metadata", 'ebucore:filename "by-hand.pdf"', without="#filename")
    repo.put("w/acl/fcr:acl")
    for key in keys:
        folder.write(f"w/{key}", b"second")

    def contents():
        return [repo.send("GET", f"w/{key}").content.decode() for key in keys]

    said = load("--overwrite", status=1)
    assert contents() == ["redacted", "first", "first", "first", "second"]
    assert "edited its bytes in Fedora" in line_about(said, "w/bytes")
    assert "dcterms:description “By hand”" in line_about(said, "w/description")
    assert "edited its media type or file name" in line_about(said, "w/name")
    assert "STILL OPEN" in line_about(said, "w/acl")
    load("--discard-edits")
    assert contents() == ["second"] * 5
    assert not repo.admits_anonymous("w/acl")


def test_nothing_of_a_work_that_was_closed_in_fedora_is_opened(load, repo, folder):
    works = ["withdrawn", "staff", "uninherited", "deleted"]
    for work in works:
        folder.work(work).file(work, "old", "old.pdf", b"first")
    folder.file("withdrawn", "shut", "shut.pdf", more='dcterms:accessRights "campus"')
    load()
    load.edit("withdrawn", WITHDRAWN)
    repo.acl("staff", STAFF)
    repo.acl("uninherited", STAFF, inherited=False)
    repo.delete("deleted")
    load.rewrite('dcterms:accessRights "campus"', "a pcdmuse:OriginalFile")
    for work in works:
        # Only the work names these two, and they are stored outside it.
        folder.write(f"{work}-file", b"new")
        folder.turtle(
            f"<{work}> pcdm:hasFile <{work}-file> ; pcdm:hasMember <{work}-part> ."
            f'<{work}-file> a pcdm:File . <{work}-part> a pcdm:Object ; dcterms:title "Part" .'
        )
        folder.file(work, "new", "new.pdf").file(work, "granted", "granted.pdf")
        folder.turtle(rule(f"{BASE}{work}/granted")).write(f"{work}/old", b"second")

    load("--overwrite", status=1)
    new = [work + end for work in works for end in ("-file", "-part", "/new", "/granted")]
    assert [path for path in new if load.status(path) == 200] == ["staff/new"]
    assert not any(map(repo.admits_anonymous, ["staff/new", "staff/old", "withdrawn/shut"]))
    old = [repo.send("GET", f"{work}/old").content for work in works[:3]]
    assert old == [b"first", b"second", b"first"]


def test_the_folder_closes_the_files_of_an_edited_work_and_says_what_it_could_not(
    load, repo, folder
):
    for work in ("closed", "embargoed", "open"):
        folder.work(work).file(work, "f", "a.pdf")
    load()
    for work in ("closed", "embargoed", "open"):
        load.edit(work, 'skos:note "By hand"')
        folder.file(work, "new", "new.pdf")
    folder.turtle(f"<closed> {RESTRICTED} . <embargoed> {embargo(FUTURE)} .")
    said = load("--overwrite", status=1)
    assert not repo.admits_anonymous("closed/f")
    assert f"NOT APPLIED: the embargo until “{FUTURE}”" in line_about(said, "embargoed")
    assert [load.status(f"{work}/new") for work in ("embargoed", "open")] == [404, 200]


def test_an_edit_that_the_folder_takes_up_is_an_edit_no_longer(load, folder):
    folder.work("w")
    load()
    load.edit("w", embargo(FUTURE))
    folder.turtle(f"<w> {embargo(FUTURE)} .")
    assert "1 unchanged" in load()
    load.rewrite(FUTURE, "2990")
    assert list(opened(load("--overwrite"))) == ["w"]


def test_only_discards_the_edits_of_the_works_that_it_names(load, folder):
    folder.work("a").file("a", "f", "a.pdf").work("b").file("b", "f", "a.pdf")
    load()
    load.purge("a")
    load.edit("b", WITHDRAWN)
    folder.file("b", "new", "new.pdf")
    assert "2 created, 0 unchanged, 0 overwritten, 0 not" in load("--discard-edits", "--only", "a")
    assert "which is restricted" in load("--discard-edits", "--only", "b~new", status=1)
    assert ("invalidatedAtTime" in load.text("b"), load.status("b/new")) == (True, 404)
    assert "no resource with the id or IRI c" in load("--only", "c", status=1)


def test_the_records_are_closed_and_never_reach_the_store(
    load, repo, folder, command, linked, oxigraph
):
    folder.work("w").file("w", "f", "a.pdf")
    load()
    lines = load.text(LOAD_RECORDS).splitlines()
    records = [each.split("/")[-1].partition(">")[0] for each in lines if "ldp#contains" in each]
    paths = [LOAD_RECORDS, *(f"{LOAD_RECORDS}/{each}" for each in records)]
    assert list(map(repo.admits_anonymous, paths)) == [False] * 4
    repo.acl(LOAD_RECORDS)
    load()
    assert list(map(repo.admits_anonymous, paths)) == [False] * 4
    assert "3 new" in command("sync", **linked).stdout
    stored = oxigraph.dump(linked["SPARQL_GRAPH"])
    assert repo.at("w/f") in str(stored)
    assert LOAD_RECORDS not in str(stored)


def test_works_that_are_parts_of_each_other_are_loaded(load, folder):
    for id, whole in (("a", "b"), ("b", "c"), ("c", "a"), ("d", "d/e"), ("d/e", "f")):
        folder.turtle(f'<{id}> a pcdm:Object ; dcterms:title "T" ; pcdm:memberOf <{whole}> .')
    assert "5 created" in load()
