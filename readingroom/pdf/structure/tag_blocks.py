"""Turning tags into blocks that are valid as HTML, however the tags are nested."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from readingroom.pdf.structure import tag_text
from readingroom.pdf.structure.tag_containers import as_one, holding, listed, with_label_joined
from readingroom.pdf.structure.tag_content import MarkedText
from readingroom.pdf.structure.tag_text import Piece
from readingroom.pdf.structure.tag_tree import GROUPS, INLINES, NOTES, PARAGRAPHS, ContentId, PdfTag
from readingroom.values.structured_text import TextPart, TextRun

_HOLDERS = {"LI", "TOCI", "TH", "TD"}  # These may hold text without a P.
_ROW_GROUPS = {"THead", "TBody", "TFoot", "NonStruct", "Div", "Sect", ""}


class _Nesting(NamedTuple):
    heading_level: int = 0  # how many of the tags around it have an H
    is_in_paragraph: bool = False


class BlockBuilder:
    """Gives the blocks under a tag. It takes their text out of the content, so none is repeated."""

    def __init__(self, content: MarkedText, language: str | None) -> None:
        self._content, self._language, self._page = content, language, 1

    def blocks(self, tag: PdfTag, nesting: _Nesting = _Nesting()) -> list[TextPart]:  # noqa: B008
        """The blocks inside a tag. A note or figure in a paragraph comes after that paragraph."""
        blocks: list[TextPart] = []
        pieces: list[Piece] = []
        asides: list[TextPart] = []
        for each in (*self._inside(tag, nesting), None):
            if isinstance(each, Piece):
                pieces.append(each)
            elif each and pieces and nesting.is_in_paragraph and each.tag in ("note", "figure"):
                asides.append(each)
            else:
                text = tag_text.paragraph(pieces, self._language) if pieces else None
                blocks += filter(
                    None, (text if text and text.text.strip() else None, *asides, each)
                )
                pieces, asides = [], []
        return blocks

    def _inside(self, tag: PdfTag, nesting: _Nesting) -> Iterator[Piece | TextPart]:
        if tag.actual_text:
            yield from self._stated(tag, tag.actual_text)
            return
        if any(isinstance(each, PdfTag) and each.role == "H" for each in tag.children):
            nesting = nesting._replace(heading_level=nesting.heading_level + 1)
        # Chromium gives the role NonStruct both to a stretch of text and to a div around it.
        has_divs = not nesting.is_in_paragraph and not any(map(_is_bare_text, tag.children))
        for child in tag.children:
            if has_divs and isinstance(child, PdfTag) and child.role == "NonStruct":
                yield from self.blocks(child, nesting)
            elif isinstance(child, PdfTag):
                yield from self._parts(child, nesting)
            else:
                yield from self._pieces(child, tag.language)

    def _pieces(self, drawn: PdfTag | ContentId, language: str | None = None) -> list[Piece]:
        if isinstance(drawn, PdfTag):
            self._page = drawn.page or self._page
            return [
                each for child in drawn.children for each in self._pieces(child, drawn.language)
            ]
        self._page = drawn.page
        language = self._content.languages.get(drawn, language)
        return [Piece(span, language) for span in self._content.tagged.pop(drawn, ())]

    def _stated(self, tag: PdfTag, text: str) -> Iterator[Piece]:
        pieces = self._pieces(tag)
        if 0 < (page := pieces[0].content.page if pieces else self._page) <= self._content.pages:
            yield tag_text.in_place_of(pieces, TextRun(text, page), tag.language)

    def _parts(self, tag: PdfTag, nesting: _Nesting) -> Iterator[Piece | TextPart]:
        role, in_paragraph = tag.role, nesting._replace(is_in_paragraph=True)
        in_group = nesting._replace(is_in_paragraph=False)
        if role == "Artifact":
            self._pieces(tag)
        elif role == "Formula" and tag.alternative and nesting.is_in_paragraph:
            yield from self._stated(tag, tag.alternative)
        elif tag.alternative:
            yield from self._figure(tag, in_group)
        elif role in ("L", "TOC") and not tag.actual_text:
            yield from self._list(tag, in_group)
        elif role == "Table" and not tag.actual_text:
            yield from self._table(tag, in_group)
        elif role in NOTES:
            yield from as_one("note", self.blocks(tag, in_paragraph))
        elif role == "Title" or (role in PARAGRAPHS and role[0] == "H"):
            level = 1 if role == "Title" else int(role[1:] or nesting.heading_level or 1)
            yield from as_one(f"h{min(level, 6)}", self.blocks(tag, in_paragraph))
        elif role == "BlockQuote":
            blocks = self.blocks(tag, in_group)
            yield from [holding("blockquote", blocks)] if blocks else []
        elif role == "Caption":
            yield from as_one("p", self.blocks(tag, in_paragraph))
        elif role in _HOLDERS or (role == "Code" and not nesting.is_in_paragraph):
            yield from with_label_joined(tag, self.blocks(tag, in_paragraph))
        elif role in GROUPS:
            yield from self.blocks(tag, in_group)
        elif role in INLINES or (nesting.is_in_paragraph and role not in PARAGRAPHS):
            yield from self._inside(tag, nesting if role == "NonStruct" else in_paragraph)
        else:
            yield from self.blocks(tag, in_paragraph)

    def _figure(self, tag: PdfTag, nesting: _Nesting) -> list[TextPart]:
        """The alternative text in place of what is drawn, then any caption or other blocks."""
        kept = [e for e in tag.children if isinstance(e, PdfTag) and e.role in PARAGRAPHS | GROUPS]
        blocks = self._blocks_of(kept, tag, nesting)
        self._pieces(tag)
        if not 0 < self._page <= self._content.pages:
            return blocks
        attributes = tag_text.language_within(tag.language, self._language)
        return [TextPart("figure", [TextRun(tag.alternative, self._page)], attributes), *blocks]

    def _blocks_of(
        self, children: Sequence[PdfTag | ContentId], parent: PdfTag, nesting: _Nesting
    ) -> list[TextPart]:
        return self.blocks(PdfTag("Div", parent.page, parent.language, list(children)), nesting)

    def _list(self, tag: PdfTag, nesting: _Nesting) -> list[TextPart]:
        before: list[TextPart] = []
        items: list[list[TextPart]] = []
        for child in tag.children:
            role = child.role if isinstance(child, PdfTag) else ""
            blocks = self._blocks_of([child], tag, nesting)
            if role == "Caption" and not items:
                before += blocks
            elif blocks and items and blocks[0].tag in ("ul", "ol"):
                items[-1] += blocks
            elif blocks:
                items.append(blocks)
        return before + listed(items)

    def _table(self, tag: PdfTag, nesting: _Nesting) -> list[TextPart]:
        rows, captions, others = list[TextPart](), list[TextPart](), list[TextPart]()
        for child in _unwrapped(tag):
            if isinstance(child, PdfTag) and child.role == "TR":
                cells = (self._cell(each, child, nesting) for each in _unwrapped(child))
                rows.append(TextPart("tr", list(filter(None, cells))))
            else:
                is_caption = isinstance(child, PdfTag) and child.role == "Caption"
                (captions if is_caption else others).extend(self._blocks_of([child], tag, nesting))
        while rows and not any(rows[-1].runs()):
            rows.pop()
        if not rows:
            return captions + others
        captions = as_one("caption", captions)
        table = TextPart("table", [each for each in captions if each.tag == "caption"] + rows)
        return [table, *(each for each in captions if each.tag != "caption"), *others]

    def _cell(self, cell: PdfTag | ContentId, row: PdfTag, nesting: _Nesting) -> TextPart | None:
        blocks = self._blocks_of([cell], row, nesting)
        if isinstance(cell, PdfTag) and cell.role in ("TH", "TD"):
            found = holding(cell.role.lower(), blocks)
            return found._replace(attributes={**found.attributes, **cell.cell})
        return holding("td", blocks) if blocks else None


def _is_bare_text(child: PdfTag | ContentId) -> bool:
    inner = child.children if isinstance(child, PdfTag) and child.role == "NonStruct" else [child]
    return any(isinstance(each, ContentId) for each in inner)


def _unwrapped(tag: PdfTag) -> Iterator[PdfTag | ContentId]:
    """The children of a table or row, without the tags that only group them."""
    for child in tag.children:
        yield from (
            _unwrapped(child)
            if isinstance(child, PdfTag) and child.role in _ROW_GROUPS
            else [child]
        )
