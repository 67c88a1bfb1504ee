"""Our citations, against another CSL processor, on a seeded spread of works."""

import json
import re
import subprocess
from itertools import groupby

import lxml.html
import pytest

from readingroom import DATA_ROOT
from readingroom.formats.citations.citation_styles import STYLES
from tests.support.citation_spread import write_spread
from tests.support.folders import Folder
from tests.support.reading import html
from tests.support.sites import client_for

# Where Pandoc departs from a manual: the styles, what it writes, and what the manual wants.
MENDED = [
    # We give no day of access.
    ("apa", "Retrieved ", ""),
    # It takes any two numbers or words for a plural.
    ("apa mla chicago", "Versions 1.0-beta", "Version 1.0-beta"),
    ("mla chicago", r"nos\. Suppl", "no. Suppl"),
    # A page with a letter is no plain number, and is not shortened.
    ("mla chicago", "S12–19", "S12–S19"),
    # IEEE gives both pages in full, but its style's file does not say so.
    ("ieee", "321–28", "321–328"),
    # MLA has every preposition in lower case. Pandoc has one list for all styles.
    ("mla", " (Between|Through) ", lambda found: found[0].lower()),
    # A title's last word has a capital. Pandoc forgets that in italics.
    ("mla chicago", r"Made of\*", "Made Of*"),
    # A full stop or comma goes inside both quotation marks.
    ("mla chicago ieee", "Lottery’([.,])”", r"Lottery\1’”"),
    # It leaves out IEEE's "[Online]", and the full stop before it.
    ("ieee", ", Available:", ". Available:"),
    ("ieee", "Available:", "[Online]. Available:"),
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("spread"))
    ids = write_spread(folder, rounds=6)
    site = client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path)
    site.items = {id: site.get(f"/works/{id}.csl.json").json[0] for id in ids}
    return site


@pytest.fixture(scope="module")
def pages(site):
    return {id: html(site.get(f"/works/{id}.cite.html")) for id in site.items}


def with_stars(element):
    """The text, with stars around its italics. Italics within italics are upright."""

    def is_italic(text):
        holder = text.getparent().getparent() if text.is_tail else text.getparent()
        return len(holder.xpath("ancestor-or-self::*[self::i or self::em]")) % 2

    runs = groupby(element.xpath(".//text()"), is_italic)
    starred = (f"*{''.join(run)}*" if italic else "".join(run) for italic, run in runs)
    return " ".join("".join(starred).split())


def by_pandoc(style, items, tmp_path):
    source = (DATA_ROOT / f"readingroom/formats/citations/styles/{style.csl_name}.csl").read_text()
    # Each work is to be cited as if it were the only one.
    alone = re.sub(r' (disambiguate-add[\w-]*|subsequent-author-substitute)="[^"]*"', "", source)
    (path := tmp_path / "style.csl").write_text(alone)
    for item in items:
        # Title case must leave a species' name alone, which Pandoc has to be told.
        item["title"] = re.sub(
            "<i>(.*?)</i>", r'<i><span class="nocase">\1</span></i>', item["title"]
        )
    command = ["pandoc", "--from=csljson", "--to=html", "--citeproc", f"--csl={path}"]
    output = subprocess.check_output(command, input=json.dumps(items).encode(), timeout=120)
    entries = lxml.html.fromstring(output.decode()).find_class("csl-entry")
    return {each.get("id").removeprefix("ref-"): with_stars(each) for each in entries}


@pytest.mark.parametrize("style", STYLES, ids=lambda style: style.name)
def test_pandoc_agrees_with_each_style(site, pages, style, tmp_path):
    work = site.services.catalog.work
    items = [style.worded(item, work(id)) for id, item in site.items.items()]
    theirs = {
        id: re.sub(r"^\[\d+\]", "[1]", each)
        for id, each in by_pandoc(style, items, tmp_path).items()
    }
    for styles, written, wanted in MENDED:
        if style.name in styles.split():
            theirs = {id: re.sub(written, wanted, each) for id, each in theirs.items()}
    ours = {id: with_stars(page.xpath(f"id('{style.name}')//p")[0]) for id, page in pages.items()}
    # Pandoc drops these too, and its text does not show where they belong.
    for wanted, written in (("U.S.A.,”", "U.S.A.”"), ("[Online Video]", "[Online]")):
        ours = {id: each.replace(wanted, written) for id, each in ours.items()}
    differences = [f"{ours[id]}\n{theirs[id]}" for id in pages if ours[id] != theirs[id]]
    assert not differences, "\n\n".join(differences)
