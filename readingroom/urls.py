"""Every public address. They come from PUBLIC_URL, never from a request's Host header."""

from functools import lru_cache
from urllib.parse import quote, urlsplit

PAGE_SUFFIXES = ("/", ".cite.html", ".related.html")


@lru_cache(maxsize=1024)
def segment(text: str) -> str:
    return quote(text, safe=":!@")


class Urls:
    """Builds addresses below `root`: the site's whole address, or only its path for links in pages.

    Pages are below `home`, which adds a language's prefix. Files and data are in no language.
    """

    def __init__(self, root: str, site_name: str = "", prefix: str = "") -> None:
        self.root, self.home, self._prefix = root, root + prefix, prefix
        self.site_name = site_name  # what a citation calls the site at this address

    @property
    def relative(self) -> "Urls":
        return Urls(urlsplit(self.root).path, prefix=self._prefix)

    @property
    def host(self) -> str:
        return urlsplit(self.root).hostname or "localhost"

    def at(self, path: str) -> str:
        return self.root + path

    def page(self, path: str) -> str:
        return self.home + path

    def work(self, id: str, suffix: str = "/") -> str:
        return f"{self.home if suffix in PAGE_SUFFIXES else self.root}/works/{segment(id)}{suffix}"

    def file(self, work_id: str, name: str) -> str:
        return f"{self.root}/works/{segment(work_id)}/{segment(name)}"

    def campus(self, work_id: str, name: str = "") -> str:
        return f"{self.root if name else self.home}/campus/{segment(work_id)}/{segment(name)}"

    def usage(self, work_id: str = "") -> str:
        return f"{self.home}/usage/works/{segment(work_id)}/" if work_id else f"{self.home}/usage/"

    def collection(self, id: str, suffix: str = "/") -> str:
        return f"{self.home if suffix in PAGE_SUFFIXES else self.root}/collections/{segment(id)}{suffix}"

    def author(self, id: str, suffix: str = "/") -> str:
        return (
            f"{self.home if suffix in PAGE_SUFFIXES else self.root}/authors/{segment(id)}{suffix}"
        )

    def read(self, work_id: str) -> str:
        return f"{self.home}/read/{segment(work_id)}/"

    def preview(self, work_id: str, name: str) -> str:
        return f"{self.home}/preview/{segment(work_id)}/{segment(name)}"

    def thumbnail(self, work_id: str) -> str:
        return f"{self.root}/thumbnails/{segment(work_id)}"

    def iiif(self, work_id: str, rest: str) -> str:
        return f"{self.root}/iiif/{segment(work_id)}/{rest}"
