"""What the real papers' data says, read without the product."""

import gzip
from collections import defaultdict
from functools import cache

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
