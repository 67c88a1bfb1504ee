import re

import pytest

from readingroom import DATA_ROOT
from readingroom.access.reasons import Rule
from readingroom.admin.explain import explain
from readingroom.errors import InputError
from tests.support.folders import BASE, EX, FUTURE, PAST, PUBLIC_URL, staff_only
from tests.support.platforms import ActiveFedora, Islandora

INTERMEDIATE = "a pcdmuse:IntermediateFile"
# A rule, what is asked about, the file (or else the page) that it decides, and its value.
RULES = [
    ("public", "plain", None, "nothing closes it"),
    ("public", "plain", "a.pdf", f"{PUBLIC_URL}/works/plain/a.pdf"),
    ("metadata-file", "plain", "Metadata.XML", "never shown"),
    ("superseded-original", "thesis", "signed.pdf", "is a Thesis with an IntermediateFile"),
    ("copy", "thesis", "copy.pdf", "its own rules"),
    ("embargo", "embargoed", None, f"“{FUTURE}”"),
    ("embargo", "embargoed", "a.pdf", f"“{FUTURE}”"),
    ("embargo", "plain", "soon.pdf", "“soon”, which is not one date"),
    ("access-rights", "plain", "campus.pdf", "“Campus only”"),
    ("withdrawn", "withdrawn", None, f"“{PAST}”"),
    ("webac", "box~closed", None, f"the ACL of {BASE}box does not"),
    ("hyrax", "hyrax", None, "Hyrax does not let the public read it"),
    ("islandora", "node", None, "ISLANDORA_PUBLISHED is not set"),
    ("part", "page", None, f"part of {BASE}embargoed. Rule embargo"),
    ("shared-file", "plain", "shared.pdf", f"{BASE}embargoed claims it too. Rule embargo"),
    ("derivative", "thesis", "thumb.png", "made from http://localhost/thesis/o. Rule superseded"),
    ("derivative", "tidy", "thumb.png", "never listed"),
    ("unreadable", "deep", "a.pdf", "1,000"),
    ("required", "nameless", None, "dcterms:title"),
    ("hidden", "draft", None, "ex:Draft"),
    ("closed", "plain", "staff.pdf", "ex:Staff"),
    ("campus", "plain", "local.pdf", "ex:Campus"),
]
OWN_RULES = """access:
  required: [{property: dcterms:title}]
  hidden: [{class: ex:Draft}]
  closed: [{class: ex:Staff}]
  campus: [{class: ex:Campus}]"""


@pytest.fixture
def site(folder, serve, site_profile):
    folder.work("plain", 'readingroom:formerAddress "/old/1"').file("plain", "f", "a.pdf")
    folder.file("plain", "m", "Metadata.XML").file("plain", "s", "shared.pdf")
    folder.file("plain", "e", "soon.pdf", more='fabio:hasEmbargoDate "soon"')
    folder.file("plain", "c", "campus.pdf", more='dcterms:accessRights "Campus only"')
    folder.work("thesis", 'bibo:degree "MA"', kind=None).file("thesis", "o", "signed.pdf")
    folder.file("thesis", "i", "copy.pdf", more=INTERMEDIATE)
    folder.work("tidy", kind="Poster").file("tidy", "f", "a.pdf")
    for id in ("thesis", "tidy"):
        folder.file(id, "t", "thumb.png", more="a pcdmuse:ThumbnailImage")
    folder.work("embargoed", f'fabio:hasEmbargoDate "{FUTURE}" ; pcdm:hasFile <plain/s>')
    folder.file("embargoed", "f", "a.pdf").work("withdrawn", f'prov:invalidatedAtTime "{PAST}"')
    folder.work("box/closed").turtle(staff_only(f"{BASE}box")).work("café.v1").collection("all")
    folder.turtle(
        """<page> a pcdm:Object ; dcterms:title "Page" ; pcdm:memberOf <embargoed> .
        <hyrax> a <http://projecthydra.org/works/models#Work> ; dcterms:title "H" ;
            acl:accessControl <grants> .
        <node> a pcdm:Object ; dcterms:title "N" ; schema:sameAs <https://drupal.example/node/2> .
        <untyped> dcterms:title "Untyped" ."""
    )
    holders = ", ".join(f"<set{number}>" for number in range(1001))
    folder.work("deep").file("deep", "f", "a.pdf", more=f"pcdm:fileOf {holders}")
    folder.work("draft", f"a <{EX}Draft>").turtle("<nameless> a pcdmworks:Work .")
    folder.file("plain", "x", "staff.pdf", more=f"a <{EX}Staff>")
    folder.file("plain", "y", "local.pdf", more=f"a <{EX}Campus>")
    return serve(PROFILE=site_profile(OWN_RULES))


def verdict(site, work, file=None):
    lines = list(explain(site.services, work))
    if file is None:
        return (
            next(each for each in lines if each.startswith("Page:")).removeprefix("Page:").strip()
        )
    return next(
        lines[n + 1] for n, each in enumerate(lines) if each.startswith(f"  {file} (")
    ).strip()


def test_every_rule_in_the_manual_is_given_with_its_value(site):
    documented = re.findall(r"(?m)^\| `([a-z-]+)` \|", (DATA_ROOT / "docs/access.md").read_text())
    assert set(documented) == {rule for rule, *_ in RULES} == {*Rule, "public", "copy"}
    for rule, work, file, value in RULES:
        said = verdict(site, work, file)
        assert (re.search(r"Rule ([\w-]+)", said)[1], value in said) == (rule, True), said
        reply = site.get(f"/works/{work}/{file or ''}")
        assert said.startswith("Shown") == (reply.status_code == 200), said


def test_a_work_is_found_by_id_iri_or_url(site):
    for named in (
        *(
            "plain",
            f"{BASE}plain",
            f"<{BASE}plain/>",
            f"{PUBLIC_URL}/works/plain/",
            f"{BASE}plain/m",
        ),
        *(
            "/works/plain.csl.json",
            f"{PUBLIC_URL}/works/plain/campus.pdf?x=1",
            "/downloads/plain~c",
        ),
        "http://old.example.edu/old/1/",
    ):
        assert next(explain(site.services, named)).split()[1] == "plain", named
    for named in ("café.v1", "cafe\u0301.v1", "/works/caf%C3%A9.v1.ttl", f"{BASE}caf%C3%A9.v1"):
        assert next(explain(site.services, named)).split()[1] == "café.v1", named
    assert "Rule webac" in verdict(site, "box/closed")
    assert "It has no class" in next(explain(site.services, "untyped"))
    assert "is a collection" in next(explain(site.services, "all"))
    for named in ("nothing", "", "> } DROP ALL", "http://[bad"):
        with pytest.raises(InputError, match="Nothing is described"):
            list(explain(site.services, named))


def test_every_rule_that_closes_is_named_and_fedora_is_asked(repo, linked, command):
    repo.work("w", f'dcterms:accessRights "campus" ; fabio:hasEmbargoDate "{FUTURE}"')
    repo.work("open")
    for work, name in (("w", "metadata.xml"), ("open", "gone.pdf")):
        repo.file(work, name)
    repo.acl("w/metadata.xml", 'acl:agent "staff"')
    command("sync", **linked)
    of_file = command("explain", "w", **linked).stdout.partition("Files:")[2]
    assert re.findall(r"Rule ([\w-]+)", of_file) == [
        "access-rights",
        "embargo",
        "metadata-file",
        "webac",
    ]
    repo.delete("open/gone.pdf")
    assert "Fedora does not have it" in command("explain", "open", **linked).stdout
    repo.work("new")
    assert "Run `readingroom sync`" in command("explain", repo.at("new"), status=1, **linked).stderr


def test_the_type_and_scholars_file(site, folder, command):
    said = command("explain", "thesis", folder.path).stdout
    assert re.search(r"Type: +Thesis, because .* has the field Degree", said)
    assert re.search(r"Scholar: +The tags, and copy.pdf", said)
    said = "\n".join(explain(site.services, "tidy"))
    assert "its edm:hasType is “Poster”" in said and "Poster gets no Scholar tags" in said


@pytest.mark.parametrize("platform", [ActiveFedora, Islandora])
def test_each_of_a_platforms_restrictions_has_a_rule(platform, folder, serve):
    repository = platform()
    for number, how in enumerate(repository.restrictions):
        repository.add(f"w{number}", "work").close(f"w{number}", how)
    repository.to_folder(folder)
    site = serve(**platform.settings)
    for number in range(len(repository.restrictions)):
        is_hidden = site.get(f"/works/w{number}/").status_code == 404
        assert verdict(site, f"w{number}").startswith("Hidden. Rule ") == is_hidden


def test_a_command_says_when_it_reads_the_sample(command, folder):
    folder.work("moss")
    assert "bundled sample" in command("explain", "moss").stderr
    assert "bundled sample" not in command("explain", "moss", folder.path).stderr
