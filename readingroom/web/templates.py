"""The templates of one language: ours, and what they and a theme's may call."""

from collections.abc import MutableMapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import ChoiceLoader, Environment, FileSystemLoader, PrefixLoader

from readingroom import DATA_ROOT, __version__
from readingroom.formats.exports import EXPORTS
from readingroom.formats.list_exports import LIST_EXPORTS, WORKS_IN_AN_EXPORT
from readingroom.model.people import person_id
from readingroom.model.profile import Profile
from readingroom.search.marking import highlight, highlight_html
from readingroom.search.selection import DEEPEST
from readingroom.settings import Settings
from readingroom.translation.language import SiteLanguage
from readingroom.values.markup.excerpts import with_formulas
from readingroom.web.theme.links import HeaderLink
from readingroom.web.translating_templates import install_language
from readingroom.web.views import display, file_labels, narrowing, selections
from readingroom.web.views.labels import Labels
from readingroom.web.views.script_phrases import script_phrases

_PICTURES = ("svg", "png", "webp", "jpg")


class _Templates(Environment):
    """An environment whose globals are all set before any template is loaded."""

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        # Jinja would chain the two, and walk the chain slowly at every render and import.
        return {**self.globals, **(d or {})}


def build_templates(
    settings: Settings,
    profile: Profile,
    language: SiteLanguage,
    nav_links: Sequence[HeaderLink] = (),
) -> Environment:
    bundled = FileSystemLoader(DATA_ROOT / "templates")
    theme = settings.theme_dir
    templates = _Templates(
        loader=ChoiceLoader([bundled, PrefixLoader({"default": bundled})]),
        autoescape=True,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    install_language(templates, language)
    labels = Labels(language, profile)
    templates.globals.update(
        site_name=language.label(settings.site_name),
        institution=language.label(settings.institution),
        admin_email=settings.admin_email,
        has_campus_networks=bool(settings.campus_networks),
        counts_usage=bool(settings.usage_db),
        is_multilingual=len(settings.languages) > 1,
        nav_links=nav_links,
        version=__version__,
        logo=_theme_file(theme, *(f"logo.{each}" for each in _PICTURES)) or "logo.svg",
        dark_logo=_theme_file(theme, *(f"logo-dark.{each}" for each in _PICTURES)),
        theme_css=_theme_file(theme, "theme.css"),
        script_phrases=script_phrases(language) if language.is_translated else None,
        exports=list(EXPORTS.values()),
        list_exports=LIST_EXPORTS,
        works_in_an_export=WORKS_IN_AN_EXPORT,
        deepest=DEEPEST,
        person_id=person_id,
        request_link=display.request_link,
        shown=partial(display.shown, labels),
        wording=labels.value,
        facet_wording=labels.facet,
        highlight=highlight,
        highlight_html=highlight_html,
        with_formulas=with_formulas,
        search_url=display.search_url,
        selection_url=selections.selection_url,
        parameters=selections.parameters,
        sort_choices=partial(narrowing.sort_choices, language),
        year_bars=partial(display.year_bars, language=language),
    )
    templates.filters.update(
        thousands=language.number,
        label=labels.field,
        type_label=labels.work_type,
        translated=language.message,
        linked=display.linked,
        file_size=partial(file_labels.file_size, language=language),
        file_kind=partial(file_labels.file_kind, language=language),
    )
    return templates


def _theme_file(theme: Path | None, *names: str) -> str | None:
    return next((name for name in names if theme and (theme / "static" / name).is_file()), None)
