"""Building JSON objects."""

from typing import Any


def stated(properties: dict[str, Any] | None = None, /, **more: object) -> dict[str, Any]:
    """Without the properties that are empty."""
    return {name: value for name, value in ((properties or {}) | more).items() if value}
