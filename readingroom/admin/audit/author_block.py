"""Finding the lines of a first page that name its authors, starting from those who are known."""

import re
from collections.abc import Sequence
from itertools import takewhile

from readingroom.admin.audit.line_geometry import (
    LEADING,
    are_aligned,
    begin_in_one_type,
    follows_closely,
    line_above,
    line_below,
    share_a_column,
    share_a_row,
)
from readingroom.admin.audit.matching import author_places, fold, name_patterns, words_of
from readingroom.admin.audit.printed_names import (
    EMAIL,
    ROLE_ALONE,
    ROLE_HEADING,
    STATES_A_ROLE,
    is_a_name,
    is_running_text,
    names_in,
    pieces_of,
)
from readingroom.pdf.inspection_result import PrintedLine
from readingroom.values.names import Agent

# The greatest distance between lines of a list and of a block, as a multiple of the font size.
_LIST_LEADING, _BLOCK_LEADING = 2.6, 6
_WIDER = 1.25  # A space between blocks is this much wider than one within a block.
_RUNS_ON = re.compile(r"(?:[,;&]|\b(?:and|AND)(?: \S+)?)$")
_AFTER_THE_AUTHORS = re.compile(
    r"(?:[1i]\W+)?(?:abstract|summary|introduction|key ?words|contents|resume|zusammenfassung"
    r"|recommended citation|follow this|editors?|reviewers?|acknowledge?ments?|contact"
    r"|(?!(?:written|prepared|submitted|presented) by)\w+ed (?:by|for|to)|in memory)\b"
)
_HONORIFIC = re.compile(r"(?i)(?:dr|prof|mrs?|ms)\b")
_OFFICE = re.compile(
    r"\b(?:editors?|translator|governor|mayor|secretary|commissioner|president|dean|officer"
    r"|instructor|reader)\b"
)
_MOST_LINES = 600
_MOST_ON_A_TITLE_PAGE = 10  # lines of running text
_OF_A_THESIS = re.compile(
    r"\b(?:thesis|dissertation|degree of|partial fulfil+ment|these de|tesis|\w+arbeit|proefschrift)\b"
)


def role_label(line: PrintedLine, lines: list[PrintedLine]) -> str | None:
    """The role that the page gives this line: a heading over it or its list, or a caption under it."""
    column = [each for each in lines if share_a_column(each, line)]
    lower = line
    for above in sorted((e for e in column if e.top < line.top - 1), key=lambda e: -e.top):
        if lower.top - above.top > _LIST_LEADING * lower.size:
            break
        if ROLE_HEADING.fullmatch(fold(above.text)):
            return above.text
        if not _leading_names(above):
            break
        lower = above
    # Side by side with another name, it is a caption. Alone, it may head the next name.
    is_in_a_row = any(each is not line and share_a_row(each, line) for each in lines)
    captions = (e for e in column if is_in_a_row and 1 < e.top - line.top < LEADING * line.size)
    return next((each.text for each in captions if ROLE_ALONE.fullmatch(fold(each.text))), None)


def lines_naming(people: Sequence[Agent], lines: list[PrintedLine]) -> list[PrintedLine]:
    """The line on which each person is named, in the size of type that first names any of them."""
    texts = {each: fold(EMAIL.sub(" ", each.text)) for each in lines}
    surnames = re.compile("|".join(list(name_patterns(each))[-1] for each in people))
    first = next((each for each in lines if surnames.search(texts[each])), None)
    # A name in other type is in a footnote or a citation.
    lines = [e for e in lines if first and abs(e.opening_size - first.opening_size) < 0.6]
    text = "\n".join(texts[each] for each in lines)
    numbers = {text.count("\n", 0, end) for end in author_places(people, text) if end}
    return [lines[n] for n in sorted(numbers)]


def names_printed(
    people: Sequence[Agent], lines: list[PrintedLine], title: PrintedLine | None
) -> list[str]:
    """The names on the lines that have a known author, and on lines that belong with those."""
    page = [each for each in lines if not title or each.top > title.top + 1]
    page = sorted((e for e in page if any(map(str.isalpha, e.text))), key=lambda each: each.top)
    known = lines_naming(people, page := page[:_MOST_LINES])
    if not known:
        return []
    block = _author_block(known, page)
    # The title page of a thesis may list its committee just as it does its author.
    has_a_committee = _is_of_a_thesis(block, lines) or STATES_A_ROLE.search(fold(known[0].text))
    parallel = [] if has_a_committee else _parallel_lines(known, block, page)
    chosen = _with_rows_and_continuations(known + parallel, page)
    chosen = [each for each in chosen if each in known or not role_label(each, page)]
    lists: list[list[PrintedLine]] = []
    for line in chosen:
        if lists and _breaks_a_name(lists[-1][-1], line):
            lists[-1].append(line)
        else:
            lists.append([line])
    names = (name for each in lists for name in names_in(" ".join(e.parted for e in each)))
    return list(dict.fromkeys(names))


def _breaks_a_name(above: PrintedLine, below: PrintedLine) -> bool:
    """Whether a list of names goes on in the lower line, in the middle of a name."""
    upper, lower = pieces_of(above.parted), pieces_of(below.parted)
    is_a_list = sum(map(is_a_name, upper)) > 1 or re.search(r"\band(?: \S+){1,2}$", above.text)
    halves = upper[-1:] + lower[:1]
    is_broken = is_a_name(" ".join(halves)) and not all(map(is_a_name, halves))
    return bool(is_a_list) and follows_closely(above, below) and is_broken


def _leading_names(line: PrintedLine) -> list[str]:
    return list(takewhile(is_a_name, pieces_of(line.parted)))


def _with_rows_and_continuations(
    lines: list[PrintedLine], page: list[PrintedLine]
) -> list[PrintedLine]:
    chosen = [e for e in page if any(begin_in_one_type(e, k) and share_a_row(e, k) for k in lines)]
    for line in chosen:  # The list grows as it is read.
        above, below = line_above(line, page), line_below(line, page)
        if above and above not in chosen and _is_continued(above, line):
            chosen.append(above)
        if below and below not in chosen and _is_continued(line, below):
            chosen.append(below)
    return [each for each in page if each in chosen]


def _is_continued(above: PrintedLine, below: PrintedLine) -> bool:
    runs_on = _RUNS_ON.search(above.text) or below.text.lower().startswith("and ")
    # What is left of a name, as in "and J. Gregory" and "Caporaso".
    is_rest = re.search(r"\band\b", above.text) and below.text.isalpha()
    return follows_closely(above, below) and bool(runs_on or is_rest)


def _is_of_a_thesis(block: list[PrintedLine], lines: list[PrintedLine]) -> bool:
    has_paragraphs = sum(is_running_text(each.text) for each in lines) > _MOST_ON_A_TITLE_PAGE
    front = [each for each in lines if each.top <= block[-1].top] if has_paragraphs else lines
    return any(_OF_A_THESIS.search(fold(each.text)) for each in front)


def _parallel_lines(
    known: list[PrintedLine], block: list[PrintedLine], page: list[PrintedLine]
) -> list[PrintedLine]:
    """The block's lines that begin with a name and are set as the known authors' lines are."""
    alike = [e for e in block if any(begin_in_one_type(e, k) and _same_case(e, k) for k in known)]
    named = [each for each in alike if each not in known and _leading_names(each)]
    named = [each for each in named if not _has_another_part(each, known, page)]
    mailboxes = " ".join(
        found.partition("@")[0] for each in page for found in EMAIL.findall(fold(each.text))
    )
    others = [each for each in block if each not in known and each not in named]
    details = [each for each in others if not EMAIL.search(each.text) and len(each.text) > 3]
    # A type that affiliations do not share is kept for authors.
    if details and not any(each in alike for each in details):
        return named
    return [
        each
        for each in named
        if _has_a_mailbox(each, mailboxes) or _stands_as_an_author(each, known, block)
    ]


def _has_another_part(line: PrintedLine, known: list[PrintedLine], page: list[PrintedLine]) -> bool:
    """Whether the line names a teacher or an official, by an honorific, a role or a caption."""
    if _HONORIFIC.match(line.text) and not any(_HONORIFIC.match(each.text) for each in known):
        return True
    below = line_below(line, page)
    is_close = below and below.top - line.top < LEADING * line.size
    caption = fold(below.text) if below and is_close and len(below.text.split()) < 4 else ""
    rest = fold(line.text.partition(",")[2])
    is_a_role = STATES_A_ROLE.search(f"{fold(line.text)} {caption}")
    return bool(is_a_role or _OFFICE.search(rest) or _OFFICE.fullmatch(caption.rpartition(" ")[2]))


def _same_case(one: PrintedLine, other: PrintedLine) -> bool:
    first, second = (next(iter(pieces_of(each.parted)), "") for each in (one, other))
    return first.isupper() == second.isupper()


def _author_block(known: list[PrintedLine], page: list[PrintedLine]) -> list[PrintedLine]:
    """The lines from the title to the first heading, paragraph or wide space after the authors."""
    upwards = (each for each in reversed(page) if each.top < known[0].top)
    block = list(takewhile(lambda each: each.size < _WIDER * known[0].opening_size, upwards))[::-1]
    last = known[0]
    for line in (each for each in page if each.top >= known[0].top):
        if line not in known:
            text = fold(line.text)
            is_under = any(share_a_column(line, each) for each in block)
            is_a_heading = _AFTER_THE_AUTHORS.match(text) or ROLE_HEADING.fullmatch(text)
            if line.top - last.top > _BLOCK_LEADING * known[0].size:
                break
            if is_under and (is_a_heading or is_running_text(line.text)):
                break
        block.append(last := line)
    return block


def _has_a_mailbox(line: PrintedLine, mailboxes: str) -> bool:
    words = words_of(_leading_names(line)[0])
    return any(len(each) > 3 and each in mailboxes for each in (words[0], words[-1]))


def _stands_as_an_author(
    line: PrintedLine, known: list[PrintedLine], block: list[PrintedLine]
) -> bool:
    """Whether the line's place shows it to be an author's, where its type does not."""
    above, below = line_above(line, block), line_below(line, block)
    pieces = pieces_of(line.parted)
    if len(pieces) > 1 and all(map(is_a_name, pieces)):
        return above is None or above in known or below in known
    if below in known:
        return above is None or above in known or EMAIL.search(above.text) is not None
    if above in known:
        # After one name it may be an affiliation, but two names in a row begin a list.
        return above is not None and line_above(above, block) in known
    if above is None or above.text.lower() in ("and", "&"):
        return below is not None
    if below is None:
        return False
    is_set_apart = line.top - above.top > _WIDER * (below.top - line.top)
    return is_set_apart and any(are_aligned(line, each) for each in known)
