"""The likely reason why a site has nothing public."""

import logging
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from difflib import get_close_matches
from urllib.parse import urlsplit

from readingroom.access.explanations import in_words
from readingroom.access.reasons import Rule, Standing
from readingroom.census.counts import PERHAPS_HYRAX, Census, counts_in_words, take_census
from readingroom.errors import Unavailable
from readingroom.model.namespaces import FEDORA, LDP, spellings
from readingroom.reading import dialects, structure
from readingroom.reading.dialects.base import Kind
from readingroom.reading.roles import Role
from readingroom.services import Services
from readingroom.settings import Settings
from readingroom.stores.endpoint import Endpoint

log = logging.getLogger(__name__)
_MOST_NAMED = 5
_TO_FILL = "Run `readingroom sync`, or check that SPARQL_URL names the right dataset."


def log_counts(services: Services, standings: Mapping[str, int] | None = None) -> None:
    """Logs how many works have each standing, and why none is public if that is so."""
    census = None
    if standings is None or not standings.get(Standing.PUBLIC):
        census = take_census(services.catalog)
        standings = census.standings
    log.info("Works: %s.", counts_in_words(standings))
    if census and not standings.get(Standing.PUBLIC):
        log.warning("Nothing is public. %s", why_nothing_is_public(services, census))


def why_nothing_is_public(services: Services, census: Census) -> str:
    if census.rules:
        return _commonest_rule(services, census)
    works = services.catalog.work_iris()
    misplaced = wrong_base(services, works) if works else wrong_graph(services)
    return misplaced or lack_of_works(services)


def _commonest_rule(services: Services, census: Census) -> str:
    [(rule, count)] = census.rules.most_common(1)
    iri = census.examples[rule]
    policy = services.catalog.policy([iri], Role.NAMED)
    reason = policy.why_not_public(iri)
    if rule is Rule.HYRAX and census.platforms[PERHAPS_HYRAX] and not census.surely_hyrax:
        return hyrax_is_a_guess(census)
    closes = f"The rule {rule} closes {count:,} of {census.standings.total():,} works"
    if not reason:
        return f"{closes}."
    return f"{closes}, as it does {services.store.ids.to_id(iri)}. {in_words(reason, policy)}"


def hyrax_is_a_guess(census: Census) -> str:
    """Advice for a site with works that only their hasModel hides."""
    guess = (
        f"A hasModel alone hides {census.platforms[PERHAPS_HYRAX]:,} of "
        f"{census.standings.total():,} works, on the guess that they are private works of Hyrax."
    )
    if census.surely_hyrax:
        return (
            f"{guess} That is likely, since other works have Hyrax's permissions. If it is right, "
            'set PLATFORM = "hyrax". Only if it is wrong, set PLATFORM = "pcdm", which opens them.'
        )
    return f'{guess} If Hyrax did not write them, set PLATFORM = "pcdm", which opens them.'


def wrong_base(services: Services, works: set[str]) -> str | None:
    """Advice if none of `works`, the IRIs of the store's one or more works, is under the base IRI."""
    ids = services.store.ids
    if any(map(ids.to_id, works)):
        return None
    settings = services.settings
    base = likely_base(works, settings.fedora_url)
    # A container that has no works is likelier to be the mistake than the store's IRIs are.
    cure = "FEDORA_URL" if not settings.base_iri and ids.base.startswith(base) else "BASE_IRI"
    return (
        f"None of the store's {len(works):,} works is under {ids.base}, which "
        f"{'BASE_IRI' if settings.base_iri else 'FEDORA_URL'} gives. One is {min(works)}. "
        f"Set {cure} to {base}"
    )


def likely_base(works: set[str], fedora_url: str | None) -> str:
    """The prefix that the works' IRIs have in place of FEDORA_URL.

    >>> likely_base({"http://fcrepo:8080/rest/prod/a"}, "http://10.0.0.1/fcrepo/rest/prod")
    'http://fcrepo:8080/rest/prod/'
    """
    hosts = Counter(each.split("/")[2] if "//" in each else "" for each in works)
    [(host, _)] = hosts.most_common(1)
    shared = os.path.commonprefix([each for each in works if host in each])  # noqa: RUF071 (IRIs)
    segments = urlsplit(fedora_url or "").path.strip("/").split("/")
    endings = ["/" + "/".join(segments[start:]) + "/" for start in range(len(segments))]
    # FEDORA_URL itself may be a container too deep.
    above = ["/" + "/".join(segments[:end]) + "/" for end in range(len(segments) - 1, 0, -1)]
    for ending in (*endings, *above, "/rest/"):
        if ending != "//" and ending in shared:
            return shared[: shared.index(ending)] + ending
    return shared[: shared.rfind("/" if "/" in shared else ":") + 1]


def wrong_graph(services: Services) -> str | None:
    """Advice for a site whose graph has no works, if another graph in the store has some."""
    settings = services.settings
    if services.folder:
        return None
    ours = f"The graph {settings.sparql_graph}" if settings.sparql_graph else "The default graph"
    whole = settings.model_copy(update={"sparql_graph": None})
    if graphs := _graphs_with_works(whole):
        likeliest = get_close_matches(settings.sparql_graph or "", graphs, _MOST_NAMED, cutoff=0)
        return f"{ours} has no works. Set SPARQL_GRAPH to one that has: {', '.join(likeliest)}"
    with suppress(Unavailable):
        if settings.sparql_graph and Services(whole, long_timeouts=True).catalog.work_iris():
            return f"{ours} has no works, but the default graph has. Leave SPARQL_GRAPH empty."
    return None


def _graphs_with_works(settings: Settings) -> list[str]:
    classes = spellings(dialects.classes_of(Kind.WORK, Kind.OBJECT))
    # A store with no named graphs may refuse the question.
    with suppress(Unavailable):
        found = Endpoint(settings).select("graphs_with_works", **{"class": classes})
        # Blazegraph gives its default graph a name of its own.
        return sorted(name for (name,) in found if "bigdata.com" not in name)
    return []


def lack_of_works(services: Services) -> str:
    store = services.store
    titled = sorted({iri for (iri,) in store.select("titled", title=structure.TITLES)})
    graph = services.catalog.policy(titled[:200], Role.NAMED).graph
    unknown = [each for each in titled[:200] if not dialects.kind_of(graph, each)]
    if not unknown:
        cure = "Describe them as docs/data-model.md shows." if services.folder else _TO_FILL
        return f"The {'folder' if services.folder else 'store'} has no works. {cure}"
    has = classes_in_words(name for _, name in store.select("types", resource=unknown[:1]))
    return (
        f"Nothing is a PCDM work: {unknown[0]} has a title, but has {has}. Give each work the class "
        "pcdmworks:Work, and link its files with pcdm:hasFile."
    )


def classes_in_words(classes: Iterable[str]) -> str:
    """A phrase that lists the classes, without those that Fedora gives to every resource."""
    own = sorted(each for each in classes if not each.startswith((LDP.iri, FEDORA.iri)))
    return f"only the class {', '.join(own)}" if own else "no class"
