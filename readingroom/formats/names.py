"""Personal names, as far as their commas tell."""

from typing import NamedTuple

SUFFIXES = {"jr", "sr", "ii", "iii", "iv"}


class Name(NamedTuple):
    family: str
    given: str
    suffix: str = ""


def split_name(name: str) -> Name | None:
    """None unless it reads `Family, Given`: anything else may be an organisation."""
    parts = [part.strip() for part in name.split(",")]
    if not all(parts) or "and" in name.lower().split():
        return None
    if len(parts) == 3 and parts[1].rstrip(".").lower() in SUFFIXES:
        return Name(parts[0], parts[2], parts[1])
    if len(parts) == 2 or (len(parts) == 3 and parts[2].rstrip(".").lower() in SUFFIXES):
        return Name(*parts)
    return None
