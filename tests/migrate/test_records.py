"""Types and metadata."""

from tests.support.archives import OLD_SITE, record_xml
from tests.support.papers import paper
from tests.support.reading import files, hits, html, tags

PDF = {"a.pdf": paper()}
REVIEWED = {"peer_reviewed": "true"}
NO_COVERS = "cover_pages = false\n"


def test_types(archive, migrate):
    def link(url):
        return {"fields": {"source_fulltext_url": url}, "full_text": False}

    cases = {
        "a/1": ("Article", PDF, {"fields": REVIEWED}),
        "a/2": (
            "Article",
            PDF,
            {"fields": {"peer_rev": "TRUE", "source_fulltext_url": "http://x.example"}},
        ),
        "a/3": ("Article", PDF, {"fields": {"peer_reviewed": "false"}, "kind": "other"}),
        "b/1": ("Article", PDF, {"fields": {"peer_reviewed": ""}, "kind": "other"}),
        "b/2": ("Other", PDF, {"kind": "hebeloma"}),
        "b/3": ("Book Chapter", PDF, {"kind": "bookchap"}),
        "b/4": ("Technical Report", PDF, {"kind": "factsheet"}),
        "b/5": ("Citation", None, {"kind": "film"} | link("https://video.example/1")),
        "j/vol1/iss1/1": ("Article", PDF, {"kind": "essay"}),
        "j/vol1/iss1/2": ("Other", PDF, {"kind": "frontmatter"}),
        "utk_agresreport/1": ("Technical Report", PDF, {}),
        "utk_newfound-ebooks/1": ("Book", PDF, {}),
        "utk_factbook/1": ("Other", PDF, {"kind": "newsletter"}),
        "a/4": ("Other", {"a.mov": "film"}, {"fields": REVIEWED}),
        "a/5": ("Thesis", PDF, {"kind": "Dissertation"}),
        "a/6": ("Citation", None, link("https://publisher.example/x?a=1&amp;b=2")),
        "a/7": ("Other", None, link(f"{OLD_SITE}/x")),
        "a/8": ("Other", None, link("https://files.LIB.example.edu/x")),
        "a/9": ("Other", None, link("javascript:alert(1)")),
        "chosen/1": ("Article", PDF, {}),
        "ce_reports/1": ("Technical Report", PDF, {"fields": REVIEWED}),
        "ce_reports/2": ("Other", {"a.xls": "sheet"}, {}),
        "press_books/1": ("Book", PDF, {}),
        "meeting/2012/poster/3": ("Conference Proceeding", PDF, {}),
        "x_graddiss/1": ("Thesis", PDF, {}),
    }
    for path, (_, content, options) in cases.items():
        archive.record(path, content, **options)
    rules = 'own_hosts = ["lib.example.edu"]\n[series]\nArticle = ["chosen"]\n"Conference Proceeding" = ["meet*"]'
    rules += '\n[document_types]\n"Technical Report" = ["factsheet"]'
    report = migrate(NO_COVERS + rules)
    assert {row["record"]: row["type"] for row in report} == {
        path: case[0] for path, case in cases.items()
    }
    assert all(row["why"] and row["reason"] for row in report)
    assert {row["record"] for row in report if row["action"] == "attention"} == {
        "a/7",
        "a/8",
        "a/9",
        "b/2",
    }


def test_metadata_and_its_oddities(archive, migrate, serve, folder):
    more = """<authors>
        <author><lname>Zed</lname><fname>Z</fname><mname>Y.</mname><suffix>Ph.D.</suffix><email>z@example.edu</email></author>
        <author><organization>Bee Unit</organization></author>
        <author><lname>Abe</lname><fname>A</fname><suffix>Jr.</suffix></author>
        <author><lname>Ed</lname><fname>E</fname><suffix>(Editor)</suffix></author></authors>
        <abstract>&lt;P&gt;Un\x0bclosed &lt;I&gt;tags&#x1;. Write to z@example.edu</abstract>
        <keywords><keyword>bees</keyword></keywords><fpage>168-173</fpage>"""
    fields = REVIEWED | {
        "doi": "DOI 10.1234/x.",
        "home_address": "1 Private Road",
        "embargo_date": "2014-03-03T00:00:00-08:00",
    }
    archive.record("hive/vol2/iss3/1", PDF, title="On <I>bees</i>", more=more, fields=fields)
    prose = {"doi": "bees, honey", "custom_citation": "King, A. (2014). <i>Hive</i> 12(4), 5-6."}
    archive.record("a/1", PDF, more="<authors/><fpage>056706</fpage>", fields=REVIEWED | prose)
    archive.record("a/2", PDF, fields={"embargo_date": "4000-01-01T00:00:00-08:00"})
    archive.record("a/3", PDF, more="<withdrawn>2011-06-02</withdrawn>")
    archive.record(
        "a/4", full_text=False, fields={"source_fulltext_url": "https://p.example/?a=1&amp;b=2"}
    )
    advisors = {"advisor1": "Lee, Ann", "advisor2": "Bo Chen, Jr., Cy Dunn"}
    archive.record(
        "a/5",
        PDF,
        kind="thesis",
        more="<publication-date>2008-01-01T00:00:00-08:00</publication-date>",
        fields=advisors,
    )
    report = migrate(NO_COVERS)
    site = serve().index()

    found = tags(site.get("/works/hive.vol2.iss3.1/"))
    assert found["citation_author"] == ["Zed, Z Y.", "Bee Unit", "Abe, A, Jr."]
    wanted = {
        "title": "On bees",
        "abstract": "Un closed tags . Write to [address removed]",
        "date": "2014",
        "online_date": "2014/03/03",
        "doi": "10.1234/x",
        "journal_title": "Series hive",
        "volume": "2",
        "issue": "3",
        "firstpage": "168",
        "lastpage": "173",
        "keywords": "bees",
    }
    assert {name: found[f"citation_{name}"][0] for name in wanted} == wanted
    turtle = (folder.path / "hive.vol2.iss3.1" / "work.ttl").read_text()
    assert not any(word in turtle for word in ("z@example", "Private Road", "Embargo"))
    assert 'relators:edt "Ed, E"' in turtle
    assert '"2014-05"' in turtle

    found = tags(site.get("/works/a.1/"))
    assert not {"citation_author", "citation_doi"} & found.keys()
    assert [found[f"citation_{name}"] for name in ("volume", "issue", "firstpage")] == [
        ["12"],
        ["4"],
        ["056706"],
    ]
    assert any("bees, honey" in row["reason"] for row in report)
    assert files(site.get("/works/a.2/")) == []
    assert "1 January 4000" in site.get("/works/a.2/").text
    assert site.get("/works/a.3/").status_code == 410
    assert "https://p.example/?a=1&b=2" in html(site.get("/works/a.4/")).xpath("//a/@href")
    thesis = site.get("/works/a.5.nt").text
    assert all(f'"{each}"' in thesis for each in ("2008", "Lee, Ann", "Bo Chen, Jr.", "Cy Dunn"))
    assert sorted(hits(site.get("/collections/a/"))) == ["a.1", "a.2", "a.4", "a.5"]


def test_however_it_was_saved_a_record_gives_the_same_rdf(archive, migrate, folder):
    def saved(number, encoding, declared="iso-8859-1", line_end="\n"):
        text = record_xml(f"s{number}/1", more="<abstract>Two\n\nparagraphs</abstract>")
        text = text.replace("iso-8859-1", declared).replace("\n", line_end)
        archive.write(f"s{number}/1/metadata.xml", text.encode(encoding))

    ways = [
        ("utf-8",),
        ("utf-8-sig",),
        ("utf-16", "UTF-16"),
        ("utf-16-be",),
        ("cp1252",),
        ("cp1252", "UTF-8"),
    ]
    ways += [("utf-8", "UTF-8", "\r\n"), ("utf-8", "UTF-8", "\r"), ("mac-roman", "macintosh")]
    for number, way in enumerate(ways):
        saved(number, *way)
    migrate()
    [turtle] = {
        (folder.path / f"s{n}.1/work.ttl").read_text().replace(f"s{n}", "s")
        for n in range(len(ways))
    }
    assert "A “quoted” café" in turtle


def test_the_real_records(data, archive, migrate, serve):
    for source in (data / "digital-commons").rglob("metadata.xml"):
        path = source.parent.relative_to(data / "digital-commons")
        archive.write(path / "metadata.xml", source.read_bytes())
        if b"<fulltext-url>" in source.read_bytes():
            archive.write(path / "upload.pdf", paper())
            archive.write(path / "stamped.pdf", paper("Stamped"))
    types = {row["work"]: row["type"] for row in migrate()}
    assert sorted(types.values()) == ["Article", "Citation", *["Thesis"] * 8]
    site = serve()
    assert [id for id in types if site.get(f"/works/{id}/").status_code != 200] == [
        "utk_gradthes.586"
    ]
    assert site.get("/works/utk_gradthes.586/").status_code == 410
    found = tags(site.get(site.get("/gamut/vol1/iss1/1/").location))
    assert found["citation_title"][0].endswith("Stravinsky’s “Musick to heare”")
    assert (
        site.get("/cgi/viewcontent.cgi?article=1002&context=gamut").location
        == found["citation_pdf_url"][0]
    )
    for id in types:
        assert not any(odd in site.get(f"/works/{id}.ttl").text for odd in ("â€", "@example.org"))
