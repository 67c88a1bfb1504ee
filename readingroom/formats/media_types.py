"""Media types, as they are sent."""

HTML = "text/html"
BIBLIOGRAPHY = "text/x-bibliography"


def content_type(media_type: str) -> str:
    """JSON has no charset parameter, and the linkset is ASCII."""
    bare = media_type.partition(";")[0].endswith(("json", "linkset"))
    return media_type if bare else f"{media_type}; charset=utf-8"
