"""The theme and the languages."""

from collections.abc import Iterator

from readingroom.admin.check.results import FAULT, OK, WARNING, Result
from readingroom.admin.check.theme_templates import check_templates
from readingroom.errors import InputError
from readingroom.settings import Settings
from readingroom.translation.loading import load_languages
from readingroom.web.theme.colours import colour_notes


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
    # Each of these gives sentences about a theme that still makes a usable site.
    for notes_of in (colour_notes,):
        yield from (Result(WARNING, "Theme", note) for note in notes_of(theme))
