"""The one place that decides access. In doubt, closed."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from readingroom.access.clock import Clock
from readingroom.access.evidence import WebAcEvidence
from readingroom.access.reasons import Reason, Rule, Standing
from readingroom.model import dialects, structure
from readingroom.model.dates import end_of, parse_date, start_of, whole_date
from readingroom.model.dialects.base import Platform
from readingroom.model.dialects.pcdm import EMBARGO, RIGHTS, WITHDRAWN
from readingroom.model.field_reader import alphabetical
from readingroom.model.graph import Graph, text_of
from readingroom.model.holdings import Holdings, works_that_may_hide
from readingroom.model.listing import as_public, listed, with_cover
from readingroom.model.markup import render
from readingroom.model.names import Agent
from readingroom.model.profile import Profile, comparison_key
from readingroom.model.public import UNTITLED, Link, PublicCollection, PublicWork, Withdrawal
from readingroom.model.reader import WorkReader
from readingroom.model.values import make_value
from readingroom.model.vocab import PCDM, RDFS, SKOS, USE
from readingroom.model.work import PDF, File, Value, Work

# All that a tombstone keeps.
_CITATION_FIELDS = {
    *("title", "author", "date_publication", "date_degree", "degree", "grantor", "publisher"),
    *("journal_title", "journal_volume", "journal_issue", "journal_page_start"),
    *(
        "journal_page_end",
        "conference",
        "page_start",
        "page_end",
        "doi",
        "book_title",
        "report_number",
    ),
}


@dataclass(frozen=True)
class PolicySettings:
    """The settings that bear on what is published."""

    profile: Profile
    institution: str = ""
    cover_pages: bool = False
    islandora_published: str | tuple[str, str] | None = None
    is_folder: bool = False  # so a file with no location has no bytes


def _first(reasons: Iterable[Reason | None]) -> Reason | None:
    return next(filter(None, reasons), None)


class Policy:
    """Decides for the resources in one graph, at one moment. No reason to close means open."""

    def __init__(
        self,
        graph: Graph,
        platform: Platform,
        settings: PolicySettings,
        webac: WebAcEvidence,
        clock: Clock,
    ) -> None:
        self.graph, self._platform, self._settings = graph, platform, settings
        self._ids = platform.ids
        self._webac, self._clock = webac, clock
        self._dialects = dialects.applying_to(graph)
        # Neither the graph nor the clock changes, so each of these is worked out once.
        self._hidden: dict[str, Reason | None] = {}
        self._closed: dict[str, Reason | None] = {}
        self._guarding: dict[tuple[str, str], list[str]] = {}
        self._rivals: dict[str, list[str]] = {}
        self._collections: dict[str, dict[str, Link]] = {}
        self._links: dict[str, Link | None] = {}
        self._refused: dict[str, Reason | None] = {}
        self._holdings: dict[str, Holdings] = {}
        self._closed_sources: dict[tuple[str, str | None], Reason | None] = {}

    @property
    def _reader(self) -> WorkReader:
        """Not kept, since that would be a cycle, and the graph would outlive its use."""
        return WorkReader(self.graph, self._settings.profile, self._ids, self._may_name)

    def at(self, moment: float) -> "Policy":
        """For the same triples at another time."""
        return Policy(self.graph, self._platform, self._settings, self._webac, Clock(moment))

    def turning_points(self, node: str) -> list[float]:
        """The times, past and future, at which its embargoes and leases end."""
        leases = (date for each in self._dialects for date in each.shown_until(self.graph, node))
        return [each for each in (*self._embargo_ends([node]), *map(start_of, leases)) if each]

    @property
    def unrecorded(self) -> set[str]:
        """The resources so far whose ACLs were not decided by sync, and may change unseen."""
        return self._webac.unrecorded

    def is_readable(self, node: str) -> bool:
        """Whether the public may know that it exists."""
        return not self.why_hidden(node)

    def why_hidden(self, node: str) -> Reason | None:
        if node not in self._hidden:
            nodes = {node, self._ids.document(node) or node}
            owners = [owner for each in nodes for owner in structure.owners_of(self.graph, each)]
            above = _first(map(self._why_closed_itself, owners))
            self._hidden[node] = (
                Reason(Rule.PART, above.node, cause=above) if above else self._why_refused(node)
            )
        return self._hidden[node]

    def _why_refused(self, node: str) -> Reason | None:
        """By its own permissions, whatever it is a part of."""
        if node not in self._refused:
            reason, document = self._platform_refusal(node), self._ids.document(node)
            if not reason and document == node:
                reason = None if self._webac.allows(node) else Reason(Rule.WEBAC, node)
            elif not reason and document is not None:
                reason = self._why_refused(document)
            self._refused[node] = reason
        return self._refused[node]

    def _platform_refusal(self, node: str) -> Reason | None:
        graph = self.graph
        if node in graph.unreadable:
            return Reason(Rule.UNREADABLE, node)
        for dialect in self._dialects:
            for date in filter(self._is_running, dialect.hidden_until(graph, node)):
                value = f"its embargo lasts until “{date}”"
                return Reason(Rule(dialect.rule), node, value, is_embargo=True)
            for date in filter(self._has_lapsed, dialect.shown_until(graph, node)):
                return Reason(Rule(dialect.rule), node, f"its lease lasted until “{date}”")
            if refusal := dialect.refusal(graph, node, self._platform):
                return Reason(Rule(dialect.rule), node, refusal)
        return None

    def webac_grounds(self, node: str) -> str:
        """In words, for a reason whose rule is WebAC."""
        return self._webac.grounds(node)

    def _is_running(self, embargo: str) -> bool:
        return (end := end_of(embargo)) is None or not self._clock.has_passed(end)

    def _has_lapsed(self, lease: str) -> bool:
        return (end := start_of(lease)) is None or self._clock.has_passed(end)

    def _may_name(self, node: str) -> bool:
        is_file = self.graph.objects(node, PCDM.fileOf) or self.graph.subjects(PCDM.hasFile, node)
        return node in self.graph and not is_file and self.is_readable(node)

    def _why_closed(self, node: str) -> Reason | None:
        """Why its bytes, or for a work its files, may not be had."""
        return self._why_closed_itself(node) or self.why_hidden(node)

    def _why_closed_itself(self, node: str) -> Reason | None:
        if node not in self._closed:
            self._closed[node] = _first(self._restrictions_on(node)) or self._why_refused(node)
        return self._closed[node]

    def _restrictions_on(self, node: str) -> Iterator[Reason]:
        """The most lasting first."""
        for date in self.graph.objects(node, WITHDRAWN):
            yield Reason(Rule.WITHDRAWN, node, text_of(date))
        for rights in self._closing_rights(node):
            yield Reason(Rule.ACCESS_RIGHTS, node, rights)
        for embargo in self._running_embargoes(node):
            yield Reason(Rule.EMBARGO, node, embargo, is_embargo=True)

    def every_reason(self, work: Work, file: File | None = None) -> list[Reason]:
        """All that close a work or one of its files, since mending only one would not open it."""
        own, found = self._holdings_of(work), list[Reason | None]()
        for node in self._guards(file) if file else [work.iri]:
            stated = filter(None, (self.why_hidden(node), *self._restrictions_on(node)))
            found += [self._by_way_of(node, each, own) for each in stated]
        if file:
            found += [self._why_not_for_readers(file, own), self._why_sources_are_hidden(file, own)]
        return list(dict.fromkeys(filter(None, found)))

    def why_not_public(self, work: str) -> Reason | None:
        """What hides its page outranks what only closes its files."""
        return self.why_hidden(work) or self._why_closed_itself(work)

    def standing(self, work: str) -> Standing:
        reason = self.why_not_public(work)
        if not reason:
            return Standing.PUBLIC
        if reason.rule is Rule.WITHDRAWN:
            return Standing.WITHDRAWN
        return Standing.EMBARGOED if reason.is_embargo else Standing.CLOSED

    def _running_embargoes(self, node: str) -> list[str]:
        dates = map(text_of, self.graph.objects(node, EMBARGO))
        return list(filter(self._is_running, dates))

    def _closing_rights(self, node: str) -> list[str]:
        stated = map(text_of, self.graph.objects(node, RIGHTS))
        return [
            each
            for each in stated
            if comparison_key(each) not in self._settings.profile.open_access_rights
        ]

    def doubts(self, node: str) -> Iterator[tuple[str, str]]:
        """The kind and text of each value that closes it, perhaps without meaning to."""
        yield from (("embargo", d) for d in self._running_embargoes(node) if not whole_date(d))
        yield from (("rights", each) for each in self._closing_rights(node))

    def _guards(self, file: File) -> list[str]:
        if (own := (file.iri, file.bytes_iri)) not in self._guarding:
            self._guarding[own] = [*set(own), *structure.claimants_of(self.graph, file.iri)]
        return self._guarding[own]

    def open_files(self, work: Work) -> list[File]:
        """Every file that may be used, derivatives included."""
        return [file for file in work.files if not self.why_file_is_hidden(work, file)]

    def why_file_is_hidden(self, work: Work, file: File) -> Reason | None:
        own = self._holdings_of(work)
        return self._why_unavailable(file, own) or self._why_sources_are_hidden(file, own)

    def _holdings_of(self, work: Work) -> Holdings:
        if work.iri not in self._holdings:
            self._holdings[work.iri] = Holdings(work)
        return self._holdings[work.iri]

    def _why_sources_are_hidden(self, file: File, own: Holdings) -> Reason | None:
        return _first(
            self._hidden_source_of(seen, holdings)
            for holdings in self._views_of(file, own)
            if (seen := holdings.files.get(file.iri)) and seen.is_derivative
        )

    def _views_of(self, file: File, own: Holdings) -> list[Holdings]:
        """What one claimant hides, for any reason, is hidden."""
        if (others := self._rivals.get(file.iri)) is None:
            others = works_that_may_hide(self.graph, self._settings.profile, file.iri)
            self._rivals[file.iri] = others
        for iri in others:
            if iri not in self._holdings:
                self._holdings[iri] = Holdings(self._reader.read(iri, iri))
        return [own, *(self._holdings[iri] for iri in others)]

    def _why_unavailable(self, file: File, own: Holdings) -> Reason | None:
        for guard in self._guards(file):
            if reason := self._why_closed(guard):
                return self._by_way_of(guard, reason, own)
        return self._why_not_for_readers(file, own)

    def _why_not_for_readers(self, file: File, own: Holdings) -> Reason | None:
        views = self._views_of(file, own)
        superseding = next((each for each in views if each.supersedes_originals), None)
        for seen in (each.files[file.iri] for each in views if file.iri in each.files):
            if seen.is_source_metadata:
                return Reason(Rule.METADATA_FILE, file.iri, seen.name)
            if superseding and seen.can_be_superseded:
                work = superseding.work
                reason = Reason(Rule.SUPERSEDED, work.iri, work.type.name)
                return self._by_way_of(work.iri, reason, own)
        return None

    def _by_way_of(self, guard: str, reason: Reason, own: Holdings) -> Reason:
        """Says so if it is another work that hides the file."""
        work = own.work.iri
        is_other = guard != work and structure.is_work(self.graph, guard)
        if is_other and guard not in structure.owners_of(self.graph, work):
            return Reason(Rule.SHARED_FILE, guard, cause=reason)
        return reason

    def _hidden_source_of(self, derivative: File, holdings: Holdings) -> Reason | None:
        """Every file that it could have been made from must be public."""
        key = work, file_set = holdings.work.iri, holdings.source_set(derivative)
        if key not in self._closed_sources:
            # The files of a part with a title are not read with its work's, so they are in doubt.
            parts = [] if file_set else structure.titled_parts_of(self.graph, work)
            self._closed_sources[key] = _first(Reason(Rule.DERIVATIVE, p) for p in parts) or _first(
                Reason(Rule.DERIVATIVE, source.iri, cause=cause)
                for source in holdings.content[file_set]
                if (cause := self._why_unavailable(source, holdings))
            )
        return self._closed_sources[key]

    def confirms(self, work: Work, file_id: str) -> bool:
        """Asks Fedora itself, just before bytes are sent."""
        return self.refused_now(work, file_id) is None

    def refused_now(self, work: Work, file_id: str) -> str | None:
        """A resource that the file depends on, and that Fedora lacks or closes at this moment."""
        file, holdings = next(each for each in work.files if each.id == file_id), Holdings(work)
        sources = holdings.content[holdings.source_set(file)] if file.is_derivative else []
        nodes = (node for each in (file, *sources) for node in self._guards(each))
        guards = set(map(self._ids.document, nodes))
        return next((g for g in guards if g and not self._webac.allows(g, afresh=True)), None)

    def read(self, iri: str) -> Work | None:
        """The whole work, for `publish` and for the administrator's commands."""
        id = self._ids.to_id(iri)
        if id is None or not structure.is_work(self.graph, iri):
            return None
        return self._reader.read(iri, id)

    def publish(self, work: Work) -> PublicWork | None:
        if not self.is_readable(work.iri):
            return None
        fields, cited_only = self._split_fields(work)
        within = self._collections_above(work.iri)
        if self.graph.objects(work.iri, WITHDRAWN):
            return self._tombstone(work, fields, cited_only, within)

        usable = self.open_files(work)
        files = listed([file for file in usable if file.is_content], self._settings.is_folder)
        pdfs = (file for file in files if file.media_type == PDF and not file.is_missing)
        primary = next((file for file in pdfs if not file.supplement), None)
        if primary and self._wants_cover(work):
            files = with_cover(primary, files)
            primary = files[0]
        thumbnail = next((file for file in usable if USE.ThumbnailImage in file.uses), None)
        embargoes = self._running_embargoes(work.iri)
        ends = [whole_date(each) for each in embargoes]
        parents = structure.parents_of(self.graph, work.iri)
        opened = self._embargo_ends([work.iri, *(n for f in usable for n in self._guards(f))])
        return PublicWork(
            id=work.id,
            type=work.type,
            fields=fields,
            cited_only=cited_only,
            authors=_public_authors(work),
            authors_are_ordered=work.authors_are_ordered,
            files=files,
            primary_pdf=primary,
            thumbnail=as_public(thumbnail, "thumbnail") if thumbnail else None,
            collections=self._collection_links(work.iri),
            within=within,
            parents=self._work_links(parents),
            children=self._work_links(structure.members_of(self.graph, work.iri)),
            embargoed=bool(embargoes),
            embargo_ends=max(filter(None, ends), default=None) if all(ends) else None,
            restricted=bool(self._closing_rights(work.iri)),
            is_part=structure.is_part(self.graph, work.iri),
            added=self._latest(work.added, *opened),
            modified=self._latest(work.modified, *opened, *(file.modified for file in usable)),
        )

    def _wants_cover(self, work: Work) -> bool:
        has_one = any(USE.IntermediateFile in file.uses for file in work.files)
        return self._settings.cover_pages and work.type.cover and not has_one

    def _split_fields(
        self, work: Work
    ) -> tuple[dict[str, tuple[Value, ...]], dict[str, tuple[Value, ...]]]:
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
        self,
        work: Work,
        fields: dict[str, tuple[Value, ...]],
        cited_only: dict[str, tuple[Value, ...]],
        within: tuple[str, ...],
    ) -> PublicWork:
        when = self.graph.text(work.iri, WITHDRAWN) or ""
        reason = render(" ".join(self.graph.texts(work.iri, SKOS.changeNote))).text
        return PublicWork(
            id=work.id,
            type=work.type,
            fields={name: v for name, v in fields.items() if name in _CITATION_FIELDS},
            cited_only={name: v for name, v in cited_only.items() if name in _CITATION_FIELDS},
            authors=_public_authors(work),
            within=within,
            withdrawal=Withdrawal(parse_date(when), reason or None),
            is_part=structure.is_part(self.graph, work.iri),
            modified=self._latest(work.modified, start_of(when)),
        )

    def _embargo_ends(self, nodes: list[str]) -> list[float | None]:
        graph = self.graph
        dates = [date for node in nodes for date in graph.texts(node, EMBARGO)]
        dates += [
            date for n in nodes for each in self._dialects for date in each.hidden_until(graph, n)
        ]
        return list(map(end_of, dates))

    def _latest(self, *moments: float | None) -> float | None:
        return max((each for each in moments if each and each <= self._clock.now), default=None)

    def collection(self, iri: str) -> PublicCollection | None:
        link = self._link(iri) if structure.is_collection(self.graph, iri) else None
        if link is None:
            return None
        about = self.graph.text(iri, *structure.DESCRIPTIONS)
        abstract = self._settings.profile.fields.get("abstract")
        description = make_value(about, abstract) if about and abstract else None
        return PublicCollection(link.id, link.title, description, self._collection_links(iri))

    def _link(self, iri: str) -> Link | None:
        if iri not in self._links:
            self._links[iri] = self._new_link(iri)
        return self._links[iri]

    def _new_link(self, iri: str) -> Link | None:
        id = self._ids.to_id(iri)
        if not id or self.graph.objects(iri, WITHDRAWN) or not self.is_readable(iri):
            return None
        title = render(self.graph.text(iri, *structure.TITLES, RDFS.label) or "").text
        return Link(id, title or UNTITLED.text)

    def _work_links(self, nodes: list[str]) -> tuple[Link, ...]:
        works = (node for node in nodes if structure.is_work(self.graph, node))
        return tuple(filter(None, map(self._link, works)))

    def _collections_of(self, node: str) -> dict[str, Link]:
        if node not in self._collections:
            parents = structure.parents_of(self.graph, node)
            above = (each for each in parents if structure.is_collection(self.graph, each))
            self._collections[node] = {iri: link for iri in above if (link := self._link(iri))}
        return self._collections[node]

    def _collection_links(self, node: str) -> tuple[Link, ...]:
        links = self._collections_of(node).values()
        return tuple(sorted(links, key=lambda link: (alphabetical(link.title), link.id)))

    def _collections_above(self, node: str) -> tuple[str, ...]:
        found: dict[str, Link] = {}
        waiting = [node]
        while waiting:
            parents = self._collections_of(waiting.pop())
            waiting += parents.keys() - found.keys()
            found |= parents
        return tuple(sorted(link.id for link in found.values()))


def _public_authors(work: Work) -> tuple[Agent, ...]:
    def is_kept_back(name: str) -> bool:
        field = work.type.fields.get(name)
        return bool(field and field.admin_only and not field.tags)

    if is_kept_back("orcidID") and not is_kept_back("author"):
        return tuple(each._replace(orcid=None) for each in work.authors)
    return () if is_kept_back("author") else work.authors
