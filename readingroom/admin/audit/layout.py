"""How the first page is laid out: whether the title is whole, large and above the authors."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from readingroom.admin.audit.byline import byline_problems
from readingroom.admin.audit.findings import Problem
from readingroom.admin.audit.line_geometry import follows_closely
from readingroom.admin.audit.matching import author_places, fold, title_spans, words_of
from readingroom.model.public import PublicWork
from readingroom.pdf.inspection_result import Inspection, PrintedLine

_LARGER = 1.1
_TOP_PART = 0.5
_AFTER_A_TITLE = re.compile(r"(?:by|an? (?:\w+ )?(?:thesis|dissertation|report)|abstract)\b")
_KIND_OF_PAPER = re.compile(r"(?:\w+ ){0,2}(?:article|paper|report|review|communication|thesis)")
_MOST_LINES = 5


class _Title(NamedTuple):
    first: int  # numbers of lines
    last: int
    before: str  # what else those lines have, folded
    after: str


def layout_problems(work: PublicWork, pdf: Inspection) -> Iterator[Problem]:
    lines = pdf.lines
    title = _title_in(work.title, lines) if work.first("title") else None
    yield from byline_problems(work, lines, lines[title.last] if title else None)
    if title is None:
        return
    heading = lines[title.first]
    is_large = heading.size > _LARGER * pdf.body_size
    if not is_large:
        sizes = f"{heading.size:g} points, and the text is {pdf.body_size:g}"
        yield Problem("title-not-large", f"The title is set in {sizes}.", "title")
    if heading.top > _TOP_PART * pdf.page_height:
        yield Problem("title-not-at-top", "The title is in the lower half of the page.", "title")
    if whole := _longer_title(work, title, lines, is_large):
        yield Problem("title-incomplete", f"The first page has the title “{whole[:300]}”.", "title")
    below = fold("\n".join(each.text for each in lines if each.top > lines[title.last].top))
    anywhere = fold("\n".join(each.text for each in lines))
    leading = work.authors[:1]
    if None in author_places(leading, below) and None not in author_places(leading, anywhere):
        what = f"{leading[0].name} is named above the title, or on its line."
        yield Problem("authors-not-below-title", what, "author")


def _title_in(title: str, lines: list[PrintedLine]) -> _Title | None:
    """Where the title is printed largest, since a running head may have it too."""
    text = "\n".join(fold(each.text) for each in lines)
    found = [
        _Title(
            text.count("\n", 0, start),
            text.count("\n", 0, end),
            text[:start].rpartition("\n")[2],
            text[end:].partition("\n")[0],
        )
        for start, end in title_spans(title, text)
        if end
    ]
    return min(found, key=lambda t: (-lines[t.first].size, len(t.before + t.after)), default=None)


def _longer_title(
    work: PublicWork, title: _Title, lines: list[PrintedLine], is_large: bool
) -> str | None:
    def is_more(text: str) -> bool:
        has_an_author = any(author_places(work.authors[:5], fold(text)))
        words = fold(text).strip()
        return not (has_an_author or _AFTER_A_TITLE.match(words) or _KIND_OF_PAPER.fullmatch(words))

    last = title.last
    # Only its type sets a title's next line apart from whatever else follows.
    while is_large and last + 1 < len(lines):
        if not follows_closely(lines[last], lines[last + 1]) or not is_more(lines[last + 1].text):
            break
        last += 1
    after = [title.after] if is_more(title.after) else []
    more = words_of(" ".join(after + [each.text for each in lines[title.last + 1 : last + 1]]))
    first = title.first
    while is_large and first and follows_closely(lines[first - 1], lines[first]):
        if not is_more(lines[first - 1].text):
            break
        first -= 1
    # One word before it is a label, such as "Title:".
    before = words_of(" ".join([*(each.text for each in lines[first : title.first]), title.before]))
    if last - first >= _MOST_LINES or re.search(r"titled\W*$", " ".join(before)):
        return None  # It is quoted in a paragraph, as on a page of approval.
    if any(len(word) > 2 for word in more) or (len(before) > 1 and is_more(title.before)):
        return " ".join(each.text for each in lines[first : last + 1])
    return None
