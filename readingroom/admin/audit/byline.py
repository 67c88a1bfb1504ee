"""Whether the people printed under the title are the work's authors."""

import re
from collections.abc import Iterator

from readingroom.admin.audit.author_block import names_printed, role_label
from readingroom.admin.audit.findings import Problem
from readingroom.admin.audit.matching import (
    fold,
    name_patterns,
    without_umlauts,
    words_of,
)
from readingroom.admin.audit.printed_names import ROLE_ALONE, STATES_A_ROLE
from readingroom.model.public import PublicWork
from readingroom.pdf.inspection_result import PrintedLine
from readingroom.values.names import Agent

_MOST_AUTHORS = 200


def byline_problems(
    work: PublicWork, lines: list[PrintedLine], title: PrintedLine | None
) -> Iterator[Problem]:
    """Where the printed authors differ from the record's. `title` is the title's last line."""
    people = [each for each in work.authors if each.family]
    if not people or len(people) > _MOST_AUTHORS:
        return
    for person in people:
        if line := _only_in_another_role(person, lines):
            what = f"The first page names {person.name} only in another role: “{line[:200]}”."
            yield Problem("author-is-advisor", what, "author")
    printed = names_printed(people, lines, title)
    for person in people:
        namesakes = [name for name in printed if _has_surname(name, person)]
        if namesakes and not any(_given_name_fits(name, person) for name in namesakes):
            what = f"The first page has “{namesakes[0]}” for {person.name}."
            yield Problem("given-name-differs", what, "author")
    others = [v.agent for values in work.fields.values() for v in values if v.agent]
    if missing := [name for name in printed if not _is_known(name, printed, others)]:
        what = f"The first page also names {'; '.join(missing[:10])}."
        yield Problem("author-missing-from-metadata", what, "author")


def _only_in_another_role(person: Agent, lines: list[PrintedLine]) -> str | None:
    surname, role_lines = list(name_patterns(person))[-1], []
    for line in lines:
        if found := re.search(surname, text := fold(line.text)):
            before, after = text[: found.start()], text[found.end() :]
            if STATES_A_ROLE.search(before) or ROLE_ALONE.fullmatch(after):
                role_lines.append(line.text)
            elif label := role_label(line, lines):
                role_lines.append(f"{label} {line.text}")
            else:
                return None
    return next(iter(role_lines), None)


def _has_surname(printed: str, person: Agent) -> bool:
    return bool(re.search(list(name_patterns(person))[-1], fold(printed)))


def _given_name_fits(printed: str, person: Agent) -> bool:
    """Whether the printed given name is the person's, or an initial, short form or middle name."""
    ours, surname = words_of(person.given), words_of(person.surname)
    # Initials may be run together, as in "Chen RB".
    printed = re.sub(r"(?<=[a-z] )[A-Z]{2,3}$", lambda initials: " ".join(initials[0]), printed)
    theirs = [word for word in words_of(printed) if word not in surname]
    ours, theirs = ([without_umlauts(word) for word in each] for each in (ours, theirs))
    if not ours or not theirs or any(len(word) > 1 and word in theirs for word in ours):
        return True
    return ours[0].startswith(theirs[0]) or theirs[0].startswith(ours[0])


def _is_known(name: str, printed: list[str], agents: list[Agent]) -> bool:
    # It may be part of a long name that is broken over two lines, or of a stated affiliation.
    stated = (text for each in agents for text in (each.name, *each.affiliations))
    if any(set(words_of(name)) <= set(words_of(text)) for text in stated):
        return True
    namesakes = [each for each in agents if _has_surname(name, each)]
    if not namesakes or any(_given_name_fits(name, each) for each in namesakes):
        return bool(namesakes)
    # It is one of them with another given name, unless each of them is printed as well.
    return not all(
        any(_has_surname(other, each) and _given_name_fits(other, each) for other in printed)
        for each in namesakes
    )
