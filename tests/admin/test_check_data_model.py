"""What `check` says that nothing reads, and whether the lines that it prints do what they promise."""

import re
from dataclasses import replace
from pathlib import Path
from textwrap import indent

import pytest
import yaml

from readingroom import DATA_ROOT
from readingroom.admin.check.read_terms import ReadTerms
from readingroom.admin.check.word_guesses import Sense, sense_of
from readingroom.model import namespaces
from readingroom.model.access_rules import Effect
from tests.support.checking import Checked
from tests.support.folders import BASE, EX
from tests.support.platforms import ActiveFedora, Islandora, Valkyrie
from tests.support.reading import details, files, tags

BY_CLASS = Path(__file__).parents[1] / "access" / "cases" / "access-by-class"
OWN = "https://example.edu/own/"
PREFIX = f"@prefix own: <{OWN}> . @prefix ex: <{EX}> ."
NOTHING_UNREAD = "Every property and class of the works is read."


@pytest.fixture
def check(folder, tmp_path):
    return lambda path=folder.path, **more: Checked(path, STATE_DIR=tmp_path / "check", **more)


@pytest.fixture
def paste(tmp_path):
    def write(lines):
        (path := tmp_path / "pasted.yaml").write_text(lines)
        return {"PROFILE": path}

    return write


def table(checked):
    rows = (re.split(r"  +", each.strip()) for each in checked.items("Unread").splitlines()[1:])
    return {name: (int(count), example) for count, name, example in rows}


def test_the_pasted_lines_read_everything_and_change_nothing_else(folder, check, paste, serve):
    folder.turtle(PREFIX)
    folder.work("a", 'own:shelfMark "QK 1" ; own:contact "zoe@example.edu" ; own:doi "10.1234/x"')
    folder.work("b", 'own:shelfMark "QK 2", "QK 3" ; fedora:createdBy "x" ; a ldp:Container')
    folder.work("patent", "a own:Patent", kind=None).work("etd", "a own:Dissertation", kind=None)
    # These are read of other types, or where a better source has no value.
    in_journal = 'dcterms:isPartOf "Bees" ; bibo:volume "7"'
    folder.work("news", in_journal, kind="Newsletter").work("article", in_journal)
    folder.work("thesis", 'bibo:volume "2"', kind="Thesis")
    folder.work("chapter", 'dcterms:isPartOf "Hives"', kind="Book Chapter")
    folder.work("both", 'dcterms:abstract "Short" ; dc:description "Longer"')
    folder.work("ids", 'dcterms:identifier "box-9"').work("hdl", 'dcterms:identifier "hdl:1234/5"')

    def unchanged(site):
        pages = {id: site.get(f"/works/{id}/") for id in ("article", "thesis", "chapter", "hdl")}
        handle = site.services.catalog.work("hdl").values("handle")
        return [tags(each) for each in pages.values()], details(pages["chapter"]), handle

    before, checked = unchanged(serve()), check()
    assert table(checked) == {
        "own:shelfMark": (2, "a: “QK 1”"),
        "own:contact": (1, "a: “zoe@example.edu”"),
        "own:doi": (1, "a: “10.1234/x”"),
        "a own:Patent": (1, "patent"),
        "a own:Dissertation": (1, "etd"),
        "bibo:volume": (2, "news: “7”"),
        "dcterms:isPartOf": (1, "news: “Bees”"),
        "dc:description": (1, "both: “Longer”"),
        "dcterms:identifier": (1, "ids: “box-9”"),
    }
    profile = paste(checked.items("Profile lines"))
    assert check(**profile).parts("ok")["Unread"] == NOTHING_UNREAD
    site = serve(**profile)
    shown = {"a": "QK 1", "b": "QK 3", "news": "Bees", "both": "Longer", "ids": "box-9"}
    for id, value in (shown | {"patent": "Patent", "etd": "Thesis"}).items():
        assert value in site.get(f"/works/{id}/").text
    assert tags(site.get("/works/a/"))["citation_doi"] == ["10.1234/x"]
    assert not any("zoe@" in site.get(url).text for url in ("/works/a/", "/works/a.ttl"))
    assert unchanged(site) == before


def test_whatever_changes_a_record_counts_as_read(folder, serve):
    """Each term that the code names is tried on a work, so that a new reader cannot be missed."""
    spaces = [each for each in vars(namespaces).values() if isinstance(each, namespaces.Namespace)]
    named = sorted({iri for each in spaces for name, iri in vars(each).items() if name != "iri"})
    for number, iri in enumerate(named):
        folder.work(f"w{number}", f'<{iri}> "2001-02-03"', "Title", kind=None)
    services = serve(FOLDER=folder.work("plain", "", "Title", kind=None).path).services
    services.prepare()
    read = ReadTerms(services.profile, services.catalog.platform())
    plain, unread = services.catalog.work("plain"), []
    for policy, work, public in services.catalog.decisions(f"w{n}" for n in range(len(named))):
        if found := read.unread_of_work(policy.graph, work):
            unread += found
            assert replace(public, id="plain") == plain, found
    assert namespaces.FOAF.name in unread


@pytest.mark.parametrize("platform", [None, ActiveFedora, Valkyrie, Islandora])
def test_a_platforms_own_terms_are_not_listed(folder, check, platform):
    if platform:
        repository = platform().add("c", "collection").add("w", "work", "c")
        repository.add("p", platform.kinds[-1], "w").file("f", "p", "a.pdf")
        repository.to_folder(folder)
    checked = check(folder.path if platform else DATA_ROOT / "sample", **Islandora.settings)
    assert list(table(checked)) == ["relators:dpt"] * (platform is Valkyrie)
    assert ("admin_only: true" in checked.text) == (platform is Valkyrie)
    assert "Access marks" not in checked.text


def test_access_by_class_is_closed_by_the_pasted_lines(check, paste, serve):
    checked = check(BY_CLASS)
    assert table(checked)["a model:Item"][0] == 4
    assert "access:Published: 3 works" in checked.parts("warning")["Access marks"]
    lines = checked.items("Profile lines")
    assert yaml.safe_load(lines)["access"] == {
        key: [{"class": f"access:{name}"}]
        for key, name in {"required": "Published", "hidden": "Hidden", "campus": "Campus"}.items()
    }
    site = serve(FOLDER=BY_CLASS, **paste(lines))
    ids = ("published", "unpublished", "hidden", "campus")
    assert [site.get(f"/works/{id}/").status_code for id in ids] == [200, 404, 404, 200]
    assert [site.get(f"/works/{id}/{id}.txt").status_code for id in ids] == [200, 404, 404, 404]
    again = check(BY_CLASS, **paste(lines))
    assert list(again.parts("warning")) == ["Campus"]  # which has no networks yet
    assert "met by 3 of 4 works, and hides 1 work (see unpublished)" in again.items("Own rules")


def test_a_doi_of_its_own_reaches_scholar_beside_other_identifiers(folder, check, paste, serve):
    folder.turtle(PREFIX).work("a", 'dcterms:identifier "a-1" ; own:doi "10.1234/x"')
    site = serve(**paste(check().items("Profile lines")))
    assert tags(site.get("/works/a/"))["citation_doi"] == ["10.1234/x"]


def test_a_restriction_among_the_rights_statements_is_pointed_out(folder, check, paste, serve):
    folder.turtle(PREFIX).work("a", "edm:rights ex:private").work("b", 'dc:rights "Campus only"')
    folder.work("c", 'dc:rights "All rights reserved. For private study only."').file(
        "b", "f", "b.pdf"
    )
    profile = paste(check().items("Profile lines"))
    statuses = [
        serve(**profile).get(f"/works/{each}").status_code for each in ("a/", "b/b.pdf", "c/")
    ]
    assert statuses == [404, 404, 200]
    assert "Access marks" not in check(**profile).text


def test_a_campus_work_may_be_a_draft_too(folder, check):
    folder.turtle(PREFIX).work("a", "a own:Published, own:Public").work("b", "a own:Campus")
    rules = yaml.safe_load(check().items("Profile lines"))["access"]
    assert rules == {"campus": [{"class": "own:Campus"}], "required": [{"class": "own:Published"}]}


def test_only_the_commonest_mark_is_offered_as_required(folder, check, paste, serve):
    folder.turtle(PREFIX).work("a", "a own:Approved")
    folder.work("b", 'own:status "published"').work("c", 'own:status "published"')
    checked = check()
    assert "own:Approved: 1 work (see a). It gets no line" in checked.items("Access marks")
    site = serve(**paste(checked.items("Profile lines")))
    assert [site.get(f"/works/{id}/").status_code for id in "abc"] == [404, 200, 200]


def test_notes_of_a_sites_own_stay_off_the_page(folder, check, paste, serve):
    folder.turtle(PREFIX).work("a", 'own:note "Chase the donor"').work("b", 'skos:note "Signed"')
    profile = paste(check().items("Profile lines"))
    assert check(**profile).parts("ok")["Unread"] == NOTHING_UNREAD
    site = serve(**profile)
    assert "donor" not in site.get("/works/a/").text and "Signed" in site.get("/works/b/").text


def test_the_file_name_of_a_member_that_is_a_file_is_read(folder, check):
    folder.work("w", 'pcdm:hasMember <m> ; rdfs:label "Spare"').write("m.txt", "m")
    folder.turtle("""<m> a pcdm:Object, pcdm:File ; dcterms:title "Map" ; rdfs:label "m.txt" .""")
    assert table(check()) == {"rdfs:label": (1, "w: “Spare”")}


def write_marked(folder):
    folder.turtle(PREFIX).work("w", 'own:shelf "4" ; pcdm:hasMember <part>, <set>')
    folder.turtle("""<part> a pcdm:Object ; dcterms:title "Part" ; own:status "Draft" .
        <set> a pcdmworks:FileSet ; own:suppressed true .""")
    folder.file("set", "f", "set.pdf").file("w", "open", "draft.pdf", more="own:suppressed false")
    folder.file("w", "f", "staff.pdf", more="own:audience own:StaffOnly")
    folder.file("w", "later", "later.pdf", more='own:embargoUntil "2999"')
    return folder.work("closed", 'dcterms:accessRights "Ask us"')


MARKED = """\
own:audience “https://example.edu/own/StaffOnly”: 1 file (see w). Perhaps `closed`.
own:embargoUntil “2999”: 1 file (see w). Its meaning is unclear, so perhaps `closed`. \
Such a rule never lapses: only a fabio:hasEmbargoDate ends on its day.
own:status “Draft”: 1 part (see part). Perhaps `hidden`.
own:suppressed “true”: 1 FileSet (see w). Perhaps `hidden`."""


def test_marks_on_parts_file_sets_and_files(
    folder, check, paste, serve, oxigraph, new_graph, tmp_path
):
    oxigraph.add_folder(write_marked(folder).path, graph := new_graph())
    checked = check()
    assert checked.items("Access marks") == MARKED
    remote = Checked(**oxigraph.settings(graph), BASE_IRI=BASE, STATE_DIR=tmp_path / "remote")
    for part in ("Access marks", "Access rights", "Unread", "Profile lines"):
        assert remote.items(part) == checked.items(part)
    profile = paste(checked.items("Profile lines"))
    site = serve(**profile)
    assert files(site.get("/works/w/")) == ["draft.pdf"]
    assert site.get("/works/part/").status_code == 404
    assert "Access marks" not in check(**profile).text


@pytest.mark.parametrize(
    ("name", "value", "sense"),
    [
        ("isPublished", "false", Effect.HIDDEN),
        ("isPublished", "1", Sense.OPEN),
        ("workflow_state", "pending_review", Effect.HIDDEN),
        ("note", "Restricted to campus", Effect.CAMPUS),
        ("embargoUntil", "2999", Sense.UNCLEAR),
        ("accessNote", "No restrictions", Sense.OPEN),
        ("rightsOverride", "https://example.edu/v2access#metadata", Sense.UNCLEAR),
        ("rightsOverride", "http://www.europeana.eu/rights/rr-f/", None),
        ("topic", "Private schools", None),
        ("accessionNumber", "1", None),
        ("campus", "North", None),
        ("state", "Ohio", None),
    ],
)
def test_what_looks_like_access(name, value, sense):
    assert sense_of(OWN + name, value) is sense


def test_each_rule_is_counted_and_an_idle_one_is_a_warning(folder, check, site_profile):
    folder.turtle(PREFIX).collection("c", 'ex:status "draft"').work(
        "private", 'ex:status "private"'
    )
    folder.work("a", 'ex:status "Draft"').work("b").file("a", "f", "a.pdf", more="a ex:Staff")
    folder.turtle("<b> pcdm:hasFile <a/f> .")
    rules = (
        "hidden: [{property: ex:status, value: [draft, in reveiw]}], closed: [{class: ex:Staff}]"
    )
    checked = check(PROFILE=site_profile(f"access: {{{rules}, campus: [{{class: ex:Campsu}}]}}"))
    counted = checked.parts("ok")["Own rules"]
    assert "matches 1 work, 1 collection (see a). Found: “Draft”" in counted
    assert "closed, the class ex:Staff: matches 1 file" in counted
    assert checked.parts("warning")["Own rules"].endswith("the class ex:Campsu: matches nothing")
    assert "ex:status “private”: 1 work" in checked.items("Access marks")
    checked = check(PROFILE=site_profile("access: {required: [{class: ex:Pubished}]}"))
    assert "met by 0 of 3 works" in checked.parts("warning")["Own rules"]


def test_hyraxs_free_text_rights_close_until_the_line_is_pasted(folder, check, paste, serve):
    free_text = "Open access. No restrictions on use."
    repository = ActiveFedora()
    for id in ("a", "b", "c", "d"):
        repository.add(id, "work").add(f"{id}-set", "set", id).file(f"{id}-f", f"{id}-set", "a.pdf")
    repository.to_folder(folder)
    for id, value in {"a": free_text, "b": free_text, "c": "Not open", "d": "open access"}.items():
        folder.turtle(f'<{id}> dcterms:accessRights "{value}" .')

    def with_files(site):
        return [id for id in "abcd" if files(site.get(f"/works/{id}/"))]

    assert with_files(serve()) == ["d"]
    *rows, _, line = check().items("Access rights").splitlines()
    assert rows == [f"“{free_text}”: 2 works (see a)", "“Not open”: 1 work (see c)"]
    assert with_files(serve(**paste(line))) == ["a", "b", "d"]
    assert free_text not in check(**paste(line)).parts("ok")["Access rights"]


def test_odd_names_and_values_stay_text(folder, check, paste, serve):
    odd = r'"\u001B[2J\u202E\u009B a\nb"'
    folder.work(
        "open", f"<{OWN}größe> {odd} ; <{OWN}2> 1 ; <{OWN}x/> 2 ; <{OWN}題> 3 ; <tag:a,b> 4"
    )
    folder.work("w", rf"""<{OWN}visibility> "private: \u202E[it's] #1", "no" ; a <{OWN}null>""")
    folder.work("v", f'<{OWN}status> "is:draft"')
    checked = check()
    assert checked.text.replace("\n", "").isprintable()
    assert "write the rule yourself" in checked.parts("warning")["Access marks"]
    profile = paste(checked.items("Profile lines"))
    assert set(table(check(**profile))) == {"tag:a,b", "own:status"}
    assert serve(**profile).get("/works/w/").status_code == 404


def test_the_manuals_commands_print_what_it_shows(folder, paste, command):
    page = (DATA_ROOT / "docs/your-own-data-model.md").read_text()

    def blocks(language):
        return re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)

    folder.write("items.ttl", blocks("turtle")[0])
    [lines], printed = blocks("yaml"), []
    for typed, shown in zip(blocks("sh"), blocks("text"), strict=True):
        before, _, words = typed.replace("items/", str(folder.path)).partition("readingroom ")
        printed.append(command(*words.split(), **paste(lines) if before else {}).stdout)
        assert shown in printed[-1]
    assert indent(lines, " " * 10) in printed[0]
