"""Which restrictions are lost when one set of triples takes the place of another."""

import math
import time

from readingroom.admin.load.triples import text_of
from readingroom.admin.sync.stable_triples import StableTriple
from readingroom.model.access_rules import AccessRules, Effect
from readingroom.model.namespaces import PCDM
from readingroom.reading import dialects
from readingroom.reading.dialects.pcdm import EMBARGO, RIGHTS, WITHDRAWN
from readingroom.values.dates import end_of


class Restrictions:
    def __init__(self, rules: AccessRules) -> None:
        self._rules, self._now = rules, time.time()

    def in_force(self, stated: set[StableTriple]) -> set[StableTriple]:
        """The triples that close something now, or may do so."""
        return set(filter(self._is_in_force, stated))

    def _is_in_force(self, statement: StableTriple) -> bool:
        predicate = statement[1]
        if self._effect(statement):
            return True
        if predicate == EMBARGO:
            return _end(statement) > self._now
        return predicate != RIGHTS and predicate in dialects.RESTRICTIONS

    def _effect(self, statement: StableTriple) -> Effect:
        return self._rules.effect_of(statement[1], text_of(statement))

    def gained(self, before: set[StableTriple], after: set[StableTriple]) -> set[StableTriple]:
        """The restrictions in `after` that have no match as strict in `before`."""
        had, has = self.in_force(before), self.in_force(after)
        return {each for each in has - had if not any(self._covers(other, each) for other in had)}

    def lost(self, before: set[StableTriple], after: set[StableTriple]) -> set[StableTriple]:
        """The statements by which `before` closes something that `after` may leave open."""
        lost, had = self.gained(after, before), self.in_force(before)
        # A part that is no longer a member is a work of its own, with no restriction.
        lost |= {each for each in before - after if had and each[1] == PCDM.hasMember}
        # Any change to one of Hyrax's permissions may be a grant.
        return lost | {each for each in before ^ after if each[1] in dialects.RULE_FACTS}

    def publishing(self, before: set[StableTriple], after: set[StableTriple]) -> set[StableTriple]:
        """The statements that a work needs in order to show, and that only `after` has."""
        had, has = (
            {each for each in stated if self._rules.is_required(each[1], text_of(each))}
            for stated in (before, after)
        )
        return has - had

    def _covers(self, one: StableTriple, other: StableTriple) -> bool:
        """Whether `one` closes all that `other` does, for as long."""
        if one[0] != other[0]:
            return False
        if least := self._effect(other):
            return self._effect(one) >= least
        if other[1] == EMBARGO:
            is_longer = one[1] == EMBARGO and _end(one) >= _end(other)
            return is_longer or self._effect(one) >= Effect.CLOSED
        return one[1] == other[1] == WITHDRAWN


def _end(embargo: StableTriple) -> float:
    end = end_of(text_of(embargo))
    return math.inf if end is None else end
