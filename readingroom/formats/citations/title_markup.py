"""The italics and subscripts of a title, which its plain text has lost."""

import re
from collections.abc import Iterable
from html import unescape

from readingroom.model.public import PublicWork
from readingroom.values.markup.rendering import one_line, without_tex

# The plain title spells formulas and scripts in its own way, so their text is not looked for.
_TOKEN = re.compile(r"(?s)<(math|su[bp])\b.*?</\1>|<(?P<slash>/?)(?:i|em)>|<[^>]*>|(?P<text>[^<]+)")
_SUBSCRIPT = re.compile("<sub>([0-9]+)</sub>")
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def title_runs(work: PublicWork) -> list[str]:
    """The title, with its subscript digits, in pieces of which every second one is in italics."""
    title, html = work.title, work.title_html
    if "<" not in html:
        return [title]
    cuts, position, depth = [0], 0, 0
    for token in _TOKEN.finditer(html):
        if token["slash"] is not None:
            depth += -1 if token["slash"] else 1
        elif (found := _SUBSCRIPT.fullmatch(token[0])) and title.startswith(found[1], position):
            end = position + len(found[1])
            title, position = title[:position] + found[1].translate(_LOWERED) + title[end:], end
        elif text := one_line(unescape(token["text"] or "")):
            if (start := title.find(text, position)) < 0:
                return [title]
            was_italic = len(cuts) % 2 == 0
            if was_italic != (depth > 0):
                cuts.append(position if was_italic else start)
            position = start + len(text)
    cuts += [position] if len(cuts) % 2 == 0 else []
    runs = [title[start:end] for start, end in zip(cuts, [*cuts[1:], None], strict=True)]
    cuts_a_formula = "".join(map(without_tex, runs)) != without_tex(title)
    return [title] if cuts_a_formula else runs


def with_marks(runs: Iterable[str], opening: str, closing: str) -> str:
    """The pieces from `title_runs` as one text, with these marks around the italic ones."""
    return "".join(f"{opening}{run}{closing}" if n % 2 else run for n, run in enumerate(runs))
