"""Languages, from codes, locales, names and authorities' IRIs. A near miss is no match."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

import langcodes

from readingroom.translation.language import ENGLISH, SiteLanguage

_AUTHORITIES = ("id.loc.gov/vocabulary/", "lexvo.org/id/", "/authority/language/")
_NO_LANGUAGE = (None, "und", "mul", "mis", "zxx")
_VARIETY = re.compile(
    r"(?i)modern|standard|simplified|traditional|british|american|u\.? ?[sk]\.?a?"
)


@lru_cache(maxsize=1024)
def language(text: str) -> str | None:
    """The language's ISO 639-1 code, or its ISO 639-3 code if it has none.

    >>> [language(each) for each in ("ger", "Greek, Ancient (to 1453)", "Pig English")]
    ['de', 'grc', None]
    >>> [language(each) for each in ("tgl", "fil", "ua", "GE", "Wu")]
    ['tl', 'fil', None, None, 'wuu']
    """
    if any(authority in text for authority in _AUTHORITIES):
        text = text.rstrip("/").rpartition("/")[2].removesuffix(".html")
    text = unicodedata.normalize("NFKC", text).strip(". ")
    if not 0 < len(text) < 60 or text == "NA":
        return None
    if re.fullmatch(r"(?i)tg?l(?:[-_][\w-]+)?", text):
        return "tl"  # The library would make Tagalog into Filipino.
    with suppress(ValueError):
        if (found := langcodes.Language.get(text)).is_valid():
            return _code(found)
    if len(text) == 2 and not text.istitle():
        return None  # A country's code, as `ua` is, may spell the name of some other language.
    name = re.sub(r" ?\([^()]*\d[^()]*\)$", "", text)
    if qualified := re.fullmatch(r"([^,(]+?)(?:, | ?\()([^,()]+)\)?", name):
        base, qualifier = qualified.groups()
        exact = _named(f"{qualifier} {base}")
    else:
        qualifier, _, base = name.rpartition(" ")
        exact = _named(name)
    return exact or (_named(base) if qualifier and _is_a_variety(qualifier) else None)


def _code(found: langcodes.Language) -> str | None:
    code = langcodes.Language.make(found.language).prefer_macrolanguage().language
    return None if code in _NO_LANGUAGE else str(code)


def _named(name: str) -> str | None:
    """The code for exactly this name. The library alone would take `English; French` for English."""
    with suppress(LookupError, ValueError):
        found, shorter = langcodes.find(name), re.sub(r"\W+\w+\W*$", "", name)
        with suppress(LookupError, ValueError):
            if shorter != name and langcodes.find(shorter) == found:
                return None
        return _code(found)
    return None


def _is_a_variety(qualifier: str) -> bool:
    with suppress(LookupError):
        return bool(_VARIETY.fullmatch(qualifier) or langcodes.find_name("territory", qualifier))
    return False


@lru_cache(maxsize=1024)
def each_language(text: str) -> tuple[str, ...]:
    """The parts of a value such as `English; French`, if each of several is a language."""
    if len(text) >= 300:
        return ()
    parts = tuple(re.split(r"\s*(?:[;,/|+&]|\band\b)+\s*(?:and )?", text))
    is_several = len(parts) > 1 and not language(text)
    return parts if is_several and all(map(language, parts)) else ()


@lru_cache(maxsize=256)
def language_name(code: str, reader: SiteLanguage = ENGLISH) -> str | None:
    name = reader.language_name(code) or str(langcodes.Language.make(code).display_name())
    return None if name.startswith("Unknown language") else name


def primary(tag: str | None) -> str | None:
    """The language of a literal's tag, as `language` gives it."""
    return tag and (language(tag) or tag.partition("-")[0].lower())
