"""A seeded spread of works to cite: every type, with and without each detail."""

import random
from itertools import cycle

from tests.support.every_type import TYPES
from tests.support.folders import quoted

TITLES = (
    "DNA repair in Lake Tahoe",
    "Why do bees dance?",
    "Look out below!",
    "Growth of <i>Escherichia coli</i> in milk",
    "<i>Apis mellifera</i>: a field guide",
    "Who wrote <i>Beowulf</i>?",
    'The "good enough" parent',
    "Reading “The Lottery”",
    "A child's view of the teachers' strike",
    "CO<sub>2</sub> at 10<sup>6</sup> years",
    "Long-term effects of self-control on well-being",
    "What rivers are made of",
    "Trade between towns: a study through time",
    "Made in the U.S.A.",
    "Is it safe? A survey of iPhone use",
)
FOREIGN_TITLES = {
    "de": "Über die Entstehung der kleinen Arten",
    "fr": "L'eau et les rêves",
    "zh": "蜜蜂的舞蹈",
}
NAMES = (
    *("Zed, Zoe", "Núñez, Inés", "Abe, Al B.", "Sartre, Jean-Paul", "O'Neal, K.", "Hill, Ray, Jr."),
    *("van der Berg, Anna", "de la Cruz, María", "Ford, Henry, III", "Tolkien, J. R. R."),
    *("García Márquez, Gabriel", "Harbor Research Council"),
)
AUTHOR_COUNTS = (1, 2, 3, 0, 1, 7, 2, 6, 1, 20, 0, 21, 25)
PAGES = (
    *(("1", "12"), ("101", "108"), ("1496", "1504"), ("99", "101"), ("xi", "xx"), ("9", "10")),
    *(("e1234", ""), ("7", ""), ("7", "7"), ("1-5, 9-12", ""), ("100", "104"), ("321", "328")),
    *(("1087", "1089"), ("11564", "11615"), ("12", "123"), ("S12", "S19"), ("321", "28"), ("", "")),
    ("498", "532"),
)
DATES = ("2021-05-14", "2019", "2020-09", "", "1999-06-01")
# For each property, the values that are drawn from. An empty one leaves the property out.
DETAILS = {
    "relators:pbl": ("Example Press", "Example Press", "Harbor Research Council", ""),
    "bibo:doi": ("10.5555/a_b", ""),
    "dcterms:isPartOf": ("River Letters", "Notes on lakes and ponds", "What Next?", ""),
    "bibo:volume": ("3", "12", "XIV", "3-4", ""),
    "bibo:issue": ("2", "1-2", "Suppl. 1", ""),
    "bibo:presentedAt": ("Ninth River Workshop", "Proceedings of the 3rd Lake Meeting", ""),
    "relators:edt": (
        ("Ode, Ed",),
        ("Ode, Ed", "de Wit, Jo"),
        ("A, Bo", "Ce, Di", "Ef, Gil"),
        "",
        "",
    ),
    "relators:pup": ("Alderton", ""),
    "bibo:number": ("TR-12", "17", "2022-07", ""),
    "schema:version": ("2.1", "3", "1.0-beta", ""),
    "bibo:degree": ("Doctor of Philosophy", "M.Ed.", "B.A.", "Diplom", ""),
    "relators:dgg": ("Example University", ""),
}
_WITH_PAGES = ("Article", "Book Chapter", "Conference Proceeding", "Citation")


def write_spread(folder, rounds, seed=1):
    """Writes each type `rounds` times, and those with pages twice as often. Returns the ids."""
    draw = random.Random(seed)
    titles = cycle([*((each, "") for each in TITLES), *((t, k) for k, t in FOREIGN_TITLES.items())])
    counts, pages, works = cycle(AUTHOR_COUNTS), cycle(PAGES), {}
    for number, kind in enumerate([*TYPES, *_WITH_PAGES, "Thesis"] * rounds):
        title, language = next(titles)
        count = next(counts)
        authors = draw.sample(NAMES, min(count, 7)) + [f"Name{n}, Al" for n in range(7, count)]
        values = {name: draw.choice(choices) for name, choices in DETAILS.items()} | {
            "edm:hasType": kind,
            "dcterms:title": title,
            "dcterms:language": language or draw.choice(("en", "")),
            "dcterms:issued": draw.choice(DATES),
            "relators:aut": authors,
        }
        if kind in _WITH_PAGES:
            values["bibo:pageStart"], values["bibo:pageEnd"] = next(pages)
        works[f"w{number}"] = " ; ".join(_stated(*each) for each in values.items() if each[1])
    folder.turtle("\n".join(f"<{id}> a pcdmworks:Work ; {more} ." for id, more in works.items()))
    return list(works)


def _stated(name, values):
    return f"{name} {', '.join(map(quoted, [values] if isinstance(values, str) else values))}"
