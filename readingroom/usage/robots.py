"""Robots that say what they are, and the main crawlers among them."""

import re
from collections.abc import Sequence
from functools import lru_cache

import counter_robots
import crawleruseragents

# Search engines and scholarly indexes, each with the word by which it names itself.
CRAWLERS = {
    "Googlebot": "googlebot",
    "Bingbot": "bingbot",
    "Applebot": "applebot",
    "DuckDuckBot": "duckduckbot",
    "YandexBot": "yandexbot",
    "Baiduspider": "baiduspider",
    "Semantic Scholar": "semanticscholarbot",
    "CORE": "core.ac.uk",
    "Unpaywall": "unpaywall",
    "Internet Archive": "archive.org_bot",
}
# The lists match by letter case, and lack some programs' own names. CUBOT makes phones.
_PLAINLY_A_ROBOT = r"(?<!cu)bot\b|crawl|spider|scraper|headless|powershell|^(node|undici|java)\b"


def crawler_named(agent: str) -> str | None:
    """The main crawler that a user agent claims to be."""
    folded = agent.lower()
    return next((name for name, word in CRAWLERS.items() if word in folded), None)


class RobotList:
    """Two maintained lists and the site's own words. Neither list alone has most AI crawlers."""

    def __init__(self, own_words: Sequence[str]) -> None:
        words = map(re.escape, [*own_words, *CRAWLERS.values()])
        self._words = re.compile("|".join([_PLAINLY_A_ROBOT, *words]), re.IGNORECASE)
        # The lists take a millisecond for a browser's user agent.
        self.has = lru_cache(maxsize=10_000)(self._has)

    def _has(self, agent: str) -> bool:
        return bool(
            self._words.search(agent)
            or counter_robots.is_robot_or_machine(agent)
            or crawleruseragents.is_crawler(agent)
        )
