"""The lines that the `migrate` command ends with."""

from collections import Counter
from collections.abc import Iterator

from readingroom.admin.migrate.convert import ATTENTION, CLOSED, FAILED, Notice, Outcome
from readingroom.admin.migrate.restrictions import STAYS_RESTRICTED
from readingroom.admin.migrate.rules import CAMPUS, RESTRICTED, Rules
from readingroom.model.profile import Profile


class MigrationSummary:
    """What a migration made, and all that it did not carry over."""

    def __init__(self, rules: Rules, profile: Profile) -> None:
        self._rules, self._profile = rules, profile
        self._for_campus = self._not_for_campus = 0
        self.types, self.flagged = Counter[str](), Counter[str]()
        self._untagged, self._left_out = Counter[str](), Counter[str]()
        self._not_shown, self._gone, self._elsewhere = Counter[str](), 0, Counter[str]()
        self._notices: list[str] = []
        self._may_be_open: list[str] = []

    def add_notice(self, notice: Notice) -> None:
        self.flagged[notice.action] += 1
        if notice.gone:
            self._gone += notice.gone
        elif notice.elsewhere:
            self._elsewhere[notice.record] += notice.elsewhere
        elif notice.action == ATTENTION:
            self._notices.append(": ".join(filter(None, [notice.file, notice.reason])))

    def add(self, outcome: Outcome) -> None:
        self.flagged.update(filter(outcome.rows_with, (ATTENTION, CLOSED, FAILED)))
        self._for_campus += outcome.rights == CAMPUS
        self._not_for_campus += any(row.reason == STAYS_RESTRICTED for row in outcome.rows)
        if outcome.facts.may_be_open:
            self._may_be_open.append(outcome.id)
        if outcome.type:
            self.types[outcome.type] += 1
            self._untagged.update([] if outcome.facts.has_tags else [outcome.series])
            self._left_out.update(outcome.facts.left_out)
            self._not_shown.update(outcome.facts.not_shown)

    def lines(self) -> Iterator[str]:
        types = ", ".join(f"{n:,} {name}" for name, n in self.types.most_common())
        flagged = self.flagged
        yield (
            f"Works: {types or 0}. Need attention: {flagged[ATTENTION]:,}. "
            f"Failed: {flagged[FAILED]:,}. Closed as restricted: {flagged[CLOSED]:,}."
        )
        if not self._rules.campus.is_empty:
            yield from self._campus_lines()
        if not self._profile.access.is_closing_right(RESTRICTED):
            yield (
                f"NOT CLOSED: the profile lists “{RESTRICTED}” as open or for campus, but that value "
                "marks every restricted work and hidden file. Take it out, and use [open] or [campus]."
            )
        if ids := self._may_be_open:
            yield (
                "NOT CLOSED: works that the archive withdraws, embargoes or restricts, but that were "
                f"changed by hand and may still be open: {len(ids):,} ({', '.join(ids[:10])}"
                f"{', …' * (len(ids) > 10)}). Each one's failed row says what to do."
            )
        where = f", in the series {_listed(self._untagged)}" if self._untagged else ""
        yield f"Works with no Scholar tags: {self._untagged.total():,}{where}."
        if self._left_out:
            yield (
                f"Fields left out, each with its number of works: {_listed(self._left_out)}. "
                "They stay in each work's metadata.xml. To carry one over, map it under [fields]."
            )
        if self._not_shown:
            yield f"Fields that are kept, but that a work's type does not show: {_listed(self._not_shown)}."
        if self._gone:
            yield (
                f"Works whose records are no longer in the archive: {self._gone:,}. Nothing was "
                "deleted. The report names them: withdraw each one that was taken down."
            )
        if self._elsewhere:
            yield (
                "Series that are not in this archive, and were left as they are, each with its "
                f"number of works: {_listed(self._elsewhere)}."
            )
        yield from self._notices

    def _campus_lines(self) -> Iterator[str]:
        yield f"Campus-only, among those that are closed: {self._for_campus:,}."
        if self._not_for_campus:
            yield (
                f"Works that [campus] selects, but that stay restricted: {self._not_for_campus:,}. "
                "The report says why."
            )
        if self._for_campus and self._profile.access.is_closing_right(CAMPUS):
            yield (
                "Campus-only works are closed on campus too, until the site's profile has this "
                f"line, with any values that it lists already: campus_access_rights: [{CAMPUS}]"
            )


def _listed(counts: Counter[str]) -> str:
    return ", ".join(
        f"{name} ({n:,})" for name, n in sorted(counts.items(), key=lambda e: (-e[1], e[0]))
    )
