"""Why the policy hides or closes something. Only the administrator's commands show these."""

from enum import StrEnum
from typing import NamedTuple


class Rule(StrEnum):
    """The rules that hide or close something, by the names that docs/access.md gives them."""

    METADATA_FILE = "metadata-file"
    SUPERSEDED = "superseded-original"
    EMBARGO = "embargo"
    ACCESS_RIGHTS = "access-rights"
    WITHDRAWN = "withdrawn"
    REQUIRED = "required"
    HIDDEN = "hidden"
    CLOSED = "closed"
    CAMPUS = "campus"
    WEBAC = "webac"
    HYRAX = "hyrax"
    ISLANDORA = "islandora"
    PART = "part"
    SHARED_FILE = "shared-file"
    DERIVATIVE = "derivative"
    UNREADABLE = "unreadable"


class Reason(NamedTuple):
    rule: Rule
    node: str  # the resource that the value is stated on, or that the rule leads to
    value: str = ""
    cause: "Reason | None" = None  # what closes `node`, where the rule only leads there
    is_embargo: bool = False


class Standing(StrEnum):
    """How far a work is open. Each work has exactly one standing."""

    PUBLIC = "public"
    EMBARGOED = "embargoed"
    CLOSED = "closed"  # it is hidden, or its files are closed with no end, as campus-only ones are
    WITHDRAWN = "withdrawn"
