"""Whose data the works look like, and whether the settings agree."""

from readingroom.access.reasons import Rule
from readingroom.admin.check.results import FAULT, OK, WARNING, Result
from readingroom.census.counts import PERHAPS_HYRAX, Census
from readingroom.census.empty_site import hyrax_is_a_guess
from readingroom.reading.dialects.islandora import Islandora
from readingroom.settings import Settings


def check_platform(settings: Settings, census: Census) -> Result:
    found = ", ".join(f"{name} ({count:,})" for name, count in census.platforms.most_common())
    fault = _islandora_fault(settings, census)
    doubts = _doubts(settings, census)
    outcome = FAULT if fault else WARNING if doubts else OK
    return Result(outcome, "Platform", " ".join([f"{found or 'None'}.", *doubts, fault]))


def _islandora_fault(settings: Settings, census: Census) -> str:
    nodes = census.platforms[Islandora.name]
    if nodes and not settings.islandora_published:
        cure = "Its RDF does not say what is published, so set ISLANDORA_PUBLISHED."
        return f"{cure} See docs/platforms.md."
    if 0 < nodes == census.rules[Rule.ISLANDORA]:
        return "No node has the triple in ISLANDORA_PUBLISHED. Compare it with a published node's."
    return ""


def _doubts(settings: Settings, census: Census) -> list[str]:
    doubts = [hyrax_is_a_guess(census)] if census.platforms[PERHAPS_HYRAX] else []
    named = f'PLATFORM is "{settings.platform}", but'
    like_hyrax = census.surely_hyrax + census.hydra_works_set_aside
    if like_hyrax and settings.platform in ("pcdm", "islandora"):
        doubts.append(
            f"{named} Hyrax's permissions or classes are on {like_hyrax:,} of the works. In Hyrax "
            f"a private work may have no permission, and this setting opens "
            f'{census.models_set_aside:,} such works. If Hyrax wrote them, set PLATFORM = "hyrax".'
        )
    if (nodes := census.platforms[Islandora.name]) and settings.platform == "pcdm":
        doubts.append(
            f"{named} Islandora's marks are on {nodes:,} of the works. If Islandora wrote them, "
            'set PLATFORM = "islandora", so that no unpublished node is taken for a plain work.'
        )
    return doubts
