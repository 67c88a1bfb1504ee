"""Choosing the headings among the blocks that look like them, and giving each a level."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import groupby

from readingroom.pdf.structure import wording
from readingroom.pdf.structure.blocks import BodyStyle, LineBlock
from readingroom.pdf.structure.heading_styles import (
    LARGER,
    HeadingStyle,
    PossibleHeading,
    as_candidate,
)
from readingroom.values.structured_text import HEADINGS

PossibleHeadings = Mapping[LineBlock, PossibleHeading]


def with_headings_marked(blocks: list[LineBlock], body: BodyStyle) -> list[LineBlock]:
    """The blocks, with a heading's tag on each that is one. "Chapter 1" is joined to its title."""
    blocks = _with_chapters_joined(blocks, body)
    candidates = {block: each for block in blocks if (each := as_candidate(block, body))}
    found = [
        candidates[block]
        for n, block in enumerate(blocks)
        if block in candidates and _leads_text(block, blocks[n + 1 : n + 5], candidates, body)
    ]
    if not found:
        return blocks
    main = _main_style(found)
    found = _after_title(found, _front_matter(blocks, candidates, body), main)
    counts, chosen = Counter(each.style for each in found), {each.block for each in found}
    # A figure or a table may come straight after a heading whose style is known.
    for block, style, depth, *_ in candidates.values():
        is_main = style == main and (depth or style.size > LARGER * body.size)
        if counts[style] > 1 and (
            depth > 1 or (is_main and block.first.page > found[0].block.first.page)
        ):
            chosen.add(block)
    _give_levels([each for each in candidates.values() if each.block in chosen], main)
    return blocks


def mark_slide_titles(blocks: list[LineBlock]) -> None:
    """Tag as a main heading the top block of each slide but the first, if its type is the largest."""
    for page, group in groupby(blocks, lambda block: block.first.page):
        top, *rest = sorted(group, key=lambda block: block.first.baseline)
        is_largest = all(top.first.size > each.first.size for each in rest)
        is_other = wording.BULLET.match(top.text) or wording.CAPTION.match(top.text)
        is_brief = len(top.lines) < 3 and any(map(str.isalpha, top.text))
        if page > 1 and is_largest and is_brief and not is_other:
            top.tag = HEADINGS[0]


def _with_chapters_joined(blocks: list[LineBlock], body: BodyStyle) -> list[LineBlock]:
    kept: list[LineBlock] = []
    for block in blocks:
        label = kept[-1] if kept and kept[-1].lines[-1].page == block.first.page else None
        is_after_label = label and wording.CHAPTER.fullmatch(label.text.rstrip(".:"))
        if is_after_label and (title := as_candidate(block, body)) and not title.depth:
            kept[-1].lines += block.lines
        else:
            kept.append(block)
    return kept


def _leads_text(
    block: LineBlock, after: Sequence[LineBlock], candidates: PossibleHeadings, body: BodyStyle
) -> bool:
    """Whether the block is placed as a heading is, and has text after it, perhaps under others."""
    _, style, depth, is_named, is_signed = candidates[block]
    line, column = block.first, block.column
    if is_named and style[:3] > (body.size + 0.25, False, False):
        return True
    if wording.CHAPTER.match(line.text) and line.size > LARGER * body.size:
        return True
    is_centred = abs(line.left + line.right - column.left - column.right) < 4 * line.size
    if not (is_signed or is_centred or line.left < column.left + 4 * body.size):
        return False
    for following in after:
        if other := candidates.get(following):
            if other.style >= style and not other.is_signed:
                return False
            continue
        first = following.first
        if (
            wording.CAPTION.match(first.text)
            or first.size < (0.7 if is_signed else 0.85) * body.size
        ):
            return False
        if first.text[0].islower() and depth < 2 and len(block.text) > 40:
            return False
        is_enough = is_signed and first.is_long and not first.has_cells
        return is_enough or following.is_prose or bool(wording.BULLET.match(first.text))
    return False


def _main_style(found: list[PossibleHeading]) -> HeadingStyle:
    """The style of the main sections' headings."""
    votes: Counter[HeadingStyle] = Counter()
    later: Counter[HeadingStyle] = Counter()
    for each in found:
        if each.depth < 2:
            votes[each.style] += 2 * each.is_named + each.depth
            later[each.style] += each.block.first.page > 1
    # With only subsections, no style is the main one.
    best = max(
        votes,
        key=lambda s: (votes[s], later[s] > 0, s),
        default=HeadingStyle(999, True, True, True),
    )
    larger = [style for style, count in later.items() if count > 2 and style.size > best.size]
    return max(larger, key=lambda style: (votes[style], style), default=best)


def _front_matter(
    blocks: list[LineBlock], candidates: PossibleHeadings, body: BodyStyle
) -> list[LineBlock]:
    """The blocks up to and including the first usual heading or the first full paragraph."""
    for n, block in enumerate(blocks):
        is_long = len(block.lines) > (2 if wording.ends_sentence(block.lines[-1].text) else 7)
        is_text = is_long and block.is_prose and block.first.size > 0.83 * body.size
        if is_text or (block in candidates and candidates[block].is_named):
            return blocks[: n + 1]
    return blocks[:1]


def _after_title(
    found: list[PossibleHeading], front: list[LineBlock], main: HeadingStyle
) -> list[PossibleHeading]:
    """The headings, without the title, the authors and their like."""
    counts, in_front = Counter(each.style for each in found), set(front)
    over_text = front[-2] if len(front) > 1 and front[-1].is_prose else None

    def is_title(each: PossibleHeading) -> bool:
        if each.is_named or (each.depth and (each.style == main or each.depth > 1)):
            return False
        if each.block in in_front:
            return each.block is not over_text or each.style != main or counts[main] < 2
        return each.block.first.page < 3 and each.style.size > main.size and counts[each.style] < 3

    return [each for each in found if not is_title(each)]


def _give_levels(headings: list[PossibleHeading], main: HeadingStyle) -> None:
    """Tag each heading by its number, or else by how its style compares with those before it."""
    depths: dict[HeadingStyle, Counter[int]] = defaultdict(Counter)
    for each in headings:
        if each.depth > 1:
            depths[each.style][each.depth] += 1
    last_styles: dict[int, HeadingStyle] = {}
    for block, style, depth, *_ in headings:
        is_outer = wording.OUTER_SECTION.fullmatch(wording.section_name(block.text))
        is_main = style == main or style.size > main.size or wording.CHAPTER.match(block.text)
        if depth > 1:
            level = depth
        elif is_main or (is_outer and style not in depths):
            level = 1
        elif style in depths:
            level = depths[style].most_common(1)[0][0]
        else:
            level = 1 + max((n for n, above in last_styles.items() if above > style), default=1)
        last_styles = {n: above for n, above in last_styles.items() if n < level} | {level: style}
        block.tag = HEADINGS[min(level, len(HEADINGS)) - 1]
