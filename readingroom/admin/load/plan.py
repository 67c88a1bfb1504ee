"""What `load` puts into Fedora for each resource of a folder, and which it closes there."""

import math
import time
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import pyoxigraph as ox

from readingroom.access import webac
from readingroom.access.policy import Policy
from readingroom.admin.load.acls import campus_rule, closed_rule, public_rule
from readingroom.admin.load.order import Prerequisites
from readingroom.admin.load.triples import client_stated, is_managed, is_premis_3
from readingroom.admin.sync.stable_triples import StableTriple
from readingroom.common.batches import batches
from readingroom.errors import InputError
from readingroom.fedora.client import Fedora
from readingroom.fedora.load_records import is_load_record
from readingroom.model.ids import Ids
from readingroom.model.namespaces import (
    ACL_SUFFIX,
    DCTERMS,
    DERIVED,
    EBUCORE,
    LDP,
    PCDM,
    PREMIS,
    RDF,
    RDFS,
    USE,
    official,
)
from readingroom.model.work import Work
from readingroom.reading import structure
from readingroom.reading.file_reader import last_segment
from readingroom.reading.graph import Graph
from readingroom.reading.roles import Role
from readingroom.services import Services
from readingroom.values.media_types import charset_of, media_type_of, with_charset


@dataclass(frozen=True)
class PlannedResource:
    iri: str  # in the folder
    url: str  # in Fedora
    triples: list[ox.Triple]
    is_open: bool
    is_for_campus: bool  # it is closed, but readers on campus get it
    is_restricted: bool  # the site hides it or its files for now, as under an embargo
    owners: list[str]  # the URLs of the works, parts and FileSets that it is a file or part of
    files: list[str]  # the URLs of the files that it owns
    open_files: list[str]  # the URLs of those that it owns and that are open
    acl: list[ox.Triple]  # empty where it is to inherit
    opposite_acl: list[ox.Triple]  # what it would get if it were closed instead, or open instead
    is_file: bool
    path: Path | None
    media_type: str
    digests: list[str]  # as the folder states them

    @property
    def reaches_readers(self) -> bool:
        return self.is_open or self.is_for_campus

    @cached_property
    def stated(self) -> set[StableTriple]:
        """The folder's triples, in the form in which they are compared with Fedora's."""
        return client_stated(self.triples, self.url, self.is_file)


class LoadPlan:
    def __init__(self, services: Services, fedora: Fedora) -> None:
        assert services.folder
        self._folder, self._catalog, self._fedora = services.folder, services.catalog, fedora
        self._ids, self.access_rules = self._folder.ids, services.profile.access
        self.base, given = self._ids.base, services.settings.base_iri
        self.is_base_given = bool(given and Ids.under(given).base == self.base)
        self._subjects: dict[str, list[str]] = defaultdict(list)
        self._rules: dict[str, list[str]] = defaultdict(list)
        for (subject,) in self._folder.select("subjects"):
            document, special, _ = subject.partition("#")[0].partition("/fcr:")
            if is_load_record(document):
                continue  # The folder is an export of a Fedora that `load` filled.
            if self._ids.to_id(document) and not special:
                self._subjects[document].append(subject)
            elif subject.startswith(document + ACL_SUFFIX + "#"):
                self._rules[document].append(subject)
        self.embargoed: set[str] = set()
        self._owners: dict[str, set[str]] = defaultdict(set)
        self._restricted: set[str] = set()
        self._for_campus: set[str] = set()  # now, or once an embargo ends
        self._open, self._files = self._open_and_files()
        self._files_of: dict[str, set[str]] = defaultdict(set)
        for file in self._files:
            for owner in self._owners[file]:
                self._files_of[owner].add(file)

    def _open_and_files(self) -> tuple[set[str], set[str]]:
        """The IRIs that are public now or will be once an embargo ends, and the IRIs of all files."""
        ids, files = self._catalog.work_ids(), set()
        now, later = set[str](), set[str]()
        for moment, opened in ((time.time(), now), (math.inf, later)):
            for policy, work, public in self._catalog.decisions(ids, moment):
                files |= {file.bytes_iri for file in work.files}
                opened |= {file.bytes_iri for file in policy.open_files(work)} if public else set()
                self._note_campus(policy, work)
                if opened is now:
                    self._note_owners(policy, work)
            for batch in batches(self._subjects, 100):
                policy = self._catalog.policy(batch, Role.NAMED, moment)
                opened |= {iri for iri in batch if iri not in files and policy.is_readable(iri)}
        self.embargoed = (later - now) & files
        return now | later, files

    def _note_campus(self, policy: Policy, work: Work) -> None:
        if self.access_rules.has_campus:
            for file in policy.campus_files(work):
                self._for_campus |= {file.iri, file.bytes_iri}
            objects = [work.iri, *structure.file_sets_of(policy.graph, work.iri)]
            # A member that is a file goes by the rules for files.
            parts = (each for each in objects if not structure.holders_of(policy.graph, each))
            self._for_campus.update(filter(policy.is_campus_part, parts))

    def _note_owners(self, policy: Policy, work: Work) -> None:
        graph = policy.graph
        objects = [work.iri, *structure.file_sets_of(graph, work.iri)]
        owners = {each: structure.owners_of(graph, each) for each in objects}
        self._restricted |= {each for each in objects if policy.why_not_public(each)}
        for file in work.files:
            if file.iri not in self._owners or file.bytes_iri not in self._owners:
                owners[file.iri] = structure.claimants_of(graph, file.iri)
                owners[file.bytes_iri] = [file.iri, *owners[file.iri]]
        for node, above in owners.items():
            iri, documents = node.partition("#")[0], (each.partition("#")[0] for each in above)
            self._owners[iri] |= {d for d in documents if d in self._subjects and d != iri}

    def prerequisites(self) -> dict[str, Prerequisites]:
        """For each resource, those of the folder that contain it or own it."""
        by_url = {self._in_fedora(iri): iri for iri in self._subjects}
        found = {}
        for iri in self._subjects:
            above = map(self._in_fedora, self._ids.lineage(iri)[1:])
            containers = {by_url[url] for url in above if url in by_url}
            found[iri] = Prerequisites(containers, self._owners.get(iri, set()))
        return found

    def urls(self) -> Iterator[str]:
        """Where each resource of the folder goes in Fedora."""
        return map(self._in_fedora, self._subjects)

    def public_files_of_size(self, size: int) -> list[str]:
        """The URLs of the folder's files that have so many bytes, and are open today."""
        stated = ox.NamedNode(DERIVED.size), ox.Literal(str(size))
        with self._folder.reading() as store:
            iris = {str(quad.subject)[1:-1] for quad in store.quads_for_pattern(None, *stated)}
        return sorted(map(self._in_fedora, (iris & self._open & self._files) - self.embargoed))

    def work_iris(self) -> list[str]:
        spellings = (iri for id in self._catalog.work_ids() for iri in self._ids.to_iris(id))
        return sorted(iri for iri in spellings if iri in self._subjects)

    def iri_of(self, name: str) -> str:
        """The resource that has this id, or this IRI in the folder."""
        for iri in (name, *self._ids.to_iris(name)):
            if iri in self._subjects:
                return iri
        raise InputError(f"The folder has no resource with the id or IRI {name}.")

    def planned(self, iri: str) -> PlannedResource:
        triples = list(self._closure(self._subjects[iri]))
        graph = Graph(triples)
        location = graph.text(iri, DERIVED.location)
        is_file = self._is_file(iri, graph)
        name = graph.text(iri, RDFS.label, EBUCORE.filename) or last_segment(iri)
        is_open = iri in self._open and (iri in self._files or not is_file)
        files = self._files_of.get(iri, set())
        stated = graph.texts(iri, EBUCORE.hasMimeType, DCTERMS.format)
        if webac.is_fedora_7_binary(graph, iri):
            triples = [each for each in triples if not is_premis_3(each)]
        return PlannedResource(
            iri=iri,
            url=self._in_fedora(iri),
            triples=self._renamed(triples),
            is_open=is_open,
            is_for_campus=iri in self._for_campus and not is_open,
            is_restricted=iri in self._restricted or not is_open,
            owners=sorted(map(self._in_fedora, self._owners.get(iri, ()))),
            files=sorted(map(self._in_fedora, files)),
            open_files=sorted(map(self._in_fedora, files & self._open)),
            acl=self._acl(iri, is_open),
            opposite_acl=self._acl(iri, not is_open),
            is_file=is_file,
            path=self._folder.folder / location if location and "://" not in location else None,
            media_type=with_charset(media_type_of(name, stated), charset_of(stated)),
            digests=graph.texts(iri, PREMIS.hasMessageDigest),
        )

    def _is_file(self, iri: str, graph: Graph) -> bool:
        types = graph.nodes(iri, RDF.type)
        typed = any(each in (PCDM.File, LDP.NonRDFSource) for each in types)
        used = any(official(each).startswith(USE.iri) for each in types)
        has_files = bool(graph.objects(iri, PCDM.hasFile))
        located = graph.text(iri, DERIVED.location) is not None
        return iri in self._files or located or ((typed or used) and not has_files)

    def _closure(self, subjects: list[str]) -> Iterator[ox.Triple]:
        """The subjects' triples, and those of the blank nodes and outside terms that they name."""
        waiting: list[ox.NamedNode | ox.BlankNode] = list(map(ox.NamedNode, subjects))
        seen = set(waiting)
        with self._folder.reading() as store:
            while waiting:
                for quad in list(store.quads_for_pattern(waiting.pop(), None, None)):
                    yield quad.triple
                    value = quad.object
                    outside = isinstance(value, ox.NamedNode) and not self._ids.owns(value.value)
                    if isinstance(value, ox.NamedNode | ox.BlankNode) and value not in seen:
                        seen.add(value)
                        waiting += [value] if outside or isinstance(value, ox.BlankNode) else []

    def _in_fedora(self, iri: str) -> str:
        if not self._ids.owns(iri):
            return iri
        path, mark, fragment = self._ids.path(iri).partition("#")
        return self._fedora.url_of(self._fedora.ids.base + path.rstrip("/")) + mark + fragment

    def _renamed(self, triples: list[ox.Triple]) -> list[ox.Triple]:
        def moved(term: Any) -> Any:
            is_named = isinstance(term, ox.NamedNode)
            return ox.NamedNode(self._in_fedora(term.value)) if is_named else term

        kept = (each for each in triples if not is_managed(each))
        return [ox.Triple(moved(each.subject), each.predicate, moved(each.object)) for each in kept]

    def _acl(self, iri: str, is_open: bool) -> list[ox.Triple]:
        """The resource's ACL: the folder's own rules, without any public grant if it is closed."""
        triples = list(self._closure(self._rules.get(iri, [])))
        graph = Graph(triples)
        public = {node for node in graph if webac.read_rule(graph, node).public_read}
        url = self._in_fedora(iri)
        if not is_open:
            private = [each for each in triples if str(each.subject)[1:-1] not in public]
            campus = campus_rule(url) if iri in self._for_campus else []
            return self._renamed(private) + closed_rule(url) + campus
        above = [each for each in self._ids.lineage(iri)[1:] if each in self._subjects]
        if not triples and any(each not in self._open for each in above):
            return public_rule(url)
        return self._renamed(triples)
