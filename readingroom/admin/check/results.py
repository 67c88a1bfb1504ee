"""What `check` says of one part."""

from typing import NamedTuple

OK, WARNING, FAULT, SKIPPED = "ok", "warning", "FAULT", "skipped"


class Result(NamedTuple):
    outcome: str
    part: str
    text: str  # for a warning or a fault, it ends with the cure
    items: tuple[str, ...] = ()

    def __str__(self) -> str:
        text = " ".join(self.text.split())
        lines = [f"{self.outcome:8}{self.part}: {text}", *self.items]
        return f"\n{' ' * 10}".join(map(_printable, lines))


def _printable(line: str) -> str:
    """The line with an escape for each character that a terminal would act on, or not show."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in line)
