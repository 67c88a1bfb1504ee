"""How the lines of a page stand to one another. A `page` is its lines from top to bottom."""

from collections.abc import Iterable

from readingroom.pdf.inspection_result import PrintedLine

LEADING = 1.7  # The greatest distance between a paragraph's lines, as a multiple of the font size.


def follows_closely(above: PrintedLine, below: PrintedLine) -> bool:
    """Whether the lower line is in the same type, with no space left between the two."""
    is_alike = (above.size, above.font) == (below.size, below.font)
    return is_alike and 0 < below.top - above.top <= LEADING * above.size


def share_a_column(one: PrintedLine, other: PrintedLine) -> bool:
    return one.left < other.right and one.right > other.left


def share_a_row(one: PrintedLine, other: PrintedLine) -> bool:
    return abs(one.top + one.size - other.top - other.size) <= 0.4 * max(one.size, other.size)


def begin_in_one_type(one: PrintedLine, other: PrintedLine) -> bool:
    is_near = abs(one.opening_size - other.opening_size) < 0.3
    return is_near and one.opening_font == other.opening_font


def are_aligned(one: PrintedLine, other: PrintedLine) -> bool:
    middles = (one.left + one.right - other.left - other.right) / 2
    return min(abs(one.left - other.left), abs(middles)) < one.size


def line_above(line: PrintedLine, page: list[PrintedLine]) -> PrintedLine | None:
    return _neighbour(line, (each for each in reversed(page) if each.top < line.top))


def line_below(line: PrintedLine, page: list[PrintedLine]) -> PrintedLine | None:
    return _neighbour(line, (each for each in page if each.top > line.top))


def _neighbour(line: PrintedLine, others: Iterable[PrintedLine]) -> PrintedLine | None:
    """The first of the others that is in the line's column, and not in its row."""
    return next((e for e in others if share_a_column(e, line) and not share_a_row(e, line)), None)
