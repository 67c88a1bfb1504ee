"""Normal forms of values. Each function gives None for a value that makes no sense."""

import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from urllib.parse import quote, unquote

import langcodes
from stdnum import isbn as isbns
from stdnum.iso7064 import mod_11_2

from readingroom.model.dates import parse_date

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
_LANGUAGE_AUTHORITIES = ("id.loc.gov/vocabulary/", "lexvo.org/id/", "/authority/language/")


def iso_date(text: str) -> str | None:
    known = parse_date(text)
    return known and known.iso()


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


def isbn(text: str) -> str | None:
    bare = re.sub(r"(?i)^(?:urn:)?isbn(?:-1[03])?:?\s*|\s*\(.*\)$", "", text)
    return bare if isbns.is_valid(bare) else None


@lru_cache(maxsize=1024)
def language(text: str) -> str | None:
    """ISO 639-1, from a code of any length, a locale, a name or an authority's IRI."""
    if any(authority in text for authority in _LANGUAGE_AUTHORITIES):
        text = text.rstrip("/").rpartition("/")[2].removesuffix(".html")
    text = unicodedata.normalize("NFKC", text).strip(". ")
    if not 0 < len(text) < 60:
        return None
    for read, spelling in (
        (langcodes.Language.get, text),
        (langcodes.find, text),
        (langcodes.find, text.split()[-1]),
    ):
        with suppress(LookupError, ValueError):
            found = read(spelling)
            code = langcodes.Language.make(found.language).prefer_macrolanguage().language
            if found.is_valid() and code and len(code) == 2:
                return str(code)
    return None


@lru_cache(maxsize=256)
def language_name(code: str) -> str:
    return str(langcodes.Language.get(code).display_name())


def url(text: str) -> str | None:
    """A web address that is safe in a link, a header and an RDF IRI."""
    found = re.fullmatch(r"(?i)(https?://\w[\w.-]*(?::\d+)?)([/?#].*)?", text)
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
    "isbn": isbn,
    "language": language,
    "orcid": orcid,
    "url": url,
}
