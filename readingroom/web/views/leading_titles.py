"""Records as a page shows them, with the title and abstract in the reader's language first.

Tags, citations and exports are made before this, so they are the same in every language.
"""

from dataclasses import replace
from typing import Any

from readingroom.index.records import WorkLink
from readingroom.model.public import UNTITLED, Link, LinkTitles, PublicCollection, PublicWork
from readingroom.model.work import Fields, Value
from readingroom.search.results import CountedCollection, Hit, Results, SelectionNames
from readingroom.translation.language import SiteLanguage
from readingroom.values.languages import primary

_MAY_HOLD_TITLES = {PublicWork, PublicCollection, CountedCollection, WorkLink, Hit, Results}
_MAY_HOLD_TITLES |= {SelectionNames, dict, list, tuple}


class LeadingTitles:
    """`reorders` is false on a site of one language, which only translates "Untitled"."""

    def __init__(self, language: SiteLanguage, reorders: bool) -> None:
        self._code = primary(language.code) if reorders else None
        self._untitled = language.label(UNTITLED.text)

    def of(self, value: Any) -> Any:
        """A template's variable, with each record in it changed."""
        if type(value) not in _MAY_HOLD_TITLES:  # Most do not, and a match is slow to say so.
            return value
        match value:
            case PublicWork():
                return self._work(value)
            case PublicCollection():
                return self._collection(value)
            case WorkLink():
                return value._replace(title_html=self._title(value.title_html, value.titles))
            case SelectionNames():
                return value._replace(collections=self.of(value.collections))
            case Hit():
                return replace(value, work=self._work(value.work))
            case Results():
                parts = ("hits", "within", "collections", "closest")
                return replace(value, **{name: self.of(getattr(value, name)) for name in parts})
            case dict():
                return {key: self.of(each) for key, each in value.items()}
        return type(value)(map(self.of, value))

    def _work(self, work: PublicWork) -> PublicWork:
        changed: Fields = {}
        if not work.titles:
            changed["title"] = (Value(self._untitled, None),)
        elif titles := self._led(work.titles):
            changed["title"] = titles
            # Each title now ends with its own subtitle, and must not take another's.
            if subtitles := work.shown("subtitle"):
                changed["subtitle"] = tuple(v._replace(is_translation=True) for v in subtitles)
        if abstracts := self._led(work.values("abstract")):
            changed["abstract"] = abstracts
        names = ("collections", "trail", "parents", "children") if work.link_titles else ()
        links: Any = {name: self._links(getattr(work, name), work.link_titles) for name in names}
        return (
            replace(work, fields={**work.fields, **changed}, **links) if changed or links else work
        )

    def _led(self, values: tuple[Value, ...]) -> tuple[Value, ...]:
        """The values with the reader's language first. Empty if that would change nothing."""
        ours = [each for each in values if self._code and primary(each.language) == self._code]
        if not ours or ours[0] is values[0]:
            return ()
        others = (each._replace(is_translation=True) for each in values if each not in ours)
        return (*(each._replace(is_translation=False) for each in ours), *others)

    def _collection(self, collection: PublicCollection) -> PublicCollection:
        titles = collection.link_titles
        return replace(
            collection,
            title=self._title(collection.title, titles.get(collection.id)),
            description=collection.descriptions.get(self._code or "", collection.description),
            parents=self._links(collection.parents, titles),
            trail=self._links(collection.trail, titles),
            divides=collection.divides and self._links((collection.divides,), titles)[0],
        )

    def _links(self, links: tuple[Link, ...], titles: LinkTitles) -> tuple[Link, ...]:
        return tuple(Link(id, self._title(title, titles.get(id))) for id, title in links)

    def _title(self, title: str, by_language: dict[str, str] | None) -> str:
        own = self._untitled if title == UNTITLED.text else title
        return by_language.get(self._code or "", own) if by_language else own
