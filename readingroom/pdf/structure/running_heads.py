"""Leaving out running heads, running feet and page numbers."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rapidfuzz import fuzz

from readingroom.pdf.structure.lines import Line
from readingroom.pdf.structure.pages import PageLayout, rows_of
from readingroom.pdf.structure.wording import BULLET, CAPTION, ends_sentence, is_signed_heading

_PAGE_NUMBER = re.compile(
    r"(?i)[-–—\[|· ]*(?:page |p\. ?)?(?:\d{1,5}|(?=[ivxl])l?x{0,3}(?:ix|iv|v?i{0,3}))"
    r"(?: ?(?:of|/|:) ?\d{1,4})?[-–—\]|· ]*"
)
_OUTER_NUMBER = re.compile(r"^\d{1,5}\b|\b\d{1,5}$")
_MOST_ROWS, _NEAR_PAGES, _TOO_FEW_TO_REPEAT = 4, 4, 4
_MARGIN = 0.25  # of the page's height


class _EdgeRow(NamedTuple):
    """A row near the top or bottom of a page."""

    pieces: list[Line]
    main: Line
    text: str
    words: str  # its letters alone
    depth: float  # from the edge of the page
    is_apart: bool  # there is a gap between it and the next row inwards


def remove_running_heads(pages: Sequence[PageLayout], body_size: float) -> None:
    """Take from each page the rows at its top and bottom that are not part of the text."""
    unwanted = {
        piece
        for is_top in (True, False)
        for row in _running_rows(pages, is_top, body_size)
        for piece in row.pieces
    }
    # Pages that have little else are forms or slides, and what they repeat is their text.
    length = sum(len(piece.text) for page in pages for piece in page.pieces)
    if 2 * sum(len(piece.text) for piece in unwanted) > length:
        unwanted = {piece for piece in unwanted if _PAGE_NUMBER.fullmatch(piece.text)}
    for page in pages:
        page.pieces = [piece for piece in page.pieces if piece not in unwanted]


def _running_rows(
    pages: Sequence[PageLayout], is_top: bool, body_size: float
) -> Iterator[_EdgeRow]:
    """The heads, or the feet, with the page numbers among them."""
    edges = [_rows_from_edge(page, is_top, body_size) for page in pages]
    outer = [_outer(rows, page) for rows, page in zip(edges, pages, strict=True)]
    depths = sorted(depth for rows in edges if (depth := _depth_of_text(rows, body_size)))
    margin = depths[len(depths) // 10] - body_size if depths else 0
    found: list[list[_EdgeRow]] = []
    for n, own in enumerate(outer):
        others = [row for rows in _near(outer, n) for row in rows]
        found.append([])
        for place, row in enumerate(own):
            is_outside, is_outermost = row.depth < margin, len(found[n]) == place
            is_small = row.main.size < 1.15 * body_size
            repeats = len({other.main.page for other in others if _are_alike(row, other)})
            if _PAGE_NUMBER.fullmatch(row.text):
                is_running = is_outside or (is_outermost and row.main.size > 0.6 * body_size)
            else:
                is_running = not _is_note(row) and (
                    (repeats > 0 and is_outside and is_small)
                    or (repeats > 2 and is_outermost)
                    or (is_small and _has_page_number(row, others, is_outside))
                )
            found[n] += [row] if is_running else []
        yield from found[n]
    # A head may be on one page only, in a short paper or a short chapter.
    for n, own in enumerate(outer if is_top else ()):
        if n and own and own[0].is_apart and own[0].depth < margin and _is_plain(own[0], body_size):
            is_level = any(abs(r.depth - own[0].depth) < 3 for rs in _near(found, n) for r in rs)
            is_title = len(own[0].words) > 7 and not is_signed_heading(own[0].text)
            is_likely = is_title or _has_number_apart(own[0])
            if is_level or (is_likely and len(pages) <= _TOO_FEW_TO_REPEAT):
                yield own[0]


def _near(by_page: list[list[_EdgeRow]], n: int) -> list[list[_EdgeRow]]:
    return by_page[max(n - _NEAR_PAGES, 0) : n] + by_page[n + 1 : n + 1 + _NEAR_PAGES]


def _rows_from_edge(page: PageLayout, is_top: bool, body_size: float) -> list[_EdgeRow]:
    rows = rows_of(page.pieces)[:: 1 if is_top else -1]
    mains = [max(row, key=lambda piece: piece.width) for row in rows]
    gaps = [abs(b.baseline - a.baseline) for a, b in pairwise(mains)]
    usual = Counter(map(round, gaps)).most_common(1)[0][0] if len(rows) > 8 else 0
    wide = min(max(1.25 * usual, 1.6 * body_size), 2.6 * body_size)
    if is_top and gaps and mains[0].size < 0.95 * body_size and gaps[0] > 1.35 * body_size:
        gaps[0] = wide + 1  # A head in small type may stand close to the text.
    edge, made = page.box.top if is_top else page.box.bottom, []
    for row, main, gap in zip(rows[: 2 * _MOST_ROWS], mains, [*gaps, wide + 1], strict=False):
        text = " ".join(piece.text for piece in row)
        words = "".join(filter(str.isalpha, text.lower()))[:200]
        made.append(_EdgeRow(row, main, text, words, abs(main.baseline - edge), gap > wide))
    return made


def _outer(rows: list[_EdgeRow], page: PageLayout) -> list[_EdgeRow]:
    """Those of the rows that are near the edge, with a gap between them and the page's middle."""
    ends = (
        n + 1
        for n, row in enumerate(rows[:_MOST_ROWS])
        if row.depth < _MARGIN * (page.box.bottom - page.box.top)
        and (row.is_apart or (not n and _PAGE_NUMBER.fullmatch(row.text)))
    )
    return rows[: max(ends, default=0)]


def _depth_of_text(rows: list[_EdgeRow], body_size: float) -> float | None:
    """How far from the edge the text starts. A head of two lines is not taken for it."""
    for n, (row, following) in enumerate(pairwise(rows)):
        is_near_gap = following.is_apart if row.main.size > 0.95 * body_size else n < _MOST_ROWS
        if not row.is_apart and (n > 1 or not is_near_gap):
            return row.depth
    return None


def _are_alike(row: _EdgeRow, other: _EdgeRow) -> bool:
    is_scanned = row.main.font.is_recognised
    if abs(row.depth - other.depth) > (2 if is_scanned else 1) * row.main.size:
        return False
    if is_scanned:
        return len(row.words) > 3 and fuzz.ratio(row.words, other.words) > 80
    if row.main.size > 13:  # as "Chapter 1" is
        return row.text == other.text
    return len(row.words) > 1 and row.words == other.words


def _is_note(row: _EdgeRow) -> bool:
    """Whether the row is a footnote or a caption, which may be much like those of other pages."""
    is_marked = row.pieces[0].parts[0][0] == "sup" and row.text[:1].isdigit()
    return is_marked or bool(CAPTION.match(row.text)) or "ibid" in row.words[:6]


def _has_page_number(row: _EdgeRow, others: list[_EdgeRow], is_outside: bool) -> bool:
    """Whether the row starts or ends with a number that keeps step with those of other pages."""

    def offsets(each: _EdgeRow) -> set[int]:
        return {int(number) - each.main.page for number in _OUTER_NUMBER.findall(each.text)}

    if not _has_number_apart(row) and (not is_outside or is_signed_heading(row.text)):
        return False
    return any(offsets(row) & offsets(other) for other in others if not _is_note(other))


def _has_number_apart(row: _EdgeRow) -> bool:
    ends = (row.pieces[:2], row.pieces[-2:][::-1]) if len(row.pieces) > 1 else ()
    return any(
        number.text.isdecimal()
        and max(number.left - other.right, other.left - number.right) > 2 * number.size
        for number, other in ends
    )


def _is_plain(row: _EdgeRow, body_size: float) -> bool:
    """Whether the row is not a heading, a caption, an item or the end of a sentence."""
    is_heading = row.main.size > (0.95 if row.main.font.is_bold else 1.05) * body_size
    is_prose = row.text[:1].islower() or (ends_sentence(row.text) and not row.text.endswith("al."))
    return not (is_heading or is_prose or _is_note(row) or BULLET.match(row.text))
