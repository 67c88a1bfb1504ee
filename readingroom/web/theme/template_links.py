"""What a parsed template says of others: those that it uses, and the blocks that it fills."""

from collections.abc import Iterator
from typing import NamedTuple

from jinja2 import nodes

_LINKS = (nodes.Extends, nodes.Include, nodes.Import, nodes.FromImport)


class TemplateLink(NamedTuple):
    """An `extends`, an `include` or an `import`."""

    line: int
    names: list[str]  # the first that exists is used. Empty if the name is worked out on rendering
    is_parent: bool
    is_optional: bool
    is_conditional: bool


def links_in(node: nodes.Node, is_conditional: bool = False) -> Iterator[TemplateLink]:
    if isinstance(node, _LINKS):
        is_parent, is_optional = type(node) is nodes.Extends, getattr(node, "ignore_missing", False)
        yield TemplateLink(
            node.lineno, _names(node.template), is_parent, is_optional, is_conditional
        )
    is_conditional |= isinstance(node, nodes.If | nodes.For | nodes.Macro)
    for child in node.iter_child_nodes():
        yield from links_in(child, is_conditional)


def _names(expression: nodes.Expr) -> list[str]:
    try:
        value = expression.as_const()
    except nodes.Impossible:
        return []
    names = value if isinstance(value, list | tuple) else [value]
    return [str(each).removeprefix("./") for each in names]


def blocks_for_parent(tree: nodes.Template) -> list[nodes.Block]:
    """The blocks that only a parent can show: those in no other block, and not called on `self`."""
    blocks = list(tree.find_all(nodes.Block))
    shown = {inner.name for each in blocks for inner in each.find_all(nodes.Block)}
    shown |= {e.attr for e in tree.find_all(nodes.Getattr) if getattr(e.node, "name", "") == "self"}
    return [each for each in blocks if each.name not in shown]
