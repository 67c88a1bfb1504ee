"""Reading a PDF's structure from its tags, where it has useful ones."""

import re
from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path

import pikepdf
import pypdfium2 as pdfium

from readingroom.pdf.jobs import SOFT_HYPHEN
from readingroom.pdf.structure.inline import inline, with_hyphens_mended
from readingroom.pdf.structure.lines import Line, lines_of
from readingroom.pdf.structure.spans import Span
from readingroom.pdf.structure.tag_blocks import BlockBuilder
from readingroom.pdf.structure.tag_content import MarkedText
from readingroom.pdf.structure.tag_text import main_language, merged, without_start
from readingroom.pdf.structure.tag_tree import PdfTag, TagTree
from readingroom.pdf.structure.wording import CAPTION, ends_sentence
from readingroom.values.structured_text import StructuredText, TextPart, TextRun

_SENTENCE_END = re.compile(r"[.!?:؟。！？][\d\W]{0,6}$")
_PLAIN_WORD = re.compile(r"\W?[^\W\d][\w*’'-]*[,;]?|\S+,|[–&]")
_LINE_LENGTHS, _LONGEST_PARAGRAPH = range(25, 130), 3000  # in characters
_FEWEST_LINES = 5  # for tags to be judged as standing for lines or pages
_PARAGRAPH_GAP = 1.7  # between baselines, in ems


def blocks_of(source: Path, document: pdfium.PdfDocument) -> StructuredText | None:
    """The structure that the PDF's tags state, or None if it has none or they are of no use."""
    try:
        with pikepdf.open(source, inherit_page_attributes=False) as pdf:
            if "/StructTreeRoot" not in pdf.Root or len(pdf.pages) != len(document):
                return None
            tree = TagTree(pdf)
    except (pikepdf.PdfError, pikepdf.PasswordError):
        return None
    if not tree.content_ids:
        return None
    content = MarkedText(document, tree)
    language = main_language(_language_lengths(tree.root, content)) or tree.root.language
    blocks = BlockBuilder(content, language).blocks(tree.root)
    if not _are_useful(blocks, content):
        return None
    blocks = with_hyphens_mended(_with_untagged(_with_paragraphs_whole(blocks), content.untagged))
    return StructuredText(
        blocks, content.pages, language=language, is_tagged=True, is_cut=content.is_cut
    )


def _language_lengths(tag: PdfTag, content: MarkedText) -> Iterator[tuple[str | None, int]]:
    for child in tag.children:
        if isinstance(child, PdfTag):
            yield from _language_lengths(child, content)
        elif spans := content.tagged.get(child):
            yield content.languages.get(child, tag.language), sum(len(each.text) for each in spans)


def _are_useful(blocks: Sequence[TextPart], content: MarkedText) -> bool:
    """Whether the tags cover most of the text, and stand for more than its pages or its lines."""
    length = sum(len(each.text) for each in blocks if each.tag != "figure")
    # Artifacts may be much of a slide's text, but not nearly all of a document's.
    if length <= max(content.length / 4, sum(len(each.text) for each in content.untagged)):
        return False
    texts = [each.text for each in blocks if each.tag == "p"]
    lines = [
        each for each in texts if len(each) in _LINE_LENGTHS and not _SENTENCE_END.search(each)
    ]
    if len(lines) >= _FEWEST_LINES and sum(map(len, lines)) > length / 2:
        return False
    pages = {run.page for each in blocks for run in each.runs()}
    if len(texts) == len(blocks) <= len(pages) and length > len(pages) * _FEWEST_LINES * 60:
        return False
    return sum(len(each) for each in texts if len(each) > _LONGEST_PARAGRAPH) <= length / 2


def _with_paragraphs_whole(blocks: Sequence[TextPart]) -> list[TextPart]:
    """The blocks, with each paragraph whole whose tag ends with its page or column."""
    joined: list[TextPart] = []
    last = -1  # the place of the last block that is not a note or a figure
    for block in blocks:
        if last >= 0 and (whole := _continued(joined[last], block)):
            joined[last] = whole
        else:
            last = last if block.tag in ("note", "figure") else len(joined)
            joined.append(block)
    return joined


def _continued(before: TextPart, after: TextPart) -> TextPart | None:
    if not before.tag == after.tag == "p":
        return None
    end, start = before.children[-1], next(after.runs())
    if not isinstance(end, TextRun) or _SENTENCE_END.search(end.text[-9:]):
        return None
    is_next_column = end.page == start.page and len(end.text) > _LINE_LENGTHS.stop
    is_next_page = end.page + 1 == start.page
    goes_on = start.text[0].islower() or (is_next_page and _is_cut_prose(before.text, after.text))
    if not (goes_on and (is_next_column or is_next_page)):
        return None
    if not re.fullmatch(r"\w-", end.text[-2:]):
        return merged([before, after], "p")
    rest = start.text.partition(" ")[0]
    word = TextRun(end.text[:-1] + SOFT_HYPHEN + rest, end.page)
    children = [*before.children[:-1], word, *without_start(after, len(rest)).children]
    return before._replace(children=children)


def _is_cut_prose(before: str, after: str) -> bool:
    """Whether a long paragraph stops at a word, unlike a reference, and sentences follow it."""
    is_cut = len(before) > _LINE_LENGTHS.stop and _PLAIN_WORD.fullmatch(before.rpartition(" ")[2])
    is_prose = len(after) > _LINE_LENGTHS.stop or ends_sentence(after)
    return bool(is_cut and is_prose) and not (CAPTION.match(before) or CAPTION.match(after))


def _with_untagged(blocks: Sequence[TextPart], spans: Sequence[Span]) -> list[TextPart]:
    """The blocks, with each page's untagged text as paragraphs after those that start on it."""
    groups: list[list[Line]] = []
    for line in lines_of(spans):
        last = groups[-1][-1] if groups else None
        if not (
            last
            and last.page == line.page
            and 0 < line.baseline - last.baseline < _PARAGRAPH_GAP * line.size
        ):
            groups.append([])
        groups[-1].append(line)
    waiting = deque(TextPart("p", children) for each in groups if (children := inline(each)))
    found: list[TextPart] = []
    for block in blocks:
        while waiting and next(waiting[0].runs()).page < next(block.runs()).page:
            found.append(waiting.popleft())
        found.append(block)
    return [*found, *waiting]
