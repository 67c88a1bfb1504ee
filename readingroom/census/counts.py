"""How many works are public, embargoed, closed and withdrawn."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from readingroom.access.policy import Policy
from readingroom.access.reasons import Rule, Standing
from readingroom.catalog import Catalog, unless_unreadable
from readingroom.reading import dialects, structure
from readingroom.reading.dialects.active_fedora import (
    HYDRA_WORKS,
    OTHER_MODEL,
    ActiveFedora,
    has_model_alone,
)
from readingroom.reading.dialects.valkyrie import Valkyrie

# The platform of a work that only its hasModel makes Hyrax's.
PERHAPS_HYRAX = "Perhaps Hyrax"


@dataclass
class Census:
    standings: Counter[str] = field(default_factory=Counter)
    with_pages: int = 0  # not counting tombstones
    rules: Counter[Rule] = field(default_factory=Counter)  # of the works that are not public
    examples: dict[Rule, str] = field(default_factory=dict)  # the IRI of one work for each
    platforms: Counter[str] = field(default_factory=Counter)
    models_set_aside: int = 0  # works whose hasModel would hide them, but for PLATFORM
    hydra_works_set_aside: int = 0  # those of them that have Hydra's own class

    def add(self, policy: Policy, work: str) -> None:
        if structure.is_part(policy.graph, work):
            return
        standing = policy.standing(work)
        self._add_platform(policy, work)
        self.standings[standing] += 1
        self.with_pages += policy.is_readable(work) and standing is not Standing.WITHDRAWN
        if reason := policy.why_not_public(work):
            self.rules[reason.rule] += 1
            self.examples.setdefault(reason.rule, work)

    def _add_platform(self, policy: Policy, work: str) -> None:
        graph = policy.graph
        is_guess = policy.settings.platform == "auto" and has_model_alone(graph, work)
        self.platforms[PERHAPS_HYRAX if is_guess else dialects.platform_of(graph, work)] += 1
        if graph.objects(work, OTHER_MODEL):
            self.models_set_aside += 1
            self.hydra_works_set_aside += graph.has_type(work, HYDRA_WORKS.Work)

    @property
    def surely_hyrax(self) -> int:
        """How many works have more of Hyrax's marks than a hasModel."""
        return self.platforms[ActiveFedora.name] + self.platforms[Valkyrie.name]


def take_census(catalog: Catalog, work_ids: Iterable[str] | None = None) -> Census:
    """The counts for these works, or for all. It reads only what could restrict each, and no files."""
    census = Census()
    for _, iri, policy in catalog.summaries(catalog.work_ids() if work_ids is None else work_ids):
        if iri:
            with unless_unreadable(iri, "Counted %s as closed, since it could not be read"):
                census.add(policy, iri)
                continue
            census.standings[Standing.CLOSED] += 1
    return census


def counts_in_words(standings: Mapping[str, int]) -> str:
    return ", ".join(f"{standings.get(each, 0):,} {each}" for each in Standing)
