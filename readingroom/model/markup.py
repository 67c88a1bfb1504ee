"""Titles and abstracts may hold HTML: a small safe subset for pages, plain text for the rest."""

import html
import re
from typing import NamedTuple

import nh3

from readingroom.model.graph import without_controls

_INLINE = {"i", "em", "b", "strong", "sub", "sup", "code"}
_BLOCK = {"p", "br", "ul", "ol", "li", "blockquote"}
_BREAKING = "div|h[1-6]|hr|table|tbody|thead|tr|td|th|pre|center|jats:p"
_DROPPED = (
    "a|u|span|font|small|big|tt|strike|cite|img|script|style|iframe|object|embed|svg|form|input"
    "|link|meta|body|html|[a-z]+:[a-z]+"
)
_ATTRIBUTES = r"(?:[\s/][^<>=]*=[^<>]*)?\s*/?>"
_KNOWN = "|".join([*sorted(_INLINE | _BLOCK), _BREAKING, _DROPPED])
# `x < y`, `<unk>` and `R&D` are prose. An HTML parser would swallow them.
_PROSE = re.compile(rf"<(?!/?(?:{_KNOWN}){_ATTRIBUTES}|!--.*-->)|&(?!#?\w+;)", re.IGNORECASE)
_BREAK = re.compile(rf"</?(?:{_BREAKING}|{'|'.join(sorted(_BLOCK))})\b", re.IGNORECASE)

_LINE = nh3.Cleaner(tags=_INLINE, attributes={"*": set()})
_TEXT = nh3.Cleaner(tags=set(), attributes={"*": set()})
_PARAGRAPHS = nh3.Cleaner(
    tags=_INLINE | _BLOCK | {"a"},
    attributes={"*": set(), "a": {"href"}},
    url_schemes={"http", "https"},
    url_relative="deny",
    link_rel="nofollow noopener",
)


class Rendered(NamedTuple):
    text: str
    html: str


def one_line(text: str) -> str:
    return " ".join(text.split())


def render(source: str, paragraphs: bool = False) -> Rendered:
    """
    >>> render("<I>E. coli</I> at x<y <script>alert(1)</script>")
    Rendered(text='E. coli at x<y', html='<i>E. coli</i> at x&lt;y')
    """
    if "<" in source or "&" in source:
        tagged = _PROSE.sub(lambda prose: html.escape(prose[0]), source)
        tagged = _BREAK.sub(r" \g<0>", tagged)
        text = without_controls(html.unescape(_TEXT.clean(tagged)))
        safe = without_controls((_PARAGRAPHS if paragraphs else _LINE).clean(tagged)).strip()
    else:
        text, safe = source, source.replace(">", "&gt;")
    if paragraphs and not _BREAK.search(safe.replace("<br>", "")):
        safe = "".join(f"<p>{each}</p>" for each in re.split(r"\n\s*\n", safe))
    return Rendered(one_line(text), safe)
