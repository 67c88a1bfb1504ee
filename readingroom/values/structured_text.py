"""A PDF's text with its structure: headings, paragraphs, lists and tables, in reading order."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

HEADINGS = ("h1", "h2", "h3", "h4", "h5", "h6")


class TextRun(NamedTuple):
    """Plain text from one page. Pages count from 1."""

    text: str
    page: int


class TextPart(NamedTuple):
    """A part of the text. It may run over several pages.

    `tag` is a heading, where `h1` is a main section's, or one of these, which mean what they do in
    HTML: p, blockquote, pre, ul, ol, li, table, caption, tr, th, td, sup, sub and span. It may also
    be `note`, for a footnote, or `figure`, whose children are its alternative text.
    The attributes may be lang, colspan, rowspan and scope.
    """

    tag: str
    children: Sequence["TextPart | TextRun"]
    attributes: Mapping[str, str] = {}

    def runs(self) -> Iterator[TextRun]:
        for child in self.children:
            yield from [child] if isinstance(child, TextRun) else child.runs()

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs())


class OutlineItem(NamedTuple):
    level: int  # from 1
    title: str
    page: int


class StructuredText(NamedTuple):
    blocks: Sequence[TextPart]
    pages: int  # how many were read
    bookmarks: Sequence[OutlineItem] = ()
    language: str | None = None
    is_tagged: bool = False  # its structure was stated, and not guessed
    is_cut: bool = False  # the rest was past the limit on text

    def to_json(self) -> bytes:
        return json.dumps(self).encode()

    @classmethod
    def from_json(cls, data: bytes) -> "StructuredText":
        blocks, pages, bookmarks, *rest = json.loads(data)
        return cls(list(map(_element, blocks)), pages, [OutlineItem(*b) for b in bookmarks], *rest)


def letters_of(heading: str) -> str:
    """What two wordings of a heading share, whatever their numbers, capitals and spaces."""
    return "".join(filter(str.isalpha, heading.casefold()))


def _element(stored: list[Any]) -> TextPart:
    tag, children, attributes = stored
    return TextPart(
        tag, [TextRun(*c) if len(c) == 2 else _element(c) for c in children], attributes
    )
