"""One of the site's languages: its phrases, and its forms for dates and numbers."""

import re
from calendar import month_name
from collections.abc import Mapping
from gettext import NullTranslations
from html import escape
from typing import TypeVar, cast

PlainOrHtml = TypeVar("PlainOrHtml", bound=str)
_NUMBER = re.compile(r"[0-9]+")


def N_(phrase: str) -> str:
    """The phrase itself, marked for the catalogues. `SiteLanguage.label` translates it later."""
    return phrase


def filled(text: PlainOrHtml, values: Mapping[str, object]) -> PlainOrHtml:
    """The text with its placeholders filled in. One with no values may have a bare per cent sign."""
    return cast(PlainOrHtml, text % values if values else text.replace("%%", "%"))


class SiteLanguage:
    """English, with any phrases that a theme has changed. A subclass has other languages' forms."""

    name = "English"  # as its speakers write it
    is_right_to_left = False

    def __init__(
        self, code: str = "en", prefix: str = "", catalogue: NullTranslations | None = None
    ) -> None:
        self.code = code
        self.prefix = prefix  # the path under which its pages are, which is empty for the first
        self.catalogue = catalogue or NullTranslations()
        self.is_translated = catalogue is not None

    def gettext(self, phrase: str, **values: object) -> str:
        return filled(self.catalogue.gettext(phrase), values)

    def pgettext(self, context: str, phrase: str, **values: object) -> str:
        return filled(self.catalogue.pgettext(context, phrase), values)

    def ngettext(self, one: str, several: str, count: int, **values: object) -> str:
        """The phrase's form for this count, which `%(num)s` stands for."""
        return self.catalogue.ngettext(one, several, count) % (values | {"num": self.number(count)})

    def as_html(self, phrase: str, **html: str) -> str:
        """The translation, escaped, and filled in with values that are HTML already."""
        return escape(self.catalogue.gettext(phrase)) % html

    def label(self, text: str, labels: Mapping[str, str] | None = None) -> str:
        """A name from the profile, the settings or `N_`. Its own `labels` outrank the catalogue."""
        if labels and (own := labels.get(self.code) or labels.get(self.base_code)):
            return own
        return self.gettext(text) if self.is_translated and text else text

    def message(self, text: str) -> str:
        """A message that was made in English from a phrase with a `%s` for each of its numbers."""
        phrase = _NUMBER.sub("%s", text)
        if phrase != text and (translated := self.catalogue.gettext(phrase)) != phrase:
            return translated % tuple(_NUMBER.findall(text))
        return self.label(text)

    @property
    def base_code(self) -> str:
        """The code without a region or a script, as `fr` for `fr-CA`."""
        return self.code.partition("-")[0]

    def number(self, value: int) -> str:
        return f"{value:,}"

    def decimal(self, value: float, places: int) -> str:
        return f"{value:.{places}f}"

    def date(self, year: int, month: int = 0, day: int = 0) -> str:
        """The date in words. An unknown month or day is 0."""
        return " ".join(str(part) for part in (day, month_name[month], year) if part)

    def short_month(self, year: int, month: int) -> str:
        return f"{month_name[month][:3]} {year}"

    def language_name(self, code: str) -> str | None:
        """This language's name for another. None where the English name is to be used."""
        return None

    def country_name(self, code: str) -> str | None:
        """This language's name for a country. None where the English name is to be used."""
        return None

    def plural_examples(self) -> dict[str, int]:
        """A number for each of the language's plural categories, by the category's name in CLDR."""
        return {"one": 1, "other": 2}


ENGLISH = SiteLanguage()
