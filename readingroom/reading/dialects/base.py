"""What a dialect can say. Each says only where its platform differs from plain PCDM."""

from collections.abc import Iterable, Mapping
from enum import Enum, auto
from typing import ClassVar, NamedTuple

from readingroom.model.ids import Ids
from readingroom.model.namespaces import RDF
from readingroom.reading.graph import Graph
from readingroom.reading.paths import Step
from readingroom.reading.roles import Role
from readingroom.settings import PlatformName

# What `translate` may say of a file. They have a space in them, so that no store can say them.
BYTES = "bytes in"  # the repository resource that has its bytes
ELSEWHERE = "served at"  # an address to send readers to, if we have no bytes
MEMBER_FILE_OF = "member file of"  # a parent that has it as a member, and so as a file


class Platform(NamedTuple):
    """What a site's settings say that a dialect needs."""

    ids: Ids
    fedora_url: str | None = None
    # "all", or the predicate and value that mark a published node.
    islandora_published: str | tuple[str, str] | None = None
    name: PlatformName = "auto"


class Kind(Enum):
    """Where classes disagree, the first listed wins."""

    COLLECTION = auto()
    FILE_SET = auto()
    WORK = auto()
    OBJECT = auto()  # a work only if it has a title


class Dialect:
    name = "PCDM"
    rule = ""  # what docs/access.md calls its refusals, if it makes any
    classes: ClassVar[Mapping[str, Kind]] = {}
    # Predicates whose values give a kind, by `kind_named`, to a resource that has a title.
    kind_predicates: tuple[str, ...] = ()
    # A work, a FileSet and a file are fetched whole. Of any other resource that bears on a page, the
    # methods below may read only what is named here, since nothing else is fetched.
    restrictions: tuple[str, ...] = ()  # those that can only close, on whatever resource
    signs: tuple[str, ...] = ()  # those that show it to be this platform's
    rule_facts: tuple[str, ...] = ()  # those of a permission, an embargo or a lease
    # Those that can only close, and only its own resources. `details` asks for them.
    own_restrictions: tuple[str, ...] = ()
    # How a resource and those that hold its rules are linked: from it, and to it.
    rule_links: tuple[str, ...] = ()
    rule_backlinks: tuple[str, ...] = ()
    # Other links to a work, a FileSet or a file that are worth fetching along with it.
    backlinks: tuple[str, ...] = ()
    # What gives a resource a second name, by which others may link to it.
    aliases: tuple[str, ...] = ()
    # What the platform changes on each save, though nothing else may have changed.
    save_times: tuple[str, ...] = ()
    # What numbers a member, to give its place.
    positions: tuple[str, ...] = ()
    # What names a FileSet's file, ahead of the FileSet's label and title.
    file_names: tuple[str, ...] = ()
    # What else it writes on a work, for `translate` or for its own use. `check` does not list these.
    housekeeping: tuple[str, ...] = ()

    def kind_named(self, predicate: str, value: str) -> Kind | None:
        return None

    def kinds(self, graph: Graph, node: str) -> Iterable[Kind]:
        classes = self.classes
        return [classes[each] for each in graph.nodes(node, RDF.type) if each in classes]

    def may_apply(self, graph: Graph) -> bool:
        """False only if none of the methods below could say anything of any resource in it."""
        return True

    def translate(self, graph: Graph, platform: Platform) -> None:
        """Restates the platform's links as plain PCDM. The graph may not be complete yet."""

    def details(self, graph: Graph, node: str, platform: Platform) -> tuple[str, ...]:
        """Further predicates to fetch, if its classes or `signs` show it to be this platform's."""
        return ()

    def further_reading(
        self, graph: Graph, node: str, role: Role, platform: Platform
    ) -> Iterable[tuple[str, Role | Step]]:
        """Further resources to read because of this one, each with its role or just one step.

        It may note `graph.problems`, which are logged only if the graph turns out to be complete.
        """
        return ()

    def wrote(self, graph: Graph, node: str) -> bool:
        """Whether it bears this platform's marks."""
        return False

    def governs(self, graph: Graph, node: str) -> bool:
        """Whether the platform's own permissions apply to it, in place of WebAC rules."""
        return False

    def may_hide(self, graph: Graph, node: str, platform: Platform) -> bool:
        """Whether the platform could hide it although Fedora does not, going by its own triples."""
        return self.governs(graph, node)

    def is_permission(self, graph: Graph, node: str) -> bool:
        """Whether a resource is one of the platform's permissions, which may look like WebAC."""
        return False

    def refusal(self, graph: Graph, node: str, platform: Platform) -> str | None:
        """Why the platform hides it whatever the date, if it does."""
        return None

    def hidden_until(self, graph: Graph, node: str) -> Iterable[str]:
        """The dates of embargoes that hide it altogether."""
        return ()

    def shown_until(self, graph: Graph, node: str) -> Iterable[str]:
        """The dates on which its leases end."""
        return ()
