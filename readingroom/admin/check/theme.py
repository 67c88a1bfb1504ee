"""The theme and the languages."""

from collections.abc import Iterator

from readingroom.admin.check.results import FAULT, OK, WARNING, Result
from readingroom.admin.check.theme_templates import check_templates
from readingroom.catalog import Catalog
from readingroom.errors import InputError
from readingroom.settings import Settings
from readingroom.translation.loading import load_languages
from readingroom.web.theme.colours import theme_sheet
from readingroom.web.theme.pages import load_pages


def check_languages(settings: Settings) -> Iterator[Result]:
    try:
        languages, notes = load_languages(settings.languages, settings.theme_dir)
    except InputError as error:
        yield Result(FAULT, "Languages", str(error))
        return
    yield from (Result(WARNING, "Languages", note) for note in notes)
    if not notes:
        yield Result(OK, "Languages", f"The site is in {', '.join(e.code for e in languages)}.")


def check_theme(settings: Settings, has_languages: bool) -> Iterator[Result]:
    if not (theme := settings.theme_dir):
        return
    yield from check_templates(settings, theme, has_languages)
    sheet = theme_sheet(theme)
    if sheet.corrections:
        yield Result(OK, "Colours", "Some are corrected, to keep text readable.", sheet.corrections)
    yield from (Result(WARNING, "Colours", note) for note in sheet.unchecked)
    yield from (
        Result(WARNING, "Pages", note) for note in load_pages(theme, settings.languages).notes
    )


def check_collections_of_pages(settings: Settings, catalog: Catalog) -> Iterator[Result]:
    for page in load_pages(settings.theme_dir, settings.languages).by_name.values():
        for id, place in page.collections.items():
            if not any(catalog.collections([id])):
                fault = f"{place}: the collection “{id}” does not exist or is not public."
                result = "A page is shown only while one of its collections is public."
                yield Result(WARNING, "Pages", f"{fault} {result}")
