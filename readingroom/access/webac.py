"""Fedora's WebAC algorithm, asked one question: may an anonymous client read this?"""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol
from urllib.parse import unquote

from readingroom.model.namespaces import ACL, FEDORA, FOAF, LDP, PREMIS3
from readingroom.reading.graph import Graph, Literal

# Fedora shows these classes on a binary, but grants nothing by them.
_NEVER_MATCHED = {LDP.NonRDFSource, FEDORA.Binary}
_WHO = (ACL.agent, ACL.agentClass, ACL.agentGroup)
# How the name of the rule ends that `load` writes on whatever is closed, and whom it admits.
LOADS_LOCK, LOCK_AGENT = "#readingroom-closed", "fedoraAdmin"
CAMPUS_AGENT = "campus"


def is_fedora_7_binary(graph: Graph, node: str) -> bool:
    """Whether the node's class `premis3:File` may be the one that Fedora 7 adds, along with a size.

    Fedora grants nothing by the class when it added it, but does when a client stated it.
    """
    return graph.has_type(node, LDP.NonRDFSource) and bool(graph.objects(node, PREMIS3.size))


def same_resource(iri: str) -> str:
    """One spelling for the IRIs that Fedora takes to be one resource."""
    return unquote(iri).rstrip("/")


@dataclass(frozen=True)
class Authorization:
    public_read: bool
    inheritable: bool
    targets: frozenset[str] = frozenset()
    classes: frozenset[str] = frozenset()
    is_loads_lock: bool = False  # the rule by which `load` closes what the site hides anyway
    campus_read: bool = False


class Acls(Protocol):
    def rules_of(self, resource: str) -> Sequence[Authorization]: ...
    def types_of(self, resource: str) -> Collection[str]: ...


def read_rule(graph: Graph, node: str, fedora_4: bool = False) -> Authorization:
    """The authorization that `node` states, as Fedora would read it.

    Fedora compares text, so a literal that spells an IRI counts as that IRI. In Fedora 4 every rule
    is inherited, and `acl:agent foaf:Agent` also means the public.
    """
    everyone = FOAF.Agent in graph.texts(node, ACL.agentClass) or (
        fedora_4 and FOAF.Agent in graph.texts(node, ACL.agent)
    )
    reads = ACL.Read in graph.texts(node, ACL.mode)
    return Authorization(
        public_read=everyone and reads,
        campus_read=reads and CAMPUS_AGENT in graph.texts(node, ACL.agent),
        inheritable=fedora_4 or bool(graph.objects(node, ACL.default)),
        targets=frozenset(map(same_resource, graph.nodes(node, ACL.accessTo))),
        classes=frozenset(graph.texts(node, ACL.accessToClass)) - _NEVER_MATCHED,
        is_loads_lock=node.endswith(LOADS_LOCK) and graph.texts(node, *_WHO) == [LOCK_AGENT],
    )


def may_be_misread(graph: Graph, node: str) -> bool:
    """Whether Fedora may ignore this rule, though it reads like one that is obeyed."""
    # Fedora obeys `accessTo <café>` but not `<caf%C3%A9>`, and shows both as the second.
    is_encoded = any("%" in target for target in graph.nodes(node, ACL.accessTo))
    # Fedora needs a literal to match exactly, and our graph has trimmed its white space.
    compared = (ACL.agentClass, ACL.mode, ACL.accessToClass)
    return is_encoded or any(
        isinstance(value, Literal) for each in compared for value in graph.objects(node, each)
    )


def authorizations(graph: Graph, nodes: Iterable[str]) -> list[str]:
    return [node for node in nodes if graph.has_type(node, ACL.Authorization)]


def linked_rules(graph: Graph, acl: str) -> list[Authorization]:
    """The rules in a Fedora 4 ACL container. One that is missing or empty admits nobody."""
    children = {*graph.nodes(acl, LDP.contains), *graph.subjects(FEDORA.hasParent, acl)}
    rules = [read_rule(graph, node, fedora_4=True) for node in authorizations(graph, children)]
    return rules or [Authorization(public_read=False, inheritable=True)]


def governing(lineage: Sequence[str], acls: Acls) -> tuple[str, list[Authorization]] | None:
    """The resource whose ACL governs `lineage[0]`, and the rules in it that count."""
    for owner in lineage:
        if rules := [r for r in acls.rules_of(owner) if r.inheritable or owner == lineage[0]]:
            return owner, rules
    return None


def verdict(lineage: Sequence[str], acls: Acls, on_campus: bool = False) -> bool | None:
    """Whether the public may read `lineage[0]`, whose ancestors follow it. None if no ACL governs it.

    With `on_campus`, a grant to the agent `campus` will do too.
    """
    if not (found := governing(lineage, acls)):
        return None
    owner, rules = found
    granting = (rule for rule in rules if rule.public_read or (on_campus and rule.campus_read))
    return any(_applies(rule, {lineage[0], owner}, acls) for rule in granting)


def fallback_names(rule: Authorization, lineage: Sequence[str], acls: Acls) -> bool:
    """Whether a fallback rule names `lineage[0]`, a path above it, or one of its own classes."""
    is_named = not rule.targets.isdisjoint(map(same_resource, lineage))
    return is_named or _applies(rule, {lineage[0]}, acls)


def _applies(rule: Authorization, resources: set[str], acls: Acls) -> bool:
    return any(
        same_resource(each) in rule.targets
        or (rule.classes and not rule.classes.isdisjoint(acls.types_of(each)))
        for each in resources
    )
