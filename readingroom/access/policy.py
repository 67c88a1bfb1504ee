"""The one place that decides access. In doubt, closed."""

from collections.abc import Iterator
from dataclasses import dataclass

from readingroom.access.clock import Clock
from readingroom.access.evidence import WebAcEvidence
from readingroom.model import structure
from readingroom.model.dates import end_of, parse_date, start_of, whole_date
from readingroom.model.dialects import DIALECTS
from readingroom.model.dialects.pcdm import EMBARGO, RIGHTS, WITHDRAWN
from readingroom.model.graph import Graph, text_of
from readingroom.model.ids import Ids
from readingroom.model.listing import as_public, listed, with_cover
from readingroom.model.markup import render
from readingroom.model.profile import Profile, comparison_key
from readingroom.model.public import UNTITLED, Link, PublicCollection, PublicWork, Withdrawal
from readingroom.model.reader import WorkReader, alphabetical, make_value
from readingroom.model.vocab import PCDM, RDFS, SKOS, USE
from readingroom.model.work import PDF, File, Value, Work

# All that a tombstone keeps.
_CITATION_FIELDS = {
    *("title", "author", "date_publication", "date_degree", "degree", "grantor", "publisher"),
    *("journal_title", "journal_volume", "journal_issue", "journal_page_start"),
    *("journal_page_end", "conference", "page_start", "page_end", "doi"),
}


@dataclass(frozen=True)
class PolicySettings:
    """The settings that bear on what is published."""

    profile: Profile
    institution: str = ""
    cover_pages: bool = False


class Policy:
    """Decides for the resources in one graph, at one moment."""

    def __init__(
        self, graph: Graph, ids: Ids, settings: PolicySettings, webac: WebAcEvidence, clock: Clock
    ) -> None:
        self.graph, self._ids, self._settings = graph, ids, settings
        self._webac, self._clock = webac, clock
        self._verdicts: dict[str, bool] = {}
        self._reader = WorkReader(graph, settings.profile, ids, self._may_name)

    def is_readable(self, node: str) -> bool:
        """Whether the public may know that it exists."""
        if node not in self._verdicts:
            document = self._ids.document(node)
            self._verdicts[node] = self._platform_allows(node) and (
                document is None
                or (self._webac.allows(node) if document == node else self.is_readable(document))
            )
        return self._verdicts[node]

    def _platform_allows(self, node: str) -> bool:
        graph = self.graph
        return node not in graph.unreadable and not any(
            dialect.refusal(graph, node)
            or any(map(self._is_running, dialect.hidden_until(graph, node)))
            or any(map(self._has_lapsed, dialect.shown_until(graph, node)))
            for dialect in DIALECTS
        )

    def _is_running(self, embargo: str) -> bool:
        return (end := end_of(embargo)) is None or not self._clock.has_passed(end)

    def _has_lapsed(self, lease: str) -> bool:
        return (end := start_of(lease)) is None or self._clock.has_passed(end)

    def _may_name(self, node: str) -> bool:
        is_file = self.graph.objects(node, PCDM.fileOf) or self.graph.subjects(PCDM.hasFile, node)
        return node in self.graph and not is_file and self.is_readable(node)

    def is_open(self, node: str) -> bool:
        """Whether its bytes, or for a work its files, may be had."""
        return (
            not self._running_embargoes(node)
            and not self._closing_rights(node)
            and not self.graph.objects(node, WITHDRAWN)
            and self.is_readable(node)
        )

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
        return [file.iri, *structure.claimants_of(self.graph, file.iri)]

    def open_files(self, work: Work) -> list[File]:
        """Every file that may be used, derivatives included."""
        content = [file for file in work.files if file.is_content]
        if work.type.hide_original and any(
            USE.IntermediateFile in file.uses and not file.supplement for file in content
        ):
            content = [file for file in content if not _is_superseded(file)]
        shown = [file for file in content if all(map(self.is_open, self._guards(file)))]
        shown_iris, sources = {file.iri for file in shown}, _Sources(content)
        all_shown = {
            group: all(file.iri in shown_iris for file in files) for group, files in sources.items()
        }
        derivatives = [
            file
            for file in work.files
            if file.is_derivative
            and not file.is_source_metadata
            and all(map(self.is_open, self._guards(file)))
            and all_shown[sources.group_for(file)]
        ]
        return shown + derivatives

    def confirms(self, work: Work, file_id: str) -> bool:
        """Asks Fedora itself, just before bytes are sent."""
        file = next(each for each in work.files if each.id == file_id)
        sources = _Sources([each for each in self.open_files(work) if each.is_content])
        files = [file, *(sources[sources.group_for(file)] if file.is_derivative else ())]
        guards = {self._ids.document(node) for each in files for node in self._guards(each)}
        return all(self._webac.allows(guard, afresh=True) for guard in guards if guard)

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
        files = listed([file for file in usable if file.is_content])
        primary = next((f for f in files if f.media_type == PDF and not f.supplement), None)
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
            authors=work.authors,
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
            authors=work.authors,
            within=within,
            withdrawal=Withdrawal(parse_date(when), reason or None),
            modified=self._latest(work.modified, start_of(when)),
        )

    def _embargo_ends(self, nodes: list[str]) -> list[float | None]:
        graph = self.graph
        dates = [date for node in nodes for date in graph.texts(node, EMBARGO)]
        dates += [date for n in nodes for each in DIALECTS for date in each.hidden_until(graph, n)]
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
        id = self._ids.to_id(iri)
        if not id or self.graph.objects(iri, WITHDRAWN) or not self.is_readable(iri):
            return None
        title = render(self.graph.text(iri, *structure.TITLES, RDFS.label) or "").text
        return Link(id, title or UNTITLED.text)

    def _work_links(self, nodes: list[str]) -> tuple[Link, ...]:
        works = (node for node in nodes if structure.is_work(self.graph, node))
        return tuple(filter(None, map(self._link, works)))

    def _collections_of(self, node: str) -> dict[str, Link]:
        parents = structure.parents_of(self.graph, node)
        collections = (each for each in parents if structure.is_collection(self.graph, each))
        return {iri: link for iri in collections if (link := self._link(iri))}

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


def _is_superseded(file: File) -> bool:
    original = USE.OriginalFile in file.uses and USE.IntermediateFile not in file.uses
    return original and not file.supplement


class _Sources(dict[str | None, list[File]]):
    """The files that a derivative may have been made from: its FileSet's, or else any."""

    def __init__(self, content: list[File]) -> None:
        super().__init__({None: content})
        for file in content:
            if file.file_set:
                self.setdefault(file.file_set, []).append(file)

    def group_for(self, derivative: File) -> str | None:
        return derivative.file_set if derivative.file_set in self else None
