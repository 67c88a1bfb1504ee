"""The OpenSearch 1.1 description, by which a browser or a discovery service can search here."""

from readingroom.formats.xml import child, document, new_root
from readingroom.urls import Urls

NAMESPACE = "http://a9.com/-/spec/opensearch/1.1/"
MEDIA_TYPE = "application/opensearchdescription+xml"
_LONGEST_SHORT_NAME, _LONGEST_DESCRIPTION = 16, 1024


def description(urls: Urls, site_name: str) -> bytes:
    root = new_root(NAMESPACE, "OpenSearchDescription")
    child(root, "ShortName", site_name[:_LONGEST_SHORT_NAME].strip())
    child(root, "Description", f"Search {site_name}"[:_LONGEST_DESCRIPTION])
    child(root, "InputEncoding", "UTF-8")
    child(root, "Url", type="text/html", template=urls.at("/search?q={searchTerms}"))
    feed = urls.at("/search.atom?q={searchTerms}&sort=relevance&page={startPage?}")
    child(root, "Url", type="application/atom+xml", template=feed)
    child(root, "Url", type=MEDIA_TYPE, rel="self", template=urls.at("/opensearch.xml"))
    return document(root)
