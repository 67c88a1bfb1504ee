"""Putting the blocks under a tag into a list, a cell or a heading, in a way that HTML allows."""

import re

from readingroom.pdf.structure import tag_text
from readingroom.pdf.structure.tag_tree import PdfTag
from readingroom.values.structured_text import TextPart

# Symbol fonts put their bullets in the private use area, and Word uses "o" for one.
_BULLET = re.compile(r"[•‣⁃∙·■-◿✓-❖➢➤\ue000-\uf8ff]\s*|[-–—*o]\s+")
_NUMBER = re.compile(r"[(\[]?(\d{1,4})[.)\]](?!\d)\s*")
_OTHER_LABEL = re.compile(r"[(\[]?(\d+(\.\d+)*|[^\W\d]|[ivx]+|[IVX]+)[.)\]]\s")


def with_label_joined(tag: PdfTag, blocks: list[TextPart]) -> list[TextPart]:
    """The tag's blocks, with a short label at the start of the paragraph that it stands beside."""
    has_label = any(isinstance(each, PdfTag) and each.role == "Lbl" for each in tag.children[:1])
    if has_label and [e.tag for e in blocks[:2]] == ["p", "p"] and " " not in blocks[0].text:
        return [tag_text.merged(blocks[:2], "p"), *blocks[2:]]
    return blocks


def as_one(tag: str, blocks: list[TextPart]) -> list[TextPart]:
    """One block of this tag with the text of the paragraphs, and then the other blocks."""
    paragraphs = [each for each in blocks if each.tag == "p"]
    others = [each for each in blocks if each.tag != "p"]
    return [tag_text.merged(paragraphs, tag), *others] if paragraphs else others


def holding(tag: str, blocks: list[TextPart]) -> TextPart:
    """An element that holds the blocks, or only the text if that is one paragraph and any lists."""
    tags = [each.tag for each in blocks if each.tag not in ("ul", "ol")]
    if tags == ["p"] and blocks[0].tag == "p" and not (blocks[0].attributes and blocks[1:]):
        return TextPart(tag, [*blocks[0].children, *blocks[1:]], blocks[0].attributes)
    return TextPart(tag, blocks)


def listed(items: list[list[TextPart]]) -> list[TextPart]:
    """A list without the bullets or numbers that a browser will draw again.

    Items with labels that it would not draw, such as "b)", keep them and stay paragraphs.
    """
    starts = [item[0].text if item[0].tag != "figure" else "" for item in items]
    labels = [_NUMBER.match(each) for each in starts]
    is_numbered = all(each and int(each[1]) == n for n, each in enumerate(labels, 1))
    if not is_numbered:
        if all(map(_OTHER_LABEL.match, starts)):
            return [block for item in items for block in item]
        labels = [_BULLET.match(each) for each in starts]
    children = []
    for (first, *rest), label in zip(items, labels, strict=True):
        first = tag_text.without_start(first, label.end()) if label else first
        children.append(holding("li", [first, *rest] if first.children else rest))
    return [TextPart("ol" if is_numbered else "ul", children)] if children else []
