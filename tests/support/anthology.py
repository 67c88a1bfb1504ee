"""What the real papers' data says, read without the product."""

import gzip
from collections import defaultdict
from functools import cache
from string import ascii_lowercase

import pyoxigraph as ox


@cache
def authors_and_works(data):
    """Each name as it is written, with the ids of its works."""
    found = defaultdict(set)
    with gzip.open(data / "acl" / "works.ttl.gz") as file:
        for triple in ox.parse(file, ox.RdfFormat.TURTLE):
            if triple.predicate.value.endswith("/relators/aut"):
                found[triple.object.value].add(triple.subject.value.rpartition("/")[2])
    return dict(found)


def with_a_slip(name, pick):
    """A name in spoken order, with one letter of either part replaced, dropped, added or swapped."""
    family, _, given = name.partition(", ")
    spoken = f"{given} {family}".strip()
    while True:
        at = pick.choice([n for n, letter in enumerate(spoken) if letter.isalpha()])
        before, letter, after = spoken[:at], spoken[at], spoken[at + 1 :]
        other = pick.choice(ascii_lowercase)
        swapped = after[0] + letter + after[1:] if after[:1].isalpha() else letter + after
        typed = before + pick.choice([other + after, after, other + letter + after, swapped])
        if typed.lower() != spoken.lower():
            return typed
