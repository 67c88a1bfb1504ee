"""What sync can tell of access from one resource's triples, with no policy to ask."""

from readingroom.model.access_rules import AccessRules, Effect
from readingroom.reading import dialects, site_rules
from readingroom.reading.dialects.base import Platform
from readingroom.reading.graph import Graph


def may_restrict(rules: AccessRules, predicate: str, value: str) -> bool:
    """Whether a statement is one that can only close, on any platform or by the site's own rules."""
    return predicate in dialects.RESTRICTIONS or bool(rules.effect_of(predicate, value))


def may_hide(graph: Graph, node: str, platform: Platform, rules: AccessRules) -> bool:
    """Whether its platform or the site's rules could hide a resource that Fedora does not."""
    hiding = site_rules.matching(graph, node, rules, Effect.HIDDEN)
    by_site = any(hiding) or any(site_rules.unmet(graph, node, rules))
    return by_site or dialects.may_hide(graph, node, platform)
