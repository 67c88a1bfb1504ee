"""Records that are far larger or odder than usual, and what is done with each.

`python -m benchmarks.costly_records CASE SIZE DIRECTORY` prints the processor seconds of each
action as JSON, with the peak memory. It needs a process of its own, which its caller can cap.
"""

import json
import resource
import sys
import time
from pathlib import Path

from benchmarks.generate import orcid
from tests.support.folders import Folder, quoted
from tests.support.papers import long_pdf
from tests.support.sites import client_for

_SUFFIXES = ("/", ".jsonld", ".cite.html")
_HARVEST = "/oai?verb=ListRecords&metadataPrefix=oai_dc"


def _site(folder):
    return client_for(folder.path.parent / "state", FOLDER=folder.path, PDF_SECONDS=600)


def _getting(site, path, expected=""):
    def get():
        reply = site.get(path)
        assert reply.status_code == 200, f"{reply.status_code} for {path}"
        assert expected in reply.text, f"{path} lacks {expected}"

    return get


def shared_file(folder, works):
    """One work's title is changed, and the index follows."""
    folder.write("licence", "Some rights reserved.")
    folder.turtle('<licence> a pcdmuse:OriginalFile ; rdfs:label "licence.txt" .')
    work = '<w{0}> a pcdmworks:Work ; dcterms:title "{1}" ; pcdm:hasFile <licence> .\n'
    folder.turtle("".join(work.format(number, "Bees") for number in range(1, works)))
    folder.write("edited.ttl", f"@base <http://localhost/> . {work.format(0, 'Bees')}")
    site = _site(folder)
    yield "first index", site.index
    folder.write("edited.ttl", f"@base <http://localhost/> . {work.format(0, 'Honey bees')}")
    site.reread()
    yield "edit", site.index


def passages(folder, pages):
    """Twenty works are found by a word of their title and a word of their PDF."""
    pdf = long_pdf(pages, {10: "Heliotrope.", min(pages, 300): "Marigold."})
    # They share it, so that its text is extracted once. Each hit still reads the text for itself.
    folder.write("a.pdf", pdf)
    folder.turtle('<a.pdf> rdfs:label "a.pdf" .')
    for number in range(20):
        folder.work(f"w{number}", "pcdm:hasFile <a.pdf>", title="Apiary")
    site = _site(folder).index()
    site.get("/search?q=apiary+colony")
    for place, word in (
        ("every page", "colony"),
        ("page 10", "heliotrope"),
        ("late page", "marigold"),
    ):
        yield place, _getting(site, f"/search?q=apiary+{word}", "/works/w19/a.pdf#page=")


def _outputs(folder):
    site = _site(folder.work("usual", 'relators:aut "King, Ada"'))
    for suffix in _SUFFIXES:
        site.get(f"/works/usual{suffix}")
    yield "index", site.index
    for suffix in _SUFFIXES:
        yield "page" if suffix == "/" else suffix, _getting(site, f"/works/w{suffix}")
    yield "harvest", _getting(site, _HARVEST)


def long_formula(folder, characters):
    abstract = f"<tex-math>{'x + y ' * (characters // 6)}</tex-math>"
    return _outputs(folder.work("w", f"dcterms:abstract {quoted(abstract)}"))


def deep_formula(folder, depth):
    return _outputs(folder.work("w", title=f"On ${'x^{' * depth}x{'}' * depth}$"))


def authors(folder, count):
    names = ", ".join(f'"Family{number}, Given"' for number in range(count))
    return _outputs(folder.work("w", f"relators:aut {names}"))


def shared_orcid(folder, names):
    """One iD was pasted into every record, so that its owner has this many names."""
    work = '<w{0}> a pcdmworks:Work ; dcterms:title "Bees" ; relators:aut [ foaf:name "N{0}, A" ; {1} ] .'
    folder.turtle("".join(work.format(number, orcid("one")) for number in range(names)))
    site = _site(folder).index()
    site.get("/search")
    yield "search", _getting(site, "/search?q=bees", "f.author=")


_CASES = shared_file, passages, long_formula, deep_formula, authors, shared_orcid
CASES = {each.__name__: each for each in _CASES}


def main(case, size, home):
    seconds = {}
    for name, action in CASES[case](Folder(Path(home, "folder")), int(size)):
        started = time.process_time()
        action()
        seconds[name] = time.process_time() - started
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    print(json.dumps({"seconds": seconds, "megabytes": megabytes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
