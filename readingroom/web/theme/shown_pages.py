"""Which of a theme's pages a reader may see. The catalog decides, by their collections."""

from collections.abc import Collection

from readingroom.model.public import PublicCollection
from readingroom.web.site import site
from readingroom.web.theme.pages import PageInLanguage, ThemePage


def shown_pages(pages: Collection[ThemePage]) -> list[tuple[ThemePage, list[PublicCollection]]]:
    """Each of these pages that has no collection or a public one, with its public ones."""
    ids = dict.fromkeys(id for page in pages for id in page.collections)
    public = {each.id: each for each in site.catalog.collections(ids)}
    found = ((page, [public[id] for id in page.collections if id in public]) for page in pages)
    return [(page, within) for page, within in found if within or not page.collections]


def pages_of(collection: PublicCollection) -> list[PageInLanguage]:
    """The pages of a public collection. A volume or an issue has those of its journal too."""
    trail, whole = collection.trail, collection.divides
    above = trail[trail.index(whole) :] if whole else ()
    ids = {collection.id, *(link.id for link in above)}
    own = (page for page in site.theme_pages.by_name.values() if ids & page.collections.keys())
    return [page.text_for(site.language, site.templates) for page in own]
