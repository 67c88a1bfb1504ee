"""Gathering spans into lines, with their spaces, superscripts and subscripts."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby

from readingroom.pdf import right_to_left
from readingroom.pdf.jobs import SOFT_HYPHEN
from readingroom.pdf.page_text import tidied
from readingroom.pdf.structure.spans import Span

_LIGATURE = re.compile("[\ufb00-\ufb06]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_SPACE = 0.17  # in ems: the narrowest gap that parts two words


class Line:
    """Spans that stand side by side. Its size, font and baseline are those of most of its text."""

    def __init__(self, spans: Sequence[Span]) -> None:
        self.spans, main = spans, spans[0]
        self.left, self.right = main.left, main.right
        if len(spans) > 1:
            self.left, self.right = min(s.left for s in spans), max(s.right for s in spans)
            widths: Counter[tuple[float, str]] = Counter()
            for span in spans:
                widths[span.size, span.font.name] += len(span.text)
            style = max(widths, key=lambda each: widths[each] * each[0] ** 3)
            main = max(spans, key=lambda s: ((s.size, s.font.name) == style, len(s.text)))
        self.size, self.font, self.baseline = main.size, main.font, main.baseline
        self.page, self.turn, self.index = main.page, main.turn, spans[0].index

    @cached_property
    def parts(self) -> list[tuple[str, str]]:
        """Its stretches of text in reading order, each after "sup", "sub" or ""."""
        if any(right_to_left.RIGHT_TO_LEFT.search(span.text) for span in self.spans):
            return [("", _clean(_from_right(self.spans)))]
        pieces: list[tuple[str, str]] = []
        edge, last = math.inf, self.spans[0]
        for span in self.spans:
            tag, gap = self._script(span), (span.left - edge) / min(span.size, last.size)
            if gap > (0.05 if span.follows_space else _SPACE + 0.1 * bool(tag)) or (
                pieces and span.follows_space and (span.font.is_recognised or gap > -0.05)
            ):
                pieces.append((tag if pieces[-1][0] == tag else "", " "))
            pieces.append((tag, span.text))
            edge, last = max(edge, span.right) if len(pieces) > 1 else span.right, span
        groups = groupby(pieces, lambda piece: piece[0])
        return [(tag, _clean("".join(text for _, text in group))) for tag, group in groups]

    @cached_property
    def text(self) -> str:
        return "".join(text for _, text in self.parts)

    def _script(self, span: Span) -> str:
        if span.size > 0.9 * self.size or span.font.is_recognised:
            return ""
        rise = (self.baseline - span.baseline) / self.size
        return "sup" if rise > 0.15 else "sub" if rise < -0.08 else ""


def lines_of(spans: Iterable[Span], widest_gap: float = math.inf) -> list[Line]:
    """The lines that these spans make, in the order given. A gap of over `widest_gap` ems ends one."""
    groups: list[list[Span]] = []
    anchor: Span | None = None
    left = right = 0.0
    for span in spans:
        gap = max(span.left - right, left - span.right)
        if anchor and is_level(span, anchor) and gap <= widest_gap * max(span.size, anchor.size):
            groups[-1].append(span)
            left, right = min(left, span.left), max(right, span.right)
            if span.size > 0.9 * anchor.size or len(span.text) > len(anchor.text):
                anchor = span
        else:
            groups.append([anchor := span])
            left, right = span.left, span.right
    return [Line(group) for group in groups]


def is_level(one: Span | Line, other: Span | Line) -> bool:
    """Whether two spans or lines are at one height on one page, allowing for superscripts."""
    small, large = sorted((one.size, other.size))
    # A dropped capital stands lower than the line that it starts.
    leeway = (0.8 if large > 2 * small else 0.6) * large
    is_near = abs(one.baseline - other.baseline) < leeway
    return is_near and one.page == other.page and one.turn == other.turn


def _from_right(spans: Sequence[Span]) -> str:
    """The text of a line with right-to-left letters, whose order only their places tell."""
    glyphs: list[str] = []
    last: Span | None = None
    for span in sorted(spans, key=lambda each: each.left + each.right):
        is_mark = unicodedata.combining(span.text[0])
        if last and (is_mark or (span.left, span.right) == (last.left, last.right)):
            glyphs[-1] += span.text
            continue
        if last and span.left - last.right > _SPACE * span.size:
            glyphs.append(" ")
        glyphs += span.text
        last = span
    text = "".join(glyphs[n] for n in right_to_left.reading_order(glyphs))
    return right_to_left.with_brackets_facing_in(right_to_left.plain_letters(text))


def _clean(text: str) -> str:
    if text.isascii() and text.isprintable() and "`" not in text:
        return text
    text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    text = _LIGATURE.sub(lambda m: unicodedata.normalize("NFKC", m[0]), tidied(text))
    inner = _CONTROL.sub("", text[:-1].replace(SOFT_HYPHEN, "") + text[-1:])
    return unicodedata.normalize("NFC", inner)
