"""Wording that the administrator's reports share."""

from collections.abc import Sequence


def first_few(names: Sequence[str], most: int) -> str:
    """The first of the names, and how many more there are.

    >>> first_few(["a", "b", "c"], 2), first_few(["a", "b"], 2)
    ('a, b and 1 more', 'a, b')
    """
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more:,} more" if more > 0 else "")
