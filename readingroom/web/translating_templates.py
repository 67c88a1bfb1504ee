"""Making a Jinja environment speak one language, with each translation escaped as text."""

import re
from collections.abc import Iterator
from functools import partial
from typing import Any

from jinja2 import Environment
from jinja2.ext import Extension
from jinja2.lexer import Token, TokenStream
from markupsafe import Markup, escape

from readingroom.translation.language import SiteLanguage, filled

_LINK = re.compile(r"\[([^][]+)\]")
_FIXED_PHRASE = ["name", "lparen", "string", "rparen"]


def install_language(templates: Environment, language: SiteLanguage) -> None:
    templates.add_extension("jinja2.ext.i18n")
    templates.add_extension(_FixedPhrases)
    templates.policies["ext.i18n.trimmed"] = True
    # Jinja's own functions would trust a translation's HTML, and leave `num` unformatted.
    templates.newstyle_gettext = True  # type: ignore[attr-defined]
    catalogue = language.catalogue

    def gettext(phrase: str, /, **values: object) -> Markup:
        return filled(escape(catalogue.gettext(phrase)), values)

    def pgettext(context: str, phrase: str, /, **values: object) -> Markup:
        return filled(escape(catalogue.pgettext(context, phrase)), values)

    def ngettext(one: str, several: str, count: int, /, **values: object) -> Markup:
        values["num"] = language.number(count)
        return escape(catalogue.ngettext(one, several, count)) % values

    functions = {"_": gettext, "gettext": gettext, "pgettext": pgettext, "ngettext": ngettext}
    templates.globals.update(functions, site_language=language)
    templates.filters["link"] = _with_links


def _with_links(phrase: str, *addresses: str) -> Markup:
    """The phrase, with the words in each pair of square brackets linked to the next address."""
    html = str(escape(phrase))
    for address in addresses:
        html = _LINK.sub(partial(_link, address), html, count=1)
    return Markup(html)


def _link(address: str, words: re.Match[str]) -> str:
    # A bracket in an address must not be taken for the next link's.
    return f'<a href="{str(escape(address)).replace("[", "&#91;")}">{words[1]}</a>'


class _FixedPhrases(Extension):
    """Translates each `_("…")` without values as its template is compiled, so no page pays for it."""

    def filter_stream(self, stream: TokenStream) -> Iterator[Token]:
        language: Any = self.environment.globals["site_language"]
        tokens, n = list(stream), 0
        while n < len(tokens):
            call = tokens[n : n + len(_FIXED_PHRASE)]
            if call[0].value == "_" and [each.type for each in call] == _FIXED_PHRASE:
                yield Token(call[0].lineno, "string", language.gettext(call[2].value))
                n += len(call)
            else:
                yield call[0]
                n += 1
