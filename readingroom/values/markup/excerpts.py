"""A rendered value on one line, to be cut and marked by positions in its text."""

import html
import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from readingroom.values.markup import mathml, tex
from readingroom.values.markup.tags import BLOCKS, INLINE

# These read only what `rendering.render` wrote, in which every `<` begins a tag.
_STYLED = re.compile(f"<(?:math|{'|'.join(sorted(INLINE))})[ >]")
_TAG = r"""<(?:[^>"]|"[^"]*")*>"""
_TOKEN = re.compile(rf"(?P<math></?math\b{_TAG[1:]})|(?P<tag>{_TAG})|[^<]+")
_NAME = re.compile(r"\w+")


def has_styling(rendered: str) -> bool:
    """Whether the HTML has a formula, italics or anything else that its plain text would lose."""
    return bool(_STYLED.search(rendered))


@lru_cache(maxsize=1024)
def with_formulas(text: str) -> str:
    """HTML for a title of which only the plain text was kept. TeX survives in that, and is drawn."""
    pieces = (
        each if isinstance(each, str) else tex.to_mathml(each.tex) for each in tex.split(text)
    )
    return "".join(
        html.escape(each) if isinstance(each, str) else mathml.to_html(each)
        for each in pieces
        if each is not None
    )


class _Run(NamedTuple):
    """A formula, or a stretch of prose in one style."""

    start: int
    end: int
    styles: tuple[str, ...]  # the elements around it, outermost first
    formula: str | None


class StyledLine:
    """Rendered HTML without its paragraphs and links. A formula is never cut, and is marked whole.

    >>> line = StyledLine("<p>On <i>E. coli</i></p><p>at <math><mi>x</mi><mn>2</mn></math></p>")
    >>> line.text
    'On E. coli at x2'
    >>> line.html(6, 16, [(6, 10), (14, 15)])
    '<i><mark>coli</mark></i> at <mark><math><mi>x</mi><mn>2</mn></math></mark>'
    """

    def __init__(self, rendered: str) -> None:
        self._runs: list[_Run] = []
        self._texts: list[str] = []
        styles: list[str] = []
        depth = formula_start = 0
        for token in _TOKEN.finditer(rendered):
            is_closing = token[0].startswith("</")
            if token["math"]:
                formula_start = formula_start if depth else token.start()
                depth += -1 if is_closing else 1
                if not depth:
                    self._add_formula(rendered[formula_start : token.end()], styles)
            elif depth:
                continue
            elif not token["tag"]:
                self._add_prose(html.unescape(token[0]), styles)
            elif (name := _NAME.findall(token[0])[0]) in BLOCKS:
                self._add_prose(" ", styles)
            elif name in INLINE:
                styles = styles[:-1] if is_closing else [*styles, name]
        self.text = "".join(self._texts).rstrip(" ")

    def _add_prose(self, text: str, styles: list[str]) -> None:
        text = re.sub(r"\s\s+|[\t\n]", " ", text)
        follows_a_space = not self._texts or self._texts[-1].endswith(" ")
        if text := text.lstrip(" ") if follows_a_space else text:
            self._add(text, styles, None)

    def _add_formula(self, formula: str, styles: list[str]) -> None:
        text = (
            html.unescape(re.sub(_TAG, "", formula)).strip() or "\N{OBJECT REPLACEMENT CHARACTER}"
        )
        self._add(text, styles, formula.replace(' display="block"', ""))

    def _add(self, text: str, styles: list[str], formula: str | None) -> None:
        start = self._runs[-1].end if self._runs else 0
        self._runs.append(_Run(start, start + len(text), tuple(styles), formula))
        self._texts.append(text)

    def around_formulas(self, start: int, end: int) -> tuple[int, int]:
        """The range, widened to take in the whole of a formula in which it begins or ends."""
        for run in self._runs:
            if run.formula and run.start < end and start < run.end:
                start, end = min(start, run.start), max(end, run.end)
        return start, end

    def html(self, start: int, end: int, marks: Iterable[tuple[int, int]]) -> str:
        """The HTML for a range of the text. `marks` are ranges to mark, in order and apart."""
        marks, end, parts = list(marks), min(end, len(self.text)), []
        for run in self._runs:
            first, last = max(start, run.start), min(end, run.end)
            if first >= last:
                continue
            within = [(max(a, first), min(b, last)) for a, b in marks if a < last and first < b]
            parts += [f"<{name}>" for name in run.styles]
            if run.formula:
                parts.append(f"<mark>{run.formula}</mark>" if within else run.formula)
            else:
                parts.append(self._prose(first, last, within))
            parts += [f"</{name}>" for name in reversed(run.styles)]
        return "".join(parts)

    def _prose(self, start: int, end: int, marks: list[tuple[int, int]]) -> str:
        parts = []
        for first, last in marks:
            before, marked = html.escape(self.text[start:first]), html.escape(self.text[first:last])
            parts.append(f"{before}<mark>{marked}</mark>")
            start = last
        return "".join(parts) + html.escape(self.text[start:end])
