"""Licences and rights statements: the name for an address, and the address for a name."""

import re
from typing import NamedTuple

from readingroom.translation.language import N_

_CC = "https://creativecommons.org/"
_TERMS = {"by": "Attribution", "nc": "NonCommercial", "nd": "NoDerivatives", "sa": "ShareAlike"}
_SPELT_OUT = {"cc": "creative commons", "by": "attribution", "nc": "non-?commercial"}
_SPELT_OUT |= {"nd": r"no ?deriv(?:ative works|atives|s)", "sa": "share ?alike"}
_CC_ADDRESS = re.compile(
    r"https?://(?:www\.)?creativecommons\.org/licenses/(by(?:-(?:nc|nd|sa)){0,2})/(\d\.\d)"
    r"(?:/([a-z]{2,3})(?=/|$))?(?:/(?:(?:legalcode|deed)[\w.-]*)?)?"
)
_CC_NAME = re.compile(r"(?i)cc[ -](by(?:[ -]nc)?(?:[ -](?:nd|sa))?)[ -]([1-4]\.0|2\.5)(?: (igo))?")
_STATEMENT = re.compile(r"https?://rightsstatements\.org/(?:vocab|page)/([\w-]+)/1\.0/?(?:\?.*)?")
_STATEMENTS = {
    "InC": N_("In Copyright"),
    "InC-OW-EU": N_("In Copyright – EU Orphan Work"),
    "InC-EDU": N_("In Copyright – Educational Use Permitted"),
    "InC-NC": N_("In Copyright – Non-Commercial Use Permitted"),
    "InC-RUU": N_("In Copyright – Rights-holder(s) Unlocatable or Unidentifiable"),
    "NoC-CR": N_("No Copyright – Contractual Restrictions"),
    "NoC-NC": N_("No Copyright – Non-Commercial Use Only"),
    "NoC-OKLR": N_("No Copyright – Other Known Legal Restrictions"),
    "NoC-US": N_("No Copyright – United States"),
    "CNE": N_("Copyright Not Evaluated"),
    "UND": N_("Copyright Undetermined"),
    "NKC": N_("No Known Copyright"),
}
_STATEMENT_CODES = {name.casefold().replace("–", "-"): code for code, name in _STATEMENTS.items()}
_CC0 = "CC0 1.0 Public Domain Dedication"
_OTHERS = {
    r"creativecommons\.org/publicdomain/zero/1\.0": _CC0,
    r"creativecommons\.org/publicdomain/mark/1\.0": "Public Domain Mark 1.0",
    r"opendatacommons\.org/licenses/odbl": "Open Data Commons Open Database License",
    r"opendatacommons\.org/licenses/by": "Open Data Commons Attribution License",
    r"opendatacommons\.org/licenses/pddl": "Open Data Commons Public Domain Dedication",
    r"apache\.org/licenses/LICENSE-2\.0": "Apache License 2.0",
    r"gnu\.org/licenses/gpl-3\.0": "GNU General Public License 3.0",
}
_BY_SPDX_ID = re.compile(
    r"https?://(?:www\.)?(?:spdx|opensource)\.org/licenses?/([\w.+-]+?)(?:\.html|\.php|/)?"
)
_ALL_RESERVED = re.compile(r"https?://www\.europeana\.eu/portal/rights/rr-r\.html")


class Rights(NamedTuple):
    name: str
    url: str
    is_licence: bool = True


def known_rights(text: str) -> Rights | None:
    """The licence or rights statement that has this name or address, if it is a known one.

    >>> known_rights("cc-by-nc 4.0")[:2]
    ('Creative Commons Attribution-NonCommercial 4.0 (CC BY-NC 4.0)', \
'https://creativecommons.org/licenses/by-nc/4.0/')
    """
    if named := _CC_NAME.fullmatch(_abbreviated(text)):
        path = "/".join(filter(None, named.groups())).lower().replace(" ", "-")
        text = f"{_CC}licenses/{path}/"
    elif code := _STATEMENT_CODES.get(text.casefold().replace("–", "-")):
        text = f"http://rightsstatements.org/vocab/{code}/1.0/"
    elif re.fullmatch(r"(?i)cc0(?:[ -]1\.0)?", text):
        text = f"{_CC}publicdomain/zero/1.0/"
    if found := _CC_ADDRESS.fullmatch(text):
        terms = "-".join(_TERMS[each] for each in found[1].split("-"))
        edition = " ".join(filter(None, found.groups()[1:])).upper()
        return Rights(f"Creative Commons {terms} {edition} (CC {found[1].upper()} {edition})", text)
    if (found := _STATEMENT.fullmatch(text)) and found[1] in _STATEMENTS:
        return Rights(_STATEMENTS[found[1]], text, is_licence=False)
    if _ALL_RESERVED.fullmatch(text):
        return Rights(N_("All rights reserved"), text, is_licence=False)
    if found := _BY_SPDX_ID.fullmatch(text):
        return Rights(f"{found[1]} License", text)
    for address, name in _OTHERS.items():
        if re.fullmatch(rf"https?://(?:www\.)?{address}(?:[/.][\w./-]*)?", text):
            return Rights(name, text)
    return None


def _abbreviated(name: str) -> str:
    """The short name, such as `cc by 4.0` for `Creative Commons Attribution 4.0 International`."""
    if not name.lower().startswith("creative commons "):
        return name
    short = re.sub(r"(?: international| unported| generic)?(?: licen[cs]e)?\.?$", "", name.lower())
    for code, words in _SPELT_OUT.items():
        short = re.sub(words, code, short)
    return short
