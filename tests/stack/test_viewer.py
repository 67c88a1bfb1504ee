"""The page viewer in a real browser: finding words, failed images and small screens."""

import io
import re

import pytest
from playwright.sync_api import expect
from reportlab.pdfgen.canvas import Canvas

from tests.stack.test_browser import browser, is_within, violations  # noqa: F401
from tests.support.folders import Folder
from tests.support.papers import long_pdf
from tests.support.process import eventually
from tests.support.sites import Server, run

PHONE, DESK = {"width": 360, "height": 640}, {"width": 1200, "height": 1000}


def pages_of(*sizes):
    out = io.BytesIO()
    canvas = Canvas(out, invariant=True)
    for width, height in sizes:
        canvas.setPageSize((width, height))
        canvas.drawString(width - 60, 20, "corner")
        canvas.showPage()
    canvas.save()
    return out.getvalue()


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("viewer")
    folder = Folder(home / "folder")
    words = {2: "zinnia", 4: "zinnia and zinnia", 8: "zinnia", 10: "zinnia aster"}
    folder.work("bees").file("bees", "f", "bees.pdf", long_pdf(12, words))
    shapes = pages_of((595, 842), (612, 1008), (842, 595))
    folder.work("shapes").file("shapes", "f", "shapes.pdf", shapes)
    assert run("index", folder.path, STATE_DIR=home / "state").returncode == 0
    with Server(home, folder.path) as running:
        yield running


@pytest.fixture
def page(server, browser):  # noqa: F811
    page, errors = browser.new_page(base_url=server.url, viewport=PHONE, has_touch=True), []
    page.on("pageerror", lambda error: errors.append(error.message))
    yield page
    page.close()
    assert errors == []


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def expect_place(page, number, found):
    expect(page.get_by_role("textbox", name="Page")).to_have_value(str(number))
    expect(page.locator(".viewer-found")).to_have_text(found)


def test_next_and_previous_match_count_from_the_page_that_is_shown(page):
    page.goto("/works/bees/#page=6&q=zinnia")
    expect_place(page, 6, "5 matches, on other pages")
    press(page, "Next match")
    expect_place(page, 8, "Match 4 of 5")
    box = page.get_by_role("textbox", name="Page")
    for start, button, end, match in (
        (3, "Next match", 4, 2),
        (9, "Next match", 10, 5),
        (6, "Previous match", 4, 3),
        (12, "Next match", 2, 1),
        (1, "Previous match", 10, 5),
    ):
        box.fill(str(start))
        box.press("Enter")
        press(page, button)
        expect_place(page, end, f"Match {match} of 5")
    for end, match in ((2, 1), (4, 2), (4, 3), (8, 4)):
        press(page, "Next match")
        expect_place(page, end, f"Match {match} of 5")


def test_an_only_match_can_be_reached_from_another_page(page):
    page.goto("/works/bees/#page=11&q=aster")
    expect_place(page, 11, "1 match, on another page")
    press(page, "Next match")
    expect_place(page, 10, "Match 1 of 1")


def test_a_summary_of_the_search_is_shown_until_the_next_search(page):
    summaries = {"zinnia+wasp": ["No page has “wasp”."], "wasp": ["It is a <scan>.", "Sorry."]}

    def add_summary(route):
        reply = route.fetch().json()
        reply.pop("summary", None)
        if sentences := summaries.get(route.request.url.partition("q=")[2]):
            reply["summary"] = {"en": sentences}
        route.fulfill(json=reply)

    page.route(re.compile("/iiif/bees/search"), add_summary)
    page.goto("/works/bees/#page=2&q=zinnia+wasp")
    expect_place(page, 2, "Match 1 of 5. No page has “wasp”.")
    press(page, "Next match")
    expect_place(page, 4, "Match 2 of 5. No page has “wasp”.")
    for words, found in (
        ("wasp", "It is a <scan>. Sorry."),
        ("zinnia", "Match 2 of 5"),
        ("hornet", "Not found in the PDF’s text"),
        ("", ""),
    ):
        page.get_by_role("searchbox", name="Find in these pages").fill(words)
        press(page, "Find")
        expect_place(page, 4, found)


def test_an_image_that_fails_says_so_and_can_be_tried_again(page):
    images = re.compile("/iiif/bees/2/.*jpg")
    page.route(images, lambda route: route.fulfill(status=503))
    page.goto("/works/bees/#page=2")
    alert = page.get_by_role("alert")
    expect(alert).to_have_text("The image of page 2 did not load.")
    expect(page.get_by_role("button", name="Try again")).to_be_in_viewport()
    assert violations(page) == []
    with page.expect_response(images):
        press(page, "Try again")
    expect(alert).to_be_visible()

    page.unroute(images)
    with page.expect_response(images) as image:
        press(page, "Try again")
    assert image.value.ok
    expect(alert).to_have_count(0)
    expect(page.get_by_role("application")).to_be_focused()


def test_a_failure_is_not_blamed_on_another_page(page):
    held = []
    page.route(re.compile("/iiif/bees/2/.*jpg"), lambda route: route.abort())
    page.route(re.compile("/iiif/bees/3/.*jpg"), lambda route: held.append(route))
    page.goto("/works/bees/#page=2")
    expect(page.get_by_role("alert")).to_be_visible()
    with page.expect_request(re.compile("/iiif/bees/3/.*jpg")):
        press(page, "Next")
    expect(page.get_by_role("alert")).to_have_count(0)
    with page.expect_response(re.compile("/iiif/bees/4/.*jpg")):
        press(page, "Next")
    with page.expect_event("requestfailed"):
        held[0].abort()
    page.evaluate("new Promise(requestAnimationFrame)")
    expect(page.get_by_role("alert")).to_have_count(0)


def image_box(page):
    """Where the page's image stands in the window, less a pixel all round for rounding."""
    return page.evaluate("""() => {
        const { viewport, world } = OpenSeadragon.getViewer(document.querySelector(".viewer-stage"));
        const bounds = world.getHomeBounds();
        const [start, end] = [bounds.getTopLeft(), bounds.getBottomRight()].map(
            (point) => viewport.viewportToWindowCoordinates(point).minus({ x: scrollX, y: scrollY }));
        return { x: start.x + 1, y: start.y + 1, width: end.x - start.x - 2, height: end.y - start.y - 2 };
    }""")


@pytest.mark.parametrize("place", ["page=1", "page=1&q=corner", "page=2&q=corner", "page=3"])
def test_the_whole_page_is_on_a_phones_screen(page, place):
    with page.expect_response(re.compile("/iiif/shapes/.*jpg")):
        page.goto(f"/works/shapes/#{place}")
    expect(page.locator(".viewer-mark")).to_have_count(place.count("corner"))
    stage = page.locator(".viewer-stage")
    eventually(lambda: is_within(image_box(page), stage.bounding_box()), what="the page to fit")
    assert is_within(image_box(page), {"x": 0, "y": 0, **PHONE})
    assert image_box(page)["width"] > 0.6 * PHONE["width"]


def test_the_page_fits_again_when_the_window_changes_and_zooming_keeps_the_match(page):
    page.goto("/works/shapes/#page=1&q=corner")
    stage, mark = page.locator(".viewer-stage"), page.locator(".viewer-mark.current")
    expect(mark).to_be_in_viewport()

    def fills_the_width():
        return abs(image_box(page)["width"] - stage.bounding_box()["width"]) < 6

    for size in ({"width": 640, "height": 360}, DESK):
        page.set_viewport_size(size)
        eventually(fills_the_width, what="the page to fill the width")
        eventually(lambda: is_within(mark.bounding_box(), stage.bounding_box()), what="the match")
    page.set_viewport_size(PHONE)
    eventually(lambda: is_within(image_box(page), stage.bounding_box()), what="the page to fit")

    small = image_box(page)["width"]
    press(page, "Zoom in")
    press(page, "Zoom in")
    eventually(lambda: image_box(page)["width"] > 2.55 * small, what="the zoom")
    eventually(lambda: is_within(mark.bounding_box(), stage.bounding_box()), what="the match")
