"""Turning the text under a tag into the runs of one block, with its changes of language."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from readingroom.pdf.structure.inline import inline
from readingroom.pdf.structure.lines import lines_of
from readingroom.pdf.structure.spans import Span
from readingroom.pdf.text.right_to_left import RIGHT_TO_LEFT
from readingroom.values.structured_text import TextPart, TextRun

_LEADER = re.compile(r" ?(?:\. ?){5,}")  # as in a table of contents


class Piece(NamedTuple):
    """Text that is drawn on a page, or a run that a tag gives in its place."""

    content: Span | TextRun
    language: str | None


def in_place_of(pieces: Sequence[Piece], stated: TextRun, language: str | None) -> Piece:
    """The stated text, standing where the pieces do, so that it can be part of a word."""
    lines = lines_of(each.content for each in pieces if isinstance(each.content, Span))
    text = stated.text.strip()
    if len(lines) != 1 or RIGHT_TO_LEFT.search(text):
        return Piece(TextRun(text, stated.page), language)
    [line] = lines
    span = replace(line.spans[0], left=line.left, right=line.right, baseline=line.baseline)
    return Piece(replace(span, text=text, size=line.size), language)


def _primary(language: str | None) -> str:
    return (language or "").partition("-")[0].lower()


def main_language(lengths: Iterable[tuple[str | None, int]]) -> str | None:
    """The language with the greatest total length."""
    totals: Counter[str | None] = Counter()
    for language, length in lengths:
        totals[language] += length
    return max(totals, key=totals.__getitem__, default=None)


def language_within(language: str | None, outer: str | None) -> dict[str, str]:
    """The attribute for text in this language, unless that of the text around it will do."""
    return {"lang": language} if language and _primary(language) != _primary(outer) else {}


def paragraph(pieces: Sequence[Piece], document_language: str | None) -> TextPart:
    main = main_language((each.language, len(each.content.text)) for each in pieces)
    # Right-to-left text is put in order by whole lines, so it cannot be split by language.
    is_whole = any(RIGHT_TO_LEFT.search(each.content.text) for each in pieces)
    language, keyed = main, []
    for content, own in pieces:
        if not is_whole and own != language and any(map(str.isalpha, content.text)):
            language = own
        keyed.append((language_within(language, main), isinstance(content, TextRun), content))
    children: list[TextPart | TextRun] = []
    last: Span | TextRun | None = None
    for (attributes, _), group in groupby(keyed, lambda each: each[:2]):
        contents = [each[2] for each in group]
        found = inline(lines_of(each for each in contents if isinstance(each, Span)))
        if runs := [each for each in contents if isinstance(each, TextRun)]:
            found = [TextRun(_LEADER.sub(" … ", " ".join(run.text for run in runs)), runs[0].page)]
        if found:
            children += [TextRun(" ", last.page)] if last and _are_apart(last, contents[0]) else []
            children += [TextPart("span", found, attributes)] if attributes else found
            last = contents[-1]
    return TextPart("p", children, language_within(main, document_language))


def _are_apart(before: Span | TextRun, after: Span | TextRun) -> bool:
    if isinstance(before, TextRun) or isinstance(after, TextRun):
        return after.text[0] not in ".,;:)"
    lines = lines_of([replace(before, text="x"), replace(after, text="x")])
    return len(lines) > 1 or " " in lines[0].text


def merged(paragraphs: Sequence[TextPart], tag: str) -> TextPart:
    """One block with the text of these paragraphs, of which there is at least one."""
    children = list(paragraphs[0].children)
    for each in paragraphs[1:]:
        children += [TextRun(" ", next(each.runs()).page), *each.children]
    return TextPart(tag, children, max(paragraphs, key=lambda each: len(each.text)).attributes)


def without_start(element: TextPart, length: int) -> TextPart:
    """The element without the first characters of its text, and any part that they filled."""
    children: list[TextPart | TextRun] = []
    for child in element.children:
        size = len(child.text) if length > 0 else 0
        if length <= 0:
            children.append(child)
        elif length < size:
            children.append(
                TextRun(child.text[length:], child.page)
                if isinstance(child, TextRun)
                else without_start(child, length)
            )
        length -= size
    return element._replace(children=children)
