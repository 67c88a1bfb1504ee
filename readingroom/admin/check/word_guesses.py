"""Guesses, from English words, at what an unknown property, class or value means.

They are only ever advice to the administrator. Nothing is opened or closed by them.
"""

import re
from enum import Enum, auto
from functools import lru_cache

from readingroom.model.access_rules import Effect
from readingroom.model.namespaces import RDF

_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")
_LAST_PART = re.compile(r"[^/#:]*(?=[/#:]*$)")
_LONGEST_VALUE = 300
_HIDING = {
    "draft", "private", "hidden", "hide", "unpublished", "suppress", "suppressed", "deleted",
    "withdrawn", "confidential", "internal", "inactive", "nonpublic",
}  # fmt: skip
_RESTRICTING = {"restricted", "closed", "staff", "embargoed", "authenticated", "registered"}
_CLOSING = dict.fromkeys(_HIDING, Effect.HIDDEN) | dict.fromkeys(_RESTRICTING, Effect.CLOSED)
_CLOSING |= dict.fromkeys(("campus", "oncampus"), Effect.CAMPUS)
_OPENING = {"published", "public", "open", "visible", "unrestricted", "approved", "active"}
_NEGATIONS = {"not", "no", "non", "without"}
_FILLERS = {"is", "only", "access", "use", "to", "on", "item", "work", "object", "resource"}
_MARK_WORDS = {*_CLOSING, *_OPENING, *_NEGATIONS, *_FILLERS}
# With one of these in a property's name, any value is about access.
_ACCESS_NAMES = {
    "access", "visibility", "embargo", "restriction", "restrictions", "permission", "permissions",
}  # fmt: skip
# With one of these, a value may be.
_STATUS_NAMES = {"status", "state", "audience", "workflow", "availability", "rights"}
_ACCESS_VOCABULARY = ("access#", "access/")
_IN_PROGRESS = {"pending", "review", "rejected"}
_TRUTH = {"true": True, "yes": True, "y": True, "1": True}
_TRUTH |= {"false": False, "no": False, "n": False, "0": False}
_PERSONAL_NAMES = {
    "account", "depositor", "dpt", "email", "login", "mail", "mbox", "netid", "owner", "phone",
    "submitter", "telephone", "uploader", "user", "username",
    "admin", "private", "internal", "staff", "confidential",
}  # fmt: skip
_PERSONAL_VALUE = re.compile(
    r"[\w.+-]@[\w-]|^(?:mailto|acct|tel):|/(?:users?|accounts?)/|\b(?:uid|cn)="
)
_LOGIN = re.compile(r"[a-z][a-z._-]*\d*")


class Sense(Enum):
    """What a statement seems to say of access, if it does not plainly close."""

    OPEN = auto()
    UNCLEAR = auto()


def local_name(iri: str) -> str:
    found = _LAST_PART.search(iri)
    return found[0] if found else iri


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """The words of a text, or of the last part of an IRI, in lower case.

    >>> words_of("https://example.edu/terms#isOAIHidden"), words_of("Staff-only")
    (('is', 'oai', 'hidden'), ('staff', 'only'))
    """
    is_iri = ":" in text and " " not in text
    return tuple(each.lower() for each in _WORD.findall(local_name(text) if is_iri else text))


def sense_of(predicate: str, value: str) -> Effect | Sense | None:
    """How much a statement seems to close. None if it does not seem to be about access.

    >>> sense_of("ex:suppressed", "1"), sense_of("ex:status", "Not published")
    (<Effect.HIDDEN: 3>, <Effect.HIDDEN: 3>)
    >>> sense_of("ex:visibility", "level 3"), sense_of("ex:place", "Main Campus")
    (<Sense.UNCLEAR: 2>, None)
    """
    name = words_of(predicate)
    words = words_of(value[:_LONGEST_VALUE])
    if predicate == RDF.type:
        sense = _plain_sense(words)
        # A PublicLecture is a kind of work.
        return sense if sense is not Sense.OPEN or _MARK_WORDS.issuperset(words) else None
    is_access = not _ACCESS_NAMES.isdisjoint(name) and "mode" not in name
    if (truth := _TRUTH.get(value.lower())) is not None:
        named = _plain_sense(name) or (Effect.CLOSED if "embargo" in name else None)
        if named is Sense.OPEN:
            return Sense.OPEN if truth else Effect.CLOSED if "open" in name else Effect.HIDDEN
        if named:
            return named if truth else None
    if is_access or not _STATUS_NAMES.isdisjoint(name):
        if sense := _plain_sense(words):
            return sense
        if "rights" not in name and not _IN_PROGRESS.isdisjoint(words):
            return Effect.HIDDEN
        # The term of a vocabulary such as https://example.edu/access#metadata
        is_access = is_access or value.removesuffix(local_name(value)).endswith(_ACCESS_VOCABULARY)
        return Sense.UNCLEAR if is_access else None
    # Under any other name, "Private schools" is a subject, and only "Private" is a mark.
    return bare_mark(value)


def bare_mark(value: str) -> Effect | None:
    """How much a value seems to close, if it says nothing else, as "Campus only" does."""
    words = words_of(value[:_LONGEST_VALUE])
    sense = _plain_sense(words) if _MARK_WORDS.issuperset(words) else None
    return sense if isinstance(sense, Effect) else None


def _plain_sense(words: tuple[str, ...]) -> Effect | Sense | None:
    effects, is_open = [], False
    for before, word in zip(("", *words), words, strict=False):
        if before in _NEGATIONS:
            effects += [Effect.HIDDEN] * (word in _OPENING)
            is_open = is_open or word in _CLOSING or word in _ACCESS_NAMES - {"access"}
        else:
            effects += [_CLOSING[word]] if word in _CLOSING else []
            is_open = is_open or word in _OPENING
    if Effect.CAMPUS in effects and "restricted" in words and Effect.HIDDEN not in effects:
        return Effect.CAMPUS  # "Restricted to campus"
    return max(effects) if effects else Sense.OPEN if is_open else None


def looks_open(rights: str) -> bool:
    """Whether a value of dcterms:accessRights reads as if it meant to leave files open."""
    return _plain_sense(words_of(rights)) is Sense.OPEN


def looks_personal(predicate: str, value: str) -> bool:
    """Whether a value seems to be an e-mail address, an account or a note for staff."""
    name = words_of(predicate)
    if "by" in name and _LOGIN.fullmatch(value):
        return True
    return not _PERSONAL_NAMES.isdisjoint(name) or bool(_PERSONAL_VALUE.search(value))
