"""Embargoes that are about to end, or of which readers are not told.

A report may be passed on, so these findings give no title or file name that is still hidden.
"""

import math
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, date, datetime, timedelta

from readingroom.access.policy import Policy
from readingroom.admin.audit.findings import Problem
from readingroom.model.file_order import hint_in
from readingroom.model.public import PublicWork
from readingroom.model.work import File, Work
from readingroom.values.dates import end_in_words, end_of
from readingroom.values.file_hints import Hint
from readingroom.values.media_types import PDF

NOTICE = timedelta(days=60)


def embargo_problems(policy: Policy, work: Work) -> Iterator[Problem]:
    """The embargoes of a work and of its files that end soon. The work may be hidden."""
    hidden = policy.why_hidden(work.iri)
    # A work that something else hides or has withdrawn stays so after the date.
    if policy.is_withdrawn(work.iri) or (hidden and not hidden.is_embargo):
        return
    own = _last_end(policy, work, [])
    if _is_soon(policy, own):
        whose = "The embargo that hides this work" if hidden else "The work's embargo"
        yield _problem(whose, own, policy, work)
    ends = Counter(_last_end(policy, work, [each]) for each in work.files if each.is_content)
    for end, count in sorted(ends.items()):
        if end > own and _is_soon(policy, end):
            yield _problem(
                f"The embargo on {'one' if count == 1 else count} of its files", end, policy, work
            )


def unannounced_embargo_problems(
    policy: Policy, work: Work, public: PublicWork
) -> Iterator[Problem]:
    """Says so if only an embargo of its own keeps the full text from readers, who see no date."""
    if public.embargoed or public.restricted or public.primary_pdf:
        return
    for file in work.files:
        is_main = file.is_content and not file.supplement and hint_in(public, file) < Hint.EXTRA
        is_missed = is_main and (file.media_type == PDF or not public.has_full_text)
        reasons = policy.every_reason(work, file) if is_missed else []
        if reasons and all((each.cause or each).is_embargo for each in reasons):
            what = "The full text has an embargo of its own, so the page shows no sign of it."
            yield Problem("embargo-on-file", what, "date_embargo")
            return


def _last_end(policy: Policy, work: Work, files: list[File]) -> float:
    ends = policy.embargo_ends(work, files)
    return max((math.inf if each is None else each for each in ends), default=-math.inf)


def _is_soon(policy: Policy, end: float) -> bool:
    last_day = _day(policy.now) + NOTICE
    # The first test also keeps out the years that `date` cannot hold.
    is_near = policy.now < end < policy.now + 2 * NOTICE.total_seconds()
    return is_near and _day(end) <= last_day


def _day(moment: float) -> date:
    return datetime.fromtimestamp(moment, UTC).astimezone().date()


def _problem(whose: str, end: float, policy: Policy, work: Work) -> Problem:
    nodes = [work.iri, *(node for f in work.files for node in (f.iri, f.file_set) if node)]
    stated = (text for node in nodes for text in policy.running_embargoes(node))
    period = next(filter(None, (end_in_words(t) for t in stated if end_of(t) == end)), None)
    what = f"{whose} lasts until {period}." if period else f"{whose} ends on {_day(end)}."
    return Problem("embargo-ends-soon", what, "date_embargo")
