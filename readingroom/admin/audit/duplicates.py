"""Works that are likely to be one work, deposited twice."""

import re
import sys
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import NamedTuple

from readingroom.admin.audit.findings import Problem
from readingroom.catalog import Decision
from readingroom.model.people import person_id
from readingroom.model.public import PublicWork
from readingroom.reading import versions
from readingroom.urls import Urls
from readingroom.values import syntax
from readingroom.values.folding import unmarked
from readingroom.values.names import CJK, Agent

# One paper is easily entered as any of these. Every other kind matches only itself.
_PAPERS = ("article", "conference", "chapter", "report")
# Works that both state one of these, and differ in it, are different works.
_NUMBERS = ("journal_volume", "journal_issue", "report_number", "release")
# What journals and series call their regular parts.
_STOCK_TITLE = re.compile(
    r"(?:(?:a|an|the|and|by|for|from|in|of|on|to|s|this|our|front|back|matter|cover|table|contents"
    r"|editor(?:ial)?s?|guest|chief|board|letters?|message|notes?|word|president|chairs?|director"
    r"|dean|general|program|books?|reviews?|received|brief|introduction|special|full|complete|issue"
    r"|volume|about|authors?|contributors|list|index|call|papers|news|annual|report|meeting|minutes"
    r"|opening|closing|remarks|welcome|keynote|address)(?: |$))+"
)
_FEWEST_TELLING_WORDS = 3
# Each work is compared with this many that follow it, so that time grows with the number of works.
_NEIGHBOURS = 20
_MOST_NAMED = 3


class _Fingerprint(NamedTuple):
    """The little that is kept of each work. Long texts are kept as their hashes."""

    id: str
    kind: str
    doi: str
    title: int | None
    is_title_telling: bool
    authors: tuple[str, ...]
    year: int
    date: str
    numbers: tuple[str, ...]
    venue: int
    first_page: str
    collections: int
    abstract: int | None


class DuplicateFinder:
    """Is given every work in turn, and then says which are alike."""

    def __init__(self, urls: Urls) -> None:
        self._urls = urls
        self._works: list[_Fingerprint] = []
        # Versions of one work, as a forest in which each name leads towards its tree's root.
        self._towards_root: dict[str, str] = {}

    def add(self, decision: Decision) -> None:
        policy, work, public = decision
        for target in policy.graph.texts(work.iri, *versions.INVERSES):
            id = policy.ids.to_id(target)
            address = self._urls.work(id) if id else target.rstrip("/") + "/"
            self._link(self._urls.work(work.id), (syntax.doi(target) or "").lower() or address)
        if public and not public.withdrawal and not public.is_part:
            self._works.append(_fingerprint(public))

    def problems(self) -> Iterator[tuple[str, Problem]]:
        """One problem for each work that has a likely duplicate, with the work's id."""
        for work in self._works:
            if work.doi in self._towards_root:
                self._link(self._urls.work(work.id), work.doi)
        by_doi = self._matches(_groups(self._works, lambda w: [w.doi]), _is_one_work_by_doi)
        titled = _groups(self._works, lambda work: [work.title])
        authored = (group for each in titled for group in _groups(each, lambda w: w.authors))
        by_title = self._matches(authored, _is_one_paper)
        for id in sorted(by_doi.keys() | by_title.keys()):
            if id in by_doi:
                what = f"It has the same DOI as {_some(by_doi[id])}. Correct that if it is wrong."
                yield id, Problem("likely-duplicate", what, "doi")
            else:
                what = f"It shares its title and an author with {_some(by_title[id])}."
                yield id, Problem("likely-duplicate", what, "title")

    def _matches(
        self,
        groups: Iterable[list[_Fingerprint]],
        are_alike: Callable[[_Fingerprint, _Fingerprint], bool],
    ) -> dict[str, set[str]]:
        """By id, a few of the works in its groups that are like it, and are not its versions."""
        found: dict[str, set[str]] = defaultdict(set)
        for group in groups:
            group.sort(key=_likeness_order)
            roots = [self._root(self._urls.work(each.id)) for each in group]
            for n, one in enumerate(group):
                for m, other in enumerate(group[n + 1 : n + 1 + _NEIGHBOURS], n + 1):
                    if roots[n] != roots[m] and are_alike(one, other):
                        for id, twin in ((one.id, other.id), (other.id, one.id)):
                            if len(found[id]) <= _MOST_NAMED:
                                found[id].add(twin)
        return found

    def _link(self, one: str, other: str) -> None:
        root = self._root(other)
        self._towards_root[self._root(one)] = self._towards_root[root] = root

    def _root(self, name: str) -> str:
        above = self._towards_root
        while (parent := above.get(name, name)) != name:
            above[name] = above[parent]  # This keeps a long chain from being walked twice.
            name = above[name]
        return name


def _fingerprint(work: PublicWork) -> _Fingerprint:
    title, date = _words(work.title if work.first("title") else ""), work.date
    # Where no space divides words, two characters are taken for one.
    length = len(title.split()) + len(re.findall(CJK, title)) // 2
    people = work.authors or work.people("editor")
    return _Fingerprint(
        id=work.id,
        kind=work.type.kind,
        doi=(work.first("doi") or "").lower(),
        title=hash(title.replace(" ", "")) if title else None,
        is_title_telling=length >= _FEWEST_TELLING_WORDS and not _STOCK_TITLE.fullmatch(title),
        authors=tuple({_author_key(each) for each in people if person_id(each)}),
        year=date.year if date else 0,
        date=sys.intern(date.iso() if date else ""),
        numbers=tuple(sys.intern(_number(work.first(name))) for name in _NUMBERS),
        venue=hash(_words(work.venue or "")),
        first_page=sys.intern(_number(work.pages[0])),
        collections=hash(work.collections),
        abstract=hash(work.abstract) if work.abstract else None,
    )


def _words(text: str) -> str:
    # Only ASCII's signs and general punctuation go, since `\W` would take Indic vowels too.
    return " ".join(re.sub(r"[^a-z0-9+#\xc0-\u1fff\u2070-\U0010ffff]", " ", unmarked(text)).split())


def _number(text: str | None) -> str:
    """A volume, issue or page, so that "Vol. 03" and "3" are equal."""
    return re.sub(r"^(?:vol(?:ume)?|no|number|issue|pp?) |\b0+(?=\d)", "", _words(text or ""))


def _author_key(agent: Agent) -> str:
    name = f"{agent.family} {agent.given[:1]}" if agent.family else agent.name
    return sys.intern(_words(name))


def _groups(
    works: list[_Fingerprint], keys_of: Callable[[_Fingerprint], Iterable[Hashable]]
) -> Iterator[list[_Fingerprint]]:
    """For each key that several works have, those works."""
    groups: dict[Hashable, list[_Fingerprint]] = defaultdict(list)
    for work in works:
        for key in filter(None, keys_of(work)):
            groups[key].append(work)
    return (each for each in groups.values() if len(each) > 1)


def _likeness_order(work: _Fingerprint) -> tuple[object, ...]:
    return work.year, work.numbers, work.date, work.first_page, work.id


def _is_one_kind(one: _Fingerprint, other: _Fingerprint) -> bool:
    return one.kind == other.kind or (one.kind in _PAPERS and other.kind in _PAPERS)


def _differ(one: Hashable, other: Hashable) -> bool:
    return bool(one and other and one != other)


def _is_one_work_by_doi(one: _Fingerprint, other: _Fingerprint) -> bool:
    """Whether one DOI suggests one work. A chapter often has its book's, and data its paper's."""
    kinds = one.kind, other.kind
    if "chapter" in kinds and one.title != other.title:
        return False
    return _is_one_kind(one, other) or (one.title == other.title and "other" in kinds)


def _is_one_paper(one: _Fingerprint, other: _Fingerprint) -> bool:
    """Whether two works with one title and a shared author have nothing that sets them apart."""
    if not _is_one_kind(one, other) or any(map(_differ, one.numbers, other.numbers)):
        return False
    is_elsewhere = one.venue == other.venue and _differ(one.first_page, other.first_page)
    # A volume may print one paper twice, and then the abstract shows it.
    if is_elsewhere and not (
        one.is_title_telling and one.abstract and one.abstract == other.abstract
    ):
        return False
    if one.is_title_telling:
        return not (one.year and other.year) or abs(one.year - other.year) <= 1
    # Every issue may have an "Editorial" by the same editor, so such a title needs more to agree.
    if one.date != other.date or one.venue != other.venue or one.collections != other.collections:
        return False
    return not _differ(one.abstract, other.abstract) and not _differ(one.doi, other.doi)


def _some(ids: set[str]) -> str:
    named = ", ".join(sorted(ids)[:_MOST_NAMED])
    return f"{named} and others" if len(ids) > _MOST_NAMED else named
