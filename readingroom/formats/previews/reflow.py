"""A PDF page's lines, joined into paragraphs that fit any screen."""

import re
import unicodedata

from readingroom.values.folding import without_controls
from readingroom.values.markup.rendering import one_line
from readingroom.values.structured_text import StructuredText, TextPart, TextRun

_ENDS_A_SENTENCE = re.compile(r"[.?!:。？！][\"”’)\]]?\d*$")
_STARTS_AN_ITEM = re.compile(r"[•▪◦‣·]|\[\d+\] ")
_SPACE_IN_UNSPACED = re.compile(
    r"(?<=[\u3000-\u30ff\u3400-\u9fff\uff00-\uffef]) (?=[\u3000-\u9fff])"
)
_EMPTY_LINE = re.compile(r"\n\s*\n")
_LONGEST_LINE = 160
# As shares of a full line.
_SHORT, _LAST_OF_A_PARAGRAPH = 0.6, 0.9


def as_document(pages: list[str]) -> StructuredText:
    """Pages of plain text as paragraphs. An empty line ends one, unless every line has one."""
    blocks = []
    for number, page in enumerate(pages, 1):
        parts = _EMPTY_LINE.split(page.strip())
        are_lines = all("\n" not in each and len(each) <= _LONGEST_LINE for each in parts)
        parts = ["\n".join(parts)] if are_lines else parts
        blocks += [
            TextPart("p", [TextRun(text, number)]) for part in parts for text in paragraphs(part)
        ]
    return StructuredText(blocks, len(pages))


def paragraphs(page: str) -> list[str]:
    """The page's paragraphs. A PDF marks none, so one is taken to end where a line falls short.

    >>> paragraphs("Bees\\nThey dance to tell the others where\\nthe food is.\\nWasps do not, we find.")
    ['Bees', 'They dance to tell the others where the food is.', 'Wasps do not, we find.']
    """
    page = unicodedata.normalize("NFC", page.replace("\xad", ""))
    lines = [line for each in page.split("\n") if (line := one_line(without_controls(each)))]
    if not lines:
        return []
    full = sorted(map(len, lines))[len(lines) * 3 // 4]
    found: list[list[str]] = [[]]
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        found[-1].append(line)
        most = _LAST_OF_A_PARAGRAPH if _ENDS_A_SENTENCE.search(line) else _SHORT
        ends = len(line) < most * full and not following[:1].islower()
        found += [[]] if ends or _STARTS_AN_ITEM.match(following) else []
    return [_SPACE_IN_UNSPACED.sub("", " ".join(each)) for each in found if each]
