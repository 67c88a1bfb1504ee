"""The rows of a report that a work belongs to: its own, its authors', its collections' or a field's."""

from collections.abc import Callable, Sequence
from functools import partial

from readingroom.errors import InputError
from readingroom.index.documents import facet_key, facet_value
from readingroom.model.people import listed_name, people_of
from readingroom.model.profile import Field, Profile
from readingroom.model.public import PublicWork
from readingroom.search.records_by_id import RecordsById

RowTitles = dict[str, str]  # by the row's id
# Gives the rows of each of these works, in the order of the works.
Grouping = Callable[[Sequence[PublicWork]], list[RowTitles]]
BUILT_IN = ("work", "author", "collection", "month", "country")
_FIELD_PREFIX = "fields."


def grouping_named(name: str, profile: Profile, records: RecordsById) -> Grouping:
    """The grouping for a value of `--by` other than `month` and `country`."""
    if name == "work":
        return lambda works: [{work.id: work.title} for work in works]
    if name == "author":
        return lambda works: list(map(_authors, works))
    if name == "collection":
        return partial(_collections, records)
    field = _field_named(name, profile)
    return lambda works: [_values(field, work) for work in works]


def _authors(work: PublicWork) -> RowTitles:
    authors = {id: listed_name(agent) for id, agent in people_of(work).items()}
    return authors or {"": "(no author)"}


def _collections(records: RecordsById, works: Sequence[PublicWork]) -> list[RowTitles]:
    # A collection's page lists no parts.
    within = [() if work.is_part else work.within for work in works]
    found = records.collections({id for ids in within for id in ids})
    titles = {each.id: each.full_title for each in found}
    none = {"": "(no collection)"}
    return [{id: titles[id] for id in ids if id in titles} or none for ids in within]


def _values(field: Field, work: PublicWork) -> RowTitles:
    values = (work.cited_only if field.admin_only else work.fields).get(field.name, ())
    # Facets drop a very long value and an unreadable date, but such a work does have a value.
    spellings = (facet_value(field, value) or value.text for value in values)
    rows = {facet_key(field, each): each for each in spellings if each}
    return rows or {"": f"(no {field.label})"}


def _field_named(name: str, profile: Profile) -> Field:
    # A public record lacks an admin-only field, unless that has a tag.
    kept = {n for t in profile.types.values() for n, f in t.fields.items() if f.tags}
    usable = {n: f for n, f in profile.fields.items() if not f.admin_only or n in kept}
    if field := usable.get(bare := name.removeprefix(_FIELD_PREFIX)):
        return field
    fault = "is an admin-only field" if bare in profile.fields else "is not known"
    fields = (_FIELD_PREFIX * (n in BUILT_IN) + n for n in sorted(usable) if n != "author")
    raise InputError(
        f"--by {name!r} {fault}. The choices are {', '.join(BUILT_IN)}, "
        f"and these fields of the profile: {', '.join(fields)}."
    )
