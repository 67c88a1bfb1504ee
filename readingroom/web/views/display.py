"""Small rendering steps that templates use."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple
from urllib.parse import quote, urlencode

from markupsafe import Markup, escape

from readingroom.index.documents import facet_value
from readingroom.model.profile import Field
from readingroom.model.public import UNTITLED, PublicWork
from readingroom.model.work import Value
from readingroom.translation.language import ENGLISH, SiteLanguage
from readingroom.urls import Urls
from readingroom.values import syntax
from readingroom.values.markup import links
from readingroom.values.markup.excerpts import with_formulas
from readingroom.web.views.labels import Labels
from readingroom.web.views.selections import FILTER_PREFIX

_LONGEST_SUBJECT = 150
_ADDRESSES: dict[str, Callable[[str], str]] = {
    "doi": syntax.doi_url,
    "handle": str,
    "orcid": syntax.orcid_url,
    "url": str,
}
MAX_BARS = 50
_YEARS_IN_A_BAR = (1, 2, 5, 10, 25, 50, 100, 250)


def search_url(to: Urls, filters: Iterable[tuple[Field, str]] = (), **arguments: object) -> str:
    """A search's URL. Filters come first, so that robots.txt needs no wildcard for them."""
    pairs = [(FILTER_PREFIX + field.name, value) for field, value in filters]
    pairs += [(name, str(value)) for name, value in arguments.items() if value]
    return to.page("/search") + ("?" + urlencode(pairs) if pairs else "")


def shown(labels: Labels, value: Value, field: Field, to: Urls) -> Markup:
    """A value as the page shows it, linked to its facet or to what it names."""
    label = value.html or escape(labels.value(value, field))
    if value.html and "<a " in value.html:  # Links cannot nest.
        return Markup(label)
    if field.syntax == "work" and (other := to.page(value.page) if value.page else value.iri):
        title = labels.language.label(value.text) if value.text == UNTITLED.text else value.text
        return Markup(f'<a href="{escape(other)}">{value.html or with_formulas(title)}</a>')
    if field.facet and (facet := facet_value(field, value)):
        href = search_url(to, [(field, facet)])
        return Markup(f'<a href="{escape(href)}" rel="nofollow">{label}</a>')
    address = _ADDRESSES.get(field.syntax)
    if target := address(value.normal) if address and value.normal else value.iri:
        return Markup(f'<a href="{escape(target)}">{label}</a>')
    return Markup(label)


def linked(text: str) -> Markup:
    """Plain text, with each web address in it as a link."""
    return Markup(links.linked(text))


def request_link(address: str, what: str, work: PublicWork, urls: Urls) -> str:
    """A mailto link that asks the library for `what`, and names the work."""
    fields = {"subject": f"{what}: {work.title[:_LONGEST_SUBJECT]}", "body": urls.work(work.id)}
    return f"mailto:{quote(address, safe='@')}?{urlencode(fields, quote_via=quote)}"


def year_range(first: int, last: int, language: SiteLanguage) -> str:
    if first == last:
        return str(first)
    return language.gettext("%(first)s to %(last)s", first=first, last=last)


class Bar(NamedTuple):
    years: str
    works: int
    height: int  # from 0 to 100


def year_bars(years: Mapping[int, int], language: SiteLanguage = ENGLISH) -> list[Bar]:
    """A bar for each year, or for each run of years if there would be too many.

    >>> year_bars({2001: 1, 2003: 4})
    [Bar(years='2001', works=1, height=25), Bar(years='2002', works=0, height=0), \
Bar(years='2003', works=4, height=100)]
    """
    if len(years) < 2:
        return []
    first, last = min(years), max(years)
    step = next(each for each in _YEARS_IN_A_BAR if last // each - first // each < MAX_BARS)
    sums: Counter[int] = Counter()
    for year, works in years.items():
        sums[year - year % step] += works
    tallest = max(sums.values())
    return [
        Bar(
            year_range(start, start + step - 1, language),
            sums[start],
            max(3, round(100 * sums[start] / tallest)) if sums[start] else 0,
        )
        for start in range(first - first % step, last + 1, step)
    ]
