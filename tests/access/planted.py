"""A repository in which everything hidden carries a marker."""

import io
import re

from PIL import Image

from tests.support import platform_samples
from tests.support.campus import CAMPUS
from tests.support.container import STAFF
from tests.support.folders import BASE, FUTURE, MODEL, Folder, staff_only
from tests.support.papers import paper, scan_of
from tests.support.platform_samples import MARK, SECRET_PDF
from tests.support.platforms import Islandora, Valkyrie

PLANTED_WORKS = [f"{MARK}-{how}" for how in ("acl", "hyrax", "withdrawn", "box~inherits")]
PLATFORMS = {"valkyrie": Valkyrie(f"{BASE}valkyrie/"), "islandora": Islandora(f"{BASE}islandora/")}
SAMPLES = {name: platform_samples.write(each) for name, each in PLATFORMS.items()}
HIDDEN_WORKS = [*PLANTED_WORKS, f"{MARK}-part"]
HIDDEN_WORKS += [f"{name}~{id}" for name, (works, _) in SAMPLES.items() for id in works]
NO_FILES = ["embargoed", "restricted", "withdrawn", "closed-pdf", "campus"]
SCANS = ["scan", "closed-text"]
WORKS = ["open", "thesis", *SCANS, "valkyrie~bees", "islandora~bees", *NO_FILES, *HIDDEN_WORKS]
COLLECTIONS = ["series", "volume", "issue", "orphan", f"{MARK}-series", f"{MARK}-issue"]
COLLECTIONS += [f"{name}~{id}" for name in PLATFORMS for id in ("theses", f"{MARK}-series")]
HIDDEN_PAGES = [MARK, "lost", "board"]
# Each is near a public name, or is a slip away from one that a reader types.
NEAR_NAMES = f'"King, Ada {MARK}", "Vale, I. {MARK}", "{MARK}, Ina"'
NEAR_SEARCHES = ["Ada King", "Ada Kign", "A. King", "Ina Vale", f"Ina {MARK[:-1]}"]
PUBLIC_AUTHORS, HIDDEN_AUTHORS = ["king-ada", "vale-ina"], [f"{MARK}-a", MARK]
AUTHORS = PUBLIC_AUTHORS + HIDDEN_AUTHORS


def secret_picture():
    out = io.BytesIO()
    Image.new("RGB", (8, 8)).save(out, "JPEG", comment=MARK)
    return out.getvalue()


def plant(folder):
    """Gives each hidden file as its work's id, its own id and its name."""
    hidden = []

    def secret(work, key, more="a pcdmuse:OriginalFile", name=None, content=SECRET_PDF):
        key, name = f"{MARK}-{key}", name or f"{MARK}-{key}.pdf"
        old = f'"/old/{len(hidden)}", "/cgi/viewcontent.cgi?article={len(hidden)}&context=series"'
        more += f' ; dcterms:description "{MARK}" ; readingroom:formerAddress {old}'
        folder.file(work, key, name, content, more)
        hidden.append((work.replace("/", "~"), f"{work}/{key}".replace("/", "~"), name))
        return f"{BASE}{work}/{key}"

    every_field = f"""relators:aut "{MARK}, A", "King, Ada", {NEAR_NAMES} ;
        dcterms:abstract "{MARK}" ; dcterms:issued "1888" ;
        dcterms:subject "{MARK}" ; bibo:doi "10.5555/{MARK}" ; pcdm:memberOf <series> ;
        readingroom:formerAddress "/old/work", "/series/vol9/1", "/works/merged", "/works/open" """
    for id in PLANTED_WORKS:
        folder.work(id.replace("~", "/"), every_field, MARK)
        secret(id.replace("~", "/"), "pdf")
    for owner in ("acl", "box", "withdrawn", "series", "journal"):
        folder.turtle(staff_only(f"{BASE}{MARK}-{owner}"))
    folder.turtle(
        f'<{MARK}-hyrax> {MODEL} "Work" . <{MARK}-withdrawn> prov:invalidatedAtTime "2020" .'
    )
    folder.collection(f"{MARK}-series", "pcdm:memberOf <series>", MARK)
    folder.collection("series", f"pcdm:memberOf <{MARK}-series>")
    folder.turtle(
        f"""<series> readingroom:formerAddress "/series" .
        <{MARK}-series> readingroom:formerAddress "/closed", "/{MARK}", "/collections/merged" .
        <thesis> readingroom:formerAddress "/closed/vol1/1", "/works/{MARK}-acl2", "/works/never" .
        <{MARK}-acl2> a pcdmworks:Work ; dcterms:title "{MARK}" . {staff_only(f"{BASE}{MARK}-acl2")}"""
    )
    folder.turtle(
        f'<{MARK}-journal> dcterms:title "{MARK}" . <{MARK}-journal#p> foaf:name "{MARK}" .'
    )
    folder.work(
        "open",
        f"""dcterms:issued "2020" ; relators:aut "King, Ada", <{MARK}-journal#p> ;
        pcdm:memberOf <series>, <{MARK}-series>, <{MARK}-acl> ; pcdm:hasMember <{MARK}-hyrax> ;
        dcterms:isPartOf <{MARK}-journal> ; dcterms:subject <{MARK}-undescribed> ;
        relators:dpt "{MARK}@example.edu" ; fedora:createdBy "{MARK}" ; relators:dgg "{MARK}" ;
        pcdm:hasFile <{MARK}-acl/{MARK}-pdf>, <embargoed/{MARK}-pdf> ;
        readingroom:formerAddress "/old/open" """,
    )
    folder.file("open", "pdf", "open.pdf", paper("Open words"))
    secret("open", "record", "a pcdm:File", "MetaData.XML")
    secret("open", "renamed", 'ebucore:filename "metadata.xml"')
    secret("open", "embargo", f'fabio:hasEmbargoDate "{FUTURE}"')
    secret("open", "doubt", 'fabio:hasEmbargoDate "some day"')
    secret("open", "rights", 'dcterms:accessRights "staff"')
    folder.file("open", "table", "open.csv", "hive,bees\n1,2")
    for name, content in (("csv", f"{MARK},b"), ("mp4", MARK), ("vtt", MARK), ("png", MARK)):
        secret("open", name, 'dcterms:accessRights "staff"', f"{MARK}.{name}", content.encode())
    folder.file("open", "film", "open.mp4", b"film")
    secret("embargoed", "csv", name=f"{MARK}.csv", content=f"{MARK},b".encode())
    secret("open", "text", "a pcdmuse:ExtractedText")
    secret("open", "thumbnail", "a pcdmuse:ThumbnailImage", f"{MARK}.jpg", secret_picture())
    folder.turtle(staff_only(secret("open", "acl")))
    folder.work("thesis", 'relators:aut "Vale, Ina" ; dcterms:issued "2020"', kind="Thesis").file(
        "thesis", "c", "c.pdf", paper(), "a pcdmuse:IntermediateFile"
    )
    folder.turtle(f"<open> pcdm:hasFile <{secret('thesis', 'original')}> .")
    part = f'a pcdm:Object ; dcterms:title "{MARK}" ; pcdm:memberOf <embargoed>, <series>'
    folder.turtle(f"<{MARK}-part> {part} . <open> dcterms:subject <{MARK}-part> .")
    secret(f"{MARK}-part", "pdf")
    secret("open", "range", 'fabio:hasEmbargoDate "2001-01-01/2999-01-01"')
    folder.work("embargoed", f'fabio:hasEmbargoDate "{FUTURE}"')
    folder.work("restricted", 'dcterms:accessRights "campus"')
    folder.work("withdrawn", f'prov:invalidatedAtTime "2020" ; dcterms:abstract "{MARK}"')
    folder.work("closed-pdf").work("campus", CAMPUS)
    secret("open", "campus", CAMPUS)
    for id in NO_FILES:
        secret(id, "pdf")
        secret(id, "thumbnail", "a pcdmuse:ThumbnailImage", f"{MARK}.jpg", secret_picture())
    folder.turtle(staff_only(f"{BASE}closed-pdf/{MARK}-pdf"))
    # A public scan's stored text may be closed itself, or be that of a closed file.
    for id in SCANS:
        folder.work(id).file(id, "pdf", "scan.pdf", scan_of(paper(), dots_per_inch=20))
    secret("scan", "pdf", 'dcterms:accessRights "staff"')
    text = "a pcdmuse:ExtractedText", f"{MARK}.txt", f"Findings of {MARK}".encode()
    secret("scan", "text", *text)
    folder.turtle(staff_only(secret("closed-text", "text", *text)))
    plant_links(folder)
    for name, repository in PLATFORMS.items():
        repository.to_folder(Folder(folder.path / name))
        hidden += [(f"{name}~{w}", f"{name}~{id}", file) for w, id, file in SAMPLES[name][1]]
    return hidden


def plant_links(folder):
    """Relations, a journal and an order, which all name what is hidden."""
    others = ", ".join(f"<{id.replace('~', '/')}>" for id in (*PLANTED_WORKS, f"{MARK}-part"))
    links = ("isReplacedBy", "replaces", "hasVersion", "isVersionOf", "references", "relation")
    for link in (*(f"dcterms:{each}" for each in links), "frapo:hasOutput"):
        folder.turtle(f"<open> {link} {others}, <{MARK}-series>, <{MARK}-acl/{MARK}-pdf> .")
        folder.turtle(f"<withdrawn> {link} {others} . <{MARK}-acl> {link} <thesis>, <withdrawn> .")
    folder.collection("volume", "a fabio:JournalVolume ; pcdm:memberOf <series>")
    order = f"[ ore:proxyFor <{MARK}-acl> ; iana:next [ ore:proxyFor <{MARK}-issue> ] ]"
    members = f"pcdm:hasMember <thesis>, <embargoed>, {others}"
    folder.collection("issue", f"a bibo:Issue ; pcdm:memberOf <volume> ; {members}")
    folder.turtle(f"<issue> iana:first {order} . <volume> iana:first {order} .")
    about = f'a bibo:Issue ; pcdm:memberOf <volume> ; bibo:issue "{MARK}" ; pcdm:hasMember <open>'
    folder.collection(f"{MARK}-issue", about, MARK)
    folder.collection("orphan", f"a bibo:Issue ; pcdm:memberOf <{MARK}-issue>")
    folder.turtle(staff_only(f"{BASE}{MARK}-issue") + "<orphan> pcdm:hasMember <restricted> .")


def plant_pages(theme):
    """A theme with pages of a hidden and a missing collection, and one that also has a public one."""
    for name, id in ((MARK, f"{MARK}-series"), ("lost", "nothing"), ("board", f"{MARK}-issue")):
        old = f"[/{name}.html, /series/{name}.html, /works/{name}-page/]"
        theme.write(
            f"pages/{name}.md", f"---\ncollection: {id}\nformer_addresses: {old}\n---\n# {MARK}"
        )
    theme.write(
        "pages/shared.md", f"---\ncollection: [{MARK}-series, series, orphan]\n---\n# Shared"
    )
    return theme.path


def put_bytes_and_acls(folder, repo):
    closed = re.findall(rf"<{BASE}(\S+)/fcr:acl#rule>", (folder.path / "data.ttl").read_text())
    binaries = [path for path in folder.path.rglob("*") if path.is_file() and path.suffix != ".ttl"]
    for path in closed:
        if not (folder.path / path).is_file():
            repo.put(path)
    for path in binaries:
        name = path.relative_to(folder.path).as_posix()
        repo.send("PUT", name, path.read_bytes(), {"Content-Type": "application/pdf"})
    for path in closed:
        repo.acl(path, STAFF)
