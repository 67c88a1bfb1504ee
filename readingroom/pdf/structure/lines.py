"""Gathering spans into lines, with their spaces, superscripts and subscripts."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import groupby, pairwise

from readingroom.pdf.jobs import SOFT_HYPHEN
from readingroom.pdf.structure.spans import Span
from readingroom.pdf.structure.wording import UNSPACED
from readingroom.pdf.text.glyphs import without_surrogates
from readingroom.pdf.text.page_text import tidied
from readingroom.pdf.text.right_to_left import RIGHT_TO_LEFT

_LIGATURE = re.compile("[\ufb00-\ufb06]")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")
_ACCENTS = frozenset("´`¨˜ˆˇ˘˙˚˝¯")
_SPACE = 0.17  # in ems: the narrowest gap that parts two words
_TIGHT_SPACE = 0.12  # the same between letters, where it cannot be a formula's spacing
_SPREAD_OUT = re.compile(" ".join([UNSPACED.pattern] * 3))
_FALSE_SPACE = re.compile(f"(?<={UNSPACED.pattern}) (?={UNSPACED.pattern})")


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
            # Small capitals are often ordinary ones in two sizes.
            if len(widths) > 1 and "".join(span.text for span in spans).isupper():
                style = max(each for each in widths if each[0] < 1.5 * style[0])
            main = max(spans, key=lambda s: ((s.size, s.font.name) == style, len(s.text)))
        self.size, self.font, self.baseline = main.size, main.font, main.baseline
        self.page, self.turn, self.order = main.page, main.turn, min(s.order for s in spans)

    @cached_property
    def parts(self) -> list[tuple[str, str]]:
        """Its stretches of text in reading order, each after "sup", "sub" or ""."""
        if any(RIGHT_TO_LEFT.search(span.text) for span in self.spans):
            return [
                ("", _clean(" ".join(s.text for s in sorted(self.spans, key=lambda s: s.order))))
            ]
        pieces: list[tuple[str, str]] = []
        edge, last = math.inf, self.spans[0]
        for span in _with_accents_in_place(self.spans):
            tag, gap = self._script(span), (span.left - edge) / min(span.size, last.size)
            if span.follows_space and span.text not in _ACCENTS:
                is_apart = gap > -0.05 or span.font.is_recognised
            elif not tag and _are_words(last.text[-2:], span.text[:2]):
                is_apart = gap > _TIGHT_SPACE
            else:
                is_apart = gap > _SPACE + 0.1 * bool(tag)
            # Words that are drawn over the line so far are not the end of its last word.
            if pieces and (is_apart or (gap < -3 and len(span.text) > 3)):
                pieces.append((tag if pieces[-1][0] == tag else "", " "))
            pieces.append((tag, span.text))
            edge, last = max(edge, span.right) if len(pieces) > 1 else span.right, span
        groups = groupby(pieces, lambda piece: piece[0])
        return [(tag, _clean("".join(text for _, text in group))) for tag, group in groups]

    @cached_property
    def text(self) -> str:
        return "".join(text for _, text in self.parts)

    @property
    def width(self) -> float:
        return self.right - self.left

    @cached_property
    def is_long(self) -> bool:
        """Whether it is as long as a line of prose in a narrow column."""
        return self.width > 9 * self.size

    @cached_property
    def has_cells(self) -> bool:
        """Whether it has gaps as a table's row does. One after a number or a bullet is not such."""
        spans = self.spans[len(self.spans[0].text) < 9 :]
        # In justified text, the space after a sentence may be as wide.
        return any(
            b.left - a.right > (3 if a.text[-1] == "." else 1.6) * self.size
            for a, b in pairwise(spans)
        )

    @cached_property
    def is_bold(self) -> bool:
        plain = sum(len(span.text) for span in self.spans if not span.font.is_bold)
        return self.font.is_bold and plain <= 0.15 * len(self.text)

    @cached_property
    def is_code(self) -> bool:
        return self.font.is_fixed and all(s.font.is_fixed or len(s.text) < 3 for s in self.spans)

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
        is_level_with_it = anchor is not None and is_level(span, anchor)
        gap = max(span.left - right, left - span.right)
        if (
            not anchor
            or gap > widest_gap * max(span.size, anchor.size)
            or not (is_level_with_it or _is_in_formula(span, anchor, left, right))
        ):
            groups.append([anchor := span])
            left, right = span.left, span.right
            continue
        groups[-1].append(span)
        left, right = min(left, span.left), max(right, span.right)
        is_longer = len(span.text) > len(anchor.text)
        if is_longer or (is_level_with_it and len(span.text) > 1 and span.size > 0.9 * anchor.size):
            anchor = span
    return [line for line in map(Line, groups) if line.text.strip()]


def _is_in_formula(span: Span, anchor: Span, left: float, right: float) -> bool:
    """Whether the span goes on with the line from `left` to `right`, as a root or a limit does."""
    size = max(span.size, anchor.size)
    is_stacked = span.size < 0.9 * size and right - left > 6 * size
    is_next = -(3 if is_stacked else 0.3) * size < span.left - right < 0.6 * size
    is_near = abs(span.baseline - anchor.baseline) < 1.05 * size and span.page == anchor.page
    return is_next and is_near and min(len(span.text), len(anchor.text)) < 6


def is_level(one: Span | Line, other: Span | Line) -> bool:
    """Whether two spans or lines are at one height on one page, allowing for superscripts."""
    small, large = sorted((one.size, other.size))
    # A dropped capital stands lower than the line that it starts.
    leeway = (0.8 if large > 2 * small else 0.6) * large
    is_near = abs(one.baseline - other.baseline) < leeway
    return is_near and one.page == other.page and one.turn == other.turn


def _are_words(end: str, start: str) -> bool:
    return len(both := end + start) == 4 and both.isalpha() and not UNSPACED.search(both)


def _with_accents_in_place(spans: Sequence[Span]) -> Sequence[Span]:
    """The spans, with each loose accent before its letter. PDFium may give it later in the line."""
    if any(span.text in _ACCENTS for span in spans):
        return sorted(spans, key=lambda s: s.left - 0.3 * s.size * (s.text in _ACCENTS))
    return spans


def _clean(text: str) -> str:
    if text.isascii() and text.isprintable() and "`" not in text:
        return text
    text = tidied(without_surrogates(text))
    text = _LIGATURE.sub(lambda m: unicodedata.normalize("NFKC", m[0]), text)
    if _SPREAD_OUT.search(text):  # A justified line of Chinese has gaps between its characters.
        text = _FALSE_SPACE.sub("", text)
    inner = _CONTROL.sub("", text[:-1].replace(SOFT_HYPHEN, "") + text[-1:])
    return unicodedata.normalize("NFC", inner)
