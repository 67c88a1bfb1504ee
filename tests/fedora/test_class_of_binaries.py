"""Fedora 7 shows `premis3:File` on each binary, but grants by it only where a client stated it."""

import pytest

from tests.support.folders import BASE, rule

PREMIS3 = "http://www.loc.gov/premis/rdf/v3/"
CLASS, SIZE = f"a <{PREMIS3}File>", f'<{PREMIS3}size> "10"^^xsd:nonNegativeInteger'
BY_CLASS = f"acl:accessToClass <{PREMIS3}File>"


@pytest.mark.parametrize("version", [(6, 1), (7, 0)])
def test_sync_and_live_acls_agree_with_fedora(
    version, stand_in, repo, linked, command, serve, oxigraph, new_graph
):
    stand_in.version = version
    repo.work("w")
    stated = {"added": "", "stated": CLASS, "sized": f"{CLASS} ; {SIZE}"}
    for key, more in stated.items():
        repo.file("w", key)
        about = f'pcdm:fileOf <w> ; rdfs:label "{key}.pdf" ; {more}'
        repo.put(f"w/{key}/fcr:metadata", f"<w/{key}> {about} .")
        repo.acl(f"w/{key}", target=BY_CLASS)
    assert [key for key in stated if repo.admits_anonymous(f"w/{key}")] == ["stated", "sized"]
    stand_in.demands_login = True  # So that an anonymous try tells nothing.

    command("sync", **linked)
    repo.as_camel_would(oxigraph, graph := new_graph(), "w", *(f"w/{key}" for key in stated))
    for site in (serve(**linked), serve(**repo.settings | oxigraph.settings(graph))):
        assert [site.get(f"/works/w/{key}.pdf").status_code for key in stated] == [404, 200, 200]
        assert "/works/w/added" not in site.get("/works/w/").text


def test_stored_rules_do_not_match_the_class_in_an_export_of_fedora_7(folder, serve_either):
    folder.work("w")
    binary = f"a ldp:NonRDFSource ; {CLASS}"
    for key, more in {"seven": f"{binary} ; {SIZE}", "six": binary}.items():
        folder.file("w", key, f"{key}.pdf", more=more)
        folder.turtle(rule(f"{BASE}w/{key}", target=BY_CLASS))
    page = serve_either().get("/works/w/").text
    assert ("seven.pdf" in page, "six.pdf" in page) == (False, True)
