"""Working out the structure of a PDF that has no tags, from how its text is laid out."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby

import pypdfium2 as pdfium

from readingroom.pdf.jobs import MAX_TEXT, SOFT_HYPHEN
from readingroom.pdf.structure.blocks import BodyStyle, Column, LineBlock, blocks_in, usual_pitch
from readingroom.pdf.structure.columns import columns_of
from readingroom.pdf.structure.flow import (
    mark_kinds,
    with_paragraphs_whole,
    with_references_whole,
    with_scraps_joined,
)
from readingroom.pdf.structure.headings import mark_slide_titles, with_headings_marked
from readingroom.pdf.structure.inline import inline, with_hyphens_mended
from readingroom.pdf.structure.lines import Line
from readingroom.pdf.structure.pages import PageLayout, read_page
from readingroom.pdf.structure.running_heads import remove_running_heads
from readingroom.pdf.structure.wording import BULLET
from readingroom.pdf.text.right_to_left import RIGHT_TO_LEFT
from readingroom.values.structured_text import StructuredText, TextPart, TextRun

_MOST_ON_A_SLIDE = 1000  # characters, on average


def blocks_of(document: pdfium.PdfDocument) -> StructuredText:
    """The document's text in reading order, as far as MAX_TEXT characters."""
    pages, is_cut = _read(document)
    size, font = _commonest_type(pages)
    _even_out_estimated_sizes(pages, size)
    _take_typescript_for_prose(pages, font)
    remove_running_heads(pages, size)
    columns = [lines for page in pages for lines in _columns(page)]
    body = BodyStyle(size, font, usual_pitch(columns, size))
    blocks = [block for n, lines in enumerate(columns) for block in blocks_in(lines, n, body)]
    # A plot may draw its points as thousands of bullets.
    blocks = [block for block in blocks if BULLET.sub("", block.text).strip()]
    blocks = with_headings_marked(blocks, body)
    if _are_slides(pages):
        mark_slide_titles(blocks)
    mark_kinds(blocks, body)
    blocks = with_paragraphs_whole(_with_sideways_text(with_references_whole(blocks), pages))
    blocks = with_scraps_joined(blocks, body)
    return StructuredText(with_hyphens_mended(list(_elements(blocks))), len(pages), is_cut=is_cut)


def _read(document: pdfium.PdfDocument) -> tuple[list[PageLayout], bool]:
    """The pages, and whether text was left unread."""
    pages, room = [], MAX_TEXT
    for n in range(len(document)):
        source = document[n]
        page = read_page(source, n + 1)
        source.close()
        pages.append(page)
        for lines in (page.pieces, page.sideways):
            lines[:] = [line for line in lines if (room := room - len(line.text) - 1) >= 0]
        if room < 0:
            return pages, True
    return pages, False


def _commonest_type(pages: list[PageLayout]) -> tuple[float, str]:
    """The size and font of the main text."""
    lengths: Counter[tuple[float, str]] = Counter()
    for page in pages:
        for piece in page.pieces:
            lengths[piece.size, piece.font.name] += len(piece.text) if piece.is_long else 1
    ranked = lengths.most_common(3) or [((10, ""), 0)]
    if any(piece.font.is_recognised for page in pages for piece in page.pieces[:1]):
        return ranked[0][0]
    # In a short paper there may be more small print than text.
    return max(style for style, length in ranked if length >= 0.6 * ranked[0][1])


def _even_out_estimated_sizes(pages: list[PageLayout], body_size: float) -> None:
    """Give recognised text one size if it is near the main text's, and another if it is smaller."""
    for piece in (piece for page in pages for piece in page.pieces if piece.font.is_recognised):
        if piece.size < 1.3 * body_size:
            piece.size = body_size * (1 if piece.size > 0.83 * body_size else 0.8)
            for span in piece.spans:
                span.size = piece.size


def _take_typescript_for_prose(pages: list[PageLayout], body_font: str) -> None:
    """Letters of one width are no sign of code where the main text has them too."""
    fixed = [span for page in pages for p in page.pieces for span in p.spans if span.font.is_fixed]
    if any(span.font.name == body_font for span in fixed):
        for span in fixed:
            span.font = span.font._replace(is_fixed=False)
        for piece in (piece for page in pages for piece in page.pieces):
            piece.font = piece.font._replace(is_fixed=False)


def _are_slides(pages: list[PageLayout]) -> bool:
    length = sum(len(piece.text) for page in pages for piece in page.pieces)
    are_wide = all(p.box.right - p.box.left > p.box.bottom - p.box.top for p in pages if p.pieces)
    return are_wide and length < _MOST_ON_A_SLIDE * len(pages)


def _columns(page: PageLayout) -> list[list[Line]]:
    text = "".join(piece.text for piece in page.pieces)
    from_right = len(RIGHT_TO_LEFT.findall(text)) > 0.4 * len(text)
    columns = list(columns_of(page.pieces, from_right))
    # Mirrored, such lines start at the left, as the rules for indents expect.
    for line in (line for lines in columns for line in lines) if from_right else ():
        line.left, line.right = -line.right, -line.left
    return columns


def _with_sideways_text(blocks: list[LineBlock], pages: list[PageLayout]) -> list[LineBlock]:
    """The blocks, with one more at the end of each page that has text which runs another way."""
    more = [
        LineBlock(page.sideways, Column(-1, 0, 0), tag="aside") for page in pages if page.sideways
    ]
    return sorted(blocks + more, key=lambda block: block.first.page)


def _elements(blocks: list[LineBlock]) -> Iterator[TextPart]:
    for tag, group in groupby(blocks, lambda block: block.tag):
        if tag == "li":
            yield TextPart("ul", [_item(block) for block in group])
        elif tag == "pre":
            yield _code([line for block in group for line in block.lines])
        else:
            parts = (TextPart("p" if tag == "aside" else tag, inline(b.lines)) for b in group)
            # A rule may be drawn as a row of dots.
            yield from (each for each in parts if any(map(str.isalnum, each.text)))


def _item(block: LineBlock) -> TextPart:
    first, *rest = inline(block.lines)
    run = first if isinstance(first, TextRun) else TextRun(first.text, block.first.page)
    bullet = BULLET.match(run.text)
    return TextPart("li", [run._replace(text=run.text[bullet.end() if bullet else 0 :]), *rest])


def _code(lines: list[Line]) -> TextPart:
    runs: list[TextRun] = []
    for page, group in groupby(lines, lambda line: line.page):
        on_page = list(group)
        left = min(line.left for line in on_page)
        indents = (min(round((line.left - left) / (0.55 * line.size)), 24) for line in on_page)
        texts = (
            " " * n + line.text.replace(SOFT_HYPHEN, "-")
            for n, line in zip(indents, on_page, strict=True)
        )
        runs.append(TextRun("\n" * bool(runs) + "\n".join(texts), page))
    return TextPart("pre", runs)
