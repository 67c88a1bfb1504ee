"""Reading `.po` files, with no build step. A phrase that could not be used is left out, and named."""

import io
import re
from collections import Counter
from contextlib import redirect_stdout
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
_COUNT = "%(num)s"


class PoFile(NamedTuple):
    translations: GNUTranslations | None  # None if the file cannot be read
    phrases: set[tuple[str | None, str]]  # the context and the English of those that it gives
    faults: list[str]


def read_po_file(path: Path, code: str) -> PoFile:
    try:
        catalog = _parsed(path, code)
        faults = []
        for message in list(catalog):
            if message.id and (fault := _fault(message, catalog.num_plurals)):
                faults.append(f"{path}, line {message.lineno}: {fault}, so it is not used.")
                catalog.delete(forms(message.id)[0], message.context)
            elif message.id and not any(forms(message.string)):
                # Babel would write the English for a plural, and so hide a later catalogue.
                catalog.delete(forms(message.id)[0], message.context)
        write_mo(compiled := io.BytesIO(), catalog)
        translations = GNUTranslations(io.BytesIO(compiled.getvalue()))
    except InputError as error:
        return PoFile(None, set(), [f"{error} None of its phrases is used."])
    except (OSError, ValueError, LookupError) as error:
        return PoFile(None, set(), [f"{path} cannot be read, so none of it is used: {error}"])
    return PoFile(translations, _phrases(catalog), faults)


def every_phrase(template: Path) -> set[tuple[str | None, str]]:
    """The context and the English of each phrase in a .pot file."""
    return _phrases(_parsed(template, "en"))


def _phrases(catalog: Catalog) -> set[tuple[str | None, str]]:
    return {(each.context, forms(each.id)[0]) for each in catalog if each.id}


def forms(text: str | tuple[str, ...] | list[str] | None) -> list[str]:
    """A phrase's text, or each of its plural forms."""
    return [text] if isinstance(text, str) else list(text or ())


def _parsed(path: Path, code: str) -> Catalog:
    data = path.read_bytes()
    stated = _CHARSET.search(data)
    text = decode(data, path, fallback=stated and stated[1].decode())
    # The text is decoded already, and the name of the file says which language it is in.
    text = re.sub(r"charset=[\w-]+", "charset=utf-8", text, count=1)
    text = re.sub(r'(?m)^"Language: .*', '""', text)
    try:
        # Babel prints some of what it finds wrong.
        with redirect_stdout(io.StringIO()):
            return read_po(io.StringIO(text), locale_of(code), abort_invalid=True)
    except PoFileError as error:
        what = f"this is not what a .po file should have there: {error.line.strip()[:80]}"
        raise InputError(f"{path}, line {error.lineno + 1}: {what}.") from None


def _fault(message: Message, plurals: int) -> str | None:
    given, english = forms(message.string), forms(message.id)[-1]
    named = f"the translation of “{english[:60]}”"
    if not any(given):
        return None
    if message.fuzzy:
        return f"{named} is marked as fuzzy"
    if message.pluralizable and (len(given) != plurals or not all(given)):
        return f"{named} needs {plurals} plural forms"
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
