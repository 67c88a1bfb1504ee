"""Dividing a column's lines into blocks: paragraphs, or what may prove to be headings or notes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from readingroom.pdf.structure.inline import HYPHENS
from readingroom.pdf.structure.lines import Line
from readingroom.pdf.structure.wording import (
    BULLET,
    CAPTION,
    ITEM_NUMBER,
    LEADER,
    NOTE_MARK,
    SECTION_NUMBER,
    UNSPACED,
    ends_sentence,
    is_section_name,
)

INDENT = 0.6  # the least that counts, in ems


class BodyStyle(NamedTuple):
    """How most of a document's text is set."""

    size: float
    font: str
    pitch: float  # from one baseline to the next, in ems


class Column(NamedTuple):
    number: int
    left: float
    right: float


@dataclass(eq=False)
class LineBlock:
    lines: list[Line]
    column: Column  # where its last line is
    is_hanging: bool = False  # its lines after the first are indented, or would be
    tag: str = "p"

    @property
    def first(self) -> Line:
        return self.lines[0]

    @property
    def text(self) -> str:
        return " ".join(line.text for line in self.lines)

    @property
    def is_prose(self) -> bool:
        """Whether it has sentences, unlike a label, a formula or the rows of a table."""
        plain = sum(line.is_long and not line.has_cells for line in self.lines)
        return 2 * plain >= len(self.lines) and (plain > 1 or ends_sentence(self.lines[-1].text))


def usual_pitch(columns: Sequence[list[Line]], size: float) -> float:
    """The commonest distance between lines of this size, in ems."""
    pitches = Counter(
        round((b.baseline - a.baseline) / size, 1)
        for lines in columns
        for a, b in pairwise(lines)
        if a.is_long and is_same_size(a.size, size) and size < b.baseline - a.baseline < 3 * size
    )
    return max(pitches, key=pitches.__getitem__, default=1.2)


def is_same_size(one: float, other: float) -> bool:
    return abs(one - other) <= 0.06 * max(one, other)


def is_short(line: Line, following: Line, right: float) -> bool:
    """Whether the first word of the following line would have fitted on this one."""
    word = 1 if UNSPACED.match(following.text) else len(following.text.partition(" ")[0])
    return right - line.right > following.width * word / len(following.text) + 1.5 * line.size


def blocks_in(lines: list[Line], number: int, body: BodyStyle) -> Iterator[LineBlock]:
    """The blocks of the column that has this number in the document."""
    long = [line for line in lines if line.is_long and is_same_size(line.size, body.size)] or lines
    lefts, rights = sorted(line.left for line in long), sorted(line.right for line in long)
    column = Column(number, lefts[len(long) // 10], rights[-1 - len(long) // 10])
    start = 0
    for n in range(1, len(lines) + 1):
        if n == len(lines) or _is_set_apart(lines, n, column, body):
            yield from _paragraphs(lines[start:n], column, body)
            start = n


def _is_set_apart(lines: list[Line], n: int, column: Column, body: BodyStyle) -> bool:
    """Whether a gap, or a change of type, parts the line at `n` from the one before."""
    last, line = lines[n - 1], lines[n]
    size = max(last.size, line.size)
    pitch = (line.baseline - last.baseline) / size
    is_full = not is_short(last, line, column.right)
    is_open = is_full and not ends_sentence(last.text)
    runs_on = is_open and line.text[0].islower()
    if pitch < -1.6 or line.left > last.right + 4 * size or line.right < last.left - 4 * size:
        return True
    is_within_sentence = runs_on or (is_open and (last.font.is_fixed or line.font.is_fixed))
    if not is_same_size(last.size, line.size) and not (
        is_within_sentence and pitch < body.pitch + 0.15
    ):
        return True
    if runs_on and pitch < body.pitch + 0.6:
        return False
    if last.is_bold != line.is_bold:
        is_lead_in = last.is_bold and is_full and line.spans[0].font.is_bold
        if not is_lead_in and not (line.is_bold and is_open and pitch < body.pitch + 0.15):
            return True
    near = [
        (b.baseline - a.baseline) / size
        for a, b in (lines[m : m + 2] for m in (n - 2, n) if 0 <= m < len(lines) - 1)
        if is_same_size(a.size, b.size) and is_same_size(a.size, size) and a.is_long
    ]
    usual = min((each for each in near if each > 0.95), default=body.pitch)
    if last.is_bold and line.is_bold:
        usual = max(body.pitch, 1.3)
    elif not is_open:
        usual = min(usual, max(body.pitch, 1.2))
    return pitch > min(1.1 * usual + 0.08, 3)


def _paragraphs(lines: list[Line], column: Column, body: BodyStyle) -> Iterator[LineBlock]:
    """Evenly spaced lines, divided by their indents, their lengths and how they start."""
    right = max(line.right for line in lines)
    if len(lines) < 4 and lines[0].left < column.left + 2 * lines[0].size:
        right = column.right
    pairs = list(pairwise(lines))
    shorts = [is_short(a, b, min(right, max(column.right, a.right, b.right))) for a, b in pairs]
    shifts = [(b.left - a.left) / b.size for a, b in pairs]
    # Where indents hang, a finished line is followed by one further out, and not further in.
    votes = sum(
        (1 if shift < 0 else -1) * (1 if short or ends_sentence(a.text) else -1)
        for (a, _), short, shift in zip(pairs, shorts, shifts, strict=True)
        if INDENT < abs(shift) < 6
    )
    votes += 2 * (len(lines) > 1 and INDENT < shifts[0] < 6 and not shorts[0])
    block = LineBlock([lines[0]], column, votes > 0)
    for line, short, shift in zip(lines[1:], shorts, shifts, strict=True):
        if _starts_block(block, line, short, shift, body):
            yield block
            block = LineBlock([], column, votes > 0)
        block.lines.append(line)
    yield block


def _starts_block(
    block: LineBlock, line: Line, is_after_short: bool, shift: float, body: BodyStyle
) -> bool:
    """Whether the line starts a new block. `shift` is how much further in it is than the last."""
    last, text, start = block.lines[-1], line.text, block.first.text
    has_ended = is_after_short or ends_sentence(last.text)
    if last.is_code and line.is_code:
        return False
    if _starts_entry(block, line, has_ended or shift < -INDENT, body):
        return True
    if last is block.first and is_after_short and is_section_name(start) and text[0].isupper():
        return True
    is_display = (last.is_bold and line.is_bold) or line.size > 1.15 * body.size
    is_display |= bool(SECTION_NUMBER.match(start)) and last.font.is_italic and line.font.is_italic
    if len(block.lines) < 3 and (is_display or (last.text.isupper() and text.isupper())):
        return bool(SECTION_NUMBER.match(text)) or (has_ended and last.font != line.font)
    if CAPTION.match(start) and not (is_after_short and ends_sentence(last.text)):
        return False
    is_item = BULLET.match(start) or ITEM_NUMBER.match(start)
    is_next_item = is_item and shift < (INDENT if has_ended else -INDENT)
    if ITEM_NUMBER.match(text) and (is_after_short or is_next_item):
        return True
    if text[0].islower() and not ends_sentence(last.text):
        is_far_short = last.right < line.right - 12 * last.size and last.text[-1] not in HYPHENS
        return is_after_short and (last.is_code or is_far_short)
    is_centred = abs(last.left + last.right - line.left - line.right) < line.size
    has_hung = last is not block.first
    if abs(shift) <= INDENT or is_centred:
        return is_after_short and not (block.is_hanging and has_hung)
    if block.is_hanging or is_item:
        return (has_hung or has_ended) if shift < 0 else (has_hung and is_after_short)
    return has_ended and (shift > 0 or is_after_short)


def _starts_entry(block: LineBlock, line: Line, may_start: bool, body: BodyStyle) -> bool:
    """Whether the line starts a bullet's item, a footnote, a reference, or a row of a table."""
    last, text = block.lines[-1], line.text
    if BULLET.match(text):
        return may_start or not text.startswith(("-", "–"))
    if line.size < 0.95 * body.size and (line.parts[0][0] == "sup" or NOTE_MARK.match(text)):
        return may_start or line.left > last.left + INDENT * line.size
    if text[0] == block.first.text[0] == "[" and ITEM_NUMBER.match(text):
        return True
    is_row = last.has_cells and (line.has_cells or not text[0].islower())
    return is_row or bool(LEADER.search(last.text))
