"""Islandora 2. Drupal alone knows what is published, and copies everything to Fedora and the store.

In the store, a resource is named by its Drupal address. In Fedora it has another name, but the
links to it still use the address.
"""

import re
from collections.abc import Callable, Iterator
from typing import ClassVar

from readingroom.errors import InputError
from readingroom.model.ids import is_writable
from readingroom.model.namespaces import (
    DCMITYPE,
    DCTERMS,
    OWL,
    PCDM,
    RDF,
    RELATORS,
    SCHEMA,
    USE,
    WORKS,
    official,
)
from readingroom.reading.dialects.active_fedora import ActiveFedora
from readingroom.reading.dialects.base import BYTES, ELSEWHERE, Dialect, Kind, Platform
from readingroom.reading.graph import Graph
from readingroom.reading.paths import Step
from readingroom.reading.roles import Role

ALL_PUBLISHED = "all"
_COLLECTION = DCMITYPE.Collection
_OTHER_PLATFORMS = {WORKS.Work, *ActiveFedora.classes}
_SAME_AS = (SCHEMA.sameAs, OWL.sameAs)
_FORMAT = "?_format=jsonld"
# Keeps the address in a link that was followed by its other spelling. No store can say this.
_FIRST_SPELT = "first spelt"
_ADDRESS = re.compile(r"https?://.+/(node|user|taxonomy/term)/\d+(?:\?_format=jsonld)?")
# Made from another file, and so not to be listed: FITS technical metadata, and hOCR.
_EXTRACTED = ("https://projects.iq.harvard.edu/fits", "https://discoverygarden.ca/use#hocr")
_UNNAMED_TERM = (
    "An Islandora term, such as an author, has no name unless it states its Drupal address as "
    "schema:sameAs."
)
_NO_PARENT = "An Islandora node is hidden while a node that it is a member of is missing."
_MARK = re.compile(
    r"""<?(?P<predicate>[^\s<>=]*[^\s<>=:])>?(?:\s*=\s*|:?\s+)
    (?:(?P<quote>["'])(?P<quoted>.+)(?P=quote)(?:\^\^\S+|@[\w-]+)?|<?(?P<bare>[^\s<>"'=]*[^\s<>"'=.])>?)
    \s*\.?""",
    re.VERBOSE,
)
_IN_FEDORA = "/_flysystem/fedora/"


def read_published_mark(
    setting: str | None, expand: Callable[[str], str]
) -> str | tuple[str, str] | None:
    """ISLANDORA_PUBLISHED as `all`, or as a predicate and a value, read as Turtle has them."""
    if setting is None or setting.strip().lower() == ALL_PUBLISHED:
        return setting and ALL_PUBLISHED
    found = _MARK.fullmatch(setting.strip())
    predicate = expand(found["predicate"]) if found else ""
    if not found or not re.match(r"https?://|urn:", predicate) or not is_writable(predicate):
        raise InputError(
            "ISLANDORA_PUBLISHED must be `all`, or a predicate and a value, such as "
            "`schema:creativeWorkStatus true`. The predicate is an IRI, or has a known prefix."
        )
    return official(predicate), _comparable(expand(found["quoted"] or found["bare"]))


def _denies_mark(graph: Graph, node: str, mark: str | tuple[str, str] | None) -> bool:
    """Whether it states the predicate of ISLANDORA_PUBLISHED with another value."""
    return isinstance(mark, tuple) and bool(_stated_marks(graph, node, mark) - {mark[1]})


def _stated_marks(graph: Graph, node: str, mark: tuple[str, str]) -> set[str]:
    stated = set(map(_comparable, graph.texts(node, mark[0])))
    return stated & {mark[1]} if mark[0] == RDF.type else stated


def _comparable(value: str) -> str:
    """A value in a spelling that can be compared, since Drupal and Virtuoso write true as 1."""
    return "true" if value.lower() in ("1", "true") else official(value)


def _addresses(graph: Graph, node: str, predicates: tuple[str, ...], kind: str) -> list[str]:
    found = map(_ADDRESS.fullmatch, graph.texts(node, *predicates))
    return [each[0] for each in found if each and each[1] == kind]


def _may_be_node(graph: Graph, node: str) -> bool:
    """Whether a resource may be a node. Islandora types those pcdm:Object, and never as works."""
    classes = graph.objects(node, RDF.type)
    return PCDM.Object in classes and _OTHER_PLATFORMS.isdisjoint(classes)


def _is_node(graph: Graph, node: str) -> bool:
    return _may_be_node(graph, node) and bool(
        _addresses(graph, node, _SAME_AS, "node")
        or _addresses(graph, node, (SCHEMA.author,), "user")
    )


def _lacks_parent(graph: Graph, node: str) -> bool:
    parents = _addresses(graph, node, (PCDM.memberOf,), "node")
    is_collection = graph.has_type(node, _COLLECTION)
    return not is_collection and any(not graph.objects(each, RDF.type) for each in parents)


def _is_media(graph: Graph, node: str) -> bool:
    holders = graph.nodes(node, PCDM.fileOf)
    return bool(holders) and any(
        _is_node(graph, each)
        or (each not in graph and _addresses(graph, node, (PCDM.fileOf,), "node"))
        for each in holders
    )


def _links(graph: Graph, node: str, platform: Platform) -> list[tuple[str, str]]:
    """The links that lead to a Drupal address which is not a resource's own name."""
    return [
        (predicate, address)
        for predicate in graph.about(node)
        if predicate not in (*_SAME_AS, SCHEMA.author)
        for address in graph.nodes(node, predicate)
        if _ADDRESS.fullmatch(address) and not (platform.ids.owns(address) and address in graph)
    ]


def _other_spelling(address: str) -> str:
    """Drupal writes an address with or without its format, and a site may have changed which."""
    return address.removesuffix(_FORMAT) if address.endswith(_FORMAT) else address + _FORMAT


def _named_by(graph: Graph, address: str) -> set[str]:
    return {each for predicate in _SAME_AS for each in graph.subjects(predicate, address)}


def _follow_links(graph: Graph, node: str, platform: Platform) -> None:
    """Points each link to a Drupal address at the resource that it stands for."""
    for predicate, address in _links(graph, node, platform):
        if predicate == _FIRST_SPELT:
            continue
        # Nothing else can stand for an address that is the repository's own.
        named = set() if platform.ids.owns(address) else _named_by(graph, address) - {address}
        if not named and address not in graph:
            other = _other_spelling(address)
            named = {other} if other in graph else set()
            named |= set() if platform.ids.owns(other) else _named_by(graph, other)
            if named:
                graph.add(node, _FIRST_SPELT, address)
        if named:
            graph.remove(node, predicate, address)
        for each in sorted(named):
            graph.add(node, predicate, each)


class Islandora(Dialect):
    name, rule = "Islandora", "islandora"
    classes: ClassVar = {_COLLECTION: Kind.COLLECTION}
    aliases = _SAME_AS
    save_times = (SCHEMA.dateModified,)
    positions = ("http://purl.org/co/index",)
    housekeeping = (SCHEMA.author, SCHEMA.dateCreated, RELATORS.cre)

    def details(self, graph: Graph, node: str, platform: Platform) -> tuple[str, ...]:
        mark = platform.islandora_published
        # Anything may state the mark, whether or not it looks like Islandora's.
        if isinstance(mark, tuple):
            return (*_SAME_AS, SCHEMA.author, *self.positions, mark[0])
        return (*_SAME_AS, SCHEMA.author, *self.positions) if _may_be_node(graph, node) else ()

    def kinds(self, graph: Graph, node: str) -> list[Kind]:
        is_collection = graph.has_type(node, _COLLECTION) and _is_node(graph, node)
        return [Kind.COLLECTION] if is_collection else []

    def translate(self, graph: Graph, platform: Platform) -> None:
        signed = {each for p in (*_SAME_AS, SCHEMA.author) for each in graph.having(p)}
        if not signed:
            return
        nodes = {each for each in signed if _is_node(graph, each)}
        # Those that link to a node's address: its files and parts, which may not be read yet.
        for node in [
            *nodes,
            *graph.having(PCDM.fileOf),
            *(graph.having(PCDM.memberOf) if nodes else ()),
        ]:
            _follow_links(graph, node, platform)
        for node in nodes:
            for creator in graph.objects(node, RELATORS.cre):
                graph.add(node, DCTERMS.creator, creator)
            for file in graph.subjects(PCDM.fileOf, node):
                _translate_file(graph, file, node, platform)
            if platform.islandora_published is None:
                cause = "Islandora does not say what is published, so nothing of it is shown"
                graph.problems[f"{cause} until ISLANDORA_PUBLISHED is set."] = node

    def further_reading(
        self, graph: Graph, node: str, role: Role, platform: Platform
    ) -> Iterator[tuple[str, Role | Step]]:
        is_node = _is_node(graph, node)
        if not is_node and not _is_media(graph, node):
            return
        for predicate, address in _links(graph, node, platform):
            if role is Role.WORK and "/taxonomy/term/" in address and predicate != _FIRST_SPELT:
                # This graph is thrown away if the look-up below is still to come.
                graph.problems[_UNNAMED_TERM] = node
            if role is Role.WORK or predicate in (PCDM.memberOf, PCDM.fileOf, _FIRST_SPELT):
                spelt = [address] if address in graph else [address, _other_spelling(address)]
                yield from ((a, Step((each,), inbound=True)) for a in spelt for each in _SAME_AS)
                yield from ((each, Role.NAMED) for each in spelt if address not in graph)
        mark = platform.islandora_published
        if is_node and isinstance(mark, tuple) and not graph.objects(node, mark[0]):
            cause = f"An Islandora node is hidden, since it does not state {mark[0]} at all."
            graph.problems[f"{cause} Check ISLANDORA_PUBLISHED and Drupal's RDF mapping."] = node
        if is_node and role is not Role.NAMED and _lacks_parent(graph, node):
            graph.problems[_NO_PARENT] = node
        if role in (Role.WORK, Role.PART):
            aliases = _addresses(graph, node, _SAME_AS, "node")
            aliases += list(map(_other_spelling, aliases))
            yield from ((each, Role.ALIAS) for each in aliases if each != node)

    def may_hide(self, graph: Graph, node: str, platform: Platform) -> bool:
        is_denied = _denies_mark(graph, node, platform.islandora_published)
        return is_denied or _is_node(graph, node) or _is_media(graph, node)

    def wrote(self, graph: Graph, node: str) -> bool:
        return _is_node(graph, node)

    def refusal(self, graph: Graph, node: str, platform: Platform) -> str | None:
        mark = platform.islandora_published
        is_node = _is_node(graph, node)
        if is_node and _lacks_parent(graph, node):
            return "it may be a part of a node that is missing, and perhaps unpublished"
        # Only a node must say. A media item that does not follows its node, and a term is shown.
        must_say = is_node or _denies_mark(graph, node, mark)
        return why_unpublished(graph, node, mark) if must_say else None


def why_unpublished(graph: Graph, node: str, mark: str | tuple[str, str] | None) -> str | None:
    """Why a resource that must be marked as published counts as unpublished, if it does."""
    if not isinstance(mark, tuple):
        return None if mark == ALL_PUBLISHED else "ISLANDORA_PUBLISHED is not set"
    is_marked = _stated_marks(graph, node, mark) == {mark[1]}
    return None if is_marked else "Islandora does not mark it as published"


def _translate_file(graph: Graph, file: str, node: str, platform: Platform) -> None:
    if graph.has_type(file, *_EXTRACTED):
        graph.add(file, RDF.type, USE.ExtractedText)
    # In Islandora's own store, a file is named by the address at which Drupal serves it.
    if _IN_FEDORA in file and platform.fedora_url:
        graph.add(file, BYTES, platform.ids.base + file.partition(_IN_FEDORA)[2])
    elif node in graph.nodes(node, SCHEMA.sameAs) + graph.nodes(node, OWL.sameAs):
        graph.add(file, ELSEWHERE, file)
