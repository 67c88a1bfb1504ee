"""A live Fedora 4, with data shaped as ActiveFedora writes it."""

from tests.support.container import Container
from tests.support.downloads import CONTENT, check_download
from tests.support.folders import HYRAX_PUBLIC, MODEL
from tests.support.java_servers import Fedora4
from tests.support.process import eventually
from tests.support.reading import files, tags
from tests.support.sites import watcher

WORK, FILE_SET = "ab/cd/abcd", "ef/gh/efgh"
MEMBERS = "ldp:hasMemberRelation pcdm:hasMember ; ldp:insertedContentRelation ore:proxyFor"


def hyrax(repo, path, kind, more):
    control = f"controls/{kind}"
    repo.put(control)
    about = f'a <http://projecthydra.org/works/models#{kind}> ; {MODEL} "{kind}" ; {more}'
    repo.put(path, f"<{path}> {about} ; acl:accessControl <{control}> .")
    grant = f"acl:accessTo <{path}> ; acl:agent {HYRAX_PUBLIC} ; acl:mode acl:Read"
    repo.put(f"{control}/grant", f"<{control}/grant> {grant} .")


def test_sync_watch_downloads_and_linked_acls(tmp_path, oxigraph, new_graph, serve):
    with Fedora4(tmp_path / "fedora") as server:
        repo = Container(server.url)
        hyrax(
            repo,
            WORK,
            "Work",
            'dcterms:title "T" ; dcterms:type "Article" ; bibo:authorList ("Z" "A")',
        )
        hyrax(repo, FILE_SET, "FileSet", 'dcterms:title "a.pdf"')
        members, holder = f"{WORK}/members", f"{FILE_SET}/files"
        repo.put(
            members,
            f"<{members}> a ldp:IndirectContainer ; ldp:membershipResource <{WORK}> ; {MEMBERS} .",
        )
        repo.put(f"{members}/1", f"<{members}/1> ore:proxyFor <{FILE_SET}> .")
        direct = f"a ldp:DirectContainer ; ldp:membershipResource <{FILE_SET}> ; ldp:hasMemberRelation pcdm:hasFile"
        repo.put(holder, f"<{holder}> {direct} .")
        repo.send("PUT", f"{holder}/1", CONTENT, {"Content-Type": "application/pdf"})
        for name, agent in (("open", "foaf:Agent"), ("closed", '"staff"')):
            repo.put(f"{name}-acl")
            repo.work(name, f"acl:accessControl <{name}-acl>")
            rule = f"a acl:Authorization ; acl:accessTo <{name}> ; acl:mode acl:Read ; acl:agent {agent}"
            repo.put(f"{name}-acl/1", f"<{name}-acl/1> {rule} .")

        settings = repo.settings | oxigraph.settings(new_graph())
        with watcher(
            tmp_path, **settings, STOMP_URL=f"stomp://127.0.0.1:{server.stomp_port}"
        ) as process:
            assert "0 failed" in process.output(), process.output()
            site, page = serve(**settings), "/works/ab~cd~abcd/"
            assert tags(site.get(page))["citation_author"] == ["Z", "A"]
            check_download(site, page + "a.pdf")
            assert [site.get(f"/works/{id}/").status_code for id in ("open", "closed")] == [
                200,
                404,
            ]
            repo.delete("controls/FileSet/grant")
            eventually(lambda: files(site.get(page)) == [])
