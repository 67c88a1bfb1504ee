"""A member that is typed pcdm:File is a file, under the same rules."""

from pathlib import Path

from tests.support.folders import EX, FUTURE, proxies, staff_only
from tests.support.loading import load as load
from tests.support.loading import opened
from tests.support.reading import files, html
from tests.support.syncing import sync

EMBARGO = f'fabio:hasEmbargoDate "{FUTURE}"'
RULES = "access: {hidden: [{class: ex:Hidden}], campus: [{class: ex:Campus}]}"
OPEN = {"w": ["open.txt"], "thesis": ["copy.txt"], "later": [], "campus": []}
CLOSED = {
    "w": ["embargoed", "locked", "source", "ruled", "shared", "inner"],
    "thesis": ["original"],
    "later": ["waiting"],
    "campus": ["local", "notes"],
}


def member(folder, holder, key, more="", name=None, from_below=False):
    """Its IRI is `key`, and its bytes are that word."""
    folder.write(key, key)
    link = (
        f"<{key}> pcdm:memberOf <{holder}>" if from_below else f"<{holder}> pcdm:hasMember <{key}>"
    )
    about = f'a pcdm:File, pcdm:Object ; rdfs:label "{name or key + ".txt"}" ; {more}'
    folder.turtle(f"{link} . <{key}> {about} .")


def write_each_rule(folder):
    folder.work("w").work("thesis", kind="Thesis").work("later", EMBARGO)
    folder.work("campus", f"a <{EX}Campus>")
    member(folder, "w", "open")
    member(folder, "w", "embargoed", EMBARGO, from_below=True)
    member(folder, "w", "locked")
    member(folder, "w", "source", name="METADATA.xml")
    member(folder, "w", "ruled", f"a <{EX}Hidden>")
    member(folder, "w", "shared", from_below=True)
    member(folder, "set", "inner")
    member(folder, "thesis", "original", "a pcdmuse:OriginalFile")
    member(folder, "thesis", "copy", "a pcdmuse:IntermediateFile", from_below=True)
    member(folder, "later", "waiting")
    member(folder, "campus", "local")
    member(folder, "campus", "notes", name="metadata.xml")
    folder.turtle(f"<set> a pcdmworks:FileSet ; pcdm:memberOf <w> ; {EMBARGO} .")
    folder.turtle(f"<later> pcdm:hasMember <shared> . {staff_only('locked')}")


def assert_each_rule_holds(site):
    assert {id: files(site.get(f"/works/{id}/")) for id in OPEN} == OPEN
    for work, keys in CLOSED.items():
        urls = [
            url
            for k in keys
            for url in (f"/works/{work}/{k}.txt", f"/downloads/{k}", f"/works/{k}/")
        ]
        assert {site.get(url).status_code for url in urls} == {404}, work


def test_member_is_file(serve):
    site = serve(FOLDER=Path(__file__).with_name("cases") / "member-is-file")
    assert files(site.get("/works/1/")) == ["soils.txt"]
    assert site.get("/works/1/soils.txt").text == "text\n"
    assert site.get("/downloads/1~filesets~a", follow_redirects=True).text == "text\n"


def test_each_rule_holds_in_a_folder_and_a_store(folder, serve_either, site_profile):
    write_each_rule(folder)
    site = serve_either(PROFILE=site_profile(RULES))
    assert_each_rule_holds(site)
    assert_each_rule_holds(site.index())


def test_each_rule_holds_through_load_and_sync(load, folder, repo, linked, serve, site_profile):
    write_each_rule(folder)
    ruled = linked | {"PROFILE": site_profile(RULES)}
    load(PROFILE=ruled["PROFILE"])
    assert all(map(repo.admits_anonymous, ("open", "copy")))
    locked = ("locked", "source", "ruled", "original", "local", "notes")
    assert not any(map(repo.admits_anonymous, locked))
    assert ['"campus"' in load.text(f"{key}/fcr:acl") for key in ("local", "notes")] == [
        True,
        False,
    ]
    sync(ruled)
    site = serve(**ruled).index()
    assert_each_rule_holds(site)
    assert site.get("/downloads/open", follow_redirects=True).text == "open"
    repo.acl("open", 'acl:agent "staff"')
    assert site.get("/works/w/open.txt").status_code == 404


def test_load_says_when_it_attaches_or_detaches_one(load, folder):
    folder.work("w").work("v")
    member(folder, "w", "first")
    member(folder, "v", "second")
    load()
    load.edit("w", without="hasMember")
    load.repo.file("v", "by-hand")
    load.edit("v", add=f"pcdm:hasMember <{load.repo.at('v/by-hand')}>")
    said = load("--overwrite", "--dry-run", "--discard-edits")
    assert "attaches" in opened(said)["w"] and "detaches" in opened(said)["v"]


def test_they_keep_their_order_and_are_not_listed_as_parts(folder, serve):
    folder.work("w").turtle(proxies("w", ["b", "a", "c"]))
    member(folder, "w", "a")
    member(folder, "w", "b")
    folder.write("c", "c")
    folder.turtle('<c> a pcdm:File, pcdm:Object ; dcterms:title "c.txt" ; pcdm:memberOf <w> .')
    page = serve().get("/works/w/")
    assert files(page) == ["b.txt", "a.txt", "c.txt"]
    assert not html(page).xpath("//a[contains(@href, '/works/c/')]")


def test_other_members_stay_what_they_were(folder, serve_either):
    folder.work("w").work("child", "a pcdm:File ; pcdm:memberOf <w>").work("later", EMBARGO)
    folder.turtle("<set> a pcdm:File ; pcdm:memberOf <w> .").file("set", "f", "held.pdf")
    folder.collection("c").work("alone", "a pcdm:File ; pcdm:memberOf <c>")
    member(folder, "later", "waiting")
    folder.turtle('<page> a pcdm:Object ; dcterms:title "A page" ; pcdm:memberOf <waiting> .')
    site = serve_either()
    assert files(site.get("/works/w/")) == ["held.pdf"]
    statuses = [site.get(f"/works/{id}/").status_code for id in ("child", "alone", "page")]
    assert statuses == [200, 200, 404]
