"""The translations that our scripts need, which a page gives them as JSON."""

from functools import cache

from jinja2.utils import htmlsafe_json_dumps
from markupsafe import Markup

from readingroom import DATA_ROOT
from readingroom.translation.language import SiteLanguage

SCRIPTS = ("viewer.js", "cite.js")


def script_phrases(language: SiteLanguage) -> Markup:
    """Each phrase by its English. One with a plural has a form for each of CLDR's categories."""
    catalogue, examples = language.catalogue, language.plural_examples()
    found: dict[str, str | dict[str, str]] = {}
    for phrase in _in_scripts():
        if isinstance(phrase, str):
            found[phrase] = catalogue.gettext(phrase)
        else:
            one, several = phrase[:2]
            found[one] = {name: catalogue.ngettext(one, several, n) for name, n in examples.items()}
    return htmlsafe_json_dumps(found, ensure_ascii=False)


@cache
def _in_scripts() -> list[str | tuple[str, ...]]:
    from babel.messages.extract import extract_from_file

    files = (extract_from_file("javascript", DATA_ROOT / "static" / name) for name in SCRIPTS)
    return [phrase for each in files for _, phrase, *_ in each]
