"""A small Valkyrie or Islandora repository, and what its site must show."""

from tests.support.folders import PUBLIC_URL
from tests.support.papers import paper
from tests.support.platforms import OF_FILES, Islandora
from tests.support.reading import files, hits, html, tags

MARK = "xyzzy"
AUTHORS = ["Doe, Jane", "Núñez, Inés"]
OPEN_PDF = paper("On bees")
SECRET_PDF = paper(f"{MARK} title", pages=[("Summary", f"The {MARK} findings")])


def write(repository):
    """Gives the ids of the hidden works, and each hidden file as its work, its id and its name."""
    in_sets, works, hidden = not isinstance(repository, Islandora), [], []

    def attach(work, key, name, content):
        holder = f"{key}-set" if in_sets else work
        if in_sets:
            repository.add(holder, "set", work, title=name)
        repository.file(key, holder, name, content)
        return holder if in_sets else key

    repository.add("theses", "collection", title="Theses")
    repository.add("bees", "work", "theses", "On bees", AUTHORS)
    attach("bees", "z", "bees.pdf", OPEN_PDF)
    for number, how in enumerate(repository.restrictions):
        key = f"{MARK}-file-{number}"
        repository.close(attach("bees", key, f"{key}.pdf", SECRET_PDF), how)
        hidden.append(("bees", key, f"{key}.pdf"))
        if how not in OF_FILES:
            works.append(work := f"{MARK}-{number}")
            repository.add(work, "work", "theses", MARK, [f"{MARK}, A"]).close(work, how)
            attach(work, f"{work}-pdf", f"{MARK}.pdf", SECRET_PDF)
            hidden.append((work, f"{work}-pdf", f"{MARK}.pdf"))
    repository.add(f"{MARK}-series", "collection", title=MARK).members[f"{MARK}-series"].append(
        "bees"
    )
    repository.close(f"{MARK}-series", repository.restrictions[0])
    if in_sets:
        attach("bees", "a", "appendix.pdf", paper("Appendix"))
    for id in ("leaf-z", "leaf-a"):
        repository.add(id, "work" if in_sets else "page", "bees")
        attach(id, f"{id}-scan", "scan.pdf", OPEN_PDF)
    if not in_sets:
        # Published itself, but a page of an unpublished work.
        repository.add(f"{MARK}-page", "page", works[0], MARK)
        attach(f"{MARK}-page", f"{MARK}-scan", "scan.pdf", SECRET_PDF)
        works.append(f"{MARK}-page")
        hidden.append((f"{MARK}-page", f"{MARK}-scan", "scan.pdf"))
    return works, hidden


def check(site, repository, works, hidden):
    in_sets = not isinstance(repository, Islandora)
    page = site.get("/works/bees/")
    found = tags(page)
    assert (found["citation_title"], found["citation_author"]) == (["On bees"], AUTHORS)
    assert found["citation_date"] == ["2024"]
    assert "citation_journal_title" not in found
    assert found["citation_pdf_url"] == [f"{PUBLIC_URL}/works/bees/bees.pdf"]
    assert files(page) == ["bees.pdf", "appendix.pdf"][: 1 + in_sets]
    assert site.get("/works/bees/bees.pdf").data == site.get("/downloads/z").data == OPEN_PDF
    assert html(page).xpath("//ol//a/text()") == ["Title of leaf-z", "Title of leaf-a"]
    assert "On bees" in site.get("/works/leaf-a/").text
    assert site.get("/works/leaf-a/scan.pdf").data == OPEN_PDF
    assert not any(word in page.text for word in (MARK, "depositor", "Admin Set", "islandora."))
    assert sorted(hits(site.get("/search"))) == ["bees", "leaf-a", "leaf-z"][: 3 if in_sets else 1]
    assert hits(site.get("/collections/theses/")) == ["bees"]
    urls = [f"/works/{id}/" for id in (*works, "theses", "admin-set", "z-set")]
    urls += [url for w, id, name in hidden for url in (f"/works/{w}/{name}", f"/downloads/{id}")]
    assert {site.get(url).status_code for url in urls} == {404}
