"""A theme's own pages, and the links that NAV_LINKS adds to the header."""

import json

import pytest

from readingroom.errors import InputError
from readingroom.services import Services
from readingroom.settings import load_settings
from readingroom.web.factory import _cache_scope
from tests.support.folders import Folder
from tests.support.reading import html
from tests.support.sites import client_for

ROOT = "https://example.edu/repo"
HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n\n'
LINKS = """NAV_LINKS = [
  {label = "Policies", url = "/pages/policies/"},
  {label = "Deposit", url = "https://forms.example.edu/?a=1&b=2", labels = {fr = "Déposer"}},
  {label = "<b>Write</b>", url = "mailto:desk@example.edu"},
  {label = "Guide", url = "/static/guide.pdf"},
  {label = "Years", url = "/browse#top"},
]"""


def theme_with(path, files):
    theme = Folder(path)
    theme.write("locales/fr.po", HEADER + 'msgid "Policies"\nmsgstr "Politiques"\n')
    for name, content in files.items():
        theme.write(f"pages/{name}", content)
    return theme.path


def links(reply, within):
    return [(each.text_content(), each.get("href")) for each in html(reply).xpath(f"{within}//a")]


def test_the_header_has_the_links_in_the_readers_language(tmp_path):
    config = Folder(tmp_path).write("settings.toml", LINKS)
    site = client_for(
        tmp_path / "state",
        FOLDER=Folder(tmp_path / "folder").work("w").path,
        THEME_DIR=theme_with(tmp_path / "theme", {}),
        NAV_LINKS=load_settings(config=config).nav_links,
        LANGUAGES="en fr",
        PUBLIC_URL=ROOT,
    )
    assert links(site.get("/fr/works/w/"), "//header//nav[1]")[4:] == [
        ("Politiques", "/repo/fr/pages/policies/"),
        ("Déposer", "https://forms.example.edu/?a=1&b=2"),
        ("<b>Write</b>", "mailto:desk@example.edu"),
        ("Guide", "/repo/static/guide.pdf"),
        ("Years", "/repo/fr/browse#top"),
    ]
    assert ("Policies", "/repo/pages/policies/") in links(site.get("/about/"), "//header")


def test_links_can_come_from_the_environment(monkeypatch):
    wanted = [{"label": "A b", "url": "https://example.edu/?a=1;b"}, {"label": "C", "url": "/"}]
    for text in ("A b = https://example.edu/?a=1;b | C=/ |", json.dumps(wanted)):
        monkeypatch.setenv("READINGROOM_NAV_LINKS", text)
        assert [e.model_dump(exclude={"labels"}) for e in load_settings().nav_links] == wanted


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("A=javascript:print()", "0.url: must be an http://, https:// or mailto: URL"),
        ("A=/ | B=//example.edu", "1.url: must be"),
        ("A=/\\example.edu", "0.url: must be"),
        ("A=pages/policies", "0.url: must be"),
        ("A=https://", "0.url: must be"),
        ("Deposit", "label=url"),
        (" =/", "0.label"),
        ('[{label = "A"}]', "not valid JSON"),
        ([{"label": "A", "url": "/", "lables": {}}], "lables: unknown name"),
        ([{"label": "A", "url": "/", "labels": {"French": "B"}}], "not a language's code"),
    ],
)
def test_a_wrong_link_stops_start_up(given, cause):
    with pytest.raises(InputError, match=f"NAV_LINKS.*{cause}"):
        load_settings({"NAV_LINKS": given})


def test_sites_with_other_links_share_no_cached_page(tmp_path):
    def scope(*given):
        return _cache_scope(Services(load_settings({"NAV_LINKS": given, "STATE_DIR": tmp_path})))

    link = {"label": "A", "url": "/"}
    others = [link | {"url": "/about/"}, link | {"labels": {"fr": "B"}}]
    assert len({scope(), scope(link), scope(link), *map(scope, others)}) == 4
