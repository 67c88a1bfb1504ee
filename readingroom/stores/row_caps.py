"""Getting every row from a store that may cut its replies short and not say so.

Each query asks for one more row, sorted last. A reply without it is incomplete, and the rows are
then asked for in parts.
"""

import math
import re
from collections.abc import Callable
from typing import NamedTuple, Self

from readingroom.stores.store import CutShort

# A variable's name, to its value as the JSON results format gives it.
Solution = dict[str, dict[str, str]]
Ask = Callable[[str], list[Solution]]
_END = "end_of_reply"
_SELECT = re.compile(r"(.*?SELECT (?:DISTINCT )?)((?:\?\w+ )+)WHERE \{ (.*) \}", re.DOTALL)
# Parts are ranges of the first four hexadecimal digits of a hash of the row.
_HASHES = range(0x10000)


class Select(NamedTuple):
    head: str
    variables: list[str]
    branches: str

    @classmethod
    def parse(cls, text: str) -> Self:
        """A pattern that starts with a brace must be one UNION and nothing else."""
        found = _SELECT.fullmatch(text)
        if not found:
            raise ValueError(f"not a SELECT of named variables with nothing after WHERE: {text}")
        branches = found[3] if found[3].startswith("{") else f"{{ {found[3]} }}"
        return cls(found[1], found[2].replace("?", "").split(), branches)

    def with_end_row(self, hashes: range) -> str:
        # One flat UNION: Blazegraph and Virtuoso both fail on some nested ones.
        pattern = f"{self.branches} UNION {{ BIND (1 AS ?{_END}) }}"
        if hashes != _HASHES:
            key = self._hash()
            within = f'{key} >= "{hashes[0]:04x}" && {key} <= "{hashes[-1]:04x}"'
            pattern += f" FILTER (BOUND(?{_END}) || ({within}))"
        columns = " ".join(f"?{each}" for each in (*self.variables, _END))
        return f"{self.head}{columns} WHERE {{ {pattern} }} ORDER BY ?{_END}"

    def counting(self) -> str:
        prologue = self.head.rpartition("SELECT")[0]
        return f"{prologue}SELECT (COUNT(*) AS ?rows) WHERE {{ {self.branches} }}"

    def _hash(self) -> str:
        """Rows with blank nodes all go in the first part: labels hold only within one reply."""
        iris = (f'IF(BOUND(?{v}) && isIRI(?{v}), STR(?{v}), "")' for v in self.variables)
        blank = " || ".join(f"(BOUND(?{v}) && isBlank(?{v}))" for v in self.variables)
        return (
            f'COALESCE(IF({blank}, "0000", SUBSTR(MD5(CONCAT({", ".join(iris)})), 1, 4)), "0000")'
        )


def whole_reply(select: Select, ask: Ask, hashes: range = _HASHES) -> list[Solution]:
    """The rows of one reply, or CutShort."""
    rows = ask(select.with_end_row(hashes))
    if not rows or _END not in rows[-1]:
        raise CutShort(len(rows))
    return rows[:-1]


def all_rows(select: Select, ask: Ask) -> list[Solution]:
    try:
        return whole_reply(select, ask)
    except CutShort as cut:
        cap = max(cut.rows, 1)
    # Each part costs the store a pass over all rows, so there are as few as should fit.
    counted = max((int(row["rows"]["value"]) for row in ask(select.counting())), default=0)
    return _in_parts(select, ask, _HASHES, max(2, math.ceil(1.2 * counted / cap)))


def _in_parts(select: Select, ask: Ask, hashes: range, parts: int) -> list[Solution]:
    """By hash, not by OFFSET, so that a change between two replies skips no row."""
    rows, size = [], math.ceil(len(hashes) / parts)
    for part in (hashes[start : start + size] for start in range(0, len(hashes), size)):
        try:
            rows += whole_reply(select, ask, part)
        except CutShort:
            if len(part) == 1:
                raise
            rows += _in_parts(select, ask, part, 2)
    return rows
