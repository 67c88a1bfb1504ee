"""How many works are public, embargoed, closed and withdrawn."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from readingroom.access.reasons import Rule, Standing
from readingroom.catalog import BATCH, Catalog
from readingroom.common.batches import batches
from readingroom.model import dialects, structure
from readingroom.model.roles import Role


@dataclass
class Census:
    standings: Counter[str] = field(default_factory=Counter)
    with_pages: int = 0  # not counting tombstones
    rules: Counter[Rule] = field(default_factory=Counter)  # of the works that are not public
    examples: dict[Rule, str] = field(default_factory=dict)  # the IRI of one work for each
    platforms: Counter[str] = field(default_factory=Counter)


def take_census(catalog: Catalog, work_ids: Iterable[str] | None = None) -> Census:
    """It reads only what could restrict each work, and none of its files."""
    census, ids = Census(), catalog.store.ids
    for batch in batches(catalog.work_ids() if work_ids is None else work_ids, 2 * BATCH):
        spellings = list(map(ids.to_iris, batch))
        policy = catalog.policy([iri for each in spellings for iri in each], Role.NAMED)
        for iris in spellings:
            iri = next((each for each in iris if structure.is_work(policy.graph, each)), None)
            if iri is None or structure.is_part(policy.graph, iri):
                continue
            standing = policy.standing(iri)
            census.standings[standing] += 1
            census.with_pages += policy.is_readable(iri) and standing is not Standing.WITHDRAWN
            census.platforms[dialects.platform_of(policy.graph, iri)] += 1
            if reason := policy.why_not_public(iri):
                census.rules[reason.rule] += 1
                census.examples.setdefault(reason.rule, iri)
    return census


def counts_in_words(standings: Mapping[str, int]) -> str:
    return ", ".join(f"{standings.get(each, 0):,} {each}" for each in Standing)
