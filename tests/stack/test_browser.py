import io
import re
import shutil
import subprocess
import wave

import pytest
from PIL import Image, ImageStat
from playwright.sync_api import expect, sync_playwright

from readingroom import DATA_ROOT
from readingroom.usage.counts import Counts
from tests.support.campus import CAMPUS, RULE
from tests.support.folders import Folder
from tests.support.java_servers import DOWNLOADS
from tests.support.papers import paper
from tests.support.process import eventually
from tests.support.pseudo_language import add_language, pseudo
from tests.support.reading import read_bibtex
from tests.support.sites import Server, run
from tests.support.tagged import with_every_kind_of_tag
from tests.support.usage import plant

CHECKERS = DOWNLOADS / "checkers" / "node_modules"
WCAG = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]
PHONE, DESK = WIDTHS = 360, 1200
PAGES = [
    *(
        "/",
        "/browse/",
        "/browse/2024/",
        "/browse/recent/",
        "/browse/undated/?page=3",
        "/collections/",
    ),
    *(
        "/collections/sciences/",
        "/search",
        "/search?q=heliotrope&f.type=Article",
        "/search?q=nothing",
    ),
    *(
        "/works/urban-bees/",
        "/works/salt-batteries/",
        "/works/moss/",
        "/works/tide-tables/",
        "/works/tide-tables.cite.html",
        "/works/coffee/",
        "/works/long/",
    ),
    *("/authors/", "/authors/?letter=K", "/authors/0000-0001-5109-3700/", "/authors/king-ada/"),
    *("/search?q=king", "/search?q=sciences", "/search?q=okafro", "/search?from=2020&full_text=1"),
    *("/search/facets/author", "/search/facets/in-collection", "/about/", "/accessibility/"),
    *("/read/thesis/?q=zinnia", "/read/tagged/", "/works/media/", "/preview/media/hives.csv"),
    *("/collections/journal/", "/collections/issue/"),
    *("/works/crowded/", "/works/figure/"),
    *("/works/on-site/", "/campus/on-site/"),
    *("/usage/", "/usage/works/long/"),
    *("/pages/board/", "/nothing", "/search?page=0"),
]


def add_long_thesis_and_media(folder):
    ada = '[ foaf:name "King, Ada" ; frapo:hasORCID <https://orcid.org/0000-0001-5109-3700> ]'
    pages = [
        (f"Chapter {n}", "The hive was weighed, as on every other day. " * 60) for n in range(90)
    ]
    pages[79] = ("Flowers", pages[79][1] + "One zinnia stood there.")
    pages[84] = ("Flowers again", "The zinnias had faded.")
    folder.work("thesis", f'relators:aut {ada} ; dcterms:issued "2019"', "A year of bees", "Thesis")
    folder.file("thesis", "f", "bees.pdf", paper(pages=pages))
    folder.work("media", f'relators:aut {ada}, "Vale, Ina" ; dcterms:issued "2021"', "Hive sounds")
    folder.work("tagged").file("tagged", "f", "a.pdf", with_every_kind_of_tag())
    folder.work("namesake", 'relators:aut "King, Ada"', "Engines")
    sound, picture = io.BytesIO(), io.BytesIO()
    with wave.open(sound, "wb") as out:
        out.setparams((1, 1, 8000, 0, "NONE", ""))
        out.writeframes(bytes([128]) * 40_000)
    Image.radial_gradient("L").resize((900, 400)).save(picture, "PNG")
    folder.file("media", "a", "hum.wav", sound.getvalue()).file(
        "media", "b", "hive.png", picture.getvalue()
    )
    folder.file("media", "c", "hum.en.vtt", "WEBVTT\n\n00:00.000 --> 00:05.000\nBees hum.\n")
    folder.file("media", "d", "hives.csv", "".join(f",{'weighed,' * 20}{n}\n" for n in range(30)))


def add_crowded_and_unplayable(folder):
    names = ", ".join(f'"Name{n:03}, Alexandra"' for n in range(150))
    formula = " + ".join(f"x_{{{n}}}^2" for n in range(25))
    abstract = f'dcterms:abstract "So ${formula}$ holds, as does $${formula}$$"'
    folder.work("crowded", f"relators:aut {names} ; {abstract}", f"On ${formula}$")
    folder.file("crowded", "f", "crowded.pdf", b"damaged")
    plot = (DATA_ROOT / "tests/web/cases/transparent-figure/plot.png").read_bytes()
    folder.work("figure").file("figure", "a", "plot.png", plot).file("figure", "b", "talk.mp4", "?")
    folder.file("figure", "c", "small.png", plot, "a pcdmuse:ThumbnailImage")


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("browser")
    folder = Folder(shutil.copytree(DATA_ROOT / "sample", home / "folder"))
    folder.turtle(
        "".join(f'<n{n}> a pcdmworks:Work ; dcterms:title "Note {n}" .' for n in range(260))
    )
    folder.work(
        "long",
        f'relators:aut "{"y" * 90}" ; dcterms:issued "2024" ; dcterms:abstract "<ul><li>One<p>Two"',
        "x" * 200,
    )
    folder.file("long", "f", "z" * 120 + ".html", "<script>document.title = 'ran'</script>")
    add_long_thesis_and_media(folder)
    add_crowded_and_unplayable(folder)
    folder.collection("journal").collection(
        "volume", "a fabio:JournalVolume ; pcdm:memberOf <journal>"
    )
    about = 'a bibo:Issue ; dcterms:issued "2024-05" ; pcdm:hasMember <long>, <thesis>'
    folder.collection("issue", f"{about} ; pcdm:memberOf <volume>")
    folder.turtle('<long> dcterms:isReplacedBy <thesis> ; bibo:pageStart "7" .')
    folder.work("on-site", CAMPUS).file("on-site", "f", "z" * 120 + ".txt", "For the campus")
    campus = {"PROFILE": Folder(home).write("profile.yaml", RULE), "CAMPUS_NETWORKS": "127.0.0.1"}
    campus["CAMPUS_PROXY_URL"] = "https://proxy.example.edu/login?url="
    assert run("index", folder.path, STATE_DIR=home / "state", **campus).returncode == 0
    counts = dict.fromkeys(Counts._fields, 123_456)
    usage = home / "usage.sqlite"
    plant(usage, {("long", f"{year}-01", "SE"): counts for year in (2023, 2025)})
    table = "| Name | Role |\n|---|--:|\n| Ada King | Editor |"
    Folder(home / "theme").write("pages/board.md", f"---\ncollection: journal\n---\n{table}")
    own = {"ADMIN_EMAIL": "help@example.edu", "INSTITUTION": "", "USAGE_DB": usage}
    own |= {"LANGUAGES": "en fr ar", "THEME_DIR": add_language(home / "theme")}
    with Server(home, folder.path, **own, **campus) as running:
        running.audit = home / "audit.html"
        running.audit.write_text(
            run("audit", folder.path, "--format", "html", STATE_DIR=home / "state").stdout
        )
        yield running


@pytest.fixture(scope="module")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "Chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=program, args=["--disable-background-networking", "--disable-gpu"]
        )


def violations(page):
    """Those of the page in dark and in light, in which it is left."""
    page.evaluate((CHECKERS / "axe-core" / "axe.min.js").read_text())
    check = """tags => axe.run({runOnly: tags, resultTypes: ["violations"]})
        .then(found => [found.passes.length, found.violations])"""
    found = []
    for scheme in ("dark", "light"):
        page.emulate_media(color_scheme=scheme)
        passes, faults = page.evaluate(check, WCAG)
        assert passes
        found += [(scheme, each["id"], each["nodes"][0]["html"]) for each in faults]
    return found


@pytest.mark.parametrize("width", WIDTHS)
def test_search_narrow_open_and_download_with_no_javascript(server, browser, width):
    page = browser.new_page(java_script_enabled=False, viewport={"width": width, "height": 740})
    page.goto(server.url)
    page.get_by_role("searchbox").fill("okafor")
    page.keyboard.press("Enter")
    expect(page.locator("#total")).to_have_text("2 works")
    article = page.locator("#facets").get_by_role("link", name="Article")
    if width == PHONE:
        expect(article).to_be_hidden()
        page.get_by_text("Narrow these results").click()
        assert article.bounding_box()["y"] < page.locator("#total").bounding_box()["y"]
    article.click()
    expect(page.locator("#total")).to_have_text("1 work")
    page.get_by_role("link", name="Street trees").click()
    expect(page.get_by_role("button", name="Read here")).to_have_count(0)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download PDF").click(modifiers=["Alt"])
    assert (
        download.value.path().read_bytes()
        == (DATA_ROOT / "sample/urban-bees/street-trees.pdf").read_bytes()
    )


def test_the_viewer_loads_on_demand_turns_pages_and_zooms(server, browser):
    page, asked, complaints = browser.new_page(), [], []
    page.on("request", lambda request: asked.append(request.url))
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.goto(f"{server.url}/works/urban-bees/", wait_until="networkidle")
    assert not any("iiif" in url or "openseadragon" in url for url in asked)
    zoom = "OpenSeadragon.getViewer(document.querySelector('.viewer-stage')).viewport.getZoom()"
    for act, number in (
        (page.get_by_role("button", name="Read here").click, 1),
        (lambda: page.keyboard.press("PageDown"), 2),
        (page.get_by_role("button", name="Next").click, 3),
    ):
        with page.expect_response(re.compile(f"/iiif/urban-bees/{number}/.*jpg")) as tile:
            act()
        assert tile.value.ok
        expect(page.get_by_role("status")).to_have_text(f"Page {number} of 3")
    before = page.evaluate(zoom)
    page.get_by_role("button", name="Zoom in").click()
    by_button = page.evaluate(zoom)
    page.get_by_role("application").press("+")
    assert before < by_button
    # The library acts on a key at its next frame.
    eventually(lambda: page.evaluate(zoom) > by_button, what="the key to zoom in")
    assert complaints == []
    page.set_viewport_size({"width": 360, "height": 740})
    assert violations(page) == []


def is_within(inner, outer):
    return all(
        outer[start] <= inner[start] and inner[start] + inner[size] <= outer[start] + outer[size]
        for start, size in (("x", "width"), ("y", "height"))
    )


@pytest.mark.parametrize("width", WIDTHS)
def test_from_a_word_in_a_long_pdf_to_its_highlighted_page(server, browser, width):
    page, complaints = browser.new_page(viewport={"width": width, "height": 740}), []
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(error.message))
    page.goto(server.url)
    page.get_by_role("searchbox").fill("zinnia")
    page.keyboard.press("Enter")
    expect(page.locator(".found-on")).to_contain_text("On page 80")
    with page.expect_response(re.compile("/iiif/thesis/80/.*jpg")):
        page.get_by_role("link", name="See the page").click()
    box, mark = page.get_by_role("textbox", name="Page"), page.locator(".viewer-mark.current")
    expect(box).to_have_value("80")
    expect(mark).to_be_in_viewport()
    assert is_within(mark.bounding_box(), page.locator(".viewer-stage").bounding_box())
    if width == PHONE:
        page.get_by_role("button", name="Zoom in").click(click_count=2)
    eventually(lambda: mark.bounding_box()["height"] >= 9, what="the word to be legible")
    assert violations(page) == []

    page.get_by_role("button", name="Next match").click()
    expect(page.get_by_text("Match 2 of 2")).to_be_visible()
    expect(page).to_have_url(f"{server.url}/works/thesis/#page=85&q=zinnia")
    box.fill("12")
    box.press("Enter")
    expect(page.get_by_role("status")).to_have_text("Page 12 of 91")
    expect(mark).to_have_count(0)
    page.get_by_role("button", name="Full screen").click()
    expect(page.locator("#viewer:fullscreen")).to_have_count(1)
    page.get_by_role("button", name="Leave full screen").click()

    page.go_back()
    page.get_by_role("link", name="Read it as text").click()
    expect(page.locator("[id='page=80'] mark")).to_be_in_viewport()
    expect(page.locator("[id='page=80'] mark")).to_have_text("zinnia")
    assert complaints == []


@pytest.mark.parametrize("width", WIDTHS)
def test_from_an_authors_name_to_an_exported_list(server, browser, width):
    page = browser.new_page(java_script_enabled=False, viewport={"width": width, "height": 740})
    page.goto(f"{server.url}/works/thesis/")
    page.get_by_role("link", name="Ada King", exact=True).click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Ada King")
    with page.expect_download() as download:
        page.get_by_role("link", name="BibTeX").click()
    entries = read_bibtex(download.value.path().read_text())
    assert [each.key for each in entries] == ["media", "thesis"]


def test_a_recording_plays_with_its_captions_and_an_image_shows(server, browser):
    page = browser.new_page()
    page.goto(f"{server.url}/works/media/")
    player, image = page.locator("video"), page.locator("#previews img")
    player.evaluate("each => { each.muted = true; return each.play() }")
    caption = "each => each.currentTime > 0 && each.textTracks[0].activeCues?.[0]?.text"
    eventually(lambda: player.evaluate(caption) == "Bees hum.", what="the caption")
    image.scroll_into_view_if_needed()
    eventually(lambda: image.evaluate("each => each.naturalWidth") == 900, what="the image")
    expect(page.get_by_role("alert")).to_have_count(0)


def width_with_large_text(page):
    """How wide the page is on a screen of 320 pixels, with the browser's text size at 200%."""
    usual, session = page.viewport_size, page.context.new_cdp_session(page)
    page.set_viewport_size({"width": 320, "height": 740})
    session.send("Page.setFontSizes", {"fontSizes": {"standard": 32}})
    size, width = page.evaluate(
        "[getComputedStyle(document.body).fontSize, document.documentElement.scrollWidth]"
    )
    assert size == "32px"
    session.send("Page.setFontSizes", {"fontSizes": {"standard": 16}})
    session.detach()
    page.set_viewport_size(usual)
    return width


@pytest.mark.parametrize("language", ["", "/fr", "/ar"])
@pytest.mark.parametrize("width", WIDTHS)
def test_each_page_is_accessible_and_fits(server, browser, width, language, full_size):
    if language and width == DESK and not full_size:
        pytest.skip("other languages are tried on a phone, and with --full-size on a desk too")
    page = browser.new_page(viewport={"width": width, "height": 740})
    audit = [] if language else [server.audit.as_uri()]
    for url in [server.url + language + path for path in PAGES] + audit:
        page.goto(url)
        page.evaluate("document.querySelectorAll('details').forEach(each => each.open = true)")
        assert violations(page) == [], url
        assert page.evaluate("document.documentElement.scrollWidth") <= width, url
        if width == PHONE and url.startswith(server.url):
            assert width_with_large_text(page) <= 320, url
    page.set_extra_http_headers({"Via": "1.1 elsewhere"})
    assert page.goto(f"{server.url}{language}/campus/on-site/").status == 403
    assert violations(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_the_viewer_and_the_copy_button_speak_the_pages_language(server, browser):
    page = browser.new_page(viewport={"width": PHONE, "height": 740})
    page.goto(f"{server.url}/works/thesis/")
    page.get_by_role("link", name="العربية").click()
    brand = page.locator(".brand").bounding_box()
    assert brand["x"] + brand["width"] > PHONE - 20
    page.get_by_role("button", name=pseudo("Read here")).click()
    found, finder = page.locator(".viewer-found"), page.locator("#viewer").get_by_role("searchbox")
    for words, said in (
        ("zinnia", pseudo("Match %(match)s of %(total)s") % {"match": 1, "total": 2}),
        ("ζζζ", pseudo("No page has “ζζζ”.")),
    ):
        finder.fill(words)
        finder.press("Enter")
        expect(found).to_have_text(said)
        if words == "zinnia":
            page.get_by_role("button", name=pseudo("Next"), exact=True).click()
            expect(found).to_have_text(pseudo("2 matches, on other pages"))
    heard = page.locator("#viewer").evaluate("""viewer => viewer.textContent +
        [...viewer.querySelectorAll("*")].map(each => [each.ariaLabel, each.placeholder])""")
    assert re.findall("[A-Za-z]+", heard) == []
    assert violations(page) == []
    page.locator(".to-copy button").click()
    expect(page.locator(".to-copy button")).to_have_text(pseudo("Copied"))
    page.get_by_role("link", name="Français").click()
    expect(page.get_by_role("textbox", name="Page")).to_have_value("81")


def test_many_authors_fold_with_no_script(server, browser):
    page = browser.new_page(java_script_enabled=False, viewport={"width": PHONE, "height": 740})
    page.goto(f"{server.url}/works/crowded/")
    assert page.get_by_role("link", name="Download PDF").bounding_box()["y"] < 1000
    expect(page.locator(".authors li")).to_have_count(150)
    page.get_by_role("link", name="Alexandra Name004").focus()
    page.keyboard.press("Tab")
    expect(page.get_by_text("145 more authors")).to_be_focused()
    page.keyboard.press("Enter")
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Alexandra Name005")).to_be_focused()


def test_a_transparent_figure_is_on_white_and_a_dead_player_says_so(server, browser):
    page = browser.new_page(color_scheme="dark")
    for path, selector in (
        ("/search?q=title:figure", ".thumbnail"),
        ("/works/figure/", ".thumbnail"),
        ("/works/figure/", "#previews img"),
    ):
        page.goto(server.url + path)
        picture = Image.open(io.BytesIO(page.locator(selector).first.screenshot()))
        assert min(ImageStat.Stat(picture).mean) > 200, (path, selector)
    expect(page.get_by_role("alert")).to_have_count(0)
    page.locator("video").evaluate("each => { each.muted = true; each.play().catch(() => {}) }")
    expect(page.get_by_role("alert")).to_contain_text("Your browser cannot play this video")
    expect(page.locator("video")).to_be_hidden()
    link = page.get_by_role("alert").get_by_role("link", name="Download talk.mp4")
    assert server.get(link.get_attribute("href")).content == b"?"


def test_the_audits_filters(server, browser, tmp_path):
    page = browser.new_page()
    page.goto(server.audit.as_uri())
    rows, count = page.locator("#rows tr"), page.get_by_role("status")
    page.get_by_role("link", name="required-field-missing").click()
    expect(rows).to_have_count(100)
    page.get_by_role("button", name="Show more").click()
    expect(count).to_contain_text("Showing 200 of 1,")
    page.get_by_label("Check").select_option("")
    page.get_by_label("Severity").select_option("error")
    expect(rows.filter(has_text="x" * 200).first).to_be_visible()
    expect(rows.filter(has_not_text="error:")).to_have_count(0)
    page.get_by_label("Severity").select_option("")
    page.get_by_role("combobox", name="Collection").select_option(index=1)
    title = page.locator("#collection option:checked").text_content()
    assert rows.count() and all(title in each for each in rows.all_text_contents())

    # Twelve works share an error, each in an issue of one of two journals.
    folder = Folder(tmp_path / "journals")
    for n in range(12):
        journal = "Bees" if n < 9 else "Wasps"
        folder.collection(journal, title=journal)
        folder.collection(f"{journal}1", f"pcdm:memberOf <{journal}>", "Volume 1")
        issues = [f"i{n}-{m}" for m in range(45)]
        issue = '<{0}> a pcdm:Collection ; dcterms:title "Issue {0}" ; pcdm:memberOf <{1}1> .'
        folder.turtle("".join(issue.format(each, journal) for each in issues))
        folder.work(f"w{n}", f"pcdm:memberOf <{'>, <'.join(issues)}>")
    report = tmp_path / "audit.html"
    report.write_text(
        run("audit", folder.path, "--format", "html", STATE_DIR=tmp_path / "s").stdout
    )
    page.goto(report.as_uri())
    severity, options = page.get_by_label("Severity"), page.locator("#collection option")
    expect(count).to_contain_text("Showing 0 of 0. Choose any filter")
    expect(options).to_have_text(["All", "Bees", "Bees › Volume 1", "Wasps", "Wasps › Volume 1"])
    severity.select_option("error")
    expect(rows).to_have_count(36)
    page.get_by_role("link", name="Wasps", exact=True).click()
    severity.select_option("error")
    expect(rows).to_have_count(9)
    page.goto(server.url)
    for collection, errors in (("Wasps", 9), ("All", 36)):
        page.go_back()
        expect(rows).to_have_count(errors)
        expect(severity).to_have_value("error")
        expect(page.locator("#collection option:checked")).to_have_text(collection)
    page.get_by_role("combobox", name="Collection").select_option(label="Wasps › Volume 1")
    expect(options).to_have_count(5 + 3 * 45)
    issue = page.get_by_role("link", name="Issue i11-0", exact=True)
    expect(issue).to_be_hidden()
    page.get_by_role("button", name="Collections in Volume 1").last.click()
    expect(issue).to_be_visible()


def test_each_page_is_valid_html(server, tmp_path):
    for number, path in enumerate(PAGES):
        for name, prefix in (("en", ""), ("ar", "/ar")):
            (tmp_path / f"{name}{number}.html").write_bytes(server.get(prefix + path).content)
    checker = ["java", "-jar", CHECKERS / "vnu-jar/build/dist/vnu.jar", "--errors-only"]
    result = subprocess.run([*checker, tmp_path, server.audit], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize("path", ["/works/margins/", "/works/margins.cite.html"])
def test_a_citation_is_copied(server, browser, path):
    with browser.new_context(permissions=["clipboard-read", "clipboard-write"]) as context:
        page = context.new_page()
        page.goto(server.url + path)
        page.get_by_role("button", name="Copy").last.click()
        expect(page.get_by_role("button", name="Copied")).to_be_visible()
        copied = page.evaluate("navigator.clipboard.readText()")
        assert "Margins" in copied and copied == page.locator(".citation").last.text_content()
