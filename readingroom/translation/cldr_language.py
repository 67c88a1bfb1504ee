"""A language whose dates, numbers and names come from Babel's copy of Unicode's CLDR."""

import datetime
from contextlib import suppress
from gettext import NullTranslations

import langcodes
from babel import Locale, UnknownLocaleError
from babel.dates import format_date, format_skeleton
from babel.numbers import format_decimal

from readingroom.translation.language import SiteLanguage


def locale_of(code: str) -> Locale | None:
    """CLDR's data for the code, or else for its language alone. None if it has neither."""
    for each in (code, code.partition("-")[0]):
        with suppress(UnknownLocaleError, ValueError):
            return Locale.parse(each, sep="-")
    return None


class CldrLanguage(SiteLanguage):
    """For a language that CLDR lacks, dates and numbers have the forms that use no words."""

    def __init__(
        self, code: str, prefix: str, catalogue: NullTranslations | None, has_namesake: bool
    ) -> None:
        """`has_namesake` says that the site has the language twice, so its name needs the region."""
        super().__init__(code, prefix, catalogue)
        known = locale_of(code)
        self._locale, self._is_known = known or Locale("root"), known is not None
        own = known and (known.display_name if has_namesake else known.language_name)
        name = own or str(langcodes.Language.get(code).autonym())
        self.name = self.label(name[:1].upper() + name[1:])
        self.is_right_to_left = self._locale.text_direction == "rtl"

    def number(self, value: int) -> str:
        return str(value) if value < 1000 else format_decimal(value, locale=self._locale)

    def decimal(self, value: float, places: int) -> str:
        return format_decimal(value, f"0.{'0' * places}" if places else "0", self._locale)

    def date(self, year: int, month: int = 0, day: int = 0) -> str:
        if not month or not self._is_known:
            return "-".join(f"{part:02}" for part in (year, month, day) if part)
        if day:
            words = format_date(datetime.date(year, month, day), "long", self._locale)
            # CLDR has no ordinals in dates, and French writes "1er mai".
            first = self.pgettext("the first day of a month", "1")
            return first + words[1:] if words.startswith("1 ") else words
        return self._month("yMMMM", year, month)

    def short_month(self, year: int, month: int) -> str:
        return self._month("yMMM", year, month) if self._is_known else self.date(year, month)

    def _month(self, skeleton: str, year: int, month: int) -> str:
        first = datetime.datetime(year, month, 1, tzinfo=datetime.UTC)
        return format_skeleton(skeleton, first, locale=self._locale)

    def language_name(self, code: str) -> str | None:
        language, *others = code.split("-")
        name = self._locale.languages.get(language)
        places = (self._locale.territories.get(e) or self._locale.scripts.get(e, e) for e in others)
        return f"{name} ({', '.join(places)})" if name and others else name

    def country_name(self, code: str) -> str | None:
        return self._locale.territories.get(code)

    def plural_examples(self) -> dict[str, int]:
        return {self._locale.plural_form(n): n for n in reversed(range(1, 200))}
