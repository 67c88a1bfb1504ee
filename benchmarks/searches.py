"""Uncached searches: those that find enough, and those that fall back on the closest works."""

import itertools
import re
from functools import partial
from urllib.parse import urlencode

from benchmarks import generate
from benchmarks.installation import Installation
from benchmarks.measuring import Result, alternating, median_seconds, milliseconds
from benchmarks.release import no_slower

_REQUESTS_IN_A_RUN, _TITLES = 7, 7
_FALLBACK_FACTOR = 3


def searches(run):
    """The two sites take turns, request by request."""
    with Installation(run) as installed, installed.both_sites(CACHE_SECONDS=0) as sites:

        def timed(paths):
            runs = (partial(next, _times(site, paths)) for site in sites)
            return alternating(*runs, rounds=_REQUESTS_IN_A_RUN * run.rounds, warm_up=4)

        for name, paths in _finding_enough(sites[0]).items():
            we, they = timed(paths)
            yield no_slower(name, milliseconds(we, they), we, they)
        for name, paths in _falling_back(sites[0]).items():
            we, they = timed(paths)
            measure = f"{name}, against the release"
            yield Result(measure, milliseconds(we, they), we / they, _FALLBACK_FACTOR, True)


def _times(site, paths):
    return (median_seconds(site, [path]) for path in itertools.cycle(paths))


def _paths(*texts):
    return [f"/search?{urlencode({'q': text})}" for text in texts]


def _titles():
    author = generate.Author()
    records = (generate.described(number, author)[0] for number in range(_TITLES))
    return [re.search('dcterms:title "(.+)"', each)[1] for each in records]


def _finding_enough(ours):
    author = generate.Author()
    words = author.vocabulary
    assert "On page" in ours.get("/search?q=students").text
    return {
        "A search for a rare word": _paths(words[3000]),
        "A search for a common word": _paths(words[3]),
        "A search for three words": _paths(f"{words[20]} {words[40]} {words[60]}"),
        "A search for a whole title": _paths(*_titles()),
        "A search for everything": ["/search"],
        "A search by one facet": ["/search?f.type=Thesis"],
        "A search with hits in PDFs": _paths("students"),
    }


def _falling_back(ours):
    author, titles = generate.Author(), _titles()
    replaced = _paths(*(f"{author.vocabulary[5000]} {each.partition(' ')[2]}" for each in titles))
    misspelt = _paths(*(f"{each[:2]}x{each[2:]}" for each in titles))
    assert 'id="closest"' in ours.get(replaced[0]).text
    assert 'id="suggestion"' in ours.get(misspelt[0]).text
    name = author.people[7]
    return {
        "A search for a title with a wrong word": replaced,
        "A search for a title with a typo": misspelt,
        "A search for a citation": _paths(
            *(ours.get(f"/works/work-{number}.apa.txt").text for number in range(_TITLES))
        ),
        "A search for a name": _paths(name),
        "A search for a name with a typo": _paths(f"{name[:2]}x{name[2:]}"),
        "A search that finds nothing": _paths("zzzzzzzz"),
    }
