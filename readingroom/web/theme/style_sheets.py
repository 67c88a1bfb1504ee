"""Reading the variables that a style sheet gives the whole page, and adding rules to a sheet."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import tinycss2

SCHEMES = ("light", "dark")
_MEDIA = re.compile(r"(?:only)?(screen|all|print)?(?:and)?(?:\(prefers-color-scheme:(\w+)\))?")


class CssDeclaration(NamedTuple):
    """One declaration, with the rule that it is in."""

    name: str
    value: str
    line: int = 0
    important: bool = False
    selectors: tuple[str, ...] = (":root",)
    conditional: bool = False  # whether it depends on more than the screen's scheme

    @property
    def is_on_root(self) -> bool:
        return not self.conditional and bool({":root", "html"} & set(self.selectors))

    @property
    def may_cover_page(self) -> bool:
        return any(re.fullmatch(r"(:root|html|body|\*)[^ >]*", each) for each in self.selectors)


def declared(css: str, screen: str) -> list[CssDeclaration]:
    """Every declaration that may apply on a light or a dark screen, in the order of the file."""
    return list(_walk(tinycss2.parse_stylesheet(css, skip_comments=True), screen, (), False))


def _walk(
    nodes: list[Any], screen: str, selectors: tuple[str, ...], conditional: bool
) -> Iterator[CssDeclaration]:
    for node in nodes:
        if node.type == "declaration":
            name = "color-scheme" if node.lower_name == "color-scheme" else node.name
            value = tinycss2.serialize(node.value).strip()
            yield CssDeclaration(
                name, value, node.source_line, node.important, selectors, conditional
            )
        elif getattr(node, "content", None):
            parts = [each.strip() for each in tinycss2.serialize(node.prelude).lower().split(",")]
            inner = tinycss2.parse_blocks_contents(node.content)
            if node.type == "qualified-rule":
                yield from _walk(inner, screen, tuple(parts), conditional or bool(selectors))
                continue
            is_media = node.lower_at_keyword == "media"
            queries = [_MEDIA.fullmatch("".join(each.split())) for each in parts]
            if any(each and each[1] != "print" and each[2] in (None, screen) for each in queries):
                yield from _walk(inner, screen, selectors, conditional or not is_media)
            elif not all(queries):
                yield from _walk(inner, screen, selectors, True)


def winning(declarations: list[CssDeclaration]) -> dict[str, CssDeclaration]:
    """The declaration that decides each name for the page. One that is in doubt outranks all."""
    ranked = sorted(
        (each for each in declarations if each.may_cover_page),
        key=lambda each: (not each.is_on_root, each.important, ":root" in each.selectors),
    )
    return {each.name: each for each in ranked}


def resolved(value: str, variables: Mapping[str, CssDeclaration], scheme: str) -> str:
    """`value` without var() and light-dark(). Raises LookupError if a variable is in doubt."""
    text = ""
    for token in tinycss2.parse_component_value_list(value, skip_comments=True):
        if token.type != "function":
            text += token.serialize()
            continue
        commas = [n for n, each in enumerate(token.arguments) if each == ","]
        cut = commas[0] if commas else len(token.arguments)
        first = tinycss2.serialize(token.arguments[:cut]).strip()
        rest = tinycss2.serialize(token.arguments[cut + 1 :])
        if token.lower_name == "light-dark":
            text += resolved(rest if scheme == "dark" else first, variables, scheme)
        elif token.lower_name != "var":
            text += (
                f"{token.name}({resolved(tinycss2.serialize(token.arguments), variables, scheme)})"
            )
        elif first in variables and not variables[first].is_on_root:
            raise LookupError(first)
        else:
            text += resolved(
                variables[first].value if first in variables else rest, variables, scheme
            )
    return text.strip()


def import_lines(css: str) -> list[int]:
    """The line of each @import."""
    rules = tinycss2.parse_stylesheet(css)
    return [each.source_line for each in rules if getattr(each, "lower_at_keyword", "") == "import"]


def with_rules(css: str, rules: str) -> str:
    """`css` followed by `rules`, which a slip at the end of `css` cannot swallow."""
    if tinycss2.parse_component_value_list(f"{css}\n;")[-1] != ";":
        # Writing it out again closes an open block or comment.
        css = tinycss2.serialize(tinycss2.parse_component_value_list(css))
    # A stray semicolon or brace spoils the next rule, so that one is empty.
    return f"{css}\n/* Added by Reading Room, to keep the text readable. */\n:root {{}}\n{rules}"
