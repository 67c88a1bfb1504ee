import gzip
import os

import pytest
import rdflib

from readingroom.errors import InputError
from tests.support.reading import files, tags

WORK = """@prefix dcterms: <http://purl.org/dc/terms/> .
<http://localhost/w> a <http://pcdm.org/works#Work> ;
    <http://www.europeana.eu/schemas/edm/hasType> "Article" ;
    dcterms:title \"\"\"Café
“au lait”\"\"\" .
"""


@pytest.mark.parametrize("syntax", ["ttl", "nt", "nq", "jsonld", "rdf"])
@pytest.mark.parametrize("saved", ["plain", "bom", "utf-16", "utf-16-be", "crlf", "gzip"])
def test_every_syntax_however_it_was_saved(folder, serve, syntax, saved):
    names = {"jsonld": "json-ld", "rdf": "xml", "nq": "nt"}
    text = rdflib.Graph().parse(data=WORK).serialize(format=names.get(syntax, syntax))
    if syntax == "nq":
        text = text.replace(" .\n", " <urn:some:graph> .\n")
    content = {
        "plain": text.encode(),
        "bom": text.encode("utf-8-sig"),
        "utf-16": text.encode("utf-16"),
        "utf-16-be": text.encode("utf-16-be"),
        "crlf": text.replace("\n", "\r\n").encode(),
        "gzip": gzip.compress(text.encode()),
    }[saved]
    folder.write(f"deep/W.{syntax.upper()}" + ".gz" * (saved == "gzip"), content)
    assert tags(serve().get("/works/w/"))["citation_title"] == ["Café “au lait”"]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("bad.ttl", "\n\n<a> <b> oops .", "bad.ttl, line 3"),
        ("old.ttl", b'\n<a> <b> "caf\xe9" .', "old.ttl, line 2: not valid utf-8"),
        (
            "cut.rdf",
            '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">\n',
            "cut.rdf, line 2",
        ),
        ("cut.nt.gz", gzip.compress(b"# nothing" * 99, mtime=0)[:-9], "cut.nt.gz"),
        ("cut.rdf.gz", gzip.compress(b" " * 999_999, mtime=0)[:-9], "cut.rdf.gz"),
        ("old.jsonld", b'{"@id":\n"caf\xe9"}', "old.jsonld, line 2: not valid utf-8"),
        ("far.jsonld", '{"@context": "http://127.0.0.1:1/context", "@id": "x"}', "far.jsonld"),
    ],
)
def test_a_file_that_does_not_parse_stops_start_up(folder, serve, name, content, message):
    folder.work("w").write(name, content)
    with pytest.raises(InputError, match=message):
        serve()


def test_xml_in_the_encoding_that_it_declares(folder, serve):
    text = rdflib.Graph().parse(data=WORK).serialize(format="xml").replace("utf-8", "windows-1252")
    folder.write("w.rdf", text.encode("cp1252"))
    assert tags(serve().get("/works/w/"))["citation_title"] == ["Café “au lait”"]


def test_an_edit_that_does_not_parse_closes_the_site_until_it_is_mended(folder, serve, caplog):
    folder.work("w")
    site = serve()
    broken = folder.write("restriction.ttl", "<w> dcterms:accessRights")
    with pytest.raises(InputError):
        site.reread()
    assert site.get("/works/w/").status_code == 503
    assert "the folder has not been read: an earlier message says why" in caplog.text
    broken.unlink()
    assert site.reread().get("/works/w/").status_code == 200


def test_an_empty_file_draws_a_warning(folder, serve, caplog):
    folder.work("w").write("w/fcr%3Aacl.ttl", "")
    serve()
    assert "no triples: 1" in caplog.text


def test_deposited_rdf_is_content(folder, serve):
    claims = f"""<http://localhost/fake> a pcdmworks:Work ; pcdm:hasFile <http://localhost/data.ttl> .
        <http://localhost/w> dcterms:title "Altered" . {"#" * 50}"""
    folder.work("w").file("w", "graph.ttl", "graph.ttl", claims).file(
        "w", "x.rdf", "x.rdf", "<oops"
    )
    site = serve()
    assert site.get("/works/fake/").status_code == 404
    assert tags(site.get("/works/w/"))["citation_title"] == ["Title of w"]
    assert site.get("/works/w/graph.ttl").text == claims


def test_where_bytes_are_looked_for(folder, serve):
    rest = "http://localhost:8080/fcrepo/rest"
    folder.write(
        "data/fcrepo/rest/w.ttl",
        f"""<{rest}/w> a pcdmworks:Work ; pcdm:hasFile <{rest}/w/a%20b~c>, <{rest}/w/2>, <{rest}/w/3> .
        <{rest}/w/2> rdfs:label "résumé.txt" . <{rest}/w/3> rdfs:label "absent.txt" .""",
    )
    folder.write("data/fcrepo/rest/w/a+b%7Ec.binary", "exported")
    folder.write("data/fcrepo/rest/re\u0301sume\u0301.txt", "beside")
    folder.write(
        "data/fcrepo/rest/w/fcr%3Aversions/1.ttl", f'<{rest}/w> prov:invalidatedAtTime "2020" .'
    )
    site = serve()
    assert site.get("/works/w/a b~c").text == "exported"
    assert site.get("/works/w/résumé.txt").text == "beside"
    assert "absent.txt" in files(site.get("/works/w/"))
    assert site.get("/works/w/absent.txt").status_code == 404


def test_bytes_are_never_outside_the_folder(folder, serve, tmp_path):
    (tmp_path / "secret.txt").write_text("secret")
    (folder.path / "link.txt").symlink_to(tmp_path / "secret.txt")
    folder.work("w").file("w", "later", "later.txt")
    for number, name in enumerate(["../secret.txt", tmp_path / "secret.txt", "link.txt"]):
        folder.turtle(f'<f{number}> pcdm:fileOf <w> ; rdfs:label "{name}" .')
    folder.turtle("<http://localhost/%2E%2E/secret.txt> pcdm:fileOf <w> .")
    site = serve()
    (folder.path / "w/later").unlink()
    (folder.path / "w/later").symlink_to(tmp_path / "secret.txt")
    names = files(site.get("/works/w/"))
    assert len(names) == 4
    assert {site.get(f"/works/w/{name}").status_code for name in names} == {404}


def test_one_name_is_not_shared_with_a_restricted_file(folder, serve):
    folder.work("w").write("paper.pdf", "whose?")
    folder.turtle('<a> pcdm:fileOf <w> ; rdfs:label "paper.pdf" .')
    folder.turtle('<b> pcdm:fileOf <w> ; rdfs:label "paper.pdf" ; dcterms:accessRights "staff" .')
    assert serve().get("/works/w/paper.pdf").status_code == 404


def test_an_unchanged_folder_is_not_read_again_and_a_damaged_store_is(folder, serve, tmp_path):
    def builds():
        return set((tmp_path / "state").glob("*/stores/build-*"))

    folder.work("w")
    serve()
    [first] = builds()
    serve()
    assert builds() == {first}
    for table in first.rglob("*.sst"):
        os.truncate(table, 10)
    assert serve().get("/works/w/").status_code == 200
    assert list(folder.path.iterdir()) == [folder.path / "data.ttl"]
