"""The services, caches and templates that views use."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, cast

from flask import current_app, request
from jinja2 import Environment
from werkzeug.local import LocalProxy

from readingroom.catalog import Catalog
from readingroom.search.finder import Finder
from readingroom.search.indexed_ids import IndexedIds
from readingroom.services import Services
from readingroom.urls import Urls
from readingroom.web.caching.pages import PageCache
from readingroom.web.limits.priority import Priority

if TYPE_CHECKING:
    from readingroom.usage.counts import Totals
    from readingroom.usage.figures import Figures

ROOT_KEY = "readingroom.root"
# The id of the work that a request reads, and the file, which is None for the work's page.
READ_KEY = "readingroom.read"


@dataclass(frozen=True)
class Site:
    services: Services
    finder: Finder
    pages: PageCache
    templates: Environment
    priority: Priority
    usage: "Figures | None"  # None unless USAGE_DB is set

    @property
    def catalog(self) -> Catalog:
        return self.finder.works.catalog

    @property
    def urls(self) -> Urls:
        return Urls(request.environ[ROOT_KEY], self.services.settings.site_name)

    def usage_totals(self, list_ids: Callable[[IndexedIds], Collection[str]]) -> "Totals | None":
        """The sums for the works that `list_ids` gives. None if it gives none, or usage is off."""
        if not self.usage:
            return None
        with self.finder.indexed_ids() as index:
            ids = list_ids(index)
        return self.usage.totals(ids) if ids else None

    def render(self, template: str, **context: Any) -> str:
        """The rendered template. In it, `urls` gives whole addresses and `to` gives paths."""
        urls = self.urls
        return self.templates.get_template(template).render(urls=urls, to=urls.relative, **context)


def current_site() -> Site:
    return cast(Site, current_app.extensions["readingroom"])


# Like Flask's `request`, this stands for the site of the request that is being answered.
site = cast(Site, LocalProxy(current_site))
