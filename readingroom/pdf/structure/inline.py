"""Joining lines into the running text of one block, and mending the words broken between them."""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from readingroom.pdf.jobs import SOFT_HYPHEN
from readingroom.pdf.structure.lines import Line
from readingroom.pdf.structure.wording import LEADER, UNSPACED
from readingroom.pdf.text.page_text import with_real_hyphens
from readingroom.values.structured_text import TextPart, TextRun

HYPHENS = f"-\u2010{SOFT_HYPHEN}"
_ADDRESS = re.compile(r"https?:|www\.|\b10\.\d{4,}/")
_REST_OF_ADDRESS = re.compile(r"[a-z\d/]\S*[/._\d-]\w")
_AFTER_HANGING_HYPHEN = ("and", "or", "und", "oder")  # as in "pre- and post-war"


def inline(lines: Iterable[Line]) -> list[TextPart | TextRun]:
    """The lines as runs, and `sup` and `sub` elements. They may come from several pages.

    A broken word is left with a soft hyphen, for `with_hyphens_mended` to decide.
    """
    pieces: list[tuple[str, int, str]] = []
    is_address = False  # whether the text so far ends in a web address
    for line in lines:
        parts = [(tag, line.page, text) for tag, text in line.parts if text]
        if pieces and parts:
            tag, page, before = pieces.pop()
            word, space, rest = parts[0][2].partition(" ")
            joined = _with_line_end(before, word, is_address)
            if joined.endswith(SOFT_HYPHEN):  # The whole word goes on the page where it starts.
                joined, parts[0] = joined + word, (*parts[0][:2], space + rest)
            pieces.append((tag, page, joined.removesuffix(" ")))
            if joined.endswith(" "):
                pieces.append(("", page, " "))
            is_address &= not joined.endswith(" ") and " " not in line.text
        pieces += (part for part in parts if part[2])
        is_address |= bool(_ADDRESS.search(line.text.rpartition(" ")[2]))
    children: list[TextPart | TextRun] = []
    for (tag, page), group in groupby(pieces, lambda piece: piece[:2]):
        text = "".join(piece[2] for piece in group)
        text = LEADER.sub(" … ", text)
        run = TextRun(text[:-1] + "-" if text.endswith(SOFT_HYPHEN) else text, page)
        children.append(TextPart(tag, [run]) if tag else run)
    return children


def _with_line_end(before: str, word: str, is_address: bool) -> str:
    """A line's text, with what belongs between it and the first word of the next line."""
    last = before.rpartition(" ")[2]
    if len(last) > 1 and last[-1] in HYPHENS:
        if word in _AFTER_HANGING_HYPHEN:
            return before[:-1] + "- "
        is_one_word = word[:1].islower() or (last[-3:-1].isupper() and word[:2].isupper())
        is_soft = is_one_word and last[-2].isalpha() and not is_address
        return before[:-1] + (SOFT_HYPHEN if is_soft else "-")
    if is_address and last[-1] in "/._:=" and _REST_OF_ADDRESS.match(word):
        return before
    if UNSPACED.match(before[-1]) or UNSPACED.match(word) or (len(last) > 1 and last[-1] in "–—"):
        return before
    return before + " "


def with_hyphens_mended(blocks: Sequence[TextPart]) -> list[TextPart]:
    """A whole document's blocks, with each soft hyphen made real or removed."""
    texts = iter(with_real_hyphens([run.text for block in blocks for run in block.runs()]))

    def mended(element: TextPart) -> TextPart:
        children = [
            TextRun(next(texts).replace(SOFT_HYPHEN, ""), child.page)
            if isinstance(child, TextRun)
            else mended(child)
            for child in element.children
        ]
        return element._replace(children=children)

    return [mended(block) for block in blocks]
