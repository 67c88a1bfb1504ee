"""A theme's colours in Chromium, judged by axe."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from readingroom import DATA_ROOT
from tests.support.folders import Folder
from tests.support.java_servers import DOWNLOADS
from tests.support.sites import Server

AXE = DOWNLOADS / "checkers/node_modules/axe-core/axe.min.js"
CASES = DATA_ROOT / "tests/web/cases/themes"
THEMES = {
    "accent only": (CASES / "accent-only/static/theme.css").read_text(),
    "white paper": (CASES / "white-paper/static/theme.css").read_text(),
    "pale accent, stray semicolon": ":root { --accent: #ffffaa };",
    "important, never closed": ":root { --accent: navy !important; /* ours",
    "ink from the accent": ":root { --accent: #707070; --ink: var(--accent); --panel: #8882 }",
}


@pytest.fixture(scope="module")
def theme(tmp_path_factory):
    return Folder(tmp_path_factory.mktemp("theme")).write("static/theme.css", "")


@pytest.fixture(scope="module")
def page(theme, tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "Chromium is not on PATH"
    server = Server(tmp_path_factory.mktemp("colours"), THEME_DIR=theme.parent.parent)
    with server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking", "--disable-gpu"]
        )
        yield browser.new_page(base_url=server.url)


@pytest.mark.parametrize("name", THEMES)
def test_a_theme_is_readable_in_both_schemes(page, theme, name):
    theme.write_text(THEMES[name])
    page.goto("/works/urban-bees/")
    page.evaluate(AXE.read_text())
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        found = page.evaluate("axe.run({runOnly: ['color-contrast']})")
        assert found["passes"]
        assert [node["html"] for each in found["violations"] for node in each["nodes"]] == []
        controls = "light" if name == "white paper" and scheme == "dark" else "light dark"
        expect(page.locator("html")).to_have_css("color-scheme", controls)


def test_an_edit_shows_on_the_next_page(page, theme):
    page.emulate_media(color_scheme="light")
    for accent, path in (("rgb(0, 0, 90)", "/about/"), ("rgb(90, 0, 0)", "/browse/")):
        theme.write_text(f":root {{ --accent: {accent} }}")
        page.goto(path)
        expect(page.locator(".masthead")).to_have_css("border-top-color", accent)
