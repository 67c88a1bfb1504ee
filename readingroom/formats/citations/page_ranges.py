"""How many digits each style gives the last page of a range."""

import re
from typing import Literal

RangeFormat = Literal["expanded", "minimal-two", "chicago"]
_RANGE = re.compile(r"(?:^|(?<=[,&]))( *)([1-9]\d{0,8}) ?[-–]+ ?(\d{1,9})(?= *(?:[,&]|$))")


def with_ranges_as(form: RangeFormat, pages: str) -> str:
    """The pages, with each range of plain numbers in that format.

    >>> [with_ranges_as(form, "1-12, 101-8") for form in ("expanded", "minimal-two", "chicago")]
    ['1–12, 101–108', '1–12, 101–08', '1–12, 101–8']
    """
    return _RANGE.sub(lambda r: f"{r[1]}{r[2]}–{_last_page(form, r[2], r[3])}", pages)


def _last_page(form: RangeFormat, first: str, typed: str) -> str:
    last = first[: -len(typed)] + typed
    if int(last) <= int(first):
        return typed
    is_whole = form == "expanded" or (form == "chicago" and first.endswith("00"))
    if is_whole or len(first) < 3 or len(last) > len(first):
        return last
    shared = next(place for place, digit in enumerate(last) if digit != first[place])
    fewest = 1 if form == "chicago" and first[-2] == "0" else 2
    return last[min(shared, len(last) - fewest) :]
