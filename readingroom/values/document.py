"""A PDF's text with its structure: headings, paragraphs, lists and tables, in reading order."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")


class Run(NamedTuple):
    """Plain text from one page. Pages count from 1."""

    text: str
    page: int


class Element(NamedTuple):
    """A part of the text. It may run over several pages.

    `tag` is a heading, where `h1` is a main section's, or one of these, which mean what they do in
    HTML: p, blockquote, pre, ul, ol, li, table, caption, tr, th, td, sup, sub and span. It may also
    be `note`, for a footnote, or `figure`, whose children are its alternative text.
    The attributes may be lang, colspan, rowspan and scope.
    """

    tag: str
    children: Sequence["Element | Run"]
    attributes: Mapping[str, str] = {}

    def runs(self) -> Iterator[Run]:
        for child in self.children:
            yield from [child] if isinstance(child, Run) else child.runs()

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs())


class Bookmark(NamedTuple):
    level: int  # from 1
    title: str
    page: int


class Document(NamedTuple):
    blocks: Sequence[Element]
    pages: int  # how many were read
    bookmarks: Sequence[Bookmark] = ()
    language: str | None = None
    is_tagged: bool = False  # its structure was stated, and not guessed
    is_cut: bool = False  # the rest was past the limit on text

    def to_json(self) -> bytes:
        return json.dumps(self).encode()

    @classmethod
    def from_json(cls, data: bytes) -> "Document":
        blocks, pages, bookmarks, *rest = json.loads(data)
        return cls(list(map(_element, blocks)), pages, [Bookmark(*b) for b in bookmarks], *rest)


def _element(stored: list[Any]) -> Element:
    tag, children, attributes = stored
    return Element(tag, [Run(*c) if len(c) == 2 else _element(c) for c in children], attributes)
