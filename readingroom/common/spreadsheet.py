"""CSV that a spreadsheet will not run."""

import csv
from collections.abc import Callable, Iterable
from typing import TextIO

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def row_writer(out: TextIO) -> Callable[[Iterable[str]], None]:
    writer = csv.writer(out)

    def write(cells: Iterable[str]) -> None:
        writer.writerow("'" + each if each.startswith(_FORMULA_STARTS) else each for each in cells)

    return write
