"""Records as a page shows them, with the title and abstract in the reader's language first.

Tags, citations and exports are made before this, so they are the same in every language.
"""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from readingroom.index.records import WorkLink
from readingroom.model.public import UNTITLED, Link, LinkTitles, PublicCollection, PublicWork
from readingroom.model.work import Fields, Value
from readingroom.search.results import CountedCollection, Hit, Results, SelectionNames
from readingroom.translation.language import SiteLanguage
from readingroom.values.languages import primary

Worded = TypeVar("Worded")
_MAY_HOLD_TITLES = {PublicWork, PublicCollection, CountedCollection, WorkLink, Hit, Results}
_MAY_HOLD_TITLES |= {SelectionNames, dict, list, tuple}


class LeadingTitles:
    """`languages` are the site's. With only one, nothing is changed but the word "Untitled"."""

    def __init__(self, language: SiteLanguage, languages: Collection[SiteLanguage]) -> None:
        self._code = primary(language.code) if len(languages) > 1 else None
        # A collection has no language of its own, so the site's stand in for the reader's.
        self._for_collections = [language, *languages] if self._code else []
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
        links: dict[str, Any] = {}
        if (by_id := work.link_titles) or work.children or work.parents:
            links = {
                n: self._collection_links(getattr(work, n), by_id) for n in ("collections", "trail")
            }
            links |= {n: self._work_links(getattr(work, n), by_id) for n in ("parents", "children")}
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
        by_id, whole = collection.link_titles, collection.divides
        return replace(
            collection,
            title=self._best(by_id.get(collection.id, {}), collection.title),
            description=self._best(collection.descriptions, collection.description),
            parents=self._collection_links(collection.parents, by_id),
            trail=self._collection_links(collection.trail, by_id),
            divides=whole and self._collection_links((whole,), by_id)[0],
        )

    def _collection_links(self, links: tuple[Link, ...], by_id: LinkTitles) -> tuple[Link, ...]:
        return tuple(Link(id, self._best(by_id.get(id, {}), title)) for id, title in links)

    def _best(self, by_language: Mapping[str, Worded], usual: Worded) -> Worded:
        codes = (primary(each.code) or "" for each in self._for_collections if by_language)
        return next((by_language[code] for code in codes if code in by_language), usual)

    def _work_links(self, links: tuple[Link, ...], by_id: LinkTitles) -> tuple[Link, ...]:
        return tuple(Link(id, self._title(title, by_id.get(id, {}))) for id, title in links)

    def _title(self, title: str, by_language: Mapping[str, str]) -> str:
        return by_language.get(
            self._code or "", self._untitled if title == UNTITLED.text else title
        )
