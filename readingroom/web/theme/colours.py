"""A theme's theme.css as it is sent, and what the administrator is told of its colours."""

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from readingroom import DATA_ROOT
from readingroom.common.textfiles import decode
from readingroom.errors import InputError


class ThemeSheet(NamedTuple):
    css: bytes | None  # None if there is nothing to send but the file itself
    corrections: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()


def theme_sheet(theme_dir: Path) -> ThemeSheet:
    """The theme's theme.css as it is now, followed by any rules that make it readable."""
    theme, site = theme_dir / "static/theme.css", theme_dir / "static/site.css"
    if not theme.is_file():
        return ThemeSheet(None)
    if not site.is_file():
        site = DATA_ROOT / "static/site.css"
    try:
        return _corrected(*(decode(path.read_bytes(), path, "cp1252") for path in (site, theme)))
    except (OSError, InputError, RecursionError) as error:
        return ThemeSheet(None, unchecked=(f"The colours in theme.css are not checked: {error}",))


@lru_cache(maxsize=4)
def _corrected(site_css: str, theme_css: str) -> ThemeSheet:
    from readingroom.web.theme.colour_corrections import corrected

    css, corrections, unchecked = corrected(site_css, theme_css)
    return ThemeSheet(css.encode(errors="replace"), tuple(corrections), tuple(unchecked))
