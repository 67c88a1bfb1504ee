"""Choosing which claims of a closed resource are written: only those that restrict."""

from collections.abc import Callable, Collection, Iterable
from typing import NamedTuple

from readingroom.access.restrictions import may_restrict
from readingroom.admin.sync.triples import RawLiteral, Triple, plain_text
from readingroom.model.access_rules import AccessRules
from readingroom.model.namespaces import PCDM
from readingroom.reading.dialects.pcdm import EMBARGO, RIGHTS
from readingroom.values.dates import whole_date

TO_PART, TO_WHOLE = (PCDM.hasFile, PCDM.hasMember), (PCDM.fileOf, PCDM.memberOf)
_RESTRICTED = RawLiteral("restricted")


class WholeInFedora(NamedTuple):
    """A work or collection that a closed resource gives a file or member, as Fedora has it."""

    is_public: bool
    is_collection: bool
    is_governed: bool  # the rules of its platform or of the site may hide it
    own: Collection[Triple]


def is_within(subject: str, resource: str) -> bool:
    return subject == resource or subject.startswith(resource + "#")


def is_restriction(triple: Triple, rules: AccessRules) -> bool:
    return may_restrict(rules, triple[1], plain_text(triple[2]))


def restricting(
    speaker: str,
    claims: Iterable[Triple],
    rules: AccessRules,
    look_up: Callable[[str], WholeInFedora | None],
) -> set[Triple]:
    """The claims that can only restrict, with any free text replaced by "restricted"."""
    kept: set[Triple] = set()
    for claim in claims:
        subject, predicate, value = claim
        if is_restriction(claim, rules):
            kept.add(claim)
        elif predicate in (*TO_PART, *TO_WHOLE) and isinstance(value, str):
            whole, part = (subject, value) if predicate in TO_PART else (value, subject)
            if is_within(whole, speaker) or is_within(part, speaker):
                kept.add(claim)  # It shows only when the speaker does.
            elif found := look_up(whole):
                kept |= _from_link(claim, whole, part, found, rules)
    return {_without_reason(each, rules) for each in kept}


def _from_link(
    link: Triple, whole: str, part: str, found: WholeInFedora, rules: AccessRules
) -> set[Triple]:
    """The triples to write for a closed resource's link from a whole to a part.

    The link would put the part on a public whole's page, so in that case the part only gets the
    whole's restrictions.
    """
    if not found.is_public:
        return {link}
    about = [(predicate, value) for subject, predicate, value in found.own if subject == whole]
    if found.is_collection or any((each, part) in about for each in TO_PART):
        return set()
    if found.is_governed:
        return {(part, RIGHTS, _RESTRICTED)}  # Its permissions cannot be judged here.
    inherited = ((part, predicate, value) for predicate, value in about)
    return {each for each in inherited if is_restriction(each, rules)}


def _without_reason(claim: Triple, rules: AccessRules) -> Triple:
    """The claim with "restricted" in place of free text, which a page might show."""
    subject, predicate, value = claim
    text = plain_text(value)
    if predicate == EMBARGO:
        is_free_text = not whole_date(text)
    else:
        is_free_text = bool(rules.effect_of(predicate, text)) and not rules.names_value(
            predicate, text
        )
    return (subject, predicate, _RESTRICTED) if is_free_text else claim
