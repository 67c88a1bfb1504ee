"""A list's boxes and links in a real browser, which remembers what was typed into a page."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.folders import Folder
from tests.support.sites import Server


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("works"))
    for year, title in ((2001, "Old bees"), (2002, "Wasps"), (2003, "New bees")):
        folder.work(f"w{year}", f'dcterms:issued "{year}"', title)
    with Server(tmp_path_factory.mktemp("home"), folder.path, ready="/search") as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            ignore_default_args=["--disable-back-forward-cache"],
        )


@pytest.mark.parametrize("is_kept_whole", [True, False])
def test_after_back_the_boxes_agree_with_the_list(server, browser, is_kept_whole):
    def shown():
        return page.evaluate(
            """() => [
                ...["q", "from"].map(n => document.querySelector(`[name=${n}]:not([type=hidden])`).value),
                document.querySelector(".sorts [aria-current]").textContent,
                [...document.querySelectorAll(".hits h2")].map(each => each.textContent).join(),
            ]"""
        )

    def back():
        with page.expect_event("framenavigated"):
            page.evaluate("setTimeout(() => history.back(), 50)")
        page.wait_for_function("() => window.shownAt === location.href")
        assert page.evaluate("window.wasKept") == is_kept_whole

    page = browser.new_page()
    page.add_init_script(
        """addEventListener("pageshow", event => setTimeout(() => {
            window.wasKept = event.persisted;
            window.shownAt = location.href;
        }));
        addEventListener("pagehide", () => { window.shownAt = null });"""
        # A page that holds a lock is not kept, so the browser fills in its forms anew.
        + ("" if is_kept_whole else "navigator.locks.request('a', () => new Promise(() => {}))")
    )
    page.goto(server.url + "/search?sort=oldest")
    for box, text in (("[type=search]", "bees"), (".year-range [name=from]", "2003")):
        page.fill(box, text)
        with page.expect_navigation():
            page.press(box, "Enter")
    assert shown() == ["bees", "2003", "Oldest", "New bees"]
    back()
    assert shown() == ["bees", "", "Oldest", "Old bees,New bees"]
    back()
    assert shown() == ["", "", "Oldest", "Old bees,Wasps,New bees"]


def test_a_sort_is_chosen_by_keyboard_with_no_script(server, browser):
    page = browser.new_page(java_script_enabled=False)
    page.goto(server.url + "/search?q=bees&sort=newest")
    expect(page.get_by_text("Sort by")).to_be_visible()
    page.get_by_role("searchbox").focus()
    for key in ("Tab", "Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".sorts [aria-current]")).to_have_text("Oldest")
    expect(page.locator(".hits h2")).to_have_text(["Old bees", "New bees"])
