"""What a dialect can say. Each says only where its platform differs from plain PCDM."""

from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import ClassVar

from readingroom.model.graph import Graph
from readingroom.model.vocab import RDF


class Kind(Enum):
    """Where classes disagree, the first listed wins."""

    COLLECTION = auto()
    FILE_SET = auto()
    WORK = auto()
    OBJECT = auto()  # a work only if it has a title


class Dialect:
    classes: ClassVar[Mapping[str, Kind]] = {}
    # The queries fetch these predicates of every resource that bears on a page. A method below
    # may read no others, unless of a work, a FileSet or a file, which are fetched whole.
    restrictions: tuple[str, ...] = ()  # can only close
    facts: tuple[str, ...] = ()  # all others
    # How a resource and those that hold its rules are linked: from it, and to it.
    rule_links: tuple[str, ...] = ()
    rule_backlinks: tuple[str, ...] = ()
    # What names a FileSet's file, ahead of the FileSet's label and title.
    file_names: tuple[str, ...] = ()

    def kinds(self, graph: Graph, node: str) -> Iterable[Kind]:
        classes = self.classes
        return [classes[each] for each in graph.nodes(node, RDF.type) if each in classes]

    def translate(self, graph: Graph) -> None:
        """Restates the platform's links as plain PCDM. The graph may not be complete yet."""

    def governs(self, graph: Graph, node: str) -> bool:
        """Whether the platform's own permissions apply to it, in place of WebAC rules."""
        return False

    def is_permission(self, graph: Graph, node: str) -> bool:
        """Whether it is one of those, though it may look like a WebAC rule."""
        return False

    def refusal(self, graph: Graph, node: str) -> str | None:
        """Why the platform hides it whatever the date, if it does."""
        return None

    def hidden_until(self, graph: Graph, node: str) -> Iterable[str]:
        """The dates of embargoes that hide it altogether."""
        return ()

    def shown_until(self, graph: Graph, node: str) -> Iterable[str]:
        """The dates on which its leases end."""
        return ()
