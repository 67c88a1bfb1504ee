"""Which of Tesseract's languages a work is read in."""

import subprocess
from collections.abc import Collection

import langcodes

from readingroom.model.public import PublicWork

ENGLISH = "eng"
_ANSWER_SECONDS, _MOST_AT_ONCE = 10, 3
# Tesseract's other names are the codes of ISO 639-2.
_OWN_NAMES = {"zh": ("chi_sim", "chi_tra"), "nb": ("nor",), "nn": ("nor",), "tl": ("fil",)}


def installed_languages() -> frozenset[str] | None:
    """Tesseract's names for the languages that it has. None if it cannot be run."""
    try:
        command = ["tesseract", "--list-langs"]
        listed = subprocess.check_output(command, text=True, timeout=_ANSWER_SECONDS)
    except (OSError, subprocess.SubprocessError):
        return None
    return frozenset(listed.splitlines()[1:])


def wanted_languages(work: PublicWork) -> list[str]:
    """Tesseract's names for the work's languages, which is English if it states none."""
    names = (name for code in _codes(work) for name in _names(code))
    return list(dict.fromkeys(names))[:_MOST_AT_ONCE] or [ENGLISH]


def languages_for(work: PublicWork, installed: Collection[str]) -> str:
    """The languages to read a work in, as in `deu+eng`. Empty if none of those installed would do.

    English stands in for a language in Latin letters. In any other script it would read nonsense.
    """
    found = [each for each in wanted_languages(work) if each in installed]
    is_latin = all(langcodes.get(code).maximize().script == "Latn" for code in _codes(work))
    return "+".join(found) or (ENGLISH if is_latin and ENGLISH in installed else "")


def _codes(work: PublicWork) -> list[str]:
    stated = work.cited("language") or [each.language or "" for each in work.titles[:1]]
    return [str(langcodes.get(each).language) for each in stated if langcodes.tag_is_valid(each)]


def _names(code: str) -> tuple[str, ...]:
    try:
        return _OWN_NAMES.get(code) or (langcodes.get(code).to_alpha3(),)
    except LookupError:
        return ()
