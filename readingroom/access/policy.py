"""The one place that decides access. In doubt, closed."""

import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from readingroom.access.evidence import WebAcEvidence
from readingroom.access.reasons import Reason, Rule, Standing
from readingroom.model.access_rules import Effect
from readingroom.model.namespaces import PCDM
from readingroom.model.profile import Profile
from readingroom.model.public import PublicFile
from readingroom.model.work import File, Work
from readingroom.reading import dialects, site_rules, structure
from readingroom.reading.dialects.base import Platform
from readingroom.reading.dialects.pcdm import EMBARGO, RIGHTS, WITHDRAWN
from readingroom.reading.file_relations import FileRelations, one_of_each_view, works_that_may_hide
from readingroom.reading.graph import Graph, text_of
from readingroom.reading.work_reader import WorkReader
from readingroom.settings import PlatformName
from readingroom.values.dates import end_in_words, end_of, start_of, whole_date


@dataclass(frozen=True)
class PolicySettings:
    """The settings that bear on what is published."""

    profile: Profile
    institution: str = ""
    cover_pages: bool = False
    islandora_published: str | tuple[str, str] | None = None
    is_folder: bool = False  # in a folder, a file with no location has no bytes
    platform: PlatformName = "auto"


def _first(reasons: Iterable[Reason | None]) -> Reason | None:
    return next(filter(None, reasons), None)


class Policy:
    """Decides access to the resources in one graph, at one moment.

    Each `why_…` method returns a reason to hide or close something, or None if there is none.
    A hidden resource is not known to exist. A closed work may have a page, but has no files.
    """

    def __init__(
        self,
        graph: Graph,
        platform: Platform,
        settings: PolicySettings,
        webac: WebAcEvidence,
        now: float | None = None,
        for_campus: bool = False,
    ) -> None:
        self._rules, self._for_campus = settings.profile.access, for_campus
        self._campus: Policy | None = None
        self.graph, self._platform, self.settings = graph, platform, settings
        self.ids, self._webac = platform.ids, webac
        self.now = time.time() if now is None else now
        # The resources met so far that have no verdict from sync, so their ACLs may change unseen.
        self.unrecorded = webac.unrecorded
        self._dialects = dialects.applying_to(graph)
        # Neither the graph nor the moment changes, so each of these is worked out once.
        self._hidden: dict[str, Reason | None] = {}
        self._closed: dict[str, Reason | None] = {}
        self._guards_by_file: dict[tuple[str, str], list[str]] = {}
        # These are kept for each file, since a thousand works may claim the same one.
        self._closed_guards: dict[tuple[str, str], tuple[str, Reason] | None] = {}
        self._embargo_ends_by_file: dict[tuple[str, str], set[float | None]] = {}
        self._other_owners: dict[str, list[FileRelations]] = {}
        self._deciding_owners: dict[str, list[FileRelations]] = {}
        self._hidden_by_other_owners: dict[str, Reason | None] = {}
        self._refused: dict[str, Reason | None] = {}
        self._relations: dict[str, FileRelations] = {}
        self._closed_sources: dict[tuple[str, str | None], Reason | None] = {}

    @property
    def _reader(self) -> WorkReader:
        """A new reader each time. Keeping one would make a cycle, and so keep the graph in memory."""
        return WorkReader(self.graph, self.settings.profile, self.ids, self._may_name)

    def at(self, moment: float) -> "Policy":
        """A policy for the same triples at another time."""
        return Policy(self.graph, self._platform, self.settings, self._webac, moment)

    @property
    def on_campus(self) -> "Policy":
        """A policy over these triples without the campus rules, and with WebAC's agent `campus` admitted.

        It lets through more than campus readers may have: `campus_files` has the last word.
        """
        if self._campus is None:
            self._campus = Policy(
                self.graph, self._platform, self.settings, self._webac, self.now, for_campus=True
            )
        return self._campus

    def is_marked_for_campus(self, file: File) -> bool:
        """Whether a campus rule closes the file, whatever else may close it too."""
        return self._rules.has_campus and any(
            any(self._by_site(each, Effect.CAMPUS)) for each in self._guards(file)
        )

    def campus_files(self, work: Work) -> list[File]:
        """The files, derivatives included, that nothing but a campus rule closes."""
        marked = list(filter(self.is_marked_for_campus, work.files))
        if not marked or not (self.is_readable(work.iri) or self.is_campus_part(work.iri)):
            return []
        return [file for file in marked if not self.on_campus.why_file_is_hidden(work, file)]

    def is_campus_part(self, node: str) -> bool:
        """Whether it is a part or a FileSet that is hidden only since a work above it is for campus."""
        owners = structure.owners_of(self.graph, node) if self._rules.has_campus else []
        if not any(any(self._by_site(each, Effect.CAMPUS)) for each in owners):
            return False
        is_shown_above = any(map(self.is_readable, owners))
        return is_shown_above and self.on_campus.is_readable(node)

    def turning_points(self, node: str) -> list[float]:
        """The times, past and future, at which the resource's embargoes and leases end."""
        leases = (date for each in self._dialects for date in each.shown_until(self.graph, node))
        return [each for each in (*self._embargo_ends([node]), *map(start_of, leases)) if each]

    def embargo_ends(self, work: Work, files: list[File]) -> list[float | None]:
        """When each embargo on the work or on these files ends. None stands for one that never does."""
        ends = self._embargo_ends([work.iri])
        for file in files:
            if (own := (file.iri, file.bytes_iri)) not in self._embargo_ends_by_file:
                self._embargo_ends_by_file[own] = set(self._embargo_ends(self._guards(file)))
            ends += self._embargo_ends_by_file[own]
        return ends

    def _embargo_ends(self, nodes: list[str]) -> list[float | None]:
        graph = self.graph
        dates = [date for node in nodes for date in graph.texts(node, EMBARGO)]
        dates += [d for n in nodes for each in self._dialects for d in each.hidden_until(graph, n)]
        return list(map(end_of, dates))

    def is_readable(self, node: str) -> bool:
        """Whether the public may know that the resource exists."""
        return not self.why_hidden(node)

    def is_missing(self, node: str, afresh: bool = False) -> bool:
        """Whether the resource is hidden because it is lost or not yet synced, and not by a rule."""
        return self._webac.is_missing(self.ids.document(node) or node, afresh)

    def is_withdrawn(self, node: str) -> bool:
        return bool(self.graph.objects(node, WITHDRAWN))

    def why_hidden(self, node: str) -> Reason | None:
        if node not in self._hidden:
            nodes = {node, self.ids.document(node) or node}
            owners = [owner for each in nodes for owner in structure.owners_of(self.graph, each)]
            above = _first(map(self._why_closed_itself, owners))
            self._hidden[node] = (
                Reason(Rule.PART, above.node, cause=above) if above else self._why_refused(node)
            )
        return self._hidden[node]

    def _why_refused(self, node: str) -> Reason | None:
        """Why the resource's own permissions hide it, whatever it is a part of."""
        if node not in self._refused:
            reason = _first(self._site_refusals(node)) if self._rules.predicates else None
            reason, document = reason or self._platform_refusal(node), self.ids.document(node)
            if not reason and document == node:
                reason = None if self._admits(node) else Reason(Rule.WEBAC, node)
            elif not reason and document is not None:
                reason = self._why_refused(document)
            self._refused[node] = reason
        return self._refused[node]

    def _admits(self, node: str, afresh: bool = False) -> bool:
        return self._webac.allows(node, afresh, self._for_campus)

    def _by_site(self, node: str, effect: Effect) -> Iterator[Reason]:
        for rule in site_rules.matching(self.graph, node, self._rules, effect):
            yield Reason(Rule[effect.name], node, rule.wording)

    def _site_refusals(self, node: str) -> Iterator[Reason]:
        yield from self._by_site(node, Effect.HIDDEN)
        for rule in site_rules.unmet(self.graph, node, self._rules):
            yield Reason(Rule.REQUIRED, node, rule.wording)

    def _platform_refusal(self, node: str) -> Reason | None:
        graph = self.graph
        if node in graph.unreadable:
            return Reason(Rule.UNREADABLE, node)
        for dialect in self._dialects:
            for date in filter(self._is_running, dialect.hidden_until(graph, node)):
                value = f"its embargo lasts until {end_in_words(date) or f'“{date}”'}"
                return Reason(Rule(dialect.rule), node, value, is_embargo=True)
            for date in filter(self._has_lapsed, dialect.shown_until(graph, node)):
                return Reason(Rule(dialect.rule), node, f"its lease lasted until “{date}”")
            if refusal := dialect.refusal(graph, node, self._platform):
                return Reason(Rule(dialect.rule), node, refusal)
        if refusal := dialects.declared_refusal(graph, node, self._platform):
            return Reason(Rule(self._platform.name), node, refusal)
        return None

    def webac_grounds(self, node: str) -> str:
        """Why WebAC refuses the resource, as a clause for the administrator."""
        grounds = self._webac.grounds(node)
        return f"{grounds}, nor is the agent “campus” admitted" if self._for_campus else grounds

    def _is_running(self, embargo: str) -> bool:
        return (end := end_of(embargo)) is None or end > self.now

    def _has_lapsed(self, lease: str) -> bool:
        return (end := start_of(lease)) is None or end <= self.now

    def _may_name(self, node: str) -> bool:
        is_file = self.graph.objects(node, PCDM.fileOf) or self.graph.subjects(PCDM.hasFile, node)
        return node in self.graph and not is_file and self.is_readable(node)

    def _why_closed(self, node: str) -> Reason | None:
        """Why a file's bytes, or a work's files, may not be downloaded."""
        return self._why_closed_itself(node) or self.why_hidden(node)

    def _why_closed_itself(self, node: str) -> Reason | None:
        if node not in self._closed:
            self._closed[node] = _first(self._restrictions_on(node)) or self._why_refused(node)
        return self._closed[node]

    def _restrictions_on(self, node: str) -> Iterator[Reason]:
        """What is stated on the resource that closes its files, the strongest first."""
        for date in self.graph.objects(node, WITHDRAWN):
            yield Reason(Rule.WITHDRAWN, node, text_of(date))
        for rights in self.closing_rights(node):
            yield Reason(Rule.ACCESS_RIGHTS, node, rights)
        if self._rules.closing:
            yield from self._by_site(node, Effect.CLOSED)
        for embargo in self.running_embargoes(node):
            yield Reason(Rule.EMBARGO, node, embargo, is_embargo=True)
        if self._rules.has_campus and not self._for_campus:
            yield from self._by_site(node, Effect.CAMPUS)

    def is_restricted(self, work: str) -> bool:
        """Whether the work's files are closed to the public, with no date on which they open."""
        return any(not each.is_embargo for each in self._restrictions_on(work))

    def every_reason(self, work: Work, file: File | None = None) -> list[Reason]:
        """All the reasons that close a work or one of its files, since mending one may not open it."""
        own, found = self._relations_of(work), list[Reason | None]()
        for node in self._guards(file) if file else [work.iri]:
            hiding = self.why_hidden(node), *self._site_refusals(node)
            stated = filter(None, (*hiding, *self._restrictions_on(node)))
            found += [self._attributed(node, each, own) for each in stated]
        if file:
            found += [self._why_never_offered(file, own), self._why_sources_are_hidden(file, own)]
        return list(dict.fromkeys(filter(None, found)))

    def why_not_public(self, work: str) -> Reason | None:
        """Why the work's page is hidden, or else why its files are closed."""
        return self.why_hidden(work) or self._why_closed_itself(work)

    def standing(self, work: str) -> Standing:
        reason = self.why_not_public(work)
        if not reason:
            return Standing.PUBLIC
        if reason.rule is Rule.WITHDRAWN:
            return Standing.WITHDRAWN
        return Standing.EMBARGOED if reason.is_embargo else Standing.CLOSED

    def running_embargoes(self, node: str) -> list[str]:
        dates = map(text_of, self.graph.objects(node, EMBARGO))
        return list(filter(self._is_running, dates))

    def closing_rights(self, node: str) -> list[str]:
        stated = map(text_of, self.graph.objects(node, RIGHTS))
        return list(filter(self._rules.is_closing_right, stated))

    def doubts(self, node: str) -> Iterator[tuple[str, str]]:
        """The kind and text of each value that closes the resource, perhaps by mistake."""
        yield from (("embargo", d) for d in self.running_embargoes(node) if not whole_date(d))
        yield from (("rights", each) for each in self.closing_rights(node))

    def _guards(self, file: File) -> list[str]:
        """The resources that can close a file: the file, its binary, and all that claim it."""
        if (own := (file.iri, file.bytes_iri)) not in self._guards_by_file:
            self._guards_by_file[own] = [*set(own), *structure.claimants_of(self.graph, file.iri)]
        return self._guards_by_file[own]

    def open_files(self, work: Work) -> list[File]:
        """Every file that may be used, derivatives included."""
        return [file for file in work.files if not self.why_file_is_hidden(work, file)]

    def why_file_is_hidden(self, work: Work, file: File) -> Reason | None:
        own = self._relations_of(work)
        return self._why_unavailable(file, own) or self._why_sources_are_hidden(file, own)

    def is_only_superseded(self, work: Work, file: File) -> bool:
        """Whether the file would be open but for this work's IntermediateFile, and its own ACL.

        `load` gives such a file an ACL. Only Fedora can say whether the file's ACL is that one.
        """
        never = self._why_never_offered(file, self._relations_of(work))
        if not never or never.rule is not Rule.SUPERSEDED or self._other_owners_of(file):
            return False
        own_acl = Reason(Rule.WEBAC, file.iri)
        return all(self._why_closed(each) in (None, own_acl) for each in self._guards(file))

    def _relations_of(self, work: Work) -> FileRelations:
        if work.iri not in self._relations:
            self._relations[work.iri] = FileRelations(work)
        return self._relations[work.iri]

    def _why_sources_are_hidden(self, file: File, own: FileRelations) -> Reason | None:
        if file.iri not in self._hidden_by_other_owners:
            reason = self._hidden_source_in(self._other_owners_of(file), file)
            self._hidden_by_other_owners[file.iri] = reason
        return self._hidden_source_in([own], file) or self._hidden_by_other_owners[file.iri]

    def _hidden_source_in(self, views: list[FileRelations], file: File) -> Reason | None:
        return _first(
            self._hidden_source_of(seen, relations)
            for relations in views
            if (seen := relations.files.get(file.iri)) and seen.is_derivative
        )

    def _other_owners_of(self, file: File) -> list[FileRelations]:
        """The files of each work that claims this file and may hide it. What one hides is hidden."""
        if file.iri not in self._other_owners:
            others = works_that_may_hide(self.graph, self.settings.profile, file.iri)
            for iri in others:
                if iri not in self._relations:
                    self._relations[iri] = FileRelations(self._reader.read(iri, iri))
            self._other_owners[file.iri] = [self._relations[iri] for iri in others]
        return self._other_owners[file.iri]

    def _why_unavailable(self, file: File, own: FileRelations) -> Reason | None:
        if (key := (file.iri, file.bytes_iri)) not in self._closed_guards:
            closed = ((g, reason) for g in self._guards(file) if (reason := self._why_closed(g)))
            self._closed_guards[key] = next(closed, None)
        if found := self._closed_guards[key]:
            return self._attributed(*found, own)
        return self._why_never_offered(file, own)

    def _why_never_offered(self, file: File, own: FileRelations) -> Reason | None:
        if file.iri not in self._deciding_owners:
            self._deciding_owners[file.iri] = one_of_each_view(
                self._other_owners_of(file), file.iri
            )
        views = [own, *self._deciding_owners[file.iri]]
        superseding = next((each for each in views if each.supersedes_originals), None)
        for seen in (each.files[file.iri] for each in views if file.iri in each.files):
            if seen.is_source_metadata:
                return Reason(Rule.METADATA_FILE, file.iri, seen.name)
            if superseding and seen.can_be_superseded:
                work = superseding.work
                reason = Reason(Rule.SUPERSEDED, work.iri, work.type.name)
                return self._attributed(work.iri, reason, own)
        return None

    def _attributed(self, guard: str, reason: Reason, own: FileRelations) -> Reason:
        """The reason, wrapped in the shared-file rule if `guard` is another work than the one shown."""
        work = own.work.iri
        is_other = guard != work and structure.is_work(self.graph, guard)
        if is_other and guard not in structure.owners_of(self.graph, work):
            return Reason(Rule.SHARED_FILE, guard, cause=reason)
        return reason

    def _hidden_source_of(self, derivative: File, relations: FileRelations) -> Reason | None:
        """Why a file that the derivative could have been made from is not public."""
        key = work, file_set = relations.work.iri, relations.source_set(derivative)
        if key not in self._closed_sources:
            # The files of a part with a title are not read with its work's, so they are in doubt.
            parts = [] if file_set else structure.titled_parts_of(self.graph, work)
            self._closed_sources[key] = _first(Reason(Rule.DERIVATIVE, p) for p in parts) or _first(
                Reason(Rule.DERIVATIVE, source.iri, cause=cause)
                for source in relations.content[file_set]
                if (cause := self._why_unavailable(source, relations))
            )
        return self._closed_sources[key]

    def confirms(self, work: Work, file_id: str) -> bool:
        """Whether Fedora allows the file at this moment. This is asked just before bytes are sent."""
        return self.refused_now(work, file_id) is None

    def with_confirmed_source(self, work: Work, file: PublicFile) -> PublicFile:
        """The file, and if it is a cover copy, with Fedora's word on whether its source may be used."""
        source = file.stored_cover and file.stored_cover.source
        if not source:
            return file
        original = next(each for each in work.files if each.id == source.id)
        refused = set(self._refused_now(work, original))
        if refused == {original.iri} and self.is_only_superseded(work, original):
            refused = set() if self._webac.is_locked_by_load_alone(original.iri) else refused
        return file.without_source() if refused else file.with_source_confirmed()

    def refused_now(self, work: Work, file_id: str) -> str | None:
        """A resource that the file depends on, and that Fedora lacks or closes at this moment."""
        file = next(each for each in work.files if each.id == file_id)
        return next(self._refused_now(work, file), None)

    def _refused_now(self, work: Work, file: File) -> Iterator[str]:
        relations = FileRelations(work)
        sources = relations.content[relations.source_set(file)] if file.is_derivative else []
        nodes = (node for each in (file, *sources) for node in self._guards(each))
        guards = set(map(self.ids.document, nodes))
        return (g for g in guards if g and not self._admits(g, afresh=True))

    def read(self, iri: str) -> Work | None:
        """The work with its hidden parts, for the publisher and for the administrator's commands."""
        id = self.ids.to_id(iri)
        if id is None or not structure.is_work(self.graph, iri):
            return None
        return self._reader.read(iri, id)
