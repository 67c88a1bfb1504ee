"""Reading `.po` files, with no build step. A phrase that could not be used is left out, and named."""

import io
import re
from collections import Counter
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from gettext import GNUTranslations
from pathlib import Path
from typing import NamedTuple

from babel.messages.catalog import Catalog, Message
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po

from readingroom.common.textfiles import decode
from readingroom.errors import InputError
from readingroom.translation.cldr_language import locale_of

_PLACEHOLDER = re.compile(r"%(?:\(\w+\)s|s|%)?")
_LINK = re.compile(r"\[[^][]+\]")
_CHARSET = re.compile(rb"charset=([\w-]+)")
_LINE = re.compile(r'|#.*|(?:(?:msgctxt|msgid|msgid_plural|msgstr(?:\[\d\])?)\s*)?".*"')
_COUNT = "%(num)s"


PhraseKey = tuple[str | None, str]  # its context, and its English in the singular


class PoFile(NamedTuple):
    translations: GNUTranslations | None  # None if the file cannot be read
    phrases: set[PhraseKey]  # those that it translates
    faults: list[str]
    plural_rule: str = ""


@cache
def every_phrase(template: Path) -> dict[PhraseKey, Message]:
    """The phrases in a .pot file."""
    return {_key(each): each for each in _parsed(template, "en") if each.id}


def read_po_file(
    path: Path, code: str, ours: Mapping[PhraseKey, Message], plural_rule: str = ""
) -> PoFile:
    """The file's translations. It may have phrases besides `ours`, for a theme's own words.

    A file that states no rule for plurals has `plural_rule`, or else Babel's for the language.
    """
    try:
        catalog, faults = _parsed(path, code, plural_rule), []
        for message in [each for each in catalog if each.id]:
            is_given = any(_forms(message.string))
            if is_given and (fault := _fault(message, catalog.num_plurals, ours)):
                faults.append(f"{path}, line {message.lineno}: {fault}.")
                is_given = False
            # For an empty plural, Babel would write the English, and so hide a later catalogue.
            if not is_given:
                catalog.delete(_key(message)[1], message.context)
            elif _key(message) not in ours and (meant := _nearest(message, ours)):
                what = f"the site has no such phrase, but has {meant}. Copy that exactly"
                faults.append(f"{path}, line {message.lineno}: {what}.")
        write_mo(compiled := io.BytesIO(), catalog)
        translations = GNUTranslations(io.BytesIO(compiled.getvalue()))
    except InputError as error:
        return PoFile(None, set(), [f"{error} None of its phrases is used."])
    except (OSError, ValueError, LookupError) as error:
        return PoFile(None, set(), [f"{path} cannot be read, so none of it is used: {error}"])
    return PoFile(
        translations, {_key(each) for each in catalog if each.id}, faults, catalog.plural_forms
    )


def _key(message: Message) -> PhraseKey:
    return message.context, _forms(message.id)[0]


def _forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    """A phrase's text, or each of its plural forms."""
    return [text] if isinstance(text, str) else list(text or ())


def _parsed(path: Path, code: str, plural_rule: str = "") -> Catalog:
    data = path.read_bytes()
    stated = _CHARSET.search(data)
    text = decode(data, path, fallback=stated and stated[1].decode())
    # Babel would read a line that lacks a quotation mark, and drop a letter in its place.
    for number, line in enumerate(text.split("\n"), 1):
        if not _LINE.fullmatch(line.strip()):
            what = "a line must be a comment, or have its text in straight quotation marks"
            raise InputError(f"{path}, line {number}: {what}: {line.strip()[:80]}.")
    # The text is decoded already, and the name of the file says which language it is in.
    text = re.sub(r"charset=[\w-]+", "charset=utf-8", text, count=1)
    text = re.sub(r'(?m)^"(?:Language: |Plural-Forms: nplurals=INTEGER).*', '""', text)
    try:
        catalog = read_po(io.StringIO(text), locale_of(code), abort_invalid=True)
    except PoFileError as error:
        what = f"this line is out of its place: {error.line.strip()[:80]}"
        raise InputError(f"{path}, line {error.lineno + 1}: {what}.") from None
    if plural_rule and '"Plural-Forms:' not in text:
        catalog.mime_headers = [("Plural-Forms", plural_rule)]
        for message in (each for each in catalog if each.pluralizable):
            message.string = tuple(_forms(message.string)[: catalog.num_plurals])
    return catalog


def _nearest(message: Message, ours: Mapping[PhraseKey, Message]) -> str | None:
    """Our phrase that this one is probably a slip for."""
    english = {
        text.casefold(): f"“{text}”" + (f' under msgctxt "{context}"' if context else "")
        for context, text in ours
    }
    near = get_close_matches(_key(message)[1].casefold(), english, n=1, cutoff=0.93)
    return english[near[0]] if near else None


def _fault(message: Message, plurals: int, ours: Mapping[PhraseKey, Message]) -> str | None:
    original = ours.get(_key(message), message)
    given, english = _forms(message.string), _forms(original.id)[-1]
    named = f"the translation of “{english[:60]}” is not used, since it"
    if message.fuzzy:
        return f"{named} is marked as fuzzy"
    if message.pluralizable != original.pluralizable:
        return f"{named} must {'' if original.pluralizable else 'not '}have msgid_plural"
    if message.pluralizable and (len(given) != plurals or not all(given)):
        return f"{named} needs {plurals} plural forms, unless the header's Plural-Forms is wrong"
    wanted = Counter(_PLACEHOLDER.findall(english))
    # A name from the profile or the settings is never filled in, so it may have a bare % sign.
    if "%" in wanted:
        return None
    for text in given:
        found = Counter(_PLACEHOLDER.findall(text))
        # Arabic, for one, has a form of the noun that itself means "two".
        spare = {"%%", _COUNT} if message.pluralizable else {"%%"}
        if found.keys() - spare != wanted.keys() - spare or found["%s"] != wanted["%s"]:
            needed = ", ".join(sorted(wanted.keys() - {"%%"})) or "no placeholder"
            return f"{named} must have {needed}, and %% for a per cent sign"
        if len(_LINK.findall(text)) < len(_LINK.findall(english)):
            return f"{named} must keep the [square brackets] round the words of each link"
    return None
