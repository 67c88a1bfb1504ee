"""Each fault is in a work of its own, so that one run shows which are caught, and that no more are."""

import shutil

from tests.support.archives import NATIVE, Archive
from tests.support.commands import run
from tests.support.faults import Stub
from tests.support.folders import PUBLIC_URL
from tests.support.papers import encrypted, paper
from tests.support.sites import client_for
from tests.verify.conftest import Site
from tests.verify.reports import verify

HARVEST = "/do/oai/?verb=ListRecords&metadataPrefix="


def redirect(to):
    return lambda request: request.reply(301, headers={"Location": to})


def edit(path, old, new):
    assert old in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old, new))


def test_a_whole_migration_passes_with_the_addresses_of_a_list(library, site, tmp_path):
    listed = {
        "/context/etd/article/11/viewcontent/Any%20name.pdf": "passed",
        "/cgi/viewcontent.cgi?params=/context/etd/article/12/&path_info=a.pdf": "passed",
        "/context/data/article/11/type/native/viewcontent": "passed",
        "/cgi/viewcontent.cgi?article=11&context=data&filename=1&type=additional": "passed",
        "/cgi/viewcontent.cgi?article=12&context=data": "loss",
        "/beej/vol1/iss2/2/index.html": "passed",
        "/beej/all_issues.html": "passed",
        "/assets/site.css": "skipped",
        "/cgi/viewcontent.cgi?article=11&context=etd&filename=4&type=additional": "loss",
        "/etd/99/": "loss",
        f"{HARVEST}oai_dc&set=publication:etd": "passed",
        f"{HARVEST}unheard_of": "loss",
        f"{HARVEST}oai_dc&set=publication:gone&until=1999-01-01": "loss",
        f"{HARVEST}oai_dc&set=publication:etd&until=1999-01-01": "note",
        "/do/oai/?verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:old:etd-99": "loss",
        "/do/oai/?verb=ListRecords&resumptionToken=374/oai_dc/100//": "skipped",
    }
    with Stub(lambda request: request.reply(200)) as old_site:
        (tmp_path / "urls").write_text("".join(f"{old_site.origin}{each}\n" for each in listed) * 2)
        report = verify(library.archive, site.origin, "--urls", tmp_path / "urls")
    rows = [row for row in report.rows if row["check"] == "listed address"]
    assert [(row["address"], row["result"]) for row in rows] == list(listed.items())
    assert not old_site.requests and report.status == 1
    others = [row for row in report.rows if row not in rows]
    assert "cannotDisseminateFormat" in report.at(f"{HARVEST}unheard_of")["reason"]
    note, *undecided = (row for row in others if row["result"] != "passed")
    assert {(row["work"], row["result"]) for row in undecided} == {("data.2", "loss")}
    assert undecided[0]["check"] == "public file"
    assert all("primary_files" in row["reason"] for row in undecided)
    assert PUBLIC_URL in note["reason"] and report.said.count("PUBLIC_URL") == 1
    assert len({row["work"] for row in others if row["check"] == "page"}) == 8
    assert (
        "compared by content"
        in report.rows[[r["check"] for r in report.rows].index("cover copy")]["reason"]
    )
    assert report.at(NATIVE)["reason"].endswith("/works/etd.1/thesis.pdf.")
    for address in (
        *("/downloads/etd.1~thesis.pdf", "/works/etd.1/stamped.pdf", "/preview/etd.3/t.csv"),
        *("/thumbnails/etd.2", "/works/data.2/one.txt", "/works/data.1/metadata.xml"),
    ):
        assert report.at(address)["check"] == "closed file"
    assert [row["address"] for row in others].count("/beej/vol1/") == 1
    assert {method for method, _, _ in site.requests} == {"GET", "HEAD"}
    assert not any({"Authorization", "Cookie"} & set(headers) for _, _, headers in site.requests)


def test_faults_in_the_folder_name_their_works(library, tmp_path):
    out = shutil.copytree(library.out, tmp_path / "out")
    shutil.rmtree(out / "conf.2019.posters.1")
    edit(out / "data.1/read_me.txt", b"Counted", b"Mounted")
    (out / "etd.3/_access.ttl").unlink()
    edit(out / "etd.2/work.ttl", b"2999", b"1999")
    edit(out / "beej.vol1.iss2.2/work.ttl", b"invalidatedAtTime", b"generatedAtTime")
    edit(out / "data.2/work.ttl", b'"restricted"', b'"open access"')
    edit(out / "etd.1/cover_page_thesis.pdf", b"%PDF-1.", b"%PDF-2.")
    edit(out / "beej.vol1.iss1.1/work.ttl", b'"On beej', b'"Corrected: on beej')
    with Site(client_for(tmp_path / "state", FOLDER=out).index()) as site:
        report = verify(library.archive, site.origin)
    expected = {
        "conf.2019.posters.1": "The work is missing",
        "data.1": "It differs from the archive's 0-read me.txt",
        "data.2": "The work lists one.txt, which must be closed",
        "etd.1": "The cover copy was changed",
        "etd.2": "is OPEN, but must be closed, since the work is under embargo",
        "etd.3": "t.csv is OPEN, but must be closed, since the work is restricted",
        "beej.vol1.iss2.2": "its page is no tombstone",
    }
    assert report.status == 1 and report.losses.keys() == expected.keys()
    for work, words in expected.items():
        assert words in report.losses[work] and f"LOSS {work}: " in report.said
    # These are real addresses of a PDF's pictures and text, so their 404 means something.
    opened = {row["address"] for row in report.having("loss")}
    assert {"/thumbnails/etd.2", "/read/etd.2/", "/iiif/etd.2/1/full/max/0/default.jpg"} <= opened
    assert report.at("/works/beej.vol1.iss1.1/")["result"] == "note"


def test_edits_by_hand_are_told_from_losses(tmp_path):
    archive, out = Archive(tmp_path / "archive"), tmp_path / "out"
    for number in (1, 2):
        archive.record(f"e/{number}", {"a.txt": "A"}, fields={"embargo_date": "2990-01-02"})
    link = {"source_fulltext_url": "https://elsewhere.example/x"}
    archive.record("a/1", full_text=False, fields=link)
    archive.record("a/2", {"a.txt": "A"}, kind="dataset", more="<abstract>Bees.</abstract>")
    files = {"a.pdf": paper(), "1-old.pdf": paper("Deleted")}
    for path, kind in {
        "a/3": "poster",
        "a/4": "article",
        "a/5": "thesis",
        "a/6": "article",
    }.items():
        archive.record(path, files, kind=kind)
    assert run("migrate", archive.path, out).returncode == 0
    edit(out / "e.1/work.ttl", b"2990", b"2980")
    edit(out / "e.2/work.ttl", b"2990", b"2995")
    edit(out / "a.1/work.ttl", b"schema:url", b"schema:unread")
    for old in (b"King", b"Bees.", b"memberOf", b"Dataset"):
        edit(out / "a.2/work.ttl", old, b"Other")
    deleted, better = files["1-old.pdf"], paper("Better")
    added = {"a.3": deleted, "a.4": better, "a.5": better, "a.6": deleted}
    for id, content in added.items():
        (out / id / "new.pdf").write_bytes(content)
        work, use = f"http://localhost/{id}", "Original" if id == "a.3" else "Intermediate"
        with (out / id / "work.ttl").open("a") as file:
            file.write(f"<{work}> pcdm:hasFile <{work}/new.pdf> . <{work}/new.pdf> a pcdm:File, ")
            file.write(f'<http://pcdm.org/use#{use}File> ; dcterms:format "application/pdf" .')
    with Site(client_for(tmp_path / "state", FOLDER=out).index()) as site:
        report = verify(archive.path, site.origin)
    rows = (row for row in report.rows if row["work"] and row["result"] != "passed")
    found = {(row["work"], row["check"], row["result"]): row["reason"] for row in rows}
    expected = {
        ("e.1", "embargo", "loss"): "until 2980-01-02, but the archive's until 2990-01-02",
        ("e.2", "embargo", "note"): "until 2995-01-02",
        ("a.1", "link", "loss"): "https://elsewhere.example/x",
        ("a.1", "metadata", "note"): ": Link to Full Text.",
        ("a.2", "metadata", "note"): "Collection.",
        ("a.3", "closed file", "loss"): "it is 1-old.pdf",
        ("a.4", "cover copy", "note"): "a.pdf is still public and intact",
        ("a.5", "cover copy", "not checked"): "has replaced the cover copy, so the upload",
        ("a.6", "cover copy", "loss"): "it is 1-old.pdf",
    }
    assert found.keys() == expected.keys()
    assert all(words in found[key] for key, words in expected.items()), found
    assert all(each in found["a.2", "metadata", "note"] for each in ("Author", "Abstract", "Type"))


def test_faults_on_the_way_are_losses_at_their_addresses(site, part):
    home = site.client.get("/").data
    with Stub(lambda request: request.reply(200)) as elsewhere:
        site.faults = {
            "/data/1/": redirect("/works/data.2/"),
            "/data/1": redirect("/"),
            "/data/2": redirect("/data/2"),
            "/data/2/": redirect(f"{elsewhere.origin}/works/data.2/"),
            "/data/": redirect("/collections/etd/"),
            "/conf/2019/": redirect("/collections/conf/"),
            "/context/data/article/11/viewcontent": redirect("/works/data.1/read%20me.txt"),
            "/context/etd/article/12/viewcontent": lambda request: request.reply(404),
            "/works/data.1/counts.csv": lambda r: r.reply(200, b"hive", {"Content-Length": 14}),
            "/downloads/data.1~metadata.xml": lambda request: request.reply(200),
            "/works/conf.2019.posters.1/": lambda request: request.reply(200, b"<p>Welcome</p>"),
            "/works/etd.2/": lambda request: request.reply(200, home),
            "/do/oai/?verb=Identify": lambda request: request.reply(200, home),
        }
        report = verify(part("data", "conf", "etd/2"), site.origin)
    lost = (row for row in report.having("loss") if "primary_files" not in row["reason"])
    assert {row["address"] for row in lost} == site.faults.keys()
    assert "breaks off" in report.at("/works/data.1/counts.csv")["reason"]
    assert not elsewhere.requests and not report.having("not checked")


def test_a_prefix_a_merge_and_odd_records(tmp_path):
    archive = Archive(tmp_path / "archive")
    archive.record("thèses/a.1", {"a.pdf": encrypted("secret")}, kind="thesis")
    archive.record("thèses/2", {"a.pdf": encrypted("")}, kind="thesis")
    archive.record("thèses/3", {"a.pdf": paper()}, kind="thesis")
    twins = {"a.txt": "Upload", "0-a.txt": "Supplement"}
    for number in (1, 2):
        archive.record(f"=s/{number}", twins, supplements=["a.txt"])
    archive.record("staff/1", {"a.pdf": paper()}).record("staff/2", full_text=False)
    rules = Archive(tmp_path).write("rules.toml", '[restricted]\nseries = ["staff"]')
    out = tmp_path / "out"
    assert run("migrate", archive.path, out, "--rules", rules).returncode == 0
    shutil.rmtree(out / "+3Ds.2")
    edit(out / "th+C3+A8ses.3/work.ttl", b"IntermediateFile", b"ServiceFile")
    with (out / "+3Ds.1/work.ttl").open("a") as file:
        claims = '"/works/dc~+3Ds.2/", "/=s/2"'
        file.write(f"<http://localhost/+3Ds.1> readingroom:formerAddress {claims} .")
    for each in out.rglob("*.ttl"):
        each.write_text(each.read_text().replace("<http://localhost/", "<http://localhost/dc/"))
    (tmp_path / "site").mkdir()
    out.rename(tmp_path / "site/dc")
    settings = {"BASE_IRI": "http://localhost/", "PUBLIC_URL": f"{PUBLIC_URL}/repo"}
    archive.write("staff/3/metadata.xml", "<documents>")
    with Site(client_for(tmp_path / "state", FOLDER=tmp_path / "site", **settings).index()) as site:
        report = verify(archive.path, f"{site.origin}/repo/", "--rules", rules)
    # The heir was given the old page's address, but not those of the files.
    assert report.losses.keys() == {"dc~+3Ds.2", "dc~th+C3+A8ses.3"}
    merged = [row for row in report.having("loss") if row["work"] == "dc~+3Ds.2"]
    assert all("viewcontent" in row["address"] for row in merged)
    assert "which must be closed" in report.losses["dc~th+C3+A8ses.3"]
    assert report.at("/works/dc~%2B3Ds.2/")["reason"] == "The work was merged into dc~+3Ds.1."
    assert report.at("/%3Ds/2/")["record"] == "'=s/2"
    assert report.at("/works/dc~staff.1/a.pdf")["check"] == "closed file"
    [unread] = report.having("not checked")
    assert unread["record"] == "staff/3" and "not well-formed" in unread["reason"]


def test_a_subtitle_is_migrated_and_is_no_change_of_title(tmp_path):
    archive, out = Archive(tmp_path / "archive"), tmp_path / "out"
    archive.record("a/1", {"a.pdf": paper("Bees")}, fields={"subtitle": "A field guide"})
    assert run("migrate", archive.path, out, PUBLIC_URL=PUBLIC_URL).returncode == 0
    client = client_for(tmp_path / "state", FOLDER=out).index()
    assert client.get("/works/a.1.csl.json").json[0]["title"].endswith(": A field guide")
    with Site(client) as site:
        report = verify(archive.path, site.origin)
    assert report.status == 0 and not [row for row in report.rows if "no longer" in row["reason"]]
