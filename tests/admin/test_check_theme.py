"""What `check`, start-up and readers get from a theme that has mistakes."""

import shutil
from pathlib import Path

import pytest

from readingroom import DATA_ROOT
from tests.support.checking import Checked
from tests.support.reading import html
from tests.support.sites import client_for

THEMES = Path(__file__).parents[1] / "web/cases/themes"


def filling(parent, block, text):
    return f'{{% extends "default/{parent}.html" %}}\n{{% block {block} %}}{text}{{% endblock %}}'


def about(text):
    return filling("about", "about", text)


@pytest.fixture
def theme(tmp_path):
    def write(**templates):
        (folder := tmp_path / "theme/templates").mkdir(parents=True, exist_ok=True)
        for name, text in templates.items():
            (folder / f"{name}.html").write_bytes(text.encode() if isinstance(text, str) else text)
        return folder.parent

    return write


@pytest.fixture
def themed(sample):
    return lambda path: client_for(sample.services.settings.state_dir, THEME_DIR=path)


@pytest.fixture
def check(folder, tmp_path):
    folder.work("w")
    return lambda **more: Checked(folder.path, STATE_DIR=tmp_path / "state", **more)


def said(checked, outcome, part="Theme"):
    return [text for each, name, text in checked.lines if (each, name) == (outcome, part)]


def test_check_names_each_file_and_line(check, theme):
    path = theme(
        work=filling("work", "related", "\n{{ work.nope.x }}"),
        error=filling("error", "content", "{{ nope() }}"),
        usage=filling("usage", "content", ""),
    )
    for each in ("broken", "white-paper"):
        shutil.copytree(THEMES / each, path, dirs_exist_ok=True)
    checked = check(THEME_DIR=path, LANGUAGES="en xh")
    places = [each.partition(":")[0].rpartition("/")[2] for each in said(checked, "FAULT")]
    assert places == [
        *("about.html, line 2", "accessibility.html, line 1"),
        *("error.html, line 2", "work.html, line 3"),
    ]
    [encoding] = said(checked, "warning")
    assert "home.html, line 2" in encoding and "Windows-1252" in encoding
    assert "corrected" in checked.parts("ok")["Colours"]
    assert "usage.html" in checked.parts("skipped")["Theme"]
    assert "xh is not among" in checked.parts("FAULT")["Languages"]


def test_check_names_a_faulty_page_and_a_collection_that_is_not_public(check, theme):
    (pages := theme() / "pages").mkdir()
    (pages / "board.md").write_text("---\ncollection: nothing\n---\n")
    (pages / "slip.md").write_text("---\ntitel: Policies\n---\n")
    slip, lost = (text for _, part, text in check(THEME_DIR=theme()).lines if part == "Pages")
    assert "slip.md, line 2: the key “titel”" in slip
    assert "board.md, line 2: the collection “nothing” does not exist" in lost


def test_check_tries_every_template_of_a_whole_copy(check, theme, tmp_path):
    shutil.copytree(DATA_ROOT / "templates", theme() / "templates", dirs_exist_ok=True)
    (theme() / "pages").mkdir()
    (theme() / "pages/policies.md").write_text("# Policies")
    features = {"USAGE_DB": tmp_path / "usage.sqlite", "CAMPUS_NETWORKS": "10.0.0.0/8"}
    checked = check(THEME_DIR=theme(), LANGUAGES="en en-GB", **features)
    assert [outcome for outcome, part, _ in checked.lines if part == "Theme"] == ["ok"]
    assert "en, en-GB" in checked.parts("ok")["Languages"]


def test_a_plain_site_has_no_such_lines(check):
    assert not {"Theme", "Languages"} & {part for _, part, _ in check().lines}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{% endif %}", "unknown tag"),
        ("{% if 1 %}{{ 1 | uper }}{% endif %}", "no filter “uper”. The nearest is “upper”"),
        ("{{ 1 is od }}", "no test “od”"),
        ("{% block about %}{% endblock %}", "defined twice"),
        ('{% import "part.html" as p %}', "no template “part.html”"),
        ('{% include "loop.html" %}', "in a loop"),
        ('{% include "bad.html" %}', "needs bad.html"),
    ],
)
def test_ours_stands_in_for_a_broken_template(theme, themed, sample, caplog, text, words):
    site = themed(theme(about=about(text), loop='{% include "about.html" %}', bad="{{"))
    [note] = (each for each in caplog.messages if "about.html, line 2" in each)
    assert words in note and "ours is used" in note
    assert site.get("/about/").text == sample.get("/about/").text


def test_a_loop_through_one_of_ours_is_found(theme, themed, caplog):
    assert themed(theme(base='{% extends "about.html" %}')).get("/").status_code == 200
    assert "base.html, line 1: “about.html” leads back" in caplog.text


def test_what_is_never_shown_is_a_warning(theme, themed, caplog):
    themed(theme(home=filling("home", "intro", "Hi"), abuot=b"{{ \xe9"))
    unused, block = caplog.messages
    assert "abuot.html replaces none" in unused and "“about.html”" in unused
    assert "home.html, line 2" in block and "“introduction”" in block


def test_sound_but_unusual_templates_are_left_alone(theme, themed, caplog):
    text = """{% block inner %}{% include "gone.html" ignore missing %}{% endblock %}
        {% with n = 2 %}{% include ["gone.html", "count.html"] %}{% endwith %}
        {% include "in-" ~ site_language.code ~ ".html" %} {{ self.own() }}"""
    count = (
        '{{ n }} {% if n %}{% with n = n - 1 %}{% include "count.html" %}{% endwith %}{% endif %}'
    )
    own = about(text) + "{% block own %}own{% endblock %}"
    site = themed(theme(about=own, count=count, **{"in-en": "English", "._about": b"\0\5{{"}))
    assert not caplog.messages
    words = html(site.get("/about/")).find(".//main").text_content().split()
    assert "2 1 0 English own" in " ".join(words)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_template_is_read_however_it_was_saved(theme, themed, caplog, encoding):
    page = themed(theme(about=about("Uni\r\nversité").encode(encoding))).get("/about/").text
    assert page.startswith("<!DOCTYPE") and "Uni\nversité" in page
    assert ("Windows-1252" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(("name", "block"), [("base", "footer"), ("error", "content")])
def test_the_error_page_is_sent_when_the_theme_fails_in_it(theme, themed, caplog, name, block):
    site = themed(theme(about=about("{{ a.b }}"), **{name: filling(name, block, "{{ nope() }}")}))
    for path, status, heading in (
        ("/about/", 500, "Internal Server Error"),
        ("/x", 404, "Not found"),
    ):
        reply = site.get(path)
        assert (reply.status_code, html(reply).findtext(".//h1")) == (status, heading)
    for each in ("about", name):
        assert f"{each}.html, line 2: UndefinedError" in caplog.text
