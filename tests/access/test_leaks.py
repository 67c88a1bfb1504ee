"""A marker is planted in everything hidden, and must reach no reply on any route."""

import gzip
import io
import random
import re
from functools import cache
from urllib.parse import quote

import pypdf
import pytest
from flask import Flask, Response
from readingroom.blueprints.works import SUFFIXES

from readingroom.formats.exports import MEDIA_TYPES
from readingroom.formats.linked_data import rdf
from readingroom.formats.list_exports import LIST_EXPORTS
from readingroom.model.file_names import as_public
from readingroom.model.profile import load_profile
from readingroom.oai.metadata_formats import FORMATS
from readingroom.usage.counts import Counts
from readingroom.web.factory import add_routes
from tests.access.planted import (
    AUTHORS,
    COLLECTIONS,
    HIDDEN_AUTHORS,
    HIDDEN_PAGES,
    HIDDEN_WORKS,
    NEAR_NAMES,
    NEAR_SEARCHES,
    NO_FILES,
    PLATFORMS,
    PUBLIC_AUTHORS,
    SAMPLES,
    WORKS,
    plant,
    plant_pages,
    put_bytes_and_acls,
    secret_picture,
)
from tests.support.campus import NETWORKS, ON, PROXY, RULE, coming_from, random_reader
from tests.support.container import Container
from tests.support.fedora_stand_in import FedoraStandIn
from tests.support.folders import BASE, PUBLIC_URL, Folder, staff_only
from tests.support.platform_samples import MARK, SECRET_PDF
from tests.support.platforms import Islandora
from tests.support.reading import closest, counted, facets, hits, related, suggestion, total
from tests.support.sites import client_for
from tests.support.usage import plant as plant_counts
from tests.support.usage import recorder_of

# Each worker would build the sites again.
pytestmark = pytest.mark.xdist_group("leaks")
LANGUAGES = "", "/fr"
COUNTED_WORKS = [*WORKS, f"{MARK}-deleted"]
_OF_THE_WORLD = "customer_id=0000000000000000&begin_date=2024-01&end_date=2025-12"
COUNTER_API = ["/r51/status", "/r51/reports", f"/r51/reports?{_OF_THE_WORLD}"]
COUNTER_API += [f"/r51/reports/{name}?{_OF_THE_WORLD}" for name in ("ir", "pr", "tr")]


def old_file_links(number):
    path = f"/context/series/article/{number}"
    return [f"/old/{number}", f"{path}/type/native/viewcontent"]


def hidden_old_links():
    """Old addresses of what is hidden, by the route that they come to."""
    hyrax_works, hyrax_files = SAMPLES["valkyrie"]
    islandora = PLATFORMS["islandora"]
    nodes = [*SAMPLES["islandora"][0], f"{MARK}-series"]
    in_sets = [f"{id}-set" for _, id, _ in hyrax_files]
    return {
        "works.work": ["/works/merged/", *(f"/works/{name}-page/" for name in HIDDEN_PAGES)],
        "works.work_by_suffix": ["/works/merged.bib"],
        "usage.work": ["/usage/works/merged/"],
        "downloads.by_name": [f"/works/merged/{MARK}-pdf.pdf"],
        "downloads.by_id": [
            f"/downloads/{id}{end}" for id in in_sets for end in ("", "?file=thumbnail")
        ],
        "collections.collection": ["/collections/merged/"],
        "collections.collection_by_suffix": ["/collections/merged.ttl"],
        "moved.moved": [
            *(f"{within}/{name}.html" for name in HIDDEN_PAGES for within in ("", "/series")),
            *("/old/work", "/series/vol9/1/", "/series/vol9/", "/series/vol9/recent.rss"),
            *(f"/closed/{end}" for end in ("", "vol1/", "about.html", "recent.rss")),
            *(f"/concern/monographs/{id}" for id in (*hyrax_works, f"{MARK}-series")),
            *(
                f"/concern/{within}file_sets/{id}"
                for id in in_sets
                for within in ("", "parent/bees/")
            ),
            *(f"/node/{list(islandora.kind).index(id) + 1}" for id in nodes),
        ],
    }


def requests_by_route(hidden):
    old = hidden_old_links()
    found = {name: [*urls, *old.get(name, ())] for name, urls in own_requests(hidden).items()}
    add_routes(app := Flask(__name__, static_folder=None), with_usage=True, with_pages=True)
    for url in COUNTER_API:
        found.setdefault(app.url_map.bind("").match(url.partition("?")[0])[0], []).append(url)
    return found


def own_requests(hidden):
    suffixes = [each for each in SUFFIXES if each != "/"]
    verbs = ["Identify", "ListSets", "ListMetadataFormats"]
    verbs += [
        f"{verb}&metadataPrefix={prefix}{within}"
        for prefix in FORMATS
        for verb in ("ListRecords", "ListIdentifiers")
        for within in ("", "&set=series", "&set=openaire")
    ]
    verbs += [
        f"GetRecord&metadataPrefix={prefix}&identifier=oai:repository.example.edu:{id}"
        for prefix in FORMATS
        for id in WORKS
    ]
    lists = [
        f"ListRecords&metadataPrefix=dcs&set=publication:{each}" for each in ("series", "closed")
    ]
    get_record = "GetRecord&metadataPrefix=oai_dc&identifier=oai:old.example.edu:"
    return {
        "works.work": [f"/works/{id}/" for id in WORKS],
        "works.work_by_suffix": [f"/works/{id}{end}" for id in WORKS for end in ("", *suffixes)],
        "downloads.by_name": [
            *("/works/open/open.pdf", "/works/open/cover_page_open.pdf"),
            *(
                f"/works/{id}/{prefix}{name}"
                for work, _, name in hidden
                for id in (work, "open")
                for prefix in ("", "cover_page_", "searchable_")
            ),
        ],
        "downloads.by_id": [
            f"/downloads/{id}{end}" for _, id, _ in hidden for end in ("", "!cover")
        ],
        "images.thumbnail": [f"/thumbnails/{id}" for id in WORKS],
        "images.manifest": [f"/iiif/{id}/manifest" for id in WORKS],
        "images.image_service": [f"/iiif/{id}/1" for id in WORKS],
        "images.image_information": [f"/iiif/{id}/1/info.json" for id in WORKS],
        "images.image": [f"/iiif/{id}/1/full/50,/0/default.jpg" for id in WORKS],
        "reading.text": [f"/read/{id}/{asked}" for id in WORKS for asked in ("", "?q=findings")],
        "reading.search": [f"/iiif/{id}/search?q={MARK[:-1]}*" for id in WORKS],
        "previews.table": [
            "/preview/open/open.csv",
            *(f"/preview/{id}/{name}" for work, _, name in hidden for id in (work, "open")),
        ],
        "campus.files": [f"/campus/{id}/" for id in WORKS],
        "campus.download": [f"/campus/{work}/{name}" for work, _, name in hidden],
        "usage.overview": ["/usage/"],
        "usage.months": ["/usage/months.csv"],
        "usage.work": [f"/usage/works/{id}/" for id in COUNTED_WORKS],
        "information.page": ["/about/", "/accessibility/"],
        "theme_pages.page": [f"/pages/{name}/" for name in ("shared", *HIDDEN_PAGES)],
        "theme_pages.sitemap": ["/sitemap-pages.xml"],
        "linked_data.description": ["/.well-known/void"],
        "linked_data.description_by_suffix": [f"/.well-known/void{end}" for end in rdf.SUFFIXES],
        "linked_data.whole": ["/dump.nt.gz"],
        "browse.home": ["/"],
        "browse.works": ["/works/"],
        "browse.years": ["/browse/"],
        "browse.recent": ["/browse/recent/"],
        "browse.year": ["/browse/2020/", "/browse/1888/", "/browse/undated/"],
        "collections.top_level": ["/collections/"],
        "collections.collection": [f"/collections/{id}/" for id in COLLECTIONS],
        "collections.collection_by_suffix": [
            f"/collections/{id}{end}" for id in COLLECTIONS for end in (*suffixes, ".iiif.json")
        ],
        "search.search": [
            "/search",
            "/search?q=title",
            "/search?q=king",
            *(f"/search?q={name}" for name in NEAR_SEARCHES),
            "/search?q=title+king+ants",
            "/search?q=findings+1888",
            "/search?q=collection",
            "/search?q=findings",
            "/search?f.type=Article",
            "/search?q=-title OR find*",
            "/search?collection=series&full_text=1&from=1000",
        ],
        "facets.values": [
            f"/search/facets/{name}{asked}"
            for name in (*(each.name for each in load_profile().facets), "in-collection")
            for asked in ("", "?order=name&start=x", "?q=findings")
        ],
        "authors.directory": ["/authors/", *(f"/authors/?letter={each}" for each in "KX")],
        "authors.author": [f"/authors/{id}/" for id in AUTHORS],
        "authors.author_by_suffix": [
            f"/authors/{id}{end}" for id in AUTHORS for end in ("", ".atom", *rdf.SUFFIXES)
        ],
        "authors.sitemap": ["/sitemap-authors-all.xml"],
        "list_exports.export": [
            f"/search.{suffix}{asked}" for suffix in LIST_EXPORTS for asked in ("", "?q=findings")
        ],
        "list_exports.feed": ["/search.atom", "/search.atom?collection=series"],
        "list_exports.description": ["/opensearch.xml"],
        "crawling.robots": ["/robots.txt"],
        "crawling.sitemap_index": ["/sitemap.xml"],
        "crawling.sitemap": ["/sitemap-1.xml"],
        "crawling.feed": ["/feed.atom"],
        "oai.oai": [f"/oai?verb={verb}" for verb in verbs],
        "oai.digital_commons": [
            *(f"/do/oai/?verb={verb}" for verb in (*verbs[:6], *lists)),
            *(f"/do/oai/?verb={get_record}series-{n}" for n in range(len(hidden))),
        ],
        "oai.hyrax": [
            *(f"/catalog/oai?verb={verb}" for verb in verbs[:4]),
            *(f"/catalog/oai?verb={get_record}{id}" for id in ("bees", *SAMPLES["valkyrie"][0])),
        ],
        "operations.health": ["/healthz"],
        "operations.metrics": ["/metrics"],
        "assets.static": ["/static/site.css", "/static/../sample/urban-bees/metadata.xml"],
        "moved.moved": [
            "/old/open",
            "/old/work",
            "/data.ttl",
            *("/series/recent.rss", "/do/search/?q=title", "/concern/monographs/bees", "/node/2"),
            *(url for n in range(len(hidden)) for url in old_file_links(n)),
        ],
    }


@pytest.fixture(scope="module")
def planted(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("planted"))
    return folder, plant(folder)


@pytest.fixture(scope="module", params=["folder", "endpoint"])
def site(request, planted, tmp_path_factory):
    """The endpoint has the bytes and the ACLs in Fedora's stand-in."""
    source = {"FOLDER": planted[0].path}
    with FedoraStandIn() as fedora:
        if request.param == "endpoint":
            server, repo = request.getfixturevalue("oxigraph"), Container(fedora.url)
            server.add_folder(planted[0].path, "urn:test:leaks")
            put_bytes_and_acls(planted[0], repo)
            source = server.settings("urn:test:leaks") | repo.settings
        options = {"COVER_PAGES": True, "METRICS": True, "CACHE_SECONDS": 60, "BASE_IRI": BASE}
        state = tmp_path_factory.mktemp("state")
        profile = Folder(tmp_path_factory.mktemp("profile")).write("profile.yaml", RULE)
        options |= NETWORKS | {"PROFILE": profile, "LANGUAGES": "en fr"}
        options["THEME_DIR"] = plant_pages(Folder(tmp_path_factory.mktemp("theme")))
        # The test's own requests count as a robot's, so they change no work's page.
        usage = tmp_path_factory.mktemp("usage") / "usage.sqlite"
        options |= {"USAGE_DB": usage, "USAGE_ROBOTS": "Werkzeug"}
        plant_counts(usage, counts_for(COUNTED_WORKS, "2025-01", "SE"))
        site = client_for(state, **source, **options, **Islandora.settings).index()
        ask_each_question_once(site.services)
        # Under TESTING every request would begin with a reading of the usage database.
        recorder_of(site).start()
        recorder_of(site).start = lambda: None
        yield site


def counts_for(ids, month, country):
    return {(id, month, country): dict.fromkeys(Counts._fields, 7) for id in ids}


def ask_each_question_once(services):
    """Nothing here changes, so each answer of the store and Fedora is kept. No decision is."""
    reader, graphs = services.catalog._reader, {}
    read = reader.read

    def read_once(roots, role, *more):
        if (key := (role, *roots)) not in graphs:
            graphs[key] = read(roots, role, *more)
        return graphs[key]

    reader.read = read_once
    if fedora := services.fedora:
        fedora.status, fedora.acl_of = cache(fedora.status), cache(fedora.acl_of)


def everything_in(reply):
    text = str(reply.headers) + reply.data.decode("latin-1")
    if reply.data.startswith(b"\x1f\x8b"):
        text += gzip.decompress(reply.data).decode()
    if reply.data.startswith(b"%PDF"):
        text += "".join(
            page.extract_text() for page in pypdf.PdfReader(io.BytesIO(reply.data)).pages
        )
    return text.lower()


def test_every_route_is_covered(site, planted):
    routes = site.application.url_map
    covered = requests_by_route(planted[1])
    assert set(covered) == {rule.endpoint for rule in routes.iter_rules()}
    assert len(covered) == len(list(routes.iter_rules()))
    for endpoint, urls in covered.items():
        assert {routes.bind("").match(url.partition("?")[0])[0] for url in urls} == {endpoint}


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_marker_reaches_no_reply(site, planted, language):
    for endpoint, urls in requests_by_route(planted[1]).items():
        for url in (language + each for each in urls):
            for accept in MEDIA_TYPES.values() if url.endswith("/") else ["*/*"]:
                reply = site.get(quote(url, safe="/?&=,:"), headers={"Accept": accept})
                assert reply.status_code < 500, url
                if MARK in url and (reply.status_code in (301, 303) or endpoint.startswith("oai.")):
                    # It may repeat what it was asked, as long as it would for any id.
                    other = site.get(quote(url.replace(MARK, "plugh"), safe="/?&=,:"))
                    assert without_time(reply) == without_time(other).replace("plugh", MARK)
                else:
                    assert MARK not in everything_in(reply), url


def without_time(reply):
    return re.sub(r"\d\d:\d\d:\d\d", "", everything_in(reply))


def test_no_other_route_than_campus_depends_on_the_reader(site, planted):
    def seen(url, **options):
        reply = site.get(quote(url, safe="/?&=,:"), **options)
        return reply.status, re.sub(r"max-age=\d+", "", without_time(reply))

    pick, routes = random.Random(24), requests_by_route(planted[1])
    # The last two give figures that change with each request.
    for name in ("campus.files", "campus.download", "operations.metrics", "operations.health"):
        del routes[name]
    for urls in routes.values():
        about_campus = [url for url in urls if "campus" in url]
        for url in (*pick.sample(urls, min(2, len(urls))), *about_campus):
            address, headers = random_reader(pick)
            peer = pick.choice([address, PROXY])
            assert seen(url, **coming_from(ON)) == seen(url, headers=headers, **coming_from(peer))


def test_on_campus_the_marker_is_in_the_campus_files_alone(site, planted):
    downloads = requests_by_route(planted[1])["campus.download"]
    given = {url for url in downloads if MARK in everything_in(site.get(url, **coming_from(ON)))}
    assert given == {f"/campus/open/{MARK}-campus.pdf", f"/campus/campus/{MARK}-pdf.pdf"}
    pages = "".join(site.get(f"/campus/{id}/", **coming_from(ON)).text for id in WORKS)
    # Each of the two has a link, a name and a description, and one has a copy with a cover page.
    assert (pages.count(MARK), pages.count(f"cover_page_{MARK}-pdf.pdf")) == (8, 2)
    assert all(url in pages for url in given)


def test_there_are_bytes_to_leak(site):
    """Each hidden file would be served, but for the policy."""
    catalog, found = site.services.catalog, []
    for _, work, _ in catalog.decisions(catalog.work_ids()):
        for file in (each for each in work.files if MARK in each.id):
            content = site.services.files.find(as_public(file, file.name))
            found.append(MARK in everything_in(Response(b"".join(content.open(0, content.size)))))
    assert len(found) > 35 and all(found)
    assert "<td" in site.get("/preview/open/open.csv").text
    assert "Open words" in site.get("/read/open/").text
    assert 'href="/collections/issue/"' in site.get("/collections/series/").text
    assert {"thesis", "embargoed"} <= set(hits(site.get("/collections/issue/")))
    assert "Title of open" in site.get("/usage/").text
    assert all(
        "/pages/shared/" in site.get(u).text for u in ("/collections/issue/", "/sitemap-pages.xml")
    )
    assert "Collection series" in site.get("/pages/shared/").text
    assert "<video" in site.get("/works/open/").text
    for id in ("open", "valkyrie~bees", "islandora~bees"):
        assert site.get(f"/thumbnails/{id}").headers["Content-Type"] == "image/jpeg"


def test_the_marker_would_be_seen():
    reply = Response(SECRET_PDF)
    assert MARK in everything_in(reply)
    assert MARK in everything_in(Response(secret_picture()))
    assert MARK in everything_in(Response(gzip.compress(MARK.encode() * 50)))


@pytest.mark.parametrize("language", LANGUAGES)
def test_hidden_answers_exactly_as_missing(site, planted, language):
    missing = {each: site.get(f"{each}/works/nothing/") for each in LANGUAGES}
    urls = [f"/works/{id}{end}" for id in HIDDEN_WORKS for end in MEDIA_TYPES]
    urls += [f"/usage/works/{id}/" for id in (*HIDDEN_WORKS, f"{MARK}-deleted")]
    for work, id, name in planted[1]:
        urls += [f"/works/{work}/{name}", f"/preview/{work}/{name}", f"/downloads/{id}"]
    for id in HIDDEN_WORKS + NO_FILES:
        urls += [
            f"/thumbnails/{id}",
            f"/read/{id}/",
            f"/iiif/{id}/search?q=findings",
            f"/iiif/{id}/manifest",
            f"/iiif/{id}/1/full/max/0/default.jpg",
        ]
    urls += [f"/authors/{id}{end}" for id in HIDDEN_AUTHORS for end in ("/", ".ttl", ".atom")]
    urls += [f"/pages/{name}{end}" for name in HIDDEN_PAGES for end in ("/", "")]
    for url in (
        *urls,
        "/authors/?letter=X",
        f"/collections/{MARK}-series/",
        "/browse/1888/",
        *(url for each in hidden_old_links().values() for url in each),
    ):
        reply, expected = site.get(language + url), missing[language]
        if language and reply.location == PUBLIC_URL + quote(url, safe="/?=:!@"):
            # What has one address is sent there before anything is read.
            reply, expected = site.get(url), missing[""]
        assert (reply.status_code, reply.headers, reply.data) == (
            404,
            expected.headers,
            expected.data,
        ), url


def test_the_old_link_to_a_hidden_file_leads_at_most_to_a_page_that_says_why(site, planted):
    missing, saying = site.get("/old/nothing"), {"embargoed", "restricted", "withdrawn", "campus"}
    for number, (work, id, _) in enumerate(planted[1]):
        if work.partition("~")[0] in PLATFORMS:
            continue
        reply = site.get(old_file_links(number)[1])
        if work in saying:
            assert (reply.status_code, reply.location) == (302, f"{PUBLIC_URL}/works/{work}/"), id
        else:
            assert (reply.status_code, reply.headers, reply.data) == (
                404,
                missing.headers,
                missing.data,
            ), id


def test_a_merged_address_does_not_tell_whether_a_hidden_work_is_still_there(site):
    for end in ("/", ".bib", "/c.pdf", f"/{MARK}-original.pdf"):
        hidden, missing = (site.get(f"/works/{id}{end}") for id in (f"{MARK}-acl2", "never"))
        assert hidden.status_code in (301, 302) and MARK not in everything_in(hidden)
        assert (hidden.status, everything_in(hidden)) == (missing.status, everything_in(missing))


def test_search_and_counts_know_nothing_hidden(site):
    for query in (
        f"q={MARK}",
        f"q=10.5555/{MARK}",
        "q=findings",
        f"f.subject={MARK}",
        *(
            f"q={MARK[:-1]}*",
            f"q=author:{MARK}",
            "q=year:1888",
            "from=1888&to=1888",
            f"collection={MARK}-series",
        ),
    ):
        reply = site.get(f"/search?{query}")
        assert (hits(reply), facets(reply)) == ([], {})
        assert ">0 works<" in reply.text
    assert closest(site.get(f"/search?q={MARK}+1888+findings")) == {}
    near = closest(site.get(f"/search?q={MARK}+king"))
    assert "open" in near and all(missing == [MARK] for missing in near.values())
    assert suggestion(site.get("/search?q=tilte")) == "title"
    for slip in (MARK[1] + MARK[0] + MARK[2:], MARK + "s", MARK[:-1], "findnigs"):
        assert suggestion(site.get(f"/search?q={slip}")) == ""
    assert facets(site.get("/search"))["Type"] == {"Article": 11, "Thesis": 1}
    like_open = related(site.get("/works/open.related.html"))
    # Where the index cannot vouch for them, the page has a link to that list in their place.
    assert related(site.get("/works/open/")) in (like_open, ["works"])
    assert like_open and set(like_open) <= set(hits(site.get("/search"))) - {*HIDDEN_WORKS}
    by_king = hits(site.get("/authors/king-ada/"))
    assert "open" in by_king and set(by_king) <= set(WORKS[:4])
    assert counted(site.get("/authors/"))["King, Ada"] == len(by_king)
    assert counted(site.get("/search?q=king"))["Ada King"] == len(by_king)
    assert counted(site.get("/collections/"))["Collection series"] == 3
    assert ": 12 works." in site.get("/").text
    assert total(site.get("/collections/series/")) == 3


def test_no_figure_depends_on_the_counts_of_what_is_hidden(site, planted, monkeypatch):
    routes = requests_by_route(planted[1])
    pages = "works.work", "collections.collection", "authors.author"
    names = [name for name in routes if name.startswith("usage.") or name in pages]
    urls = [*COUNTER_API, *(url for name in names for url in routes[name])]
    monkeypatch.setattr(site.application.extensions["readingroom"].pages, "cached", lambda _: None)

    def seen():
        recorder_of(site).write()
        replies = {url: site.get(url) for url in urls}
        return {url: re.sub(r"max-age=\d+", "", without_time(r)) for url, r in replies.items()}

    # These requests would otherwise add to the robots' figures.
    monkeypatch.setattr(recorder_of(site), "note", lambda request: None)
    location = site.services.settings.usage_db
    before = seen()
    unseen = [*HIDDEN_WORKS, "withdrawn", f"{MARK}-deleted", f"{MARK}-first-counted-now"]
    plant_counts(
        location, counts_for(unseen, "2025-01", "SE") | counts_for(unseen, "2024-02", "NO")
    )
    assert seen() == before
    plant_counts(location, counts_for(["open"], "2024-02", "NO"))
    changed = {url for url, reply in seen().items() if reply != before[url]}
    assert {"/usage/", "/usage/months.csv", "/collections/series/", "/works/open/"} <= changed


def test_a_near_name_goes_with_its_work_before_the_index_knows(folder, serve):
    def naming():
        replies = {url: site.get(url) for url in urls}
        assert counted(replies["/search?q=Ada Kign"], "near-authors")["Ada King"] == 1
        parts = ("named-authors", "near-authors", "similar-names")
        return [u for u in urls if any(MARK in n for p in parts for n in counted(replies[u], p))]

    folder.work("open", 'relators:aut "King, Ada", "Vale, Ina"')
    folder.work("closing", f"relators:aut {NEAR_NAMES}")
    site = serve().index()
    urls = [f"/search?q={name}" for name in NEAR_SEARCHES]
    urls += [f"/authors/{id}/" for id in PUBLIC_AUTHORS]
    assert naming() == urls
    folder.turtle(staff_only(f"{BASE}closing"))
    site.reread()  # The index is now stale.
    assert naming() == []
    site.index()
    assert not any(MARK in everything_in(site.get(url)) for url in urls)


def test_a_closest_work_and_its_spelling_go_before_the_index_knows(folder, serve):
    def offered():
        replies = [site.get(f"/search?q=bees+clover+{word}") for word in ("ants", "orchrads")]
        return [(sorted(closest(each)), suggestion(each), MARK in each.text) for each in replies]

    folder.work("open", title="Bees in clover")
    folder.work("closing", title=f"Bees, clover, {MARK} and orchards")
    site, both = serve().index(), ["closing", "open"]
    assert offered() == [(both, "", True), (both, "bees clover orchards", True)]
    folder.turtle(staff_only(f"{BASE}closing"))
    for catch_up in (site.reread, site.index):  # After the first, the index is stale.
        catch_up()
        assert offered() == [(["open"], "", False)] * 2


def test_what_is_restricted_after_it_was_cached_is_gone(folder, serve):
    folder.work("w").file("w", "pdf", "a.pdf", SECRET_PDF).file("w", "csv", "a.csv", "a,b")
    site = serve(COVER_PAGES=True).index()
    urls = [
        "/works/w/a.pdf",
        "/works/w/cover_page_a.pdf",
        "/downloads/w~pdf!cover",
        "/thumbnails/w",
    ]
    urls += ["/iiif/w/manifest", "/iiif/w/1/info.json", "/iiif/w/1/full/max/0/default.jpg"]
    urls += ["/preview/w/a.csv", "/read/w/", f"/iiif/w/search?q={MARK}"]
    etags = {url: site.get(url).headers["ETag"] for url in urls}
    assert f"<mark>{MARK}</mark>" in site.get(f"/search?q={MARK}").text

    folder.turtle('<w/pdf> dcterms:accessRights "staff" . <w/csv> dcterms:accessRights "staff" .')
    site.reread()  # The index is now stale.
    for url, etag in etags.items():
        assert site.get(url).status_code == 404
        assert site.get(url, headers={"If-None-Match": etag}).status_code == 404
    reply = site.get(f"/search?q={MARK}")
    assert (hits(reply), facets(reply), ">0 works<" in reply.text) == ([], {}, True)
    assert MARK not in site.get("/search?q=title").text
