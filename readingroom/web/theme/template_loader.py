"""Laying a theme's templates over ours, but for those that are known to be broken."""

import logging
from collections.abc import Collection
from pathlib import Path

from jinja2 import BaseLoader, ChoiceLoader, Environment, TemplateNotFound

from readingroom.web.theme.template_survey import TemplateSurvey

log = logging.getLogger(__name__)


class ThemeLoader(BaseLoader):
    """Gives each template as the survey read it, so that an edit since then cannot break a page."""

    def __init__(self, survey: TemplateSurvey) -> None:
        self.survey = survey
        self.loaded: set[str] = set()

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, None]:
        if not self.survey.is_sound(name := template.removeprefix("./")):
            raise TemplateNotFound(template)
        self.loaded.add(name)
        return self.survey.sources[name], str(self.survey.folder / name), None


def install_theme(theme_dir: Path, environments: Collection[Environment]) -> ThemeLoader:
    """Puts the theme's sound templates first in each environment, and logs what is wrong."""
    loader = ThemeLoader(TemplateSurvey(theme_dir / "templates", next(iter(environments))))
    for note in (*loader.survey.fault_notes(), *loader.survey.warnings):
        log.warning("%s", note)
    for each in environments:
        assert each.loader
        # The error page falls back on this, if it fails with the theme.
        each.extend(without_theme=each.overlay())
        each.loader = ChoiceLoader([loader, each.loader])
    return loader
