"""Finding the pages of a PDF that match a search."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from readingroom.search.marking import Match, matches, plain_spellings, possible_terms
from readingroom.search.queries.parsed_query import ParsedQuery

_OVERRUN_LENGTH = 200
# A page has a group if it has any of its members.
Group = frozenset[str]


class Passage(NamedTuple):
    page: int  # from 1
    matches: list[Match]
    # The share of the search terms on the page. A long word counts for more than `the` does.
    share: float


class _PageText(NamedTuple):
    number: int
    length: int
    # A phrase may run on to the next page. It belongs to the one that it starts on.
    with_overrun: str

    def passage(self, wanted: frozenset[str], groups: Collection[Group]) -> Passage:
        begun = (each for each in matches(self.with_overrun, wanted) if each.start < self.length)
        found = [each._replace(end=min(each.end, self.length)) for each in begun]
        return Passage(self.number, found, _share({each.wanted for each in found}, groups))


def _page(pages: Sequence[str], number: int) -> _PageText:
    text, following = pages[number - 1], pages[number] if number < len(pages) else ""
    return _PageText(number, len(text), f"{text} {following[:_OVERRUN_LENGTH]}")


def _likeliest_first(pages: Sequence[str], groups: Collection[Group]) -> Iterator[int]:
    """Page numbers, beginning with the pages that have every group in its plain spelling.

    To find a word with its accents takes a hundred times as long as to find it as typed.
    """
    spellings = [{way for each in group for way in plain_spellings(each)} for group in groups]
    others = []
    for number, text in enumerate(pages, 1):
        if all(any(map(text.__contains__, each)) for each in spellings):
            yield number
        else:
            others.append(number)
    yield from others


def _share(present: Collection[str], groups: Collection[Group]) -> float:
    weights = {group: max(map(len, group)) for group in groups}
    weight = sum(n for group, n in weights.items() if not group.isdisjoint(present))
    return weight and weight / sum(weights.values())


def best_passage(pages: Sequence[str], groups: Collection[Group]) -> Passage | None:
    """The page that matches the most of these groups of terms, or None if none matches.

    The search ends at a page that has them all, so leave out those that the PDF is known to lack.
    """
    best, most, wanted = None, 0.0, frozenset[str]().union(*groups)
    for number in _likeliest_first(pages, groups) if groups else ():
        page = _page(pages, number)
        # Only a page that might do better is read word by word.
        if _share(possible_terms(page.with_overrun, wanted), groups) > most:
            if (passage := page.passage(wanted, groups)).share > most:
                best, most = passage, passage.share
            if most == 1:
                break
    return best


def matching_pages(pages: Sequence[str], parsed: ParsedQuery) -> list[Passage]:
    """The pages that have all of the search's words, or else those that have any."""
    wanted, groups = parsed.passages, parsed.passage_groups
    read = (_page(pages, n + 1).passage(wanted, groups) for n in range(len(pages)))
    found = [each for each in read if each.matches]
    return [each for each in found if each.share == 1] or found


def missing_words(found: Sequence[Passage], parsed: ParsedQuery) -> list[str]:
    """The search's words, as they were typed, that none of its matching pages has."""
    present = {match.wanted for each in found for match in each.matches}
    lacking = (each for marks, each in parsed.passage_groups.items() if marks.isdisjoint(present))
    return [" OR ".join(c.text + "*" * c.is_prefix for c in clauses) for clauses in lacking]
