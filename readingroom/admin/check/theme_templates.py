"""A theme's templates, tried on a copy of the bundled sample in a scratch directory."""

import logging
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from flask import Flask

from readingroom import DATA_ROOT
from readingroom.admin.check.results import FAULT, OK, SKIPPED, WARNING, Result
from readingroom.errors import InputError, Unavailable
from readingroom.index.indexer import Indexer
from readingroom.services import Services
from readingroom.settings import Settings
from readingroom.web.factory import build_app
from readingroom.web.theme.render_failures import failure_note

# Only these are taken over, so that the trial touches none of the site's stores.
_LOOKS = {"theme_dir", "languages", "profile", "site_name", "institution", "admin_email"}
_LOOKS |= {"related_works", "campus_proxy_url"}
_CAMPUS = "192.0.2.1"
_ADDED = """
<http://localhost/withdrawn> a pcdmworks:Work ; dcterms:title "Withdrawn" ;
    prov:invalidatedAtTime "2020-01-01" ; dcterms:isReplacedBy <http://localhost/moss> .
<http://localhost/issue> a pcdm:Collection, bibo:Issue ; dcterms:title "Issue" ;
    pcdm:hasMember <http://localhost/moss> .
"""
_PAGES = (
    *("/", "/about/", "/accessibility/", "/no-such-page", "/usage/", "/usage/works/moss/"),
    *("/browse/", "/browse/2024/", "/browse/recent/", "/authors/", "/authors/okafor-ngozi/"),
    *("/collections/", "/collections/sciences/", "/collections/issue/", "/campus/moss/"),
    *("/search", "/search?q=bees", "/search?q=nowhere", "/search/facets/type"),
    *("/works/moss.cite.html", "/works/urban-bees.related.html", "/read/urban-bees/"),
    "/preview/creek-temperatures/temperatures.csv",
)


def check_templates(settings: Settings, theme: Path, has_languages: bool) -> Iterator[Result]:
    with tempfile.TemporaryDirectory(prefix="readingroom-check-") as scratch:
        # The site would log what is reported here, and what it thinks of the sample.
        logging.disable(logging.WARNING)
        try:
            results = list(_tried(_trial(settings, Path(scratch), has_languages), theme))
        except (InputError, Unavailable, OSError) as error:
            results = [Result(SKIPPED, "Theme", f"Its templates could not be tried. {error}")]
        finally:
            logging.disable(logging.NOTSET)
    yield from results


def _trial(settings: Settings, scratch: Path, has_languages: bool) -> Settings:
    """Settings for a site that looks like this one, and serves the sample."""
    folder = shutil.copytree(DATA_ROOT / "sample", scratch / "sample")
    folder.chmod(0o700)  # it is read-only if the installed one is
    (folder / "added.ttl").write_text(_ADDED)
    own = {
        "FOLDER": folder,
        "STATE_DIR": scratch / "state",
        "USAGE_DB": settings.usage_db and scratch / "usage.sqlite",
        "CAMPUS_NETWORKS": _CAMPUS if settings.campus_networks else (),
    }
    looks = _LOOKS if has_languages else _LOOKS - {"languages"}
    return Settings.model_validate(settings.model_dump(include=looks, by_alias=True) | own)


def _tried(trial: Settings, theme: Path) -> Iterator[Result]:
    services = Services(trial).prepare()
    app = build_app(services, "NullCache", testing=True)
    loader = app.extensions["readingroom.theme"]
    results = [Result(FAULT, "Theme", note) for note in loader.survey.fault_notes()]
    results += [Result(WARNING, "Theme", note) for note in loader.survey.warnings]
    if in_use := set(loader.survey.in_use()):
        Indexer(services).refresh()
        pages = [*_PAGES, *(f"/works/{id}/" for id in services.catalog.work_ids())]
        pages += [each.path for each in app.extensions["readingroom"].theme_pages.by_name.values()]
        for note, path in _failures(app, pages, theme).items():
            text = f"{note} Until that is mended, pages such as the sample's {path} fail."
            results.append(Result(FAULT, "Theme", text))
    yield from results
    if not results:
        yield Result(OK, "Theme", f"Templates in use: {len(in_use)}. No fault was found.")
    if untried := ", ".join(sorted(in_use - loader.loaded)):
        yield Result(SKIPPED, "Theme", f"No page of the sample used {untried}. Look at yours.")


def _failures(app: Flask, pages: list[str], theme: Path) -> dict[str, str]:
    """Each failure in words, with the first page that had it."""
    app.testing = True  # so a failure is raised, and gets no error page
    client, found = app.test_client(), dict[str, str]()
    for language in app.extensions["readingroom"].templates:
        requests = [(each, "127.0.0.1") for each in pages] + [("/campus/moss/", _CAMPUS)]
        for page, peer in requests:
            try:
                client.get(path := language.prefix + page, environ_base={"REMOTE_ADDR": peer})
            except Exception as error:
                found.setdefault(failure_note(error, theme) or f"{error!r}.", path)
    return found
