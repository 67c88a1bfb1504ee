"""Writing small repositories."""

import json
from itertools import pairwise
from pathlib import Path

BASE = "http://localhost/"
PUBLIC_URL = "https://repository.example.edu"
EX = "https://example.edu/terms/access#"
PAST, FUTURE = "2001-02-03", "2999-02-03"
MODEL = "<info:fedora/fedora-system:def/model#hasModel>"
HYRAX_PUBLIC = "<http://projecthydra.org/ns/auth/group#public>"


def quoted(text):
    """A Turtle string."""
    return json.dumps(text, ensure_ascii=False)


def rule(owner, who="acl:agentClass foaf:Agent", name="rule", inherited=True, target=None):
    """A read rule in the owner's own ACL."""
    default = f"acl:default <{owner}> ;" if inherited else ""
    target = target or f"acl:accessTo <{owner}>"
    return f"""<{owner}/fcr:acl#{name}> a acl:Authorization ; acl:mode acl:Read ;
        {default} {target} ; {who} .\n"""


def staff_only(owner):
    return rule(owner, 'acl:agent "staff"')


def proxies(owner, members, base=""):
    """A chain that puts these members of `owner` in order."""
    cells = [f"<{base}{owner}#p{n}>" for n in range(len(members))]
    links = [f"{a} iana:next {b} ." for a, b in pairwise(cells)]
    stands = [
        f"{cell} ore:proxyFor <{base}{id}> ." for cell, id in zip(cells, members, strict=True)
    ]
    return "\n".join([f"<{base}{owner}> iana:first {cells[0]} .", *links, *stands])


class Folder:
    def __init__(self, path: Path):
        self.path = path
        path.mkdir(parents=True, exist_ok=True)

    def write(self, name, content):
        path = self.path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def turtle(self, text):
        """Adds to the one RDF file, whole, so that a server never reads half of it."""
        target = self.path / "data.ttl"
        before = target.read_text() if target.exists() else f"@base <{BASE}> .\n"
        self.write(".next", f"{before}{text}\n").replace(target)
        return self

    def work(self, id, more="", title=None, kind="Article"):
        typed = f'edm:hasType "{kind}" ;' if kind else ""
        title = quoted(title or f"Title of {id}")
        return self.turtle(f"<{id}> a pcdmworks:Work ; {typed} dcterms:title {title} ; {more} .")

    def file(self, work, key, name, content=b"%PDF-1.4 bytes", more="a pcdmuse:OriginalFile"):
        """Its IRI is `work/key`, and its id `work~key`."""
        self.write(f"{work}/{key}", content)
        return self.turtle(
            f"<{work}> pcdm:hasFile <{work}/{key}> .\n"
            f"<{work}/{key}> pcdm:fileOf <{work}> ; rdfs:label {quoted(name)} ; {more} ."
        )

    def collection(self, id, more="", title=None):
        title = quoted(title or f"Collection {id}")
        return self.turtle(f"<{id}> a pcdm:Collection ; dcterms:title {title} ; {more} .")
