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


def with_a_slip(text, pick):
    """The text with one letter replaced, dropped, added or swapped."""
    while True:
        at = pick.choice([n for n, letter in enumerate(text) if letter.isalpha()])
        before, letter, after = text[:at], text[at], text[at + 1 :]
        other = pick.choice(ascii_lowercase)
        swapped = after[0] + letter + after[1:] if after[:1].isalpha() else letter + after
        typed = before + pick.choice([other + after, after, other + letter + after, swapped])
        if typed.lower() != text.lower():
            return typed


def varied_part(data):
    """Turtle for all collections, every 20th work, and each work that is the first of its kind.

    That is, the first to give some property a character, a number of values or an order of length.
    """
    text = gzip.decompress((data / "acl" / "works.ttl.gz").read_bytes()).decode()
    kept, seen = [], set()
    for number, record in enumerate(text.split("\n\n")):
        traits = set()
        for line in record.split("\n    ")[1:]:
            predicate, _, values = line.partition(" ")
            sizes = (values.count('"'), f"{len(values).bit_length()} bits")
            traits.update((predicate, each) for each in {*values, *sizes})
        if "a pcdmworks:Work" not in record or number % 20 == 0 or not traits <= seen:
            kept.append(record)
            seen |= traits
    return "\n\n".join(kept)
