"""Reading a page as pieces: lines, or the parts of them that wide gaps leave."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import pypdfium2 as pdfium

from readingroom.pdf.structure.lines import Line, is_level, lines_of
from readingroom.pdf.structure.spans import (
    SLANTED,
    WIDE_GAP,
    Box,
    Span,
    main_turn,
    spans_of,
    turned,
)
from readingroom.pdf.structure.wording import BULLET

_MARKER = re.compile(rf"\d+\.[\d.]*|\[\d+\]|{BULLET.pattern}")
_FEWEST_LINE_NUMBERS = 5


@dataclass
class PageLayout:
    box: Box
    pieces: list[Line]  # those that run the same way as most of its text
    sideways: list[Line]  # the rest, such as the labels of axes


def read_page(page: pdfium.PdfPage, number: int) -> PageLayout:
    """The page's text, without line numbers, watermarks, or stamps that run up its margin."""
    spans, (left, bottom, right, top) = spans_of(page, number), page.get_bbox()
    turn, bounds = main_turn(spans), (left, bottom, right, top)
    level = [span for span in spans if span.turn == turn]
    _straighten(level)
    pieces = _without_line_numbers(lines_of(level, WIDE_GAP))
    sideways = []
    for line in lines_of(s for s in spans if s.turn not in (turn, SLANTED)):
        box = turned(*bounds, line.turn)
        if 0.09 < (line.baseline - box.top) / ((box.bottom - box.top) or 1) < 0.92:
            sideways.append(line)
    return PageLayout(turned(*bounds, turn), _with_neighbours_joined(pieces), sideways)


def _straighten(spans: list[Span]) -> None:
    """Move the words of a page that was scanned askew, so that its lines are level."""
    slopes = [
        (b.baseline - a.baseline) / (b.left - a.left)
        for a, b in pairwise(spans)
        if a.font.is_recognised and abs(b.left - a.left) > a.size and is_level(a, b)
    ]
    if len(slopes) > 20 and (slope := median(slopes)):
        x, y = spans[0].left, spans[0].baseline
        for span in spans:
            across, down = slope * (span.baseline - y), slope * (span.left - x)
            span.left, span.right = span.left + across, span.right + across
            span.baseline -= down


def rows_of(pieces: Iterable[Line]) -> list[list[Line]]:
    """The pieces that are at each height, from the top, and from the left within each."""
    rows: list[list[Line]] = []
    longest: Line | None = None
    for piece in sorted(pieces, key=lambda each: each.baseline):
        if longest and is_level(piece, longest):
            rows[-1].append(piece)
            longest = max(longest, piece, key=lambda each: each.width)
        else:
            rows.append([longest := piece])
    return [sorted(row, key=lambda each: each.left) for row in rows]


def joined(pieces: list[Line]) -> Line:
    """One line made of these pieces."""
    return Line([span for each in pieces for span in each.spans]) if pieces[1:] else pieces[0]


def _with_neighbours_joined(pieces: list[Line]) -> list[Line]:
    """The pieces, with those joined that touch but were not drawn one after the other."""
    groups: list[list[Line]] = []
    for row in rows_of(pieces):
        groups.append([row[0]])
        for n, (last, piece) in enumerate(pairwise(row)):
            gap = (piece.left - last.right) / min(piece.size, last.size)
            # A number that is nearer to the column before it ends a line of that one.
            before = (last.left - row[n - 1].right) / last.size if row[n - 1].is_long else 0
            is_first = not n or before > gap
            is_marker = is_first and piece.text[0].isalpha() and _MARKER.fullmatch(last.text)
            if -0.5 < gap < (3 if is_marker else WIDE_GAP):
                groups[-1].append(piece)
            else:
                groups.append([piece])
    return [joined(group) for group in groups]


def _without_line_numbers(pieces: list[Line]) -> list[Line]:
    """The pieces, without any strip of numbers that counts the lines beside it."""
    strips: dict[int, list[Line]] = {}
    for piece in pieces:
        if len(piece.text) < 6 and piece.text.isdecimal():
            place = round(piece.right / 12)
            place = next((n for n in (place - 1, place + 1) if n in strips), place)
            strips.setdefault(place, []).append(piece)
    for strip in strips.values():
        if len(strip) < _FEWEST_LINE_NUMBERS:
            continue
        strip.sort(key=lambda each: each.baseline)
        steps = [(int(b.text) - int(a.text), b.baseline - a.baseline) for a, b in pairwise(strip)]
        step, count = Counter(step for step, _ in steps).most_common(1)[0]
        if step not in (1, 5, 10) or count < 0.75 * len(steps):
            continue
        numbers, middle = set(strip), median((each.left + each.right) / 2 for each in strip)
        rest = [piece for piece in pieces if piece not in numbers]
        long = [piece for piece in rest if piece.is_long]
        crossing = sum(piece.left < middle < piece.right for piece in rest)
        # The numbers of a table's rows, or of references, are fewer than the lines.
        if crossing < 0.1 * len(long) and len(strip) * step > 0.7 * len(rows_of(long)) > 3:
            pieces = rest
    return pieces
