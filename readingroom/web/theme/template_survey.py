"""What can be known to be wrong with a theme's templates without rendering them."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, TemplateSyntaxError, nodes

from readingroom.common.textfiles import decode
from readingroom.errors import InputError
from readingroom.web.theme.template_links import blocks_for_parent, links_in


class TemplateSurvey:
    """The templates in a folder, with their faults. `bundled` is an environment with no theme."""

    def __init__(self, folder: Path, bundled: Environment) -> None:
        self.folder, self._bundled = folder, bundled
        self.sources: dict[str, str] = {}
        self.faults: dict[str, list[str]] = {}  # by the name of a template, which is then not used
        self.warnings: list[str] = []
        self.unused: set[str] = set()
        self._trees: dict[str, nodes.Template] = {}
        self._our_trees: dict[str, nodes.Template] = {}
        self._misencoded: dict[str, str] = {}
        self._ours = set(bundled.list_templates())
        names = FileSystemLoader(folder, followlinks=True).list_templates()
        # A whole copy of ours has this too, but the audit's report takes nothing from a theme.
        names = [each for each in names if each != "audit.html"]
        for name in names:
            self._read(name)
        self._note_unused(names)
        self.warnings += [note for n, note in self._misencoded.items() if n not in self.unused]
        # A template that is set aside may be one that another needs.
        while found := {n: faults for n in self.in_use() if (faults := list(self._faults_in(n)))}:
            self.faults |= found
        for name in self.in_use():
            self.warnings += self._stray_blocks(name)

    def is_sound(self, name: str) -> bool:
        return name in self.sources and name not in self.faults

    def in_use(self) -> list[str]:
        return [name for name in self.sources if self.is_sound(name) and name not in self.unused]

    def fault_notes(self) -> Iterator[str]:
        for name in sorted(self.faults.keys() - self.unused):
            result = "ours is used in its place" if name in self._ours else "it is not used"
            yield from (f"{each} Until that is mended, {result}." for each in self.faults[name])

    def _read(self, name: str) -> None:
        path = self.folder / name
        try:
            data = path.read_bytes()
            try:
                self.sources[name] = decode(data, path)
            except InputError as error:
                self.sources[name] = decode(data, path, "cp1252")
                self._misencoded[name] = f"{error} For now it is read as Windows-1252."
            self._trees[name] = self._bundled.parse(self.sources[name])
        except InputError as error:
            self.faults[name] = [str(error)]
        except (OSError, TemplateSyntaxError, RecursionError) as error:
            self.faults[name] = [self._in_words(name, error)]

    def _note_unused(self, names: list[str]) -> None:
        links = [link for tree in self._trees.values() for link in links_in(tree)]
        named = self._ours.union(*(link.names for link in links))
        unparsed = "".join(self.sources.get(name, "") for name in self.faults if name in named)
        # A name that is worked out on rendering could be that of any file.
        is_certain = all(link.names for link in links)
        for name in (each for each in names if each not in named and each not in unparsed):
            # Editors and file managers leave hidden files about.
            is_hidden = "/." in f"/{name}"
            if is_hidden or is_certain:
                self.unused.add(name)
            if is_certain and not is_hidden:
                self.warnings.append(
                    f"{self.folder / name} replaces none of the site's templates, and nothing "
                    f"includes it. Rename it or delete it.{_nearest(name, self._ours)}"
                )

    def _faults_in(self, name: str) -> Iterator[str]:
        for link in links_in(self._trees[name]):
            place, used = self._place(name, link.line), self._first_of(link.names)
            if link.names and not used and not link.is_optional:
                if (wanted := link.names[0]) in self.faults:
                    yield f"{place}: it needs {wanted}, which has a fault."
                else:
                    nearest = _nearest(wanted, {*self._ours, *self.sources})
                    yield f"{place}: there is no template “{wanted}”.{nearest}"
            elif used and not link.is_conditional and name in self._reached_from(used):
                cure = f" Ours is “default/{name}”." if used == name and name in self._ours else ""
                yield f"{place}: “{used}” leads back to this template, in a loop.{cure}"
        yield from (unknown := list(self._unknown_names(name)))
        try:
            self._bundled.compile(self.sources[name])
        except (TemplateSyntaxError, SyntaxError, RecursionError) as error:
            if not unknown:
                yield self._in_words(name, error)

    def _unknown_names(self, name: str) -> Iterator[str]:
        """The filters and tests that do not exist. Compiling overlooks those inside an `if`."""
        for each in self._trees[name].find_all((nodes.Filter, nodes.Test)):
            kind = type(each).__name__.lower()
            known = self._bundled.filters if kind == "filter" else self._bundled.tests
            if each.name not in known:
                nearest = _nearest(each.name, known)
                yield f"{self._place(name, each.lineno)}: there is no {kind} “{each.name}”.{nearest}"

    def _stray_blocks(self, name: str) -> Iterator[str]:
        trees = [self._tree(each) for each in self._reached_from(name, only_parents=True) - {name}]
        links = [link for each in (self._trees[name], *trees) for link in links_in(each)]
        if not trees or any(link.is_parent and not link.names for link in links):
            return
        known = {block.name for each in trees for block in each.find_all(nodes.Block)}
        for block in blocks_for_parent(self._trees[name]):
            if block.name not in known:
                yield (
                    f"{self._place(name, block.lineno)}: the template that it extends has no block "
                    f"“{block.name}”, so this is never shown.{_nearest(block.name, known, 0)}"
                )

    def _reached_from(self, name: str, only_parents: bool = False) -> set[str]:
        """The template and all that it is sure to use, or else all that it may extend."""
        reached = [name]
        for each in reached:
            for link in links_in(self._tree(each)):
                is_followed = link.is_parent if only_parents else not link.is_conditional
                if is_followed and (used := self._first_of(link.names)) and used not in reached:
                    reached.append(used)
        return set(reached)

    def _first_of(self, names: list[str]) -> str | None:
        return next((each for each in names if self.is_sound(each) or each in self._ours), None)

    def _tree(self, name: str) -> nodes.Template:
        if self.is_sound(name):
            return self._trees[name]
        if name not in self._our_trees:
            assert self._bundled.loader
            source = self._bundled.loader.get_source(self._bundled, name)[0]
            self._our_trees[name] = self._bundled.parse(source)
        return self._our_trees[name]

    def _place(self, name: str, line: int) -> str:
        return f"{self.folder / name}, line {line}"

    def _in_words(self, name: str, error: Exception) -> str:
        if isinstance(error, TemplateSyntaxError):
            return f"{self._place(name, error.lineno)}: {str(error.message).rstrip('.')}."
        return f"{self.folder / name}: {getattr(error, 'strerror', error)}."


def _nearest(name: str, known: Iterable[str], likeness: float = 0.6) -> str:
    return "".join(f" The nearest is “{e}”." for e in get_close_matches(name, known, 1, likeness))
