"""Countries' names."""

from functools import lru_cache

import langcodes

from readingroom.translation.language import ENGLISH, SiteLanguage


@lru_cache(maxsize=512)
def country_name(code: str, language: SiteLanguage = ENGLISH) -> str:
    """The name for an ISO 3166 code, or the code itself if it has none.

    >>> [country_name(each) for each in ("SE", "NA", "AP")]
    ['Sweden', 'Namibia', 'AP']
    """
    name = language.country_name(code) or str(
        langcodes.Language.make(territory=code).territory_name()
    )
    return code if name.startswith("Unknown") else name
