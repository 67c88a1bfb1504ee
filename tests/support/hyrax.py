"""What the real Hyrax test instance must show, worked out from its triples by rdflib."""

from rdflib import DC, RDF, Namespace, URIRef

from tests.support.reading import authors, files, hits

ACL = Namespace("http://www.w3.org/ns/auth/acl#")
PUBLIC = URIRef("http://projecthydra.org/ns/auth/group#public")
WORK = URIRef("http://projecthydra.org/works/models#Work")
HAS_MEMBER = URIRef("http://pcdm.org/models#hasMember")
FILE_NAME = URIRef("info:fedora/fedora-system:def/model#downloadFilename")


def check_test_instance(site, source):
    granted = {source.value(each, ACL.accessTo) for each in source.subjects(ACL.agent, PUBLIC)}
    works = {
        work: work.split("/rest/")[1].replace("/", "~") for work in source.subjects(RDF.type, WORK)
    }
    assert sorted(hits(site.get("/search"))) == sorted(works[w] for w in works.keys() & granted)
    assert (len(works), len(works.keys() & granted)) == (17, 15)
    closed_files = 0
    for work, id in works.items():
        page = site.get(f"/works/{id}/")
        assert page.status_code == (200 if work in granted else 404)
        if work not in granted:
            continue
        shown = site.services.catalog.work(id).values("author")
        assert len(authors(page)) == len(shown)
        typed = sorted(map(str, source.objects(work, DC.creator)))
        assert sorted(each.text for each in shown) == typed
        file_sets = {m: source.value(m, FILE_NAME) for m in source.objects(work, HAS_MEMBER)}
        assert sorted(files(page)) == sorted(
            str(n) for m, n in file_sets.items() if n and m in granted
        )
        closed = [name for member, name in file_sets.items() if name and member not in granted]
        closed_files += len(closed)
        for text in (page.text, site.get(f"/works/{id}.ttl").text):
            assert not any(
                word in text for word in ("admin@", "localhost:8984", "Admin Set", *closed)
            )
    assert closed_files
    assert "admin@" not in site.get("/oai?verb=ListRecords&metadataPrefix=oai_dc").text
