"""Finding the pages whose only text is a stamp, such as a library puts on every page of a scan."""

from collections import Counter
from collections.abc import Sequence

_LITTLE_TEXT, _LONGEST_STAMP = 300, 1500  # in characters


def pages_with_little_text(pages: Sequence[str]) -> list[int]:
    """The numbers of such pages, from 1. A line that several short pages share is not counted.

    >>> pages_with_little_text(["Bees. " * 60, "Ours. " * 60, "Ours. " * 60, ""])
    [2, 3, 4]
    """
    short = {n: page.split("\n") for n, page in enumerate(pages, 1) if len(page) < _LONGEST_STAMP}
    counts = Counter(line for lines in short.values() for line in set(lines))
    return [
        number
        for number, lines in short.items()
        if sum(len(line) for line in lines if counts[line] == 1) < _LITTLE_TEXT
    ]
