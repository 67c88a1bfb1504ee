"""The paths that a first query follows for anything but a work, which has `queries/work.rq`.

They are only a matter of speed: whatever they miss is asked for afterwards.
"""

from readingroom.model.namespaces import PCDM
from readingroom.reading import fetch_plan as plan
from readingroom.reading.fetch_plan import HOLDERS, LINKS_TO, SUMMARY, WHOLE
from readingroom.reading.paths import Path, Step
from readingroom.reading.people_reader import AFFILIATION
from readingroom.reading.roles import Role


def _whole(*steps: Step) -> list[Path]:
    return [(*steps, WHOLE), (*steps, LINKS_TO)]


def _summary(*steps: Step) -> list[Path]:
    return [(*steps, last) for last in (SUMMARY, plan.PARENTS, *plan.RULES)]


_COLLECTION = [*_summary(), (plan.DESCRIPTION,), *_summary(Step((PCDM.memberOf,)))]
FIRST_PATHS: dict[Role, list[Path]] = {
    **dict.fromkeys((Role.COLLECTION, Role.ORDERED_COLLECTION), _COLLECTION),
    Role.DOWNLOAD: [(SUMMARY,), (HOLDERS,), (plan.PARENTS,), *_summary(HOLDERS)],
    Role.NAMED: [*_summary(), (HOLDERS,)],
}

_BLANK = (WHOLE._replace(to_blank=True), LINKS_TO._replace(to_blank=True))
# A blank node can only be fetched together with a named one. These reach as far as we follow them.
BLANK_PATHS: list[Path] = [
    *(path for first in _BLANK for path in _whole(first)),
    *(path for first in _BLANK for second in _BLANK for path in _whole(first, second)),
    *_whole(_BLANK[0], _BLANK[0], _BLANK[0]),
    (plan.LIST_HEADS, plan.LIST_CELLS, WHOLE),
    (plan.LIST_HEADS, plan.LIST_CELLS, Step((AFFILIATION,), to_blank=True), WHOLE),
]
