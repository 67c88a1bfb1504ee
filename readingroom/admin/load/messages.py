"""Statements and lost restrictions, as the report of `load` gives them."""

from readingroom.admin.load.triples import text_of
from readingroom.admin.sync.stable_triples import StableTriple
from readingroom.model.namespaces import PCDM, PREFIXES, RDF
from readingroom.reading.dialects.pcdm import EMBARGO, RIGHTS, WITHDRAWN
from readingroom.values.folding import without_controls

_MOST_STATEMENTS, _MOST_CHARACTERS = 6, 100
_RESTRICTIONS = {
    WITHDRAWN: "the withdrawal of {}",
    EMBARGO: "the embargo until {}",
    RIGHTS: "the access rights {}",
    RDF.type: "the class {}",
    PCDM.hasMember: "the hold on its member {}",
}


def difference(theirs: set[StableTriple], ours: set[StableTriple], url: str) -> str:
    sides = (("Fedora", theirs - ours), ("the folder", ours - theirs))
    return " ".join(f"Only {side} has: {_listed(only, url)}." for side, only in sides if only)


def restrictions_named(lost: set[StableTriple], url: str) -> str:
    named = (
        _RESTRICTIONS.get(each[1], f"the permission {_short(each[1])} {{}}").format(_value(each))
        + ("" if each[0] == url else f" on {each[0]}")
        for each in lost
    )
    return " and ".join(sorted(named))


def loosening(lost: set[StableTriple], remaining: set[StableTriple], url: str) -> list[str]:
    """What happens to the lost restrictions, in words that follow "this load"."""
    ends = {each[:2]: each for each in sorted(remaining, key=text_of) if each[1] == EMBARGO}
    shortened = {each for each in lost if each[:2] in ends}
    said = sorted(
        f"shortens {restrictions_named({each}, url)} to {_value(ends[each[:2]])}"
        for each in shortened
    )
    lifted = restrictions_named(lost - shortened, url)
    return [f"lifts {lifted}"] * bool(lifted) + said


def publications(required: set[StableTriple]) -> list[str]:
    """What a work gains that it needs in order to show, in words that follow "this load"."""
    return sorted(f"adds {_short(e[1])} {_value(e)}, which the profile requires" for e in required)


def _listed(stated: set[StableTriple], url: str) -> str:
    """The first few triples in words. Restrictions come first, so that none is left out."""
    lines = sorted(
        (
            each[1] not in (WITHDRAWN, EMBARGO, RIGHTS),
            f"{each[0].removeprefix(url)} {_short(each[1])} {_value(each)}".lstrip(),
        )
        for each in stated
    )
    more = len(lines) - _MOST_STATEMENTS
    shown = [line for _, line in lines[:_MOST_STATEMENTS]]
    return "; ".join(shown + [f"and {more:,} more"] * (more > 0))


def _value(statement: StableTriple) -> str:
    if isinstance(statement[2], str):
        return _short(statement[2])
    text = " ".join(without_controls(text_of(statement)).split())
    return f"“{text[:_MOST_CHARACTERS]}{'…' * (len(text) > _MOST_CHARACTERS)}”"


def _short(iri: str) -> str:
    known = ((prefix, start) for prefix, start in PREFIXES.items() if iri.startswith(start))
    return next((f"{prefix}:{iri.removeprefix(start)}" for prefix, start in known), f"<{iri}>")
