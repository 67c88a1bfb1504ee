"""Python's collector of reference cycles, set for a process that reads records."""

import gc

# Python's own 700 is passed many times over by one page, whose objects are freed without its help.
_NEW_OBJECTS = 50_000


def collect_seldom() -> None:
    """Call it once the process has started up. What exists by then is never looked at again."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(_NEW_OBJECTS)
