"""Which of a site's own access rules a resource meets."""

from collections.abc import Iterator

from readingroom.model.access_rules import AccessRules, Effect, SiteRule
from readingroom.model.namespaces import RDF
from readingroom.reading import structure
from readingroom.reading.graph import Graph, text_of


def matches(graph: Graph, node: str, rule: SiteRule) -> bool:
    return any(rule.accepts(text_of(each)) for each in graph.objects(node, rule.predicate))


def matching(graph: Graph, node: str, rules: AccessRules, effect: Effect) -> Iterator[SiteRule]:
    """The rules with this effect that the resource matches."""
    return (rule for its, rule in rules.closing if its is effect and matches(graph, node, rule))


def unmet(graph: Graph, node: str, rules: AccessRules) -> Iterator[SiteRule]:
    """The `required` rules that a work fails. A part that is silent may have them from its work."""
    if not rules.required or not structure.is_work(graph, node):
        return
    above = [each for each in structure.owners_of(graph, node) if structure.is_work(graph, each)]
    for rule in rules.required:
        speaks = rule.predicate != RDF.type and graph.objects(node, rule.predicate)
        if not any(matches(graph, each, rule) for each in ([node] if speaks else [node, *above])):
            yield rule
