"""Values as a reader is shown them."""

from readingroom.model.profile import Field
from readingroom.model.work import Value
from readingroom.translation.language import ENGLISH, SiteLanguage
from readingroom.values.catalogue_dates import read_date
from readingroom.values.languages import language_name


def wording(value: Value, field: Field, language: SiteLanguage = ENGLISH) -> str:
    if not value.normal or field.syntax in ("rights", "handle"):
        return value.text
    if value.agent:
        return value.agent.natural
    if field.syntax == "language":
        return language_name(value.normal, language) or value.text
    reading = read_date(value.text, language) if field.syntax == "date" else None
    return reading.wording if reading else value.normal
