"""Reading one file in a theme's pages/: its YAML front matter, and its Markdown."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from unicodedata import normalize

import yaml

from readingroom.common.textfiles import read_text
from readingroom.errors import InputError

if TYPE_CHECKING:
    from readingroom.web.theme.markdown import RenderedMarkdown

MAX_BYTES = 1_000_000
_KEYS = ("title", "former_addresses", "collection")
_FRONT_MATTER = re.compile(r"(\s*)---[ \t]*(\n.*?)(?:^(?:---|\.\.\.)[ \t]*$|(\Z))", re.S | re.M)
# Each key's values, each with the file and line that give it.
FrontMatter = dict[str, dict[str, str]]


class PageFile(NamedTuple):
    path: Path
    text: "RenderedMarkdown"
    collections: dict[str, str]  # each id, with its file and line
    former_addresses: dict[str, str]  # each address, with its file and line


def read_page_file(path: Path) -> PageFile:
    """Raises InputError for any fault, since a misread key may be the one that hides the page."""
    from readingroom.web.theme.markdown import render_markdown

    if not path.is_file():
        raise InputError(f"{path}: not a file that can be read.")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{path}: a page may have at most {MAX_BYTES:,} bytes.")
    text, given = read_text(path), FrontMatter()
    if found := _FRONT_MATTER.match(text):
        if found[3] is not None:
            line = found[1].count("\n") + 1
            raise InputError(f"{path}, line {line}: the front matter has no closing ---.")
        given = _front_matter("\n" * found[1].count("\n") + found[2], path)
        # Empty lines take its place, so that the numbers of the others stay right.
        text = "\n" * found[0].count("\n") + text[found.end() :]
    rendered = render_markdown(text, next(iter(given.get("title", ())), ""))
    return PageFile(path, rendered, given.get("collection", {}), given.get("former_addresses", {}))


def _front_matter(text: str, path: Path) -> FrontMatter:
    def place(node: yaml.Node) -> str:
        return f"{path}, line {node.start_mark.line + 1}"

    try:
        # Nodes keep their lines, and keep a title such as 1984 or No as text.
        root = yaml.compose(text, yaml.BaseLoader)
    except yaml.MarkedYAMLError as error:
        line = mark.line + 1 if (mark := error.context_mark or error.problem_mark) else 1
        raise InputError(
            f"{path}, line {line}: not valid YAML ({error.problem}). "
            "A value with a colon or a bracket needs quotation marks."
        ) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(f"{path}, line {line}: not valid YAML ({error.reason}).") from None
    if root and not isinstance(root, yaml.MappingNode):
        raise InputError(f"{place(root)}: front matter has lines such as “title: Policies”.")
    given = FrontMatter()
    for key, value in root.value if root else ():
        if key.value not in _KEYS or key.value in given:
            fault = "repeated" if key.value in _KEYS else f"not one of {', '.join(_KEYS)}"
            raise InputError(f"{place(key)}: the key “{key.value}” is {fault}.")
        is_list = isinstance(value, yaml.SequenceNode) and key.value != "title"
        nodes = value.value if is_list else [value]
        if not all(isinstance(each, yaml.ScalarNode) for each in nodes):
            raise InputError(f"{place(key)}: {key.value} must be text. Put it in quotation marks.")
        values = {_clean(each.value): place(each) for each in nodes}
        given[key.value] = {text: where for text, where in values.items() if text}
        if key.value == "collection" and not given[key.value]:
            raise InputError(f"{place(key)}: collection has no id.")
    return given


def _clean(value: str) -> str:
    # PyYAML leaves the two escapes that JSON writes for an emoji as two halves.
    whole = value.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return normalize("NFC", whole.strip())
