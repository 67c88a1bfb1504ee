"""Counting the values that some works have."""

from collections.abc import Iterable, Mapping

from tantivy import Query

from readingroom.index import documents
from readingroom.index.snapshot import Snapshot, all_of
from readingroom.model.people import name_id
from readingroom.model.profile import Field
from readingroom.search.collections import Collections
from readingroom.search.record_loader import RecordLoader
from readingroom.search.results import Hit, Results, Window
from readingroom.values import syntax
from readingroom.values.folding import unmarked
from readingroom.values.names import Agent

FACET_VALUES = 25
EVERY_YEAR = 10_000


def with_facets(hits: list[Hit], loader: RecordLoader, query: Query) -> Results:
    index, fields = loader.index, loader.services.profile.facets
    if not (total := index.count(query)):
        return Results(hits, 0)
    columns = {documents.counted_column(each): each for each in fields}
    sizes = {c: EVERY_YEAR if f.syntax == "date" else FACET_VALUES for c, f in columns.items()}
    counts = index.value_counts(
        query, sizes | {"year": EVERY_YEAR, "within": FACET_VALUES, "holds": 1}
    )
    # An iD is named from these works, since its other name may be in one that is hidden by now.
    facets = [(f, _commonest_first(index, f, counts[c], query)) for c, f in columns.items()]
    return Results(
        hits,
        total,
        [each for each in facets if each[1]],
        years=by_year(counts["year"]),
        within=Collections(loader).counted(counts["within"]),
        with_full_text=sum(counts["holds"].values()),
    )


def commonest(index: Snapshot, field: Field, most: int) -> dict[str, int]:
    counts = index.value_counts_of_works(documents.counted_column(field), most)
    return _commonest_first(index, field, counts, None)


def _commonest_first(
    index: Snapshot, field: Field, counts: Mapping[str, int], among: Query | None
) -> dict[str, int]:
    found = with_usual_spellings(index, field, _in_order(field, counts), among)
    if any(_orcid(field, key) for key in counts):
        return dict(sorted(found.items(), key=lambda each: (-each[1], unmarked(each[0]))))
    return found


def by_year(counts: Mapping[str, int]) -> dict[int, int]:
    return {int(year): works for year, works in counts.items() if year.isdigit()}


def _in_order(field: Field, counts: Mapping[str, int]) -> list[tuple[str, int]]:
    if field.syntax == "date":
        return sorted(counts.items(), reverse=True)
    return sorted(counts.items(), key=lambda each: (-each[1], each[0]))


def with_usual_spellings(
    index: Snapshot, field: Field, counts: Iterable[tuple[str, int]], among: Query | None
) -> dict[str, int]:
    """The counts, with each facet key replaced by its commonest spelling.

    An author with an iD gets the commonest name in the works `among`, or else in all works.
    """
    if field.syntax == "date":
        return dict(counts)
    found = {}
    for key, count in counts:
        if orcid := _orcid(field, key):
            works = all_of(index.where(documents.AUTHOR_PAGE, key), *filter(None, [among]))
            names = _spellings(index, field, key, works, limit=1)
            found[documents.one_author(next(iter(names), key), orcid)] = count
        else:
            names = _spellings(index, field, key, index.where(documents.facet_column(field), key))
            name = next(filter(None, names), key)
            # The empty spelling says that somebody with an iD has the name too.
            found[documents.one_author(name, None) if "" in names else name] = count
    return found


def _orcid(field: Field, key: str) -> str | None:
    return syntax.orcid(key) if key[:1].isdigit() and documents.is_author_facet(field) else None


def _spellings(
    index: Snapshot, field: Field, key: str, works: Query, limit: int | None = None
) -> list[str]:
    """The spellings of a facet key, with the commonest in these works first."""
    start = documents.facet_spelling(field, key, "")
    terms = index.values_starting("facet_spelling", start, limit=2)
    if len(terms) > 1:
        # Counted afresh, as the term list includes replaced works.
        terms = index.values_starting("facet_spelling", start, works, limit)
    return [each.removeprefix(start) for each in terms]


def every_value(
    index: Snapshot, query: Query, field: Field, start: str, by_name: bool, window: Window
) -> tuple[dict[str, int], int]:
    """One page of a facet's values that begin with `start`, and how many there are in all."""
    start = name_id(Agent(start)) if field.syntax == "name" else start.casefold()
    counts = index.values_starting(documents.counted_column(field), start, query)
    names = _names_by_orcid(index, query, start) if documents.is_author_facet(field) else {}
    for digit in {orcid[0] for orcid in names}:
        by_orcid = index.values_starting(documents.AUTHOR_PAGE, digit, query)
        counts |= {orcid: works for orcid, works in by_orcid.items() if orcid in names}

    def place(key: str) -> tuple[int, str, str]:
        name = names.get(key, key)
        return (0, unmarked(name), key) if by_name else (-counts[key], name, key)

    keys = sorted(counts, reverse=True) if field.syntax == "date" else sorted(counts, key=place)
    on_page = [(key, counts[key]) for key in keys[window.offset :][: window.size]]
    return with_usual_spellings(index, field, on_page, query), len(counts)


def _names_by_orcid(index: Snapshot, query: Query, start: str) -> dict[str, str]:
    """The iDs of the authors whose names begin so, each with the key of the commonest such name."""
    terms = index.values_starting("facet_spelling", documents.names_with_orcid(start), query)
    pairs = (term[1:].rsplit("\t", 1) for term in reversed(terms))
    return {orcid: name for name, orcid in pairs}
