"""The people in a free-text field, such as a thesis's committee."""

import re

from readingroom.model.names import SUFFIXES

_AFTER_A_NAME = {*SUFFIXES, "phd", "md", "edd"}
_ROLE = re.compile(
    r"(?i)(?:(?:associate|assistant|adjunct|visiting|major|full|senior|research|clinical|committee"
    r"|thesis|dissertation|faculty|department|emerit\w+|co)[ -]?)*"
    r"(?:professor|lecturer|instructor|chair(?:person|man|woman)?|advis[eo]r|supervisor|director"
    r"|member|reader)(?: emerit\w+| (?:of|in) .+)?"
)
_FAMILY_NAME = re.compile(r"(?i)(?:(?:van|von|de|del|della|der|den|la|las|los|dos|ter|st\.) )+\S+")
_ENDS_IN_INITIAL = re.compile(r".* [^\W\d_]\.")


def names_in(listed: str) -> list[str]:
    """Commas may part people, or a family name from a given one. Job titles are left out.

    >>> names_in("Ann Lee, Bo Chen, Jr.; Van Dyke, Mary Ann; Jane Doe, Associate Professor")
    ['Ann Lee', 'Bo Chen, Jr.', 'Van Dyke, Mary Ann', 'Jane Doe']
    """
    return [name for group in listed.split(";") for name in _between_commas(group)]


def _between_commas(group: str) -> list[str]:
    parts: list[str] = []
    for part in filter(None, map(str.strip, group.split(","))):
        if parts and part.replace(".", "").lower() in _AFTER_A_NAME:
            parts[-1] += f", {part}"
        elif not (parts and _ROLE.fullmatch(part)):
            parts.append(part.removeprefix("and "))
    is_inverted = len(parts) == 2 and (
        _FAMILY_NAME.fullmatch(parts[0]) or _ENDS_IN_INITIAL.fullmatch(parts[1])
    )
    return [", ".join(parts)] if is_inverted or any(" " not in p for p in parts) else parts
