"""A right-to-left language with no Latin letter, so that whatever is not translated stands out."""

import re
import string

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

from readingroom.translation.loading import EVERY_PHRASE

CODE = "ar"
_LETTERS = str.maketrans(string.ascii_lowercase, "ابتثجحخدذرزسشصضطظعغفقكلمنه")


def pseudo(phrase):
    parts = re.split(r"(%(?:\(\w+\))?s)", phrase)
    return "".join(
        part if n % 2 else part.lower().translate(_LETTERS) for n, part in enumerate(parts)
    )


def phrases():
    with EVERY_PHRASE.open("rb") as file:
        return [message for message in read_po(file) if message.id]


def add_language(theme, translate=pseudo, code=CODE):
    """Writes the theme's catalogue of every phrase, and gives the theme."""
    catalog = Catalog(code, fuzzy=False)
    for message in phrases():
        if message.pluralizable:
            translated = (translate(message.id[1]),) * catalog.num_plurals
        else:
            translated = translate(message.id)
        catalog.add(message.id, translated, context=message.context)
    (theme / "locales").mkdir(parents=True, exist_ok=True)
    with (theme / "locales" / f"{code}.po").open("wb") as file:
        write_po(file, catalog)
    return theme
