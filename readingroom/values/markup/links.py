"""Web addresses that are typed bare in prose."""

import html
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from readingroom.values import syntax

REL = "nofollow noopener"
_ADDRESS = re.compile(
    r"(?:(?<![a-z0-9])https?://|(?<![\w@./-])www\.(?=[\w-]+\.\w))"
    # Chinese and Japanese prose, and a list of addresses, go on without a space.
    r"(?:(?!(?<=[a-z0-9])[\u3040-\u9fff]|[,;(\[]https?://)"
    r"""[^\s<>"`{}|\\«»“”‘’—…\u3000-\u303f\uff00-\uffef]){1,2000}""",
    re.IGNORECASE,
)
_OPENING = {")": "(", "]": "["}


class BareAddress(NamedTuple):
    typed: str
    url: str

    def as_html(self) -> str:
        return f'<a href="{html.escape(self.url)}" rel="{REL}">{html.escape(self.typed)}</a>'


def may_have_address(text: str) -> bool:
    return "://" in text or "www." in text


def split(text: str) -> Iterator[str | BareAddress]:
    """The text in pieces, with each address as a piece of its own.

    >>> list(split("(See www.example.org/a_(b).)"))
    ['(See ', BareAddress(typed='www.example.org/a_(b)', url='http://www.example.org/a_(b)'), '.)']
    """
    position = 0
    for found in _ADDRESS.finditer(text) if may_have_address(text) else ():
        typed = _within_brackets(found[0]).rstrip(".,;:!?'*([")
        if url := syntax.url(f"http://{typed}" if typed[0] in "wW" else typed):
            yield text[position : found.start()]
            yield BareAddress(typed, url)
            position = found.start() + len(typed)
    yield text[position:]


def linked(text: str) -> str:
    """Plain text as HTML, with each address as a link."""
    return "".join(
        html.escape(each, quote=False) if isinstance(each, str) else each.as_html()
        for each in split(text)
    )


def spells_out(label: str, address: str) -> bool:
    """Whether a link's label gives its address, with or without the scheme."""
    return address.partition("://")[2].removeprefix("www.").rstrip("/") in label


def _within_brackets(typed: str) -> str:
    """The address up to the first closing bracket that it did not open."""
    seen = Counter[str]()
    for found in re.finditer(r"[][()]", typed):
        seen[sign := found[0]] += 1
        if sign in _OPENING and seen[sign] > seen[_OPENING[sign]]:
            return typed[: found.start()]
    return typed
