"""Which pages of a PDF have what a reader asked for."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from readingroom.search.marking import Match, matches
from readingroom.search.question import Question

_REACH = 200


class Passage(NamedTuple):
    page: int  # from 1
    matches: list[Match]
    # The share of the question that it has. A long word counts for more than `the` does.
    share: float


def _passages(pages: Sequence[str], question: Question) -> Iterator[Passage]:
    weights = {group: max(map(len, group)) for group in question.passage_groups}
    for number, (text, following) in enumerate(pairwise([*pages, ""]), 1):
        # A phrase may run on to the next page. It belongs to the one that it starts on.
        found = matches(f"{text} {following[:_REACH]}", question.passages)
        if found := [m._replace(end=min(m.end, len(text))) for m in found if m.start < len(text)]:
            present = {each.wanted for each in found}
            weight = sum(n for group, n in weights.items() if not group.isdisjoint(present))
            yield Passage(number, found, weight / sum(weights.values()))


def best_passage(pages: Sequence[str], question: Question) -> Passage | None:
    """The first of those that have the most."""
    best = None
    for passage in _passages(pages, question):
        if passage.share == 1:
            return passage
        best = passage if not best or passage.share > best.share else best
    return best


def matching_pages(pages: Sequence[str], question: Question) -> list[Passage]:
    """Those that have all of the words, or else those that have any."""
    found = list(_passages(pages, question))
    return [each for each in found if each.share == 1] or found
