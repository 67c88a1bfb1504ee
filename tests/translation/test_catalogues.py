"""The bundled catalogues, and a theme's."""

import codecs

import pytest
from babel.messages.pofile import read_po

from readingroom.errors import InputError
from readingroom.translation.catalogues import every_phrase, read_po_file
from readingroom.translation.loading import BUNDLED, EVERY_PHRASE
from tests.support.folders import Folder
from tests.support.phrases import collected
from tests.support.pseudo_language import add_language, phrases
from tests.support.reading import details, html

WELSH = """msgid ""
msgstr ""
"Language: cy\\n"
"Content-Type: text/plain; charset=UTF-8\\n"
"Plural-Forms: nplurals=3; plural=(n==1 ? 0 : n==2 ? 1 : 2);\\n"

msgid "Authors"
msgstr "Awduron â llên"

msgid "%(num)s work"
msgid_plural "%(num)s works"
msgstr[0] "Un gwaith"
msgstr[1] "Dau waith"
msgstr[2] "%(num)s o weithiau"
"""


@pytest.fixture
def theme(tmp_path):
    return Folder(tmp_path / "theme")


def menu(reply):
    return html(reply).xpath("//header//nav[1]/a/text()")[:2]


def test_the_list_of_phrases_is_current():
    """`make phrases` brings it up to date."""
    assert [(m.context, m.id) for m in phrases()] == [
        (m.context, m.id) for m in collected() if m.id
    ]


@pytest.mark.parametrize("code", ["fr", "es"])
def test_a_bundled_catalogue_has_every_phrase_with_its_placeholders(code):
    read = read_po_file(path := BUNDLED / f"{code}.po", code, ours := every_phrase(EVERY_PHRASE))
    assert (read.faults, read.phrases ^ ours.keys()) == ([], set())
    with path.open("rb") as file:
        assert list(read_po(file).check()) == []


@pytest.mark.parametrize(
    "saved",
    [
        WELSH.encode(),
        codecs.BOM_UTF8 + WELSH.replace("\n", "\r\n").encode(),
        WELSH.encode("utf-16"),
        WELSH.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        WELSH.replace("UTF-8", "CHARSET").replace("Language: cy", "Language: ").encode(),
    ],
    ids=["plain", "windows", "utf-16", "latin-1", "unfilled header"],
)
def test_a_theme_adds_a_language(folder, serve, theme, saved, caplog):
    theme.write("locales/cy.po", saved)
    folder.work("a", 'dcterms:issued "2020-05-03"').work("b")
    site = serve(THEME_DIR=theme.path, LANGUAGES=["cy", "en"]).index()
    assert menu(site.get("/")) == ["By year", "Awduron â llên"]
    assert menu(site.get("/en/")) == ["By year", "Authors"]
    totals = [
        html(site.get(f"/search?q={q}")).findtext(".//*[@id='total']") for q in ("", "b", "zzz")
    ]
    assert totals == ["Dau waith", "Un gwaith", "0 o weithiau"]
    assert details(site.get("/works/a/"))["Publication Date"] == ["3 Mai 2020"]
    assert f"cy.po lacks {len(phrases()) - 2} of the site's phrases" in caplog.text


def test_a_theme_changes_a_phrase_in_any_language(folder, serve, theme, caplog):
    theme.write("locales/en.po", 'msgid "Authors"\nmsgstr "People, 100%%"')
    theme.write(
        "locales/fr_CA.po", 'msgid "Authors"\nmsgstr "Gens"\n\nmsgid "Ours"\nmsgstr "Le nôtre"'
    )
    folder.work("w")
    site = serve(THEME_DIR=theme.path, LANGUAGES="en, fr-ca fr", SITE_NAME="Ours")
    assert menu(site.get("/about/")) == ["By year", "People, 100%"]
    assert menu(site.get("/fr-CA/about/")) == ["Par année", "Gens"]
    assert html(site.get("/fr-CA/about/")).xpath("string(//*[@class='brand'])") == "Le nôtre"
    names = html(site.get("/about/")).xpath("//a[@hreflang]/text()")
    assert (names, caplog.text) == (["Français (Canada)", "Français"], "")
    theme.write("locales/es/LC_MESSAGES/messages.po", "")
    assert menu(serve(THEME_DIR=theme.path).get("/about/"))[1] == "People, 100%"
    assert "fr_CA.po is not used, since LANGUAGES does not have fr-CA" in caplog.text
    assert "locales/es is not used" in caplog.text


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ('msgid "About %(site)s"\nmsgstr "Sur %(lieu)s"', "must have %(site)s"),
        ('msgid "About %(site)s"\nmsgstr "Sur nous"', "must have %(site)s"),
        ('msgid "About %(site)s"\nmsgstr "Sur %(site)d"', "must have %(site)s"),
        ('msgid "About"\nmsgstr "100% sur nous"', "%% for a per cent sign"),
        ('#, fuzzy\nmsgid "About"\nmsgstr "Sur nous"', "fuzzy"),
        ('msgid "Aggregators can harvest every record by [OAI-PMH]."\nmsgstr "OAI"', "brackets"),
        ('msgid "%(num)s work"\nmsgid_plural "%(num)s works"\nmsgstr[0] "Un"', "2 plural forms"),
        ('msgid "%(num)s work"\nmsgstr "%(num)s Sur nous"', "must have msgid_plural"),
        ('msgid "Skip to Content."\nmsgstr "Sur nous"', "but has “Skip to content”"),
        ('msgid "From"\nmsgstr "Sur nous"', 'under msgctxt "year"'),
        ('msgid "About"\nmsgsrt "Sur nous"', "msgsrt"),
        ('msgid "About"\nmsgstr "Sur nous', "Sur nous"),
        ('msgid "About"\nmsgstr Sur nous', "Sur nous"),
        ('msgid "About"\nmsgstr "Sur nous é"'.encode("cp1252"), "Save it as UTF-8"),
    ],
)
def test_a_faulty_phrase_is_named_and_not_used(folder, serve, theme, caplog, entry, said):
    folder.work("w")
    sound = [serve(LANGUAGES="fr").index().get(url).text for url in ("/about/", "/")]
    theme.write("locales/fr.po", entry)
    site = serve(THEME_DIR=theme.path, LANGUAGES="fr")
    assert [site.get(url).text for url in ("/about/", "/")] == sound
    assert "fr.po, line " in caplog.text and said in caplog.text


def test_a_themes_plurals_follow_the_bundled_rule(folder, serve, theme):
    forms = 'msgstr[0] "%(num)s titre"\nmsgstr[1] "%(num)s titres"'
    theme.write("locales/fr.po", f'msgid "%(num)s work"\nmsgid_plural "%(num)s works"\n{forms}')
    folder.work("a").work("b")
    site = serve(THEME_DIR=theme.path, LANGUAGES="fr").index()
    totals = [html(site.get(f"/search?q={q}")).findtext(".//*[@id='total']") for q in ("", "zzz")]
    assert totals == ["2 titres", "0 titre"]


def test_a_language_that_cldr_lacks_has_dates_in_numbers(folder, serve, theme):
    folder.work("w", 'dcterms:issued "2020-05-03"')
    add_language(theme.path, code="en").joinpath("locales/en.po").rename(
        theme.path / "locales/crk.po"
    )
    page = html(serve(THEME_DIR=theme.path, LANGUAGES="crk").get("/works/w/"))
    assert (page.get("lang"), page.findtext(".//time")) == ("crk", "2020-05-03")


@pytest.mark.parametrize(
    ("languages", "said"),
    [
        ("en de", r"de is not among.*locales/de\.po"),
        ("en French", "“French” is not a language's code"),
    ],
)
def test_a_language_that_cannot_be_served_stops_start_up(folder, serve, languages, said):
    folder.work("w")
    with pytest.raises(InputError, match=f"LANGUAGES.*{said}"):
        serve(LANGUAGES=languages)


def test_a_themes_template_has_phrases_of_its_own(folder, serve, theme):
    theme.write(
        "templates/about.html",
        """{% extends "default/about.html" %}{% block about %}
        <i>{{ _("100% open") }}</i><i>{% trans %}
            Open
            to all
        {% endtrans %}</i><i>{% trans num=1200 %}{{ num }} bee{% pluralize %}{{ num }} bees{% endtrans %}</i>
        {% endblock %}""",
    )
    theme.write(
        "locales/fr.po",
        """msgid "100% open"\nmsgstr "100 % libre"\n\nmsgid "Open to all"\nmsgstr "<Libre>\"""",
    )
    folder.work("w")
    site = serve(THEME_DIR=theme.path, LANGUAGES="en fr")
    assert html(site.get("/about/")).xpath("//i/text()") == [
        "100% open",
        "Open to all",
        "1,200 bees",
    ]
    assert html(site.get("/fr/about/")).xpath("//i/text()")[:2] == ["100 % libre", "<Libre>"]
