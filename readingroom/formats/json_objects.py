"""Building JSON objects."""

from typing import Any


def without_empty(properties: dict[str, Any] | None = None, /, **more: object) -> dict[str, Any]:
    return {name: value for name, value in ((properties or {}) | more).items() if value}
