"""The colours that theme.css gives as it is sent, judged by a cascade and a formula of our own."""

import colorsys
import random
import re
import subprocess
import sys

import pytest
from PIL import ImageColor

from readingroom import DATA_ROOT
from readingroom.web.theme.colours import theme_sheet
from tests.support.folders import Folder

CASES = DATA_ROOT / "tests/web/cases/themes"
SCHEMES = "light", "dark"
PAIRS = [(text, under) for text in ("ink", "quiet", "accent") for under in ("paper", "panel")]
PAIRS += [("on-accent", "accent"), ("ink", "mark")]
OURS = (DATA_ROOT / "static/site.css").read_text()
DARK = "@media (prefers-color-scheme: dark)"


def colour_notes(theme):
    sheet = theme_sheet(theme)
    return [*sheet.corrections, *sheet.unchecked]


def shown(css, screen):
    """The value of each variable, named without its dashes. The last declaration wins."""
    found = {}
    for media, block in re.findall(r"(@media[^{]*\{\s*)?:root \{([^}]*)\}", OURS + css):
        if not media or screen in media:
            found.update(re.findall(r"(\w[\w-]*): ([^;]*[^; ])", block))
    if found["color-scheme"] == "light dark":
        found["color-scheme"] = screen
    return found


def luminance(colour):
    parts = [each / 255 for each in ImageColor.getrgb(colour)]
    r, g, b = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
    return 0.2126 * r + 0.7152 * g + 0.0722 * b


def contrast(*colours):
    darker, lighter = sorted(map(luminance, colours))
    return (lighter + 0.05) / (darker + 0.05)


def unreadable(colours):
    return [(a, b) for a, b in PAIRS if contrast(colours[a], colours[b]) < 4.5]


@pytest.fixture
def theme(tmp_path):
    return Folder(tmp_path / "theme")


@pytest.fixture
def site(folder, serve, theme):
    folder.work("w")
    return serve(THEME_DIR=theme.path)


@pytest.fixture
def sent(site, theme):
    def save_and_get(css):
        theme.write("static/theme.css", css)
        return site.get("/static/theme.css").text

    return save_and_get


def test_random_themes_are_readable_and_keep_what_was(sent, theme):
    chance = random.Random(1)
    names = ["paper", "panel", "ink", "quiet", "accent", "on-accent", "mark"]

    def rule():
        def colour():
            grey = f"#{f'{chance.randrange(256):02x}' * 3}"
            return chance.choice([grey, f"#{chance.randrange(1 << 24):06x}"])

        chosen = chance.sample(names, chance.choice([1, 1, 2, 3, 7]))
        return f":root {{ {''.join(f'--{name}: {colour()}; ' for name in chosen)}}}"

    for _ in range(100):
        css = rule() + chance.choice(["", f"{DARK} {{ {rule()} }}"])
        result, notes = sent(css), " ".join(colour_notes(theme.path))
        assert result.startswith(css)
        for screen in SCHEMES:
            before, after = shown(css, screen), shown(result, screen)
            assert unreadable(after) == [], css
            is_dark = luminance(after["paper"]) < luminance(after["ink"])
            assert after["color-scheme"] == ("dark" if is_dark else "light"), css
            assert after["paper"] == before["paper"], css
            changed = [name for name in names if after[name] != before[name]]
            assert all(after[name] in notes for name in changed), css
            if not unreadable(before) and before["color-scheme"] == after["color-scheme"]:
                assert changed == [], css


@pytest.mark.parametrize(
    ("accent", "screen", "hue"),
    [
        ("#ffffaa", "light", 60),
        ("red", "light", 0),
        ("Navy", "dark", 240),
        ("rgb(0 60 0)", "dark", 120),
        ("rgba(0, 90, 0, .3)", "light", 120),
        ("hsl(var(--hue) 100% 20%)", "dark", 300),
        ("oklch(90% 0.15 195)", "light", 180),
        ("var(--brand)", "dark", 353),
        ("var(--unset, /* ours */ #6b0f1a)", "dark", 353),
        ("light-dark(yellow, white)", "light", 60),
    ],
)
def test_an_accent_keeps_its_hue(sent, accent, screen, hue):
    after = shown(sent(f":root {{ --hue: 300; --brand: #6b0f1a; --accent: {accent} }}"), screen)
    assert unreadable(after) == []
    found, _, saturation = colorsys.rgb_to_hls(
        *(c / 255 for c in ImageColor.getrgb(after["accent"]))
    )
    assert abs((found * 360 - hue + 180) % 360 - 180) < 25
    assert saturation > 0.2


@pytest.mark.parametrize(
    "css",
    [
        ":root { --serif: Georgia }",
        f":root {{ --accent: #6b0f1a }} {DARK} {{ :root {{ --accent: pink }} }}",
        f":root {{ --accent: #6b0f1a; {DARK} {{ --accent: pink }} }}",
        "@media (prefers-color-scheme: light) { :root { --accent: #6b0f1a } }",
        ":root { --accent: light-dark(#6b0f1a, pink); --paper: light-dark(white, black) }",
        ":root { --quiet: light-dark(rgb(0 0 0 / 70%), #fffa); --panel: #8881 }",
        "@media print { :root { --ink: black } }",
        ":root { color-scheme: light; --paper: #fff; --panel: #eee; --ink: #000; --quiet: #444;"
        " --accent: navy; --on-accent: #fff; --mark: yellow }",
    ],
)
def test_a_readable_theme_is_sent_as_it_is(sent, theme, css):
    assert sent(css) == css
    assert colour_notes(theme.path) == []


@pytest.mark.parametrize(
    ("stated", "scheme"),
    [
        ("--paper: #fff", "light"),
        ("color-scheme: light", "light"),
        ("--paper: #012", "dark"),
        ("color-scheme: dark", "dark"),
    ],
)
def test_a_theme_with_one_scheme_looks_the_same_on_both_screens(sent, stated, scheme):
    light, dark = (shown(sent(f":root {{ {stated} }}"), screen) for screen in SCHEMES)
    assert light == dark
    assert (dark["color-scheme"], dark["rule"]) == (scheme, shown("", scheme)["rule"])


def test_a_note_names_the_variable_the_scheme_the_ratio_and_the_colour(sent):
    css = sent((CASES / "accent-only/static/theme.css").read_text())
    assert colour_notes(CASES / "accent-only") == [
        "In the dark scheme, --accent had a contrast of 1.2:1 with --panel, "
        f"so {shown(css, 'dark')['accent']} is used instead."
    ]


@pytest.mark.parametrize(
    "css",
    [
        ":root { --accent: color-mix(in srgb, red, blue) }",
        ":root { --accent: 6b0f1a }",
        ":root { --accent: var(--accent) }",
        ":root { --accent: var(--unset) }",
        ":root { --paper: #fff8 }",
        ":root { --accent: navy } @media (min-width: 40em) { :root { --accent: red } }",
        "body { --accent: navy }",
        ".masthead { --accent: white }",
        "@import 'brand.css';",
    ],
)
def test_what_is_not_understood_is_left_alone_and_reported(sent, theme, css):
    assert sent(f"\n{css}") == f"\n{css}"
    [note] = theme_sheet(theme.path).unchecked
    assert "line 2" in note


def test_a_copy_of_site_css_gives_the_defaults(sent, theme):
    theme.write("static/site.css", ":root { --paper: #fff; --panel: #eee; --accent: blue }")
    assert sent(":root { --accent: navy }") == ":root { --accent: navy }"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_is_read_however_it_was_saved(sent, encoding):
    css = "/* Université */\n:root { --accent: navy }\n"
    assert sent(css.replace("\n", "\r\n").encode(encoding)) == sent(css) != css


@pytest.mark.parametrize("data", [b"\xff\xfea", b"a{" * 2000], ids=["cut short", "deep"])
def test_a_file_that_cannot_be_read_is_sent_and_reported(site, theme, data):
    theme.write("static/theme.css", data)
    assert site.get("/static/theme.css").data == data
    [note] = theme_sheet(theme.path).unchecked
    assert "not checked" in note


@pytest.mark.parametrize("name", ["theme.css", "logo.svg"])
def test_an_edit_is_sent_at_once(site, theme, name):
    theme.write(f"static/{name}", "/* one */")
    first = site.get(f"/static/{name}")
    assert first.cache_control.no_cache and not first.cache_control.max_age
    held = {"If-None-Match": first.headers["ETag"]}
    assert site.get(f"/static/{name}", headers=held).status_code == 304
    theme.write(f"static/{name}", "/* another */")
    assert site.get(f"/static/{name}", headers=held).text == "/* another */"


def test_a_theme_without_a_style_sheet_loads_no_colour_library(site, theme):
    assert site.get("/static/theme.css").status_code == 404
    script = """import pathlib, sys
from readingroom.web.theme.colours import theme_sheet
print(list(theme_sheet(pathlib.Path(sys.argv[1])).corrections), {"tinycss2", "coloraide"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", script, theme.path]) == b"[] set()\n"
