"""The index's entries for authors, and the lists that are made of them."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from statistics import median_high
from string import ascii_uppercase
from typing import NamedTuple

from tantivy import Query

from readingroom.index import documents
from readingroom.index.documents import OTHER_LETTERS, author_letter
from readingroom.index.snapshot import BY_KEY, all_of
from readingroom.model.people import name_id, people_of
from readingroom.search.people import name_matches
from readingroom.search.people.similar_names import dates_conflict
from readingroom.search.queries.clause_queries import ClauseQueries
from readingroom.search.queries.matching_and_ranking import SearchQueries
from readingroom.search.queries.parsed_query import AUTHOR, ParsedQuery
from readingroom.search.record_loader import RecordLoader
from readingroom.search.results import FEW_WORKS, Author, Window
from readingroom.values import syntax
from readingroom.values.names import Agent, read_name

LETTERS = (*ascii_uppercase, OTHER_LETTERS)
CO_AUTHORS, NAMESAKES, AMONG_RESULTS = 24, 24, 6
_ENTRIES_COUNTED, _BESIDE_EXACT = 200, 3
# Of a sitemap's 50,000. The count is of works, and two authors of one may share a code.
_MOST_IN_A_SITEMAP = 30_000
_UNUSUAL = 4
_ALL = "all"
_HONORIFICS = re.compile(r"(?i)^(?:(?:dr|prof|professor|mrs?|sir)\.? )+")


class AuthorDetails(NamedTuple):
    spellings: list[Agent]  # of the author's own name, the commonest first
    co_authors: list[Author]
    namesakes: list[Author]
    similar: list[Author]  # whose names differ by an initial, a short form or a middle name


class NamedAuthors(NamedTuple):
    exact: list[Author]
    near: list[Author]


class Authors:
    def __init__(self, loader: RecordLoader) -> None:
        self._index, self._loader, self._works = loader.index, loader, loader.index.works()

    def letters(self) -> list[str]:
        found = self._index.value_counts_of_works("author_letter", len(LETTERS))
        return [letter for letter in LETTERS if letter in found]

    def under(self, letter: str) -> list[Author]:
        """The authors indexed under a letter. Somebody with two spellings may be under two."""
        found = self._index.values_starting("author_entry", letter + "\t", self._works)
        return sorted(_authors(found), key=_alphabetical)

    def everybody(self, letters: list[str], most: int) -> list[Author] | None:
        """All authors under these letters, or None if there are more than `most`."""
        found: list[Author] = []
        for letter in letters:
            if len(found := found + self.under(letter)) > most:
                return None
        return found

    def page(self, authors: list[Author], window: Window) -> list[Author]:
        on_page = authors[window.offset :][: window.size]
        return self._public(self._with_all_works(on_page), self._works)

    def details(self, id: str, works: Query, agents: list[Agent]) -> AuthorDetails:
        """An author's spellings, co-authors and similar names. `agents` are their names here."""
        counts = self._index.value_counts(works, {"author_entry": _ENTRIES_COUNTED})["author_entry"]
        spelt = {documents.author_entry(id, agent): agent for agent in agents}
        entries = sorted(spelt, key=lambda each: (-counts.get(each, 0), _fullest(each)))
        spellings = [spelt[each] for each in entries]
        alike: dict[str, int] = {}
        for start in {f"{author_letter(each)}\t{name_id(each)}\t" for each in spellings}:
            alike |= self._index.values_starting("author_entry", start, self._works)
        others = [each for each in _most_works(_authors(counts)) if each.id != id][:CO_AUTHORS]
        namesakes = [each for each in _most_works(_authors(alike)) if each.id != id][:NAMESAKES]
        namesakes = self._public(self._with_all_works(namesakes), self._works)
        listed = {id, *map(documents.author_in_entry, alike)}
        similar = [each for each in self._like(spellings) if each.id not in listed]
        return AuthorDetails(
            spellings, self._public(others, works), namesakes, self._offered(similar, NAMESAKES)
        )

    def _like(self, spellings: list[Agent]) -> list[Author]:
        """The authors who may be this person, as no name, iD or life dates say otherwise."""
        has_orcid = any(each.orcid for each in spellings)
        dates = {each.life_dates for each in spellings}

        def may_be(other: Author) -> bool:
            agent = read_name(other.listed)
            has_other_dates = any(dates_conflict(each, agent.life_dates) for each in dates)
            return not (has_orcid and other.orcid) and not has_other_dates

        found = name_matches.like_spellings(self._index, spellings, self._works)
        return list(filter(may_be, _authors(found)))

    def named(self, parsed: ParsedQuery, total: int) -> NamedAuthors:
        """The authors whose name is all that was typed, or nearly. The search found `total` works."""
        clauses, index = parsed.clauses, self._index
        if not clauses or any(c.scope not in (None, AUTHOR) or c.is_prefix for c in clauses):
            return NamedAuthors([], [])
        if orcid := syntax.orcid(parsed.text):
            return NamedAuthors(self._offered(self._with_orcid(orcid)), [])
        among = self._works
        if parsed.excluded or len(clauses) != len(parsed.groups):
            search = SearchQueries(index, parsed, ClauseQueries(index, within=AUTHOR))
            among = all_of(among, search.matching())
        typed = _HONORIFICS.sub("", " ".join(each.text for each in clauses))
        found = name_matches.like_typed(index, typed, among, total >= FEW_WORKS)
        exact = _authors(found.exact)
        ids = {each.id for each in exact}
        near = [each for each in _authors(found.near) if each.id not in ids]
        # A reader who has found the person should not have to scroll far for the works.
        most = _BESIDE_EXACT if exact and total >= FEW_WORKS else AMONG_RESULTS
        return NamedAuthors(self._offered(exact), self._offered(near, most))

    def _with_orcid(self, orcid: str) -> list[Author]:
        works = self._index.works(self._index.where("author_id", documents.coded_author(orcid)))
        counts = self._index.value_counts(works, {"author_entry": _ENTRIES_COUNTED})["author_entry"]
        return [each for each in _authors(counts) if each.id == orcid]

    def _offered(self, authors: list[Author], most: int = AMONG_RESULTS) -> list[Author]:
        """Those of these authors who have the most works and are still public."""
        first = self._with_all_works(_most_works(authors)[:most])
        return _most_works(self._public(first, self._works)) if first else []

    def sitemaps(self) -> list[str]:
        """The prefixes of author codes that divide the authors into parts which fit a sitemap."""
        return self._index.memoized("sitemaps of authors", self._sitemaps)

    def _sitemaps(self) -> list[str]:
        most = {"author_code": 16**documents.CODE_DIGITS}
        codes = self._index.value_counts(self._works, most)["author_code"]
        # Authors are spread evenly, so a code with far more works has one prolific author.
        usual = _UNUSUAL * median_high(codes.values()) if len(codes) > _UNUSUAL else _UNUSUAL
        for digits in range(documents.CODE_DIGITS + 1):
            parts: Counter[str] = Counter()
            for code, works in codes.items():
                parts[code[:digits]] += min(works, usual)
            if max(parts.values(), default=0) <= _MOST_IN_A_SITEMAP:
                break
        return sorted(part or _ALL for part in parts)

    def ids(self, sitemap: str) -> list[str]:
        found = self._index.values_starting("author_id", sitemap.removeprefix(_ALL), self._works)
        return sorted(each[documents.CODE_DIGITS :] for each in found)

    def _with_all_works(self, authors: list[Author]) -> list[Author]:
        def works(id: str) -> int:
            index = self._index
            return index.count(index.works(index.where("author_id", documents.coded_author(id))))

        return [each._replace(works=works(each.id)) for each in authors]

    def _public(self, authors: list[Author], among: Query) -> list[Author]:
        """These authors, less any whose name no public work gives now, if the index may be behind."""
        if self._loader.are_all_current:
            return authors
        giving = (all_of(among, self._index.where("author_entry", each.entry)) for each in authors)
        rows = {row.key: row for query in giving for row in self._index.rows(query, BY_KEY, 2)}
        works = self._loader.works(list(rows.values()))
        public = {documents.author_entry(*each) for w, _ in works for each in people_of(w).items()}
        return [each for each in authors if each.entry in public]


def _authors(counts: Mapping[str, int]) -> list[Author]:
    """One author for each id in these index entries, in its commonest spelling."""
    spellings = defaultdict(list)
    for entry, works in counts.items():
        _, filed_as, id, listed, natural = entry.split("\t")
        spellings[id].append(Author(id, listed, natural, filed_as, works, entry))
    return [
        _most_works(each)[0]._replace(works=sum(one.works for one in each)) if each[1:] else each[0]
        for each in spellings.values()
    ]


def _alphabetical(author: Author) -> tuple[list[str], str, str]:
    """A sort key by which every Smith comes before Smith Jones."""
    surname_words = len(author.listed.partition(",")[0].replace("-", " ").split())
    return author.filed_as.split("-")[:surname_words], author.filed_as, author.id


def _most_works(authors: list[Author]) -> list[Author]:
    return sorted(authors, key=lambda each: (-each.works, each.filed_as, _fullest(each.entry)))


def _fullest(entry: str) -> tuple[int, str]:
    """A sort key that puts the spelling with accents or more names first."""
    return -len(entry.encode()), entry
