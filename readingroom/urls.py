"""Every public address. They come from PUBLIC_URL, never from a request's Host header."""

from functools import lru_cache
from urllib.parse import quote, urlsplit


@lru_cache(maxsize=1024)
def segment(text: str) -> str:
    return quote(text, safe=":!@")


class Urls:
    """Builds addresses below `root`: the site's whole address, or only its path for links in pages."""

    def __init__(self, root: str, site_name: str = "") -> None:
        self.root = root
        self.site_name = site_name  # what a citation calls the site at this address

    @property
    def relative(self) -> "Urls":
        return Urls(urlsplit(self.root).path)

    @property
    def host(self) -> str:
        return urlsplit(self.root).hostname or "localhost"

    def at(self, path: str) -> str:
        return self.root + path

    def work(self, id: str, suffix: str = "/") -> str:
        return f"{self.root}/works/{segment(id)}{suffix}"

    def file(self, work_id: str, name: str) -> str:
        return self.work(work_id) + segment(name)

    def campus(self, work_id: str, name: str = "") -> str:
        return f"{self.root}/campus/{segment(work_id)}/{segment(name)}"

    def usage(self, work_id: str = "") -> str:
        return f"{self.root}/usage/works/{segment(work_id)}/" if work_id else f"{self.root}/usage/"

    def collection(self, id: str, suffix: str = "/") -> str:
        return f"{self.root}/collections/{segment(id)}{suffix}"

    def author(self, id: str, suffix: str = "/") -> str:
        return f"{self.root}/authors/{segment(id)}{suffix}"

    def read(self, work_id: str) -> str:
        return f"{self.root}/read/{segment(work_id)}/"

    def preview(self, work_id: str, name: str) -> str:
        return f"{self.root}/preview/{segment(work_id)}/{segment(name)}"

    def thumbnail(self, work_id: str) -> str:
        return f"{self.root}/thumbnails/{segment(work_id)}"

    def iiif(self, work_id: str, rest: str) -> str:
        return f"{self.root}/iiif/{segment(work_id)}/{rest}"
