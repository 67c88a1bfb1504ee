"""Language codes, as people type them in the settings, the profile and vocabularies."""

import re
from typing import Annotated, Any

from pydantic import BeforeValidator, StringConstraints

_CODE = re.compile(r"(?i)([a-z]{2,3})(?:[-_]([a-z]{4}))?(?:[-_]([a-z]{2}|[0-9]{3}))?", re.ASCII)


def language_code(typed: Any) -> str:
    """The code in its usual spelling. Raises ValueError if it is none.

    >>> [language_code(each) for each in ("FR", "pt_br", "zh-hant", False)]
    ['fr', 'pt-BR', 'zh-Hant', 'no']
    """
    # YAML reads Norwegian's code as a boolean.
    if not (found := _CODE.fullmatch("no" if typed is False else str(typed).strip())):
        raise ValueError(f"“{typed}” is not a language's code, such as fr or pt-BR")
    language, script, region = found.groups("")
    return "-".join(filter(None, (language.lower(), script.title(), region.upper())))


def file_codes(code: str) -> list[str]:
    """The codes in the names of the files that serve a language, the more exact first.

    >>> file_codes("fr-CA"), file_codes("fr")
    (['fr-ca', 'fr'], ['fr'])
    """
    return list(dict.fromkeys([code.lower(), code.partition("-")[0]]))


LabelsByLanguage = dict[
    Annotated[str, BeforeValidator(language_code)], Annotated[str, StringConstraints(min_length=1)]
]
