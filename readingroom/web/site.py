"""The services, caches and templates that views use."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar, cast
from urllib.parse import quote, urlencode

from flask import current_app, request
from jinja2 import Environment
from werkzeug.local import LocalProxy

from readingroom.catalog import Catalog
from readingroom.search.finder import Finder
from readingroom.search.indexed_ids import IndexedIds
from readingroom.search.results import Window
from readingroom.services import Services
from readingroom.translation.language import SiteLanguage
from readingroom.urls import Urls
from readingroom.web.caching.pages import PageCache
from readingroom.web.limits.priority import Priority
from readingroom.web.theme.pages import ThemePages
from readingroom.web.views.labels import Labels
from readingroom.web.views.leading_titles import LeadingTitles

if TYPE_CHECKING:
    from readingroom.usage.counts import Totals
    from readingroom.usage.figures import Figures

ROOT_KEY = "readingroom.root"
LANGUAGE_KEY = "readingroom.language"
# The id of the work that a request reads, and the file, which is None for the work's page.
READ_KEY = "readingroom.read"
Parameters = Sequence[tuple[str, str]]
Shown = TypeVar("Shown")


class Translation(NamedTuple):
    """The page that is being made, in one of the site's languages."""

    language: SiteLanguage
    url: str
    path: str


@dataclass(frozen=True)
class Site:
    services: Services
    finder: Finder
    pages: PageCache
    templates: Mapping[SiteLanguage, Environment]  # in the order of LANGUAGES
    priority: Priority
    usage: "Figures | None"  # None unless USAGE_DB is set
    theme_pages: ThemePages

    @property
    def catalog(self) -> Catalog:
        return self.finder.works.catalog

    @property
    def urls(self) -> Urls:
        """The addresses for data and for tags, which are those of the first language."""
        return Urls(request.environ[ROOT_KEY], self.services.settings.site_name)

    @property
    def page_urls(self) -> Urls:
        """The addresses that keep the reader in the request's language."""
        return Urls(request.environ[ROOT_KEY], prefix=self.language.prefix)

    @property
    def language(self) -> SiteLanguage:
        return cast(SiteLanguage, request.environ[LANGUAGE_KEY])

    @property
    def labels(self) -> Labels:
        return Labels(self.language, self.services.profile)

    @property
    def quoted_path(self) -> str:
        """The request's path, without a language's prefix, as an address has it."""
        return quote(request.path, safe="/:!@")

    def usage_totals(self, list_ids: Callable[[IndexedIds], Collection[str]]) -> "Totals | None":
        """The sums for the works that `list_ids` gives. None if it gives none, or usage is off."""
        if not self.usage:
            return None
        with self.finder.indexed_ids() as index:
            ids = list_ids(index)
        return self.usage.totals(ids) if ids else None

    def in_language(self, records: Shown) -> Shown:
        """The records, or the lists of them, with the titles in the reader's language first."""
        if len(self.templates) == 1 and not self.language.is_translated:
            return records
        return cast(Shown, LeadingTitles(self.language, self.templates).of(records))

    def render(self, template: str, asked: Parameters | None = (), /, **context: Any) -> str:
        """The rendered template. In it, `urls` gives whole addresses and `to` gives paths.

        `asked` has the parameters that decide the page, but for its number. The request's own are
        not used, since the page may be cached. It is None for an error, which repeats no address.
        A page that must not repeat the request's path gives its `own_path` in the context.
        """
        page_urls = self.page_urls
        context = self.in_language(context)
        if len(self.templates) > 1:
            path = "/" if asked is None else context.get("own_path") or self.quoted_path
            context["translations"] = self._translations(path, asked or (), context.get("window"))
            context["is_error"] = asked is None
        found = self.templates[self.language].get_template(template)
        return found.render(urls=self.urls, page_urls=page_urls, to=page_urls.relative, **context)

    def _translations(
        self, path: str, asked: Parameters, window: Window | None
    ) -> list[Translation]:
        number = [("page", str(window.page))] if window and window.page > 1 else []
        query = urlencode([pair for pair in (*asked, *number) if pair[1]])
        path += query and f"?{query}"
        relative = (whole := self.urls).relative
        return [
            Translation(each, whole.at(each.prefix + path), relative.at(each.prefix + path))
            for each in self.templates
        ]


def current_site() -> Site:
    return cast(Site, current_app.extensions["readingroom"])


# Like Flask's `request`, this stands for the site of the request that is being answered.
site = cast(Site, LocalProxy(current_site))
