"""Assembles public records from what the policy leaves open."""

from collections.abc import Iterable
from dataclasses import replace

from readingroom.access.offered_files import with_files
from readingroom.access.policy import Policy
from readingroom.model.namespaces import RDFS, SKOS
from readingroom.model.public import (
    UNTITLED,
    CampusWork,
    DivisionKind,
    Link,
    LinkTitles,
    PublicCollection,
    PublicWork,
    Withdrawal,
)
from readingroom.model.work import Fields, Value, Work
from readingroom.reading import structure
from readingroom.reading.dialects.pcdm import WITHDRAWN
from readingroom.reading.divisions import division_kind, division_of
from readingroom.reading.field_reader import alphabetical, value_order
from readingroom.reading.field_values import make_value
from readingroom.reading.graph import Literal
from readingroom.values.dates import Date, parse_date, start_of, whole_date
from readingroom.values.languages import primary
from readingroom.values.markup.rendering import render
from readingroom.values.names import Agent

# The page of a withdrawn work keeps only these fields, and the link to what replaced it.
_CITATION_FIELDS = {
    *("title", "author", "date_publication", "date_degree", "degree", "grantor", "publisher"),
    *("journal_title", "journal_volume", "journal_issue", "journal_page_start", "journal_page_end"),
    *("conference", "page_start", "page_end", "doi", "book_title", "report_number", "subtitle"),
    "proceedings",
}
_LONGEST_TRAIL = 8


class Publisher:
    """Makes the public works and collections for the resources that one policy decides."""

    def __init__(self, policy: Policy) -> None:
        self.policy, self._graph, self._settings = policy, policy.graph, policy.settings
        self._collections: dict[str, dict[str, Link]] = {}
        self._links: dict[str, Link | None] = {}
        self._titles_by_language: dict[str, dict[str, str]] = {}  # by id

    def work(self, work: Work) -> PublicWork | None:
        if not self.policy.is_readable(work.iri):
            return None
        fields, cited_only = self._split_fields(work)
        within = tuple(sorted(link.id for link in self._collections_above(work.iri).values()))
        if self.policy.is_withdrawn(work.iri):
            return self._tombstone(work, fields, cited_only, within)

        usable = self.policy.open_files(work)
        embargoes = self.policy.running_embargoes(work.iri)
        ends = [whole_date(each) for each in embargoes]
        parents = structure.parents_of(self._graph, work.iri)
        embargo_ends = self.policy.embargo_ends(work, usable)
        public = PublicWork(
            id=work.id,
            type=work.type,
            fields=fields,
            cited_only=cited_only,
            authors=_public_authors(work),
            authors_are_ordered=work.authors_are_ordered,
            collections=self._collection_links(work.iri),
            within=within,
            trail=tuple(self._trail(work.iri).values()),
            parents=self._work_links(parents),
            children=self._work_links(structure.members_but_files(self._graph, work.iri)),
            embargoed=bool(embargoes),
            embargo_ends=max(filter(None, ends), key=Date.latest, default=None)
            if all(ends)
            else None,
            restricted=self.policy.is_restricted(work.iri),
            has_campus_files=self._has_campus_files(work),
            is_for_campus_later=bool(embargoes) and self._is_restricted_to_campus(work),
            is_part=structure.is_part(self._graph, work.iri),
            added=self._latest(work.added, *embargo_ends),
            modified=self._latest(
                work.modified, *embargo_ends, *(file.modified for file in usable)
            ),
        )
        if self._titles_by_language:
            links = (*public.collections, *public.trail, *public.parents, *public.children)
            public = replace(public, link_titles=self._link_titles(links))
        return with_files(public, self.policy, work, usable)

    def on_campus(self, work: Work) -> CampusWork | None:
        """What readers on campus get of a work, beyond the public. None if it is hidden from them."""
        policy = self.policy
        is_shown = policy.is_readable(work.iri) or policy.is_campus_part(work.iri)
        publisher = Publisher(policy.on_campus)
        seen = publisher.work(work) if is_shown else None
        if seen is None:
            return None
        ids = {file.id for file in policy.campus_files(work)}
        return CampusWork(
            seen,
            has_page=policy.is_readable(work.iri),
            files=tuple(file for file in seen.downloads if file.stored.id in ids),
            parts=publisher._work_links(self._campus_parts(work)),
        )

    def _has_campus_files(self, work: Work) -> bool:
        if not self._settings.profile.access.has_campus:
            return False
        files = self.policy.campus_files(work)
        return any(file.is_content for file in files) or bool(self._campus_parts(work))

    def _is_restricted_to_campus(self, work: Work) -> bool:
        """Whether campus rules are all that restricts the work, apart from any embargo."""
        policy = self.policy
        return policy.is_restricted(work.iri) and not policy.on_campus.is_restricted(work.iri)

    def _campus_parts(self, work: Work) -> list[str]:
        return list(
            filter(self.policy.is_campus_part, structure.titled_parts_of(self._graph, work.iri))
        )

    def _split_fields(self, work: Work) -> tuple[Fields, Fields]:
        shown, cited_only = {}, {}
        for name, values in work.fields.items():
            field = work.type.fields[name]
            if not field.admin_only:
                shown[name] = values
            elif field.tags:
                cited_only[name] = values
        if "type" in work.type.fields and "type" not in work.fields:
            shown["type"] = (Value(work.type.name, work.type.name),)
        institution, issuer = self._settings.institution, work.type.institution_field
        if institution and issuer and issuer not in work.fields:
            cited_only[issuer] = (Value(institution, institution),)
        return shown, cited_only

    def _tombstone(
        self, work: Work, fields: Fields, cited_only: Fields, within: tuple[str, ...]
    ) -> PublicWork:
        when = self._graph.text(work.iri, WITHDRAWN) or ""
        notes = " ".join(self._graph.texts(work.iri, SKOS.changeNote))
        reason = render(notes, with_links=True).text
        kept = _CITATION_FIELDS | ({"replaced_by"} - work.type.namesakes)
        return PublicWork(
            id=work.id,
            type=work.type,
            fields={name: values for name, values in fields.items() if name in kept},
            cited_only={name: values for name, values in cited_only.items() if name in kept},
            authors=_public_authors(work),
            within=within,
            withdrawal=Withdrawal(parse_date(when), reason or None),
            is_part=structure.is_part(self._graph, work.iri),
            modified=self._latest(work.modified, start_of(when)),
        )

    def _latest(self, *moments: float | None) -> float | None:
        return max((each for each in moments if each and each <= self.policy.now), default=None)

    def collection(self, iri: str) -> PublicCollection | None:
        link = self._link(iri) if structure.is_collection(self._graph, iri) else None
        if link is None:
            return None
        about = self._graph.text(iri, *structure.DESCRIPTIONS)
        abstract = self._settings.profile.fields.get("abstract")
        description = make_value(about, abstract) if about and abstract else None
        parents = self._collection_links(iri)
        # Collections that contain each other count as top ones, or no list would lead to them.
        is_top = all(iri in self._collections_above(each) for each in self._collections_above(iri))
        division, trail = division_of(self._graph, iri), self._trail(iri)
        return PublicCollection(
            id=link.id,
            title=link.title,
            description=description,
            parents=parents,
            titles=self._titles(iri),
            is_top=is_top,
            trail=tuple(trail.values()),
            division=division,
            divides=self._whole_in(trail) if division else None,
            link_titles=self._link_titles((link, *parents, *trail.values())),
            descriptions={
                language: value
                for language, text in self._by_language(iri, structure.DESCRIPTIONS).items()
                if abstract and (value := make_value(text, abstract))
            },
        )

    def _link_titles(self, links: Iterable[Link]) -> LinkTitles:
        return {id: titles for id, _ in links if (titles := self._titles_by_language.get(id))}

    def _by_language(self, iri: str, predicates: Iterable[str]) -> dict[str, str]:
        """A text for each language, from the first predicate that has any. Empty if it has only one."""
        terms = next(filter(None, (self._graph.objects(iri, each) for each in predicates)), ())
        if len(terms) < 2:
            return {}
        texts = (each for each in terms if isinstance(each, Literal) and each.text)
        tagged = sorted((primary(each.language) or "", each.text) for each in texts)
        return {language: text for language, text in reversed(tagged) if language}

    def _whole_in(self, trail: dict[str, Link]) -> Link | None:
        """The innermost of these collections whose title can stand alone."""
        kinds = ((link, division_kind(self._graph, iri)) for iri, link in reversed(trail.items()))
        return next((link for link, k in kinds if k in (None, DivisionKind.PROCEEDINGS)), None)

    def _titles(self, iri: str) -> tuple[Value, ...]:
        terms = (term for each in structure.TITLES for term in self._graph.objects(iri, each))
        stated = {(render(t.text).text, t.language) for t in terms if isinstance(t, Literal)}
        titles = (Value(text, text, language=language) for text, language in stated if text)
        return tuple(sorted(titles, key=value_order))

    def _link(self, iri: str) -> Link | None:
        if iri not in self._links:
            self._links[iri] = self._new_link(iri)
        return self._links[iri]

    def _new_link(self, iri: str) -> Link | None:
        id = self.policy.ids.to_id(iri)
        if not id or self.policy.is_withdrawn(iri) or not self.policy.is_readable(iri):
            return None
        title = render(self._graph.text(iri, *structure.TITLES, RDFS.label) or "").text
        if titles := self._by_language(iri, (*structure.TITLES, RDFS.label)):
            self._titles_by_language[id] = {key: render(each).text for key, each in titles.items()}
        return Link(id, title or UNTITLED.text)

    def _work_links(self, nodes: list[str]) -> tuple[Link, ...]:
        works = (node for node in nodes if structure.is_work(self._graph, node))
        return tuple(filter(None, map(self._link, works)))

    def _collections_of(self, node: str) -> dict[str, Link]:
        if node not in self._collections:
            parents = structure.parents_of(self._graph, node)
            above = (each for each in parents if structure.is_collection(self._graph, each))
            self._collections[node] = {iri: link for iri in above if (link := self._link(iri))}
        return self._collections[node]

    def _collection_links(self, node: str) -> tuple[Link, ...]:
        links = self._collections_of(node).values()
        return tuple(sorted(links, key=lambda link: (alphabetical(link.title), link.id)))

    def _trail(self, node: str) -> dict[str, Link]:
        """One chain of the collections above a resource, top first. It prefers the deepest."""

        def rank(each: tuple[str, Link]) -> tuple[object, ...]:
            iri, link = each
            return -len(self._collections_above(iri)), alphabetical(link.title), link.id

        trail: dict[str, Link] = {}
        at = node
        while len(trail) < _LONGEST_TRAIL:
            above = [e for e in self._collections_of(at).items() if e[0] not in (node, *trail)]
            if not above:
                break
            at, link = min(above, key=rank) if len(above) > 1 else above[0]
            trail[at] = link
        return dict(reversed(trail.items()))

    def _collections_above(self, node: str) -> dict[str, Link]:
        found: dict[str, Link] = {}
        waiting = [node]
        while waiting:
            parents = self._collections_of(waiting.pop())
            waiting += parents.keys() - found.keys()
            found |= parents
        return found


def _public_authors(work: Work) -> tuple[Agent, ...]:
    def is_private(name: str) -> bool:
        field = work.type.fields.get(name)
        return bool(field and field.admin_only and not field.tags)

    if is_private("author"):
        return ()
    if is_private("orcidID"):
        return tuple(each._replace(orcid=None) for each in work.authors)
    return work.authors
