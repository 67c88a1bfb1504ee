"""What the audit learns of a PDF's layout and structure."""

import json
from typing import NamedTuple, Self

# TeX sets these accents as characters of their own, beside a letter.
LOOSE_ACCENTS = "´`¨˜ˆˇ˘˙˚¸˛˝¯"


class PrintedLine(NamedTuple):
    """A run of text on the first page. Lengths are in points, from the top left as it is shown."""

    text: str
    size: float
    font: str
    top: float
    left: float
    right: float
    parted: str  # the text, with a comma at footnote marks and at gaps wider than its spaces
    opening_size: float  # of the first capital, since a name may precede text in other type
    opening_font: str


class Inspection(NamedTuple):
    lines: list[PrintedLine]
    page_height: float
    body_size: float  # the commonest size of type in the first few pages
    is_tagged: bool
    has_language: bool
    has_title: bool
    figures_without_text: int
    is_scan: bool
    has_text: bool

    @classmethod
    def from_json(cls, text: bytes) -> Self:
        lines, *rest = json.loads(text)
        return cls([PrintedLine(*each) for each in lines], *rest)
