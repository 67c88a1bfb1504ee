"""No cache may serve what access could withdraw without asking the site first."""

from tests.support.papers import paper

URLS = [
    *("/works/w/", "/works/w", "/works/w.ttl", "/works/gone/", "/works/w/a.pdf", "/downloads/w~f"),
    *("/thumbnails/w", "/iiif/w/manifest", "/iiif/w/1", "/read/w/", "/preview/w/a.csv", "/old"),
    *("/", "/search", "/search.ris", "/browse/", "/collections/c/", "/authors/", "/feed.atom"),
    *("/sitemap.xml", "/oai?verb=ListRecords&metadataPrefix=oai_dc", "/dump.nt.gz"),
]


def test_every_reply_must_be_revalidated(folder, serve):
    folder.collection("c").work("gone", 'prov:invalidatedAtTime "2020"')
    folder.work(
        "w", 'pcdm:memberOf <c> ; relators:aut "King, Ada" ; readingroom:formerAddress "/old"'
    )
    folder.file("w", "f", "a.pdf", paper()).file("w", "t", "a.csv", "a,b")
    site = serve(CACHE_SECONDS=60).index()
    for url in URLS:
        first = site.get(url)
        assert first.status_code in (200, 301, 303, 410), url
        again = site.get(url, headers={"If-None-Match": first.headers.get("ETag", '"none"')})
        for reply in (first, site.get(url), again):
            assert reply.cache_control.must_revalidate or reply.cache_control.no_store, url
