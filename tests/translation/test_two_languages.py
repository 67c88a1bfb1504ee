"""What a second language changes, and what it must leave alone."""

import re
import subprocess
import sys
from urllib.robotparser import RobotFileParser

import lxml.etree
import pytest

from readingroom.errors import InputError, Unavailable
from readingroom.index.location import INDEX
from tests.support.campus import CAMPUS, NETWORKS, ON, RULE, coming_from, is_private
from tests.support.folders import EX, PUBLIC_URL, Folder, rule, staff_only
from tests.support.reading import details, facets, hits, html, schema_org, tags, terms
from tests.support.sites import client_for
from tests.support.usage import recorder_of, stored, visit


@pytest.fixture(scope="module")
def both(sample):
    return client_for(sample.services.settings.state_dir, LANGUAGES="en fr es", CACHE_SECONDS=60)


def switch(reply):
    return {each.get("hreflang"): each.get("href") for each in html(reply).xpath("//a[@hreflang]")}


def text(reply, path):
    return " ".join(html(reply).xpath(f"string({path})").split())


def test_tags_and_data_are_the_same_in_every_language(both, sample):
    for id in hits(sample.get("/search")):
        url = f"/works/{id}/"
        plain, turtle = sample.get(url), {"Accept": "text/turtle"}
        for prefix in ("/fr", "", "/es", "/fr"):
            page = both.get(prefix + url)
            assert html(page).get("lang") == (prefix[1:] or "en")
            assert (tags(page), schema_org(page)) == (tags(plain), schema_org(plain))
            assert page.headers["Link"] == plain.headers["Link"]
            assert html(page).xpath("//link[@rel='canonical']/@href") == [PUBLIC_URL + url]
            assert (
                both.get(prefix + url, headers=turtle).data == sample.get(url, headers=turtle).data
            )


@pytest.mark.parametrize(
    "url",
    [
        *("/oai?verb=ListRecords&metadataPrefix=oai_dc", "/works/moss.ttl", "/works/moss.apa.txt"),
        *("/sitemap-1.xml", "/search.atom?f.type=Article&full_text=1", "/search.csv"),
        *("/iiif/urban-bees/manifest", "/collections/sciences.jsonld", "/static/site.css"),
        "/authors/whitlock-dana.atom",
    ],
)
def test_data_have_one_address_and_one_wording(both, sample, url):
    def timeless(reply):
        assert reply.status_code == 200
        return re.sub("<responseDate>.*?<", "", reply.text)

    reply = both.get(f"/fr{url}")
    assert (reply.status_code, reply.location) == (301, PUBLIC_URL + url)
    french_first = client_for(sample.services.settings.state_dir, LANGUAGES="fr en")
    assert timeless(both.get(url)) == timeless(french_first.get(url)) == timeless(sample.get(url))


@pytest.mark.parametrize(
    "url",
    [
        *(
            "/",
            "/works/urban-bees/",
            "/works/moss.cite.html",
            "/read/urban-bees/?q=bees",
            "/about/",
        ),
        *("/search?f.type=Article&q=a+%26+b", "/search?sort=title&page=2", "/authors/?letter=W"),
        *("/search/facets/author?start=w&order=name", "/collections/sciences/", "/browse/2024/"),
        "/authors/whitlock-dana/",
    ],
)
def test_the_switch_keeps_the_page_and_links_keep_the_language(both, url):
    # The page is cached, so what one reader adds to its address must not reach the next.
    page = both.get(f"/fr{url}{'&' if '?' in url else '?'}utm_source=private")
    assert switch(page) == {"en": url, "es": f"/es{url}"}
    stated = {
        each.get("hreflang"): each.get("href") for each in html(page).xpath("//link[@hreflang]")
    }
    prefixes = {"en": "", "x-default": "", "fr": "/fr", "es": "/es"}
    assert stated == {code: PUBLIC_URL + prefix + url for code, prefix in prefixes.items()}
    permanent = f"[not(.='{PUBLIC_URL}{url}')]"
    for link in set(html(page).xpath(f"//a[not(@hreflang)]{permanent}/@href | //@action | //@src")):
        if link.startswith("/"):
            reply = both.head(link)
            assert (reply.status_code, reply.mimetype == "text/html") == (
                200,
                link[:4] == "/fr/",
            ), link


@pytest.mark.parametrize(
    ("asked", "given"),
    [
        ("/fr", "/fr/"),
        ("/en", "/"),
        ("/en/search?q=x", "/search?q=x"),
        ("/fr/browse", "/fr/browse/"),
        ("/fr/works/w", "/fr/works/w/"),
        ("/fr/works/merged/", "/fr/works/w/"),
        ("/fr/old/1", "/fr/works/w/"),
        ("/fr/series/2", "/fr/works/w/"),
        ("/fr/collections/c/?q=x", "/fr/search?collection=c&q=x"),
        ("/fr/works/w/a%20b.pdf", "/works/w/a%20b.pdf"),
    ],
)
def test_a_redirect_keeps_the_language_under_a_path(folder, serve, asked, given):
    folder.work("w", 'readingroom:formerAddress "/works/merged/", "/old/1", "/fr/series/2"')
    folder.collection("c").file("w", "f", "a b.pdf")
    site = serve(LANGUAGES="en fr", PUBLIC_URL=f"{PUBLIC_URL}/ir").index()
    assert site.get(f"/ir{asked}").location == f"{PUBLIC_URL}/ir{given}"
    assert switch(site.get("/ir/fr/works/w/")) == {"en": "/ir/works/w/"}


def test_a_work_is_counted_as_one_whichever_language_is_read(folder, serve, tmp_path):
    folder.work("w").file("w", "f", "a.pdf")
    site = serve(
        LANGUAGES="en fr", USAGE_DB=(counts := tmp_path / "usage.sqlite"), CACHE_SECONDS=60
    )
    for url in ("/works/w/", "/fr/works/w/", "/fr/works/w/a.pdf", "/works/w/a.pdf"):
        visit(site, url)
    visit(site, "/fr/works/w/", "203.0.113.77")
    recorder_of(site).write()
    assert [(key, each.views, each.downloads) for key, each in stored(counts).items()] == [
        ("w", 2, 1)
    ]


def test_robots_and_campus_rules_hold_in_every_language(folder, serve, site_profile):
    folder.work("w", CAMPUS).file("w", "f", "a.pdf")
    site = serve(LANGUAGES="en fr", PROFILE=site_profile(RULE), **NETWORKS)
    for url in ("/fr/campus/w/", "/fr//campus/w/", "/fr/campus/w/a.pdf"):
        assert is_private(site.get(url, **coming_from(ON))) and is_private(site.get(url))
    assert site.get("/fr/campus/w/").status_code == 403
    (robots := RobotFileParser()).parse(site.get("/robots.txt").text.splitlines())
    urls = ("/fr/campus/w/", "/fr/search/facets/type", "/fr/works/w/")
    assert [robots.can_fetch("Googlebot", url) for url in urls] == [False, False, True]


def test_the_title_and_abstract_in_the_readers_language_lead(folder, serve):
    folder.turtle("""<w> a pcdmworks:Work ; dcterms:language "en" ; edm:hasType "Article" ;
        dcterms:title "Urban bees"@en, "Abeilles des <i>villes</i>"@fr-CA ; pcdm:memberOf <c> ;
        fabio:hasSubtitle "A study" ; dcterms:abstract "They hum."@en, "Elles bourdonnent."@fr .
        <c> a pcdm:Collection ; dcterms:title "Biology"@en, "Biologie"@fr ; pcdm:memberOf <hidden> ;
            dcterms:description "Life"@en, "La vie"@fr .
        <hidden> a pcdm:Collection ; dcterms:title "Secret"@en, "Caché"@fr .""")
    folder.turtle(rule("c") + staff_only("hidden")).work("like", title="Urban bees again")
    site = serve(LANGUAGES="en fr es").index()
    french, spanish = site.get("/fr/works/w/"), site.get("/es/works/w/")
    assert (text(french, "//h1"), text(french, "//h1/@lang")) == ("Abeilles des villes", "fr-ca")
    assert html(french).xpath("//*[@class='abstract']/div/@lang") == ["fr", "en"]
    assert details(french)["Titre"] == [text(spanish, "//h1")] == ["Urban bees: A study"]
    assert text(french, "//meta[@name='citation_title']/@content") == "Urban bees: A study"
    assert "Urban bees: A study" in text(french, "//*[@class='citation']")
    assert details(french)["Collection"] == ["Biologie"] and "Caché" not in french.text
    assert text(site.get("/fr/works/like/"), "//*[@id='related']//a") == "Abeilles des villes"
    listed = site.get("/fr/collections/c/")
    shown = [
        text(listed, path)
        for path in ("//h1", "//*[@class='abstract']", "//h3", "//*[@class='snippet']")
    ]
    assert shown == ["Biologie", "La vie", "Abeilles des villes", "Elles bourdonnent."]
    assert "Biologie" in text(site.get("/fr/search?collection=c"), "//*[@class='chips']")
    assert "Biologie" in facets(site.get("/fr/search"))["Collection"]
    assert details(serve(LANGUAGES="fr en es").get("/es/works/w/"))["Colección"] == ["Biologie"]
    assert details(spanish)["Colección"] == ["Biology"]
    assert text(serve(LANGUAGES="fr").get("/works/w/"), "//h1") == "Urban bees: A study"


def test_the_profile_and_vocabularies_have_labels_for_each_language(
    folder, serve, site_profile, tmp_path
):
    Folder(tmp_path).write("moods.yaml", "- {label: Glad, labels: {fr: Joie}, variants: Happy}")
    profile = site_profile("""
fields:
  mood: {property: "ex:mood", label: Mood, labels: {FR: Humeur, no: Humør}, facet: true, vocabulary: moods.yaml}
  date_publication: {labels: {fr: Paru le}}
types:
  Zine: {extends: Other, labels: {fr: Fanzine}, fields: {mood: 0-1}}""")
    stated = f'<{EX}mood> "happy" ; dcterms:issued "2020-08-01" ; oaire:version "AAM" ; dcterms:language "de"'
    folder.work("w", stated, kind="Zine").file("w", "f", "a.bin", b"x" * 1500)
    folder.work("x", f'<{EX}mood> "Joie"', kind="Zine")
    site = serve(LANGUAGES="en fr-CA es", PROFILE=profile).index()
    french = site.get("/fr-CA/works/w/")
    expected = {
        "Humeur": ["Joie"],
        "Paru le": ["1er août 2020"],
        "Type": ["Fanzine"],
        "Langue": ["allemand"],
    }
    assert details(french).items() >= expected.items()
    assert terms(french) != terms(site.get("/works/w/")) and "1,5\xa0ko" in french.text
    assert details(site.get("/es/works/w/"))["Mood"] == ["Glad"]
    assert facets(site.get("/fr-CA/search"))["Humeur"] == {"Joie": 2}
    assert hits(site.get(html(french).xpath("//a[.='Joie']/@href")[0])) == ["w", "x"]
    with pytest.raises(InputError, match=r"fields\.title\.label: .*under `labels`"):
        serve(PROFILE=site_profile("fields: {title: {label: {fr: Titre}}}"))


@pytest.mark.parametrize(
    ("part", "said"), [(INDEX, "Links to single works"), ("The triplestore", "try it again")]
)
def test_an_outage_gives_advice_that_works(folder, serve, monkeypatch, part, said):
    def fail():
        raise Unavailable(part)

    folder.work("w")
    site = serve(ADMIN_EMAIL="help@example.edu")
    monkeypatch.setattr(site.application.extensions["readingroom"].finder, "version", fail)
    reply = site.get("/search")
    assert reply.status_code == 503 and said in reply.text and part not in reply.text
    assert html(reply).xpath("//main//@href") == ["mailto:help@example.edu"]


def test_a_site_in_english_loads_nothing_for_languages_or_themes(tmp_path):
    script = f"""if True:
        import sys, readingroom
        app = readingroom.create_app({{"TESTING": True, "STATE_DIR": {str(tmp_path)!r}}})
        page = app.test_client().get("/works/urban-bees/")
        print(page.status_code, "hreflang" in page.text, 'id="phrases"' in page.text,
              {{"babel", "markdown_it", "coloraide", "tinycss2"}} & sys.modules.keys())"""
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.stdout == "200 False False set()\n", result.stderr


def test_a_harvested_title_keeps_its_language_beside_a_subtitle(folder, serve):
    folder.turtle("""<w> a pcdmworks:Work ; dcterms:title "Bees"@en, "Abeilles"@fr ;
        fabio:hasSubtitle "A study"@en, "Une étude"@fr .""")
    harvest = serve().index().get("/oai?verb=ListRecords&metadataPrefix=oai_dc")
    titles = lxml.etree.fromstring(harvest.data).iter("{*}title")
    assert {each.text: each.xpath("string(@xml:lang)") for each in titles} == {
        "Bees: A study": "en",
        "Abeilles: Une étude": "fr",
    }


def test_a_translated_pages_former_address_leads_to_that_translation(folder, serve, tmp_path):
    for name, old in (("rules.md", "/rules.html"), ("rules.fr.md", "/regles.html")):
        Folder(tmp_path / "theme").write(f"pages/{name}", f"---\nformer_addresses: {old}\n---\n")
    folder.work("w")
    site = serve(LANGUAGES="en fr", THEME_DIR=tmp_path / "theme")
    assert site.get("/rules.html").location == f"{PUBLIC_URL}/pages/rules/"
    assert site.get("/regles.html").location == f"{PUBLIC_URL}/fr/pages/rules/"
