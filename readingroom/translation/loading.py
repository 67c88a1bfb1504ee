"""The site's languages, from LANGUAGES, the bundled catalogues and a theme's."""

from collections import Counter
from collections.abc import Sequence
from gettext import NullTranslations
from pathlib import Path
from typing import NamedTuple

from readingroom import DATA_ROOT
from readingroom.errors import InputError
from readingroom.translation.codes import file_codes
from readingroom.translation.language import ENGLISH, SiteLanguage

BUNDLED = DATA_ROOT / "locales"
EVERY_PHRASE = BUNDLED / "messages.pot"


class LoadedLanguages(NamedTuple):
    languages: tuple[SiteLanguage, ...]
    notes: list[str]  # what the administrator should know of their catalogues


def load_languages(codes: Sequence[str], theme: Path | None) -> LoadedLanguages:
    """Raises InputError for a language that has no catalogue."""
    own = _files_in(theme / "locales") if theme else {}
    others = sorted((theme / "locales").glob("[!.]*")) if theme else []
    notes = [
        f"{path} is not used. A catalogue is a file such as locales/fr.po."
        for path in others
        if path.suffix.lower() not in (".po", ".pot", ".mo")
    ]
    # A site in plain English does not pay for Babel.
    if list(codes) == [ENGLISH.code] and not own:
        return LoadedLanguages((ENGLISH,), notes)
    from readingroom.translation.cldr_language import CldrLanguage

    notes += [
        f"{path} is not used, since LANGUAGES does not have {path.stem.replace('_', '-')}."
        for key, path in own.items()
        if not any(key in file_codes(code) for code in codes)
    ]
    bases, languages = Counter(code.partition("-")[0] for code in codes), list[SiteLanguage]()
    for code in codes:
        places = (own, _files_in(BUNDLED))
        paths = [place[key] for place in places for key in file_codes(code) if key in place]
        catalogue, prefix = _catalogue(code, paths, notes), f"/{code}" if languages else ""
        if code == ENGLISH.code:
            languages.append(SiteLanguage(code, prefix, catalogue))
        else:
            has_namesake = bases[code.partition("-")[0]] > 1
            languages.append(CldrLanguage(code, prefix, catalogue, has_namesake))
    return LoadedLanguages(tuple(languages), list(dict.fromkeys(notes)))


def _files_in(folder: Path) -> dict[str, Path]:
    # macOS leaves a file that begins with a dot beside each one that it copies.
    paths = sorted(folder.glob("[!.]*.[pP][oO]"))
    return {path.stem.replace("_", "-").lower(): path for path in paths}


def _catalogue(code: str, paths: list[Path], notes: list[str]) -> NullTranslations | None:
    """The files as one catalogue, in which an earlier file outranks a later. It adds to `notes`."""
    from readingroom.translation.catalogues import every_phrase, read_po_file

    is_english = code.partition("-")[0] == ENGLISH.code
    if not paths:
        if is_english:
            return None
        bundled = ", ".join([ENGLISH.code, *_files_in(BUNDLED)])
        raise InputError(
            f"LANGUAGES: {code} is not among the bundled languages ({bundled}). To add it, "
            f"translate a copy of {EVERY_PHRASE}, and save that as locales/{code}.po in THEME_DIR."
        )
    ours, catalogue = every_phrase(EVERY_PHRASE), NullTranslations()
    last = read_po_file(paths[-1], code, ours)
    files = [*(read_po_file(path, code, ours, last.plural_rule) for path in paths[:-1]), last]
    for file in files:
        notes += file.faults
        if file.translations:
            catalogue.add_fallback(file.translations)
    if not is_english and all(path.parent != BUNDLED for path in paths):
        missing = set(ours).difference(*(file.phrases for file in files))
        if missing:
            notes.append(
                f"{paths[0]} lacks {len(missing)} of the site's phrases, which are shown in "
                f"English. One is “{next(key for key in ours if key in missing)[1]}”."
            )
    return catalogue
