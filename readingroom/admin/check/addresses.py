"""Former addresses that cannot do what they say."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from flask import Flask
from werkzeug.exceptions import HTTPException

from readingroom.admin.check.results import OK, WARNING, Result
from readingroom.catalog import Catalog
from readingroom.errors import NotFound
from readingroom.former.digital_commons import usual_key
from readingroom.values.addresses import key_of_url
from readingroom.web.factory import add_routes
from readingroom.web.views.former_addresses import redirect_if_former
from readingroom.web.views.negotiation import split_suffix
from readingroom.web.views.vacant_addresses import ID_SUFFIXES

_MOST_SHOWN = 50


class AddressConflict(NamedTuple):
    ids: tuple[str, ...]  # of the works, files and collections that claim it, sorted
    text: str  # names the address and the records, and ends with the cure


def address_conflicts(catalog: Catalog) -> Iterator[AddressConflict]:
    """Each former address that several records claim, that hides a page, or that leads nowhere.

    Hidden records count too, since they may open.
    """
    routes = _Routes(catalog)
    claims: dict[str, set[str]] = defaultdict(set)
    for iri, address in sorted(catalog.store.select("all_former_addresses")):
        if not (id := catalog.store.ids.to_id(iri)):
            continue
        if advice := _spelling_advice(address):
            text = f"“{address}” on {id} matches no request. {advice}"
            yield AddressConflict((id,), text)
        else:
            claims[usual_key(address)].add(id)
    for address, claimants in sorted(claims.items()):
        ids = tuple(sorted(claimants))
        if len(ids) > 1:
            text = (
                f"{address} is claimed by {' and '.join(ids)}. It leads to the first of them that "
                "is public. Remove it from all but one."
            )
            yield AddressConflict(ids, text)
        if conflict := routes.conflict(address, ids):
            yield conflict


def _spelling_advice(address: str) -> str | None:
    """The cure, if the address is not written as requests are looked up."""
    try:
        key = key_of_url(address)
    except ValueError:
        return "Write it as a path that begins with a slash."
    if "?" in address and "?" not in key:
        return "Only Digital Commons' queries can be matched. Add a rewrite to nginx for this one."
    return None if address in (key, key + "/") else f"Write it as “{key}”."


class _Routes:
    """The site's own routes, and what they answer."""

    def __init__(self, catalog: Catalog) -> None:
        add_routes(app := Flask(__name__, static_folder=None))
        self._catalog, self._urls = catalog, app.url_map.bind("")
        hooks = app.before_request_funcs.items()
        self._giving_way = {name for name, each in hooks if redirect_if_former in each}

    def conflict(self, address: str, ids: tuple[str, ...]) -> AddressConflict | None:
        named = " and ".join(ids)
        for path in (address.rstrip("/") + "/", address):
            try:
                endpoint, given = self._urls.match(path)
            except HTTPException:
                continue
            if not (ours := self._what_is_at(endpoint, dict(given))):
                continue
            if endpoint.partition(".")[0] in self._giving_way:
                text = f"{address} on {named} takes over {ours}. To get that back, remove it there."
                return AddressConflict(ids, text)
            cure = "Remove it there, or add a rewrite to nginx."
            if endpoint.startswith(("works.", "collections.collection", "downloads.")):
                cure = (
                    "To merge the two, delete or hide what is there. Otherwise remove the address."
                )
            text = f"{address} on {named} is never reached, since {ours} is there. {cure}"
            return AddressConflict(ids, text)
        return None

    def _what_is_at(self, endpoint: str, given: dict[str, str]) -> str | None:
        """Words for what the route serves, or None if it leaves the address to the record."""
        catalog = self._catalog
        with suppress(NotFound):
            match endpoint:
                case "moved.moved":
                    return None
                case "works.work_by_suffix":
                    return (
                        f"the work {catalog.work(split_suffix(given['name'], ID_SUFFIXES)[0]).id}"
                    )
                case "works.work" | "reading.text" | "reading.search" | "previews.table":
                    return f"a page of the work {catalog.work(given['work_id']).id}"
                case "campus.files" | "campus.download":
                    work = catalog.work(given["work_id"])
                    return f"a campus page of the work {work.id}" if work.has_campus_files else None
                case "downloads.by_name":
                    return f"the file {catalog.download(given['work_id'], given['name'])[1].id}"
                case "downloads.by_id":
                    return f"the file {catalog.download_by_id(given['file_id'])[1].id}"
                case "collections.collection" | "collections.collection_by_suffix":
                    id = given.get("collection_id") or split_suffix(given["name"], ID_SUFFIXES)[0]
                    return f"the collection {catalog.collection(id).id}"
            return "a page of this site"
        return None


def check_addresses(catalog: Catalog) -> Result:
    found = [each.text for each in address_conflicts(catalog)]
    if not found:
        return Result(OK, "Old addresses", "None is in conflict.")
    text = f"{len(found):,} to mend. See docs/old-addresses.md."
    if len(found) > _MOST_SHOWN:
        text += f" These are the first {_MOST_SHOWN}."
    return Result(WARNING, "Old addresses", text, tuple(found[:_MOST_SHOWN]))
