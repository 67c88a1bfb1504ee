"""The names of fields, types and values, in one of the site's languages."""

from readingroom.formats.wording import wording
from readingroom.index.documents import name_in_facet
from readingroom.model.profile import Field, Profile
from readingroom.model.work import Value
from readingroom.translation.language import SiteLanguage
from readingroom.values.languages import language_name
from readingroom.values.names import read_name

_OF_TYPES = ("type", "genre")


class Labels:
    def __init__(self, language: SiteLanguage, profile: Profile) -> None:
        self.language, self._types = language, profile.types

    def field(self, field: Field) -> str:
        return self.language.label(field.label, field.labels)

    def work_type(self, name: str) -> str:
        return self.language.label(name, self._types[name].labels)

    def value(self, value: Value, field: Field) -> str:
        return self._term(wording(value, field, self.language), field)

    def facet(self, value: str, field: Field) -> str:
        """A facet's value as a reader sees it. An author's iD follows the name."""
        if field.syntax == "language":
            return language_name(value, self.language) or value
        if field.syntax != "name":
            return self._term(value, field)
        agent = read_name(name := name_in_facet(field, value))
        shown = f"{agent.natural} ({agent.life_dates})" if agent.life_dates else agent.natural
        added = value.removeprefix(name)
        return shown + (f" {self.language.gettext('(no iD)')}" if "no iD" in added else added)

    def _term(self, text: str, field: Field) -> str:
        """The label of a listed term, a type or a statement of rights. Other text is the record's."""
        if field.vocabulary and (term := field.vocabulary.find(text)):
            return self.language.label(text, term.labels)
        if field.name in _OF_TYPES and text in self._types:
            return self.work_type(text)
        return self.language.label(text) if field.syntax == "rights" else text
