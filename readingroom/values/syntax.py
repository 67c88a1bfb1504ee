"""Normal forms of values. Each function gives None for a value that makes no sense."""

import re
from collections.abc import Callable
from contextlib import suppress
from urllib.parse import quote, unquote

from stdnum import isbn as isbns
from stdnum import issn as issns
from stdnum.iso7064 import mod_11_2

from readingroom.values.catalogue_dates import read_date
from readingroom.values.languages import language

_DOI = re.compile(
    r"(?:(?:info:)?doi[:/]?\s*)?(?P<url>(?:https?://)?(?:dx\.|www\.)?doi\.org/)?"
    r"(?P<doi>10\.\d{4,9}(?:\.\d+)*(?:/|%2F)\S+)",
    re.IGNORECASE,
)
_ORCID = re.compile(
    r"(?:orcid(?: ?id)?:?\s*)?(?:(?:https?://)?(?:www\.)?orcid\.org/)?"
    r"((?:\d{4}[- ]?){3}\d{3}[\dX])/?",
    re.IGNORECASE | re.ASCII,
)
_HANDLE = re.compile(
    r"(?:(?:info:)?(?:hdl|handle)[:/] ?|(?:https?://)?hdl\.handle\.net/)?(\d[\d.]*/\S+)", re.I
)
_IN_DSPACE = re.compile(r"https?://\S+/handle/\d[\d.]*/[\w.-]+")
_ARK = re.compile(r"(?=\S+$)(https?://\S+/)?ark:/?\w{5,}/\S+", re.I)
_LABEL_WORD = r"(?i:vol(?:ume)?s?|nos?|nr|number|issues?|pp|pages?|p(?=\. ))|p"
_LABEL = re.compile(rf"^(?:(?:{_LABEL_WORD})(?:\. *| +)|# *)(?=\w)")


def iso_date(text: str) -> str | None:
    reading = read_date(text)
    return reading.date.iso() if reading else None


def without_label(number: str) -> str:
    """A volume, an issue or a page, without a label that was typed with it.

    >>> [without_label(each) for each in ("Vol. 3", "No.2", "pp. 3-9", "P12", "November")]
    ['3', '2', '3-9', 'P12', 'November']
    """
    return _LABEL.sub("", number)


def doi(text: str) -> str | None:
    found = _DOI.fullmatch(text)
    if not found:
        return None
    bare = unquote(found["doi"]) if found["url"] else found["doi"]
    return bare if bare.isprintable() and "/" in bare else None


def doi_url(bare: str) -> str:
    return "https://doi.org/" + quote(bare, safe="/:;()")


def orcid(text: str) -> str | None:
    found = _ORCID.fullmatch(text)
    digits = re.sub("[- ]", "", found[1]).upper() if found else ""
    if not digits or not mod_11_2.is_valid(digits):
        return None
    return "-".join(re.findall("....", digits))


def orcid_url(bare: str) -> str:
    return "https://orcid.org/" + bare


def _unqualified(text: str) -> str:
    """The text without a closing remark such as `(paperback)`."""
    return text.partition("(")[0].rstrip() if text.endswith(")") else text


def isbn(text: str) -> str | None:
    bare = re.sub(r"(?i)^(?:urn:)?isbn(?:-1[03])?:?\s*", "", _unqualified(text))
    return bare if isbns.is_valid(bare) else None


def issn(text: str) -> str | None:
    bare = re.sub(r"(?i)^(?:urn:)?[ep]?-?issn(?:-l)?:?\s*", "", _unqualified(text))
    return issns.format(bare) if issns.is_valid(bare) else None


def handle(text: str) -> str | None:
    """The address of a handle or an ARK.

    >>> handle("hdl:1813/7060"), handle("ark:/13030/tf5p30086k")
    ('https://hdl.handle.net/1813/7060', 'https://n2t.net/ark:/13030/tf5p30086k')
    """
    if found := _HANDLE.fullmatch(text):
        return url("https://hdl.handle.net/" + found[1])
    if _IN_DSPACE.fullmatch(text):
        return url(text)
    if found := _ARK.fullmatch(text):
        return url(text if found[1] else "https://n2t.net/" + text)
    return None


def url(text: str) -> str | None:
    """A web address that is safe in a link, a header and an RDF IRI."""
    found = re.fullmatch(r"(?i)(https?://\w[\w.-]{0,253}(?::\d+)?)([/?#].*)?", text)
    if not found:
        return None
    before, mark, fragment = (found[2] or "").partition("#")
    rest = re.sub("%(?![0-9A-Fa-f]{2})", "%25", before + mark + fragment.replace("#", "%23"))
    with suppress(UnicodeError):
        return found[1].encode("idna").decode() + quote(rest, safe="%/:?#@!$&'()*+,;=")
    return None


NORMALISERS: dict[str, Callable[[str], str | None]] = {
    "date": iso_date,
    "doi": doi,
    "handle": handle,
    "isbn": isbn,
    "issn": issn,
    "language": language,
    "orcid": orcid,
    "url": url,
}
