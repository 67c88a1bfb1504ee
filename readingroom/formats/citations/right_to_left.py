"""Keeping right-to-left values from swapping places in a left-to-right line."""

import re

from markupsafe import Markup, escape

from readingroom.model.public import PublicWork

_RIGHT_TO_LEFT = "[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]"
_RUN = f"{_RIGHT_TO_LEFT}+(?:[ \u200c-]{_RIGHT_TO_LEFT}+)*"
_IS_PRESENT = re.compile(_RIGHT_TO_LEFT)


def isolated(line: str, work: PublicWork) -> Markup:
    """The line as HTML, with a `<bdi>` around each right-to-left value of the work or run of words."""
    if line.isascii() or not _IS_PRESENT.search(line):
        return escape(line)
    fields = (*work.fields.values(), *work.cited_only.values())
    texts = {value.normal or value.text for values in fields for value in values}
    texts |= {work.title, work.title.rstrip(".")}  # as citations give it, with its subtitle
    quoted = [text for text in texts if _IS_PRESENT.search(text) and text in line]
    wholes = map(re.escape, sorted(quoted, key=lambda text: (-len(text), text)))
    pieces = re.split(f"({'|'.join([*wholes, _RUN])})", line)
    return Markup().join(
        Markup("<bdi>{}</bdi>").format(piece) if number % 2 else piece
        for number, piece in enumerate(pieces)
    )
