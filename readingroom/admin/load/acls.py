"""The ACLs that `load` writes, and which of those in Fedora it may replace."""

import re
from typing import NamedTuple
from urllib.parse import unquote

import pyoxigraph as ox

from readingroom.admin.load.plan import Planned, closed_rule, is_managed, public_rule
from readingroom.admin.sync.statements import Statement, statements
from readingroom.common.disk import digest
from readingroom.model.vocab import ACL, ACL_SUFFIX, DCTERMS, FOAF, RDF

_SIGNED = "readingroom-load:"


class AclVerdict(NamedTuple):
    write: bool = False
    note: str = ""  # why Fedora's ACL is kept, though it is not the folder's
    exposes: bool = False  # the one that is kept admits the public to what must be closed


def judge_acl(planned: Planned, existing: list[ox.Triple]) -> AclVerdict:
    url = planned.url
    theirs, wanted = _rules(existing, url), _rules(planned.acl, url)
    if not any(each[1:] == (RDF.type, ACL.Authorization) for each in theirs):
        return AclVerdict(write=bool(wanted) and theirs != wanted)  # Fedora skips such an ACL.
    if theirs == wanted:
        return AclVerdict()
    # Version 1.0.0 signed nothing, so its ACLs are known by their content.
    known = (planned.opposite_acl, closed_rule(url), public_rule(url))
    if _signature(existing, url) in existing or any(theirs == _rules(each, url) for each in known):
        return AclVerdict(write=True)

    kept = "its ACL was written or changed by someone else, so it is kept"
    is_public = any(
        each.predicate.value == ACL.agentClass and getattr(each.object, "value", "") == FOAF.Agent
        for each in existing
    )
    if is_public and not planned.is_open:
        note = f"it is STILL OPEN: {kept}. Remove the grant to foaf:Agent there, and load again"
        return AclVerdict(note=note, exposes=True)
    if planned.is_open and not is_public:
        return AclVerdict(note=f"it stays closed: {kept}. Empty that ACL to open it")
    if wanted - theirs - _rules(closed_rule(url) + public_rule(url), url):
        return AclVerdict(note=f"{kept}. Empty that ACL to load the folder's rules")
    return AclVerdict()


def acl_document(planned: Planned) -> bytes:
    """With no rules it reopens the resource. A deleted ACL could not be put again in Fedora 6.1."""
    triples = [*planned.acl, _signature(planned.acl, planned.url)]
    text = (ox.serialize(triples, format=ox.RdfFormat.N_TRIPLES) or b"").decode()

    # Fedora ignores a rule whose target has its accents percent-encoded.
    def with_accents(target: re.Match[str]) -> str:
        return re.sub("(?:%[89A-F].)+", lambda run: unquote(run[0]), target[0])

    return re.sub(rf"(?<=<{ACL.accessTo}> )<[^>]*>", with_accents, text).encode()


def _rules(triples: list[ox.Triple], url: str) -> set[Statement]:
    own = (each for each in triples if not is_managed(each) and _SIGNED not in str(each.object))
    return statements(own, url)


def _signature(triples: list[ox.Triple], url: str) -> ox.Triple:
    """A digest of the rules, which no longer fits once somebody edits them."""
    rules = sorted(tuple(map(str, each)) for each in _rules(triples, url))
    value = ox.Literal(_SIGNED + digest(rules))
    return ox.Triple(ox.NamedNode(url + ACL_SUFFIX), ox.NamedNode(DCTERMS.identifier), value)
