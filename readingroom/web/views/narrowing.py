"""The links that narrow a list, and those that widen it again."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

from readingroom.index.documents import facet_key, name_in_facet
from readingroom.model.profile import Field
from readingroom.search.results import CountedCollection, Results, SelectionNames
from readingroom.search.selection import Selection
from readingroom.translation.language import N_, SiteLanguage
from readingroom.urls import Urls
from readingroom.web.site import site
from readingroom.web.views import display
from readingroom.web.views.labels import Labels
from readingroom.web.views.selections import selection_url

# The name of the facet for collections, which no field can have.
COLLECTION_FACET = "in-collection"
_SORTS = {
    "relevance": N_("Relevance"),
    "newest": N_("Newest"),
    "oldest": N_("Oldest"),
    "title": N_("Title"),
    "added": N_("Recently added"),
}


class Choice(NamedTuple):
    label: str
    works: int
    url: str | None  # None if it is already chosen


class Facet(NamedTuple):
    label: str
    choices: list[Choice]
    url: str | None  # of the page that has every value


class SortChoice(NamedTuple):
    label: str
    url: str
    is_current: bool


class ActiveFilter(NamedTuple):
    label: str
    value: str
    url: str  # of the list without this filter


def field_choices(
    labels: Labels,
    field: Field,
    counts: Mapping[str, int],
    selection: Selection,
    to: Urls,
    whole: bool = False,
) -> list[Choice]:
    """The links to a field's values. Without `whole`, only namesakes are shown with their iDs."""
    names = {value: name_in_facet(field, value) for value in counts}
    has_ids = not whole and any(name != value for value, name in names.items())
    uses = Counter(facet_key(field, name) for name in names.values() if has_ids)

    def label(value: str) -> str:
        is_alone = has_ids and uses[facet_key(field, names[value])] == 1
        return labels.facet(names[value] if is_alone else value, field)

    in_use = {facet_key(field, value) for each, value in selection.filters if each == field}

    def url(value: str) -> str | None:
        if in_use and facet_key(field, value) in in_use:
            return None
        return selection_url(to, selection, filters=(*selection.filters, (field, value)))

    return [Choice(label(value), n, url(value)) for value, n in counts.items()]


def collection_choices(
    within: list[CountedCollection], selection: Selection, to: Urls
) -> list[Choice]:
    def url(id: str) -> str | None:
        if id in selection.collections:
            return None
        return selection_url(to, selection, collections=(*selection.collections, id))

    return [Choice(each.full_title, each.works, url(each.id)) for each in site.in_language(within)]


def facets(labels: Labels, results: Results, selection: Selection, to: Urls) -> Iterator[Facet]:
    _ = labels.language.gettext

    def page(name: str) -> str:
        return selection_url(to, selection, f"/search/facets/{name}")

    if results.with_full_text:
        url = None if selection.has_full_text else selection_url(to, selection, has_full_text=True)
        yield Facet(
            _("Access"), [Choice(_("Full text available"), results.with_full_text, url)], None
        )
    for field, counts in results.facets:
        choices = field_choices(labels, field, counts, selection, to)
        yield Facet(labels.field(field), choices, page(field.name))
    # The collections that hold all of these works would narrow nothing.
    within = [
        each for each in results.within if each.works < results.total or not selection.collections
    ]
    if within:
        choices = collection_choices(within, selection, to)
        yield Facet(_("Collection"), choices, page(COLLECTION_FACET))


def sort_choices(
    language: SiteLanguage, selection: Selection, sorts: Iterable[str], to: Urls
) -> list[SortChoice]:
    # With no words nothing is more relevant, and a list has an order of its own.
    labels = _SORTS if selection.words else _SORTS | {"relevance": N_("Default")}
    return [
        SortChoice(
            language.label(labels[name]),
            selection_url(to, selection, sort=name),
            name == selection.sort,
        )
        for name in sorts
    ]


def active_filters(
    labels: Labels, selection: Selection, names: SelectionNames, to: Urls
) -> Iterator[ActiveFilter]:
    url, _ = partial(selection_url, to, selection), labels.language.gettext
    for id in selection.collections:
        others = tuple(each for each in selection.collections if each != id)
        yield ActiveFilter(_("Collection"), names.of_collection(id), url(collections=others))
    if selection.author:
        yield ActiveFilter(_("Author"), names.author, url(author=""))
    for field, value in selection.filters:
        filters = tuple(each for each in selection.filters if each != (field, value))
        yield ActiveFilter(labels.field(field), labels.facet(value, field), url(filters=filters))
    if years := _years(selection.first_year, selection.last_year, labels.language):
        yield ActiveFilter(_("Years"), years, url(first_year=None, last_year=None))
    if selection.is_undated:
        yield ActiveFilter(_("Years"), _("Undated"), url(is_undated=False))
    if selection.has_full_text:
        yield ActiveFilter(_("Access"), _("Full text available"), url(has_full_text=False))
    if selection.is_recent:
        yield ActiveFilter(_("Added"), _("In the last two weeks"), url(is_recent=False))


def _years(first: int | None, last: int | None, language: SiteLanguage) -> str | None:
    if first is None:
        return None if last is None else language.gettext("Until %(year)s", year=last)
    if last is None:
        return language.gettext("From %(year)s", year=first)
    return display.year_range(first, last, language)
