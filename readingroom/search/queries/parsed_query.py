"""Parsing what a reader types into the search box. Anything that is not an operator is text."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from readingroom.index.documents import UNDATED
from readingroom.index.words import UNSPACED, respellings, terms, words
from readingroom.search.queries.english import is_little, other_spellings

AUTHOR, TITLE, YEAR = "author", "title", "year"
MOST_PREFIXES, SHORTEST_PREFIX = 8, 2
# "Death of the Author: Barthes" is text, so a space may follow the colon only at the start.
_PART = re.compile(
    r"(?:(?<!\S)(?P<minus>-(?=[\w\"“„]))?(?:(?P<scope>(?i:author|title|year)):)?)?"
    r'(?:["“„](?P<quoted>[^"“”]*)["“”]|(?P<plain>[^\s"“”„]+))'
)
_FIRST_SCOPE = re.compile(r"(?i)^(author|title|year): ")
_YEARS = re.compile(r"([0-9]{4})?(?:(-|–|\.\.)([0-9]{4}|[0-9]{2})?)?")
_DECADE = re.compile(r"([0-9]{3})(?:0s|\*)")
_SPACED_YEARS = re.compile(r"(?i)(?<=year:[0-9]{4}) [-–] (?=[0-9]{4})")
_POSSESSIVE = re.compile(r"(?<=\w)['’][sS]\b")
_RUNS = re.compile(f"([{UNSPACED}]+)")


class Clause(NamedTuple):
    text: str
    scope: str | None = None
    is_quoted: bool = False
    is_prefix: bool = False  # its last word is the start of one

    @property
    def spellings(self) -> list[list[str]]:
        """The ways to spell the clause. Each is a list of words and phrases that must all occur."""
        return list(map(self._pieces, [self.text, *respellings(self.text)]))

    def _pieces(self, text: str) -> list[str]:
        if self.is_quoted:
            return [text]
        runs = enumerate(_RUNS.split(_POSSESSIVE.sub("", text)))
        return [each for n, run in runs for each in ([run] if n % 2 else words(run)) if words(each)]

    @property
    def marks(self) -> set[str]:
        """The terms to highlight: each spelling as a phrase of stems, and a prefix with its `*`."""
        found = set()
        for pieces in filter(None, self.spellings):
            found |= {pieces.pop() + "*"} if self.is_prefix else set()
            text = " ".join(pieces)
            found |= {" ".join(terms(each)) for each in (text, *other_spellings(text))}
        return found - {""}

    @property
    def years(self) -> tuple[int, int] | None:
        text = self.text.strip(" ,;")
        if decade := _DECADE.fullmatch(text):
            return int(decade[1] + "0"), int(decade[1] + "9")
        found = _YEARS.fullmatch(text)
        if not found or not (found[1] or found[3]):
            return None
        start = found[1] or "0000"
        # 2018-19 ends in 2019.
        end = start[: 4 - len(found[3])] + found[3] if found[3] else "9999" if found[2] else start
        first, last = int(start), int(end)
        return min(first, last), max(first, last)


# Clauses that OR joins. Mostly there is one.
Alternatives = tuple[Clause, ...]


class ParsedQuery:
    """One clause of each group must match, and none of those excluded.

    >>> asked = ParsedQuery('author:"Ada King" bee OR wasp* -honey x:(y')
    >>> [[each.text for each in group] for group in asked.groups], asked.excluded[0].text
    ([['Ada King'], ['bee', 'wasp'], ['x:(y']], 'honey')
    """

    def __init__(self, text: str) -> None:
        self.text = text
        self.groups: list[list[Clause]] = []
        self.excluded: list[Clause] = []
        self._prefixes = 0
        parts = _PART.finditer(_SPACED_YEARS.sub("-", _FIRST_SCOPE.sub(r"\1:", text)))
        read = [(part, clause) for part in parts if (clause := self._clause(part))]
        joins = False
        for place, (part, clause) in enumerate(read):
            beside = read[max(place - 1, 0) : place + 2]
            is_between = len(beside) == 3 and not any(each["minus"] for each, _ in beside)
            if part[0] == "OR" and is_between and not joins:
                joins = True
                continue
            if part["minus"]:
                self.excluded.append(clause)
            elif joins:
                self.groups[-1].append(clause)
            else:
                self.groups.append([clause])
            joins = False

    def _clause(self, part: re.Match[str]) -> Clause | None:
        is_quoted = part["quoted"] is not None
        text = part["quoted"] if is_quoted else part["plain"]
        clause = Clause(text, part["scope"] and part["scope"].lower(), is_quoted)
        if clause.scope == YEAR and not clause.years and text.lower() != UNDATED:
            clause = Clause(f"{YEAR} {text}", None, is_quoted)
        found = words(clause.text)
        has_star = not is_quoted and clause.scope != YEAR and found and re.search(r"\w\*$", text)
        if has_star and len(found[-1]) >= SHORTEST_PREFIX and self._prefixes < MOST_PREFIXES:
            self._prefixes += 1
            return clause._replace(text=clause.text[:-1], is_prefix=True)
        return clause if found else None

    @cached_property
    def clauses(self) -> list[Clause]:
        """The required clauses that look for text, which is all but those for years."""
        return [each for group in self.groups for each in group if each.scope != YEAR]

    @property
    def plain_text(self) -> str:
        """The words to look for, without operators."""
        return " ".join(each.text for each in self.clauses)

    @property
    def has_operators(self) -> bool:
        clauses = [each for group in self.groups for each in group]
        is_marked = any(each.scope or each.is_prefix for each in clauses)
        return is_marked or bool(self.excluded) or len(clauses) > len(self.groups)

    @cached_property
    def little_words(self) -> list[Clause]:
        """The words such as `of`. The last word is never one, as `vitamin A` shows."""
        alone = [group[0] for group in self.groups if len(group) == 1]
        plain = (each for each in dict.fromkeys(alone) if each == Clause(each.text))
        return [each for each in plain if is_little(each.text) and each != self.clauses[-1]]

    @cached_property
    def main_words(self) -> list[Alternatives]:
        """The words that tell works apart: no years, little words or initials, and phrases split."""
        found: list[Alternatives] = []
        for group in (each for each in self.groups if not is_years(each)):
            if len(group) > 1:
                found.append(tuple(group))
                continue
            for text in group[0].text.split():
                if not is_little(text) and (len(text.strip(".,;")) > 1 or not text.isascii()):
                    found += (
                        [(group[0]._replace(text=text, is_quoted=False),)] if words(text) else []
                    )
        return list(dict.fromkeys(found))

    @cached_property
    def passage_groups(self) -> dict[frozenset[str], list[Clause]]:
        """The groups of clauses to look for in a PDF, each under the set of its clauses' marks."""
        groups = ([each for each in group if not each.scope] for group in self.groups)
        return {frozenset().union(*(c.marks for c in group)): group for group in groups if group}

    @cached_property
    def passages(self) -> frozenset[str]:
        return frozenset().union(*self.passage_groups)

    @cached_property
    def terms(self) -> frozenset[str]:
        """The terms to mark in a record. Phrases are split, since a name has several orders."""
        return frozenset(t for each in self.clauses for mark in each.marks for t in mark.split())


def is_years(group: Sequence[Clause]) -> bool:
    return all(each.scope == YEAR for each in group)
