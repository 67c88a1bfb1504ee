"""Dividing a page into columns, and putting them and their lines in reading order."""

from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, groupby, pairwise

from readingroom.pdf.structure.lines import Line, is_level
from readingroom.pdf.structure.pages import joined, rows_of

Rows = list[list[Line]]
_DEEPEST, _GUTTERS_TRIED, _MOST_ROWS = 6, 4, 100


def columns_of(pieces: list[Line], from_right: bool, depth: int = 0) -> Iterator[list[Line]]:
    """The lines of each column, and of each full-width part above, between or below columns."""
    rows = rows_of(pieces)
    bands = [band for x in _gutters(pieces) for band in _bands(rows, x)] if depth < _DEEPEST else []
    if not bands:
        yield from [_lines(pieces)] if pieces else []
        return
    _, start, end, x = max(bands)
    # The short last line of a full-width paragraph does not reach the gutter.
    if start and end - start > 2 and _is_last_line(rows[start - 1], rows[start], rows[start + 1]):
        start += 1
    # A title may stand over the right column alone.
    first_left = min((p.order for p in _sides(rows[start:end], x)[0]), default=0)
    while rows[start][0].left > x and rows[start][0].order < first_left and not from_right:
        start += 1
    end = start + _length_of_first_part(rows[start:end], x, end < len(rows))
    sides = _sides(band := rows[start:end], x)
    if len(band) > 3 and not _is_drawn_by_column(band, x) and not any(_bands(band, x)):
        sides = sides[0] + sides[1], []  # It is a table, over the columns.
    above, below = ([piece for row in part for piece in row] for part in (rows[:start], rows[end:]))
    for part in (above, sides[from_right], sides[not from_right], below):
        yield from columns_of(part, from_right, depth + 1)


def _is_last_line(above: list[Line], row: list[Line], below: list[Line]) -> bool:
    gap = row[0].baseline - above[0].baseline
    is_close = gap < 1.5 * row[0].size and 1.3 * gap < below[0].baseline - row[0].baseline
    return is_close and len(row) == 1


def _gutters(pieces: list[Line]) -> set[int]:
    """Places that may be between columns: just outside the edges that most lines share."""
    wide = [piece for piece in pieces if piece.width > 5 * piece.size]
    lefts = Counter(round(piece.left / 2) * 2 - 4 for piece in wide)
    rights = Counter(round(piece.right / 2) * 2 + 4 for piece in wide)
    places = {x for edges in (lefts, rights) for x, _ in edges.most_common(_GUTTERS_TRIED)}
    return {x for x in places if any(p.right < x for p in wide) and any(p.left > x for p in wide)}


def _sides(rows: Rows, x: float) -> tuple[list[Line], list[Line]]:
    pieces = [piece for row in rows for piece in row]
    return [p for p in pieces if p.left < x], [p for p in pieces if p.left >= x]


def _bands(rows: Rows, x: int) -> Iterator[tuple[float, int, int, int]]:
    """The score, first row, end and place of each stretch of rows that has a gutter at `x`."""
    end = 0
    for is_crossed, group in groupby(rows, lambda row: any(p.left < x < p.right for p in row)):
        band = list(group)
        start, end = end, end + len(band)
        left, right = _sides(band, x)
        if is_crossed or len(band) < 2 or not left or not right:
            continue
        long = [sum(piece.is_long for piece in side) for side in (left, right)]
        if _is_drawn_by_column(band, x):
            are_columns = max(long) >= 2 and max(len(left), len(right)) >= 3
        else:
            are_columns = min(long) >= 3 and _is_running_text(left) and _is_running_text(right)
        if are_columns:
            yield sum(long) + 2 * min(long), start, end, x


def _is_drawn_by_column(band: Rows, x: float) -> bool:
    drawn = sorted((piece for row in band for piece in row), key=lambda piece: piece.order)
    crossings = sum((a.left < x) != (b.left < x) for a, b in pairwise(drawn))
    shared = sum(row[0].left < x < row[-1].left for row in band)
    return crossings <= shared / 2 and min(len(side) for side in _sides(band, x)) > 1


def _is_running_text(pieces: list[Line]) -> bool:
    """Whether these look like lines of prose, and not like the cells of a table."""
    long = [piece for piece in pieces if piece.is_long]
    going_on = sum(piece.text[:1].isalpha() and not piece.text[0].isupper() for piece in long)
    is_mostly_long = sum(p.width for p in long) > 0.75 * sum(p.width for p in pieces)
    return is_mostly_long and (going_on > 0.35 * len(long) or len(long) > 20)


def _length_of_first_part(band: Rows, x: float, has_more: bool) -> int:
    """How many rows belong together, as a gap across both columns may start a new pair of them."""
    last_drawn = list(accumulate((max(p.order for p in row) for row in band), max))
    first_drawn = list(accumulate((min(p.order for p in row) for row in band[::-1]), min))[::-1]
    on_right = [n for n, row in enumerate(band) if row[-1].left >= x] or [0]
    first_left = next((n for n, row in enumerate(band) if row[0].left < x), 0)
    is_by_column = _is_drawn_by_column(band, x)
    for n in range(max(on_right[0], first_left) + 1, len(band)):
        is_gap = band[n][0].baseline - max(p.baseline for p in band[n - 1]) > 1.7 * band[n][0].size
        if not is_gap or last_drawn[n - 1] > first_drawn[n]:
            continue
        if is_by_column or (n > on_right[-1] and has_more):
            return n
        # A table across both columns is drawn by row, and the text above or below it is not.
        if n < _MOST_ROWS and any(_is_drawn_by_column(part, x) for part in (band[:n], band[n:])):
            return n
    return len(band)


def _lines(pieces: list[Line]) -> list[Line]:
    """One column's lines, from the top. Those drawn one below another, as in a cell, stay so."""
    if pieces[0].font.is_recognised:  # PDFium mixes the lines of a page that is askew.
        return [joined(row) for row in rows_of(pieces)]
    rows: Rows = []
    for piece in sorted(pieces, key=lambda each: each.order):
        if rows and is_level(piece, rows[-1][-1]):
            rows[-1].append(piece)
        else:
            rows.append([piece])
    stacks: dict[Line, list[Line]] = {}
    stack: list[Line] = []
    for line in (joined(sorted(row, key=lambda each: each.left)) for row in rows):
        if stack and -1.6 < (line.baseline - stack[-1].baseline) / line.size < 1.8:
            stack.append(line)
        else:
            stack = stacks[line] = [line]
    return [line for row in rows_of(stacks) for first in row for line in stacks[first]]
