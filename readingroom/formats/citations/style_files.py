"""The CSL project's style files, adapted to the processor as they are read."""

import copy
import re
from pathlib import Path

from lxml import etree

from readingroom.formats.xml import child

# Where a style wants a title in title case, it reads a variable with this added to its name.
IN_TITLE_CASE = "-in-title-case"


def style_source(name: str, editors_lead: bool) -> bytes:
    """The style's XML, reworded wherever citeproc-py would misread it.

    `editors_lead` is for a work whose editors stand in for authors.
    """
    style = etree.parse(Path(__file__).with_name("styles") / f"{name}.csl").getroot()
    # The processor knows `initialize-with`, but not the `initialize` that turns it off.
    if style.find(".//{*}name[@initialize='false'][@name-as-sort-order]") is not None:
        del style.attrib["initialize-with"]
    # The processor shortens 1-12 to 1-2, so it is given ranges that are already in the style's form.
    style.set("page-range-format", "expanded")
    # Its title case knows nothing of hyphens, italics or a title's last word.
    for text in style.iterfind(".//{*}text[@text-case='title']"):
        if (variable := text.get("variable")) in ("title", "container-title"):
            text.set("variable", f"{variable}{IN_TITLE_CASE}")
            del text.attrib["text-case"]
    for label in style.findall(".//{*}label"):
        if label.get("variable") == "version":
            label.set("plural", "never")
        if label.get("text-case") == "title":
            label.set("text-case", "capitalize-first")
        # The processor would print a label even where its variable is empty.
        if (variable := label.get("variable")) and (parent := label.getparent()) is not None:
            choice = child(parent, "choose")
            label.addprevious(choice)
            child(choice, "if", variable=variable).append(label)
    # APA's word "publication" must be left out for a thesis that has no number.
    for test in style.iterfind(".//{*}if[@type='thesis']/{*}text[@value='publication']/.."):
        test.set("variable", "genre number")
    # APA's "Retrieved" wants the day of the reader's visit, which we do not give.
    for term in style.findall(".//{*}text[@term='retrieved']"):
        del term.attrib["term"], term.attrib["text-case"]
        term.set("variable", "accessed")
    # Substitute names take the formatting of the names that they replace, at any depth.
    for outer in style.findall(".//{*}names[{*}substitute]"):
        for names in outer.findall("{*}substitute//{*}names"):
            names.extend([] if len(names) else map(copy.deepcopy, list(outer)[:-1]))
    # Editors who stand in for the authors must not be named a second time.
    for names in style.iterfind(".//{*}names") if editors_lead else ():
        if not any(m.get("name", "").startswith("author") for m in names.iterancestors("{*}macro")):
            names.set("variable", re.sub(r"\beditor\b(?!-)", "nobody", names.get("variable", "")))
    return etree.tostring(style)
