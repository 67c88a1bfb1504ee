"""The ACLs that `load` writes, and how it knows one of them in Fedora."""

import re
from urllib.parse import unquote

import pyoxigraph as ox

from readingroom.access import webac
from readingroom.admin.load.triples import is_managed
from readingroom.admin.sync.stable_triples import StableTriple, stable_triples
from readingroom.common.disk import digest
from readingroom.model.namespaces import ACL, ACL_SUFFIX, DCTERMS, FOAF, RDF
from readingroom.reading.graph import Graph

_SIGNED = "readingroom-load:"


def closed_rule(url: str) -> list[ox.Triple]:
    return _rule(url, webac.LOADS_LOCK, ACL.agent, ox.Literal(webac.LOCK_AGENT))


def campus_rule(url: str) -> list[ox.Triple]:
    return _rule(url, "#readingroom-campus", ACL.agent, ox.Literal(webac.CAMPUS_AGENT))


def public_rule(url: str) -> list[ox.Triple]:
    return _rule(url, "#readingroom-public", ACL.agentClass, ox.NamedNode(FOAF.Agent))


def _rule(url: str, name: str, who: str, agent: ox.NamedNode | ox.Literal) -> list[ox.Triple]:
    """A rule that lets one agent read. Fedora skips an empty ACL, so even a closed one needs it."""
    rule = ox.NamedNode(f"{url}{ACL_SUFFIX}{name}")
    values = {
        RDF.type: ox.NamedNode(ACL.Authorization),
        ACL.accessTo: ox.NamedNode(url),
        ACL.default: ox.NamedNode(url),
        ACL.mode: ox.NamedNode(ACL.Read),
        who: agent,
    }
    return [ox.Triple(rule, ox.NamedNode(predicate), value) for predicate, value in values.items()]


def has_rules(acl: list[ox.Triple]) -> bool:
    """Whether the ACL has any authorization. Fedora skips one that has none."""
    graph = Graph(acl)
    return bool(webac.authorizations(graph, graph))


def names_the_public(acl: list[ox.Triple]) -> bool:
    """Whether it may admit the public, to read or to do anything else."""
    return any(
        each.predicate.value == ACL.agentClass and getattr(each.object, "value", "") == FOAF.Agent
        for each in acl
    )


def admits_campus(acl: list[ox.Triple]) -> bool:
    graph = Graph(acl)
    return any(webac.read_rule(graph, n).campus_read for n in webac.authorizations(graph, graph))


def surely_admits_the_public(acl: list[ox.Triple], url: str) -> bool:
    graph = Graph(acl)
    rules = (webac.read_rule(graph, node) for node in webac.authorizations(graph, graph))
    return any(each.public_read and webac.same_resource(url) in each.targets for each in rules)


def is_signed(acl: list[ox.Triple], url: str) -> bool:
    """Whether the ACL has the signature of `load`, and has not been edited since."""
    return _signature(acl, url) in acl


def is_usual(acl: list[ox.Triple], url: str, opposite_acl: list[ox.Triple]) -> bool:
    """Whether `load` could have written the ACL. Version 1.0.0 left no signature or record."""
    usual = (opposite_acl, closed_rule(url), public_rule(url))
    return any(rules_in(acl, url) == rules_in(each, url) for each in usual)


def is_closed_by_load(acl: list[ox.Triple], url: str) -> bool:
    theirs, closed = rules_in(acl, url), rules_in(closed_rule(url), url)
    return theirs == closed or (theirs > closed and is_signed(acl, url))


def acl_document(rules: list[ox.Triple], url: str) -> bytes:
    """The signed ACL as N-Triples. With no rules, it lets the resource inherit again.

    `load` never deletes an ACL, because Fedora 6.1 could not take another in its place.
    """
    triples = [*rules, _signature(rules, url)]
    text = (ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES) or b"").decode()

    # Fedora ignores a rule whose target has its accents percent-encoded.
    def with_accents(target: re.Match[str]) -> str:
        return re.sub("(?:%[89A-F].)+", lambda run: unquote(run[0]), target[0])

    return re.sub(rf"(?<=<{ACL.accessTo}> )<[^>]*>", with_accents, text).encode()


def rules_in(triples: list[ox.Triple], url: str) -> set[StableTriple]:
    own = (each for each in triples if not is_managed(each) and _SIGNED not in str(each.object))
    return stable_triples(own, url)


def _signature(triples: list[ox.Triple], url: str) -> ox.Triple:
    """A triple with a digest of the rules, which no longer fits once somebody edits them."""
    rules = sorted(tuple(map(str, each)) for each in rules_in(triples, url))
    value = ox.Literal(_SIGNED + digest(rules))
    return ox.Triple(ox.NamedNode(url + ACL_SUFFIX), ox.NamedNode(DCTERMS.identifier), value)
