"""Following Fedora: its events as they come, and a full pass on a timer for those missed."""

import logging
import re
import time
from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import NoReturn
from urllib.parse import quote, urlsplit

from readingroom.admin.sync.crawl import Crawl, Summary, Target
from readingroom.admin.sync.events import Event, Missed, Subscription
from readingroom.admin.sync.mirror import Mirror
from readingroom.errors import InputError, Unavailable
from readingroom.fedora.client import Fedora
from readingroom.model.ids import Ids
from readingroom.settings import Settings

log = logging.getLogger(__name__)
# A transaction's events come in a burst, and are best handled together.
_SETTLE_SECONDS = 0.2
_RETRY_SECONDS = 5
_RETRY_FAILED_SECONDS = 300


class Watcher:
    def __init__(self, settings: Settings, fedora: Fedora, mirror: Mirror) -> None:
        self._settings, self._fedora, self._mirror = settings, fedora, mirror
        self._events: SimpleQueue[Event | Missed] = SimpleQueue()
        self._next_pass = 0.0
        self._next_unreadable_pass = 0.0

    def run(self) -> NoReturn:
        host = re.sub(r":\d+$", "", urlsplit(self._fedora.url).netloc)
        broker = self._settings.stomp_url or f"stomp://{host}"
        if broker != "none":
            subscription = Subscription(broker, self._events)
            subscription.start()
            # Listening starts before the first pass, so that nothing falls between the two.
            subscription.tried.wait(15)
        while True:
            try:
                if time.monotonic() >= self._next_pass:
                    self._full_pass()
                with suppress(Empty):
                    first = self._events.get(timeout=max(0, self._next_pass - time.monotonic()))
                    time.sleep(_SETTLE_SECONDS)
                    self._apply([first, *self._drain()])
            except (Unavailable, InputError) as error:
                log.error("%s. Trying again in %s seconds.", error, _RETRY_SECONDS)
                self._next_pass = 0
                time.sleep(_RETRY_SECONDS)

    def _full_pass(self) -> None:
        self._drain()
        self._next_pass = float("inf")
        # A pass may take an hour, and a restriction must not wait behind it.
        crawl = self._crawl(lambda _: self._apply(self._drain()))
        summary = crawl.everything()
        self._report("Full pass", summary)
        self._pass_within(self._settings.sync_seconds)
        if summary.failed:
            self._pass_within(_RETRY_FAILED_SECONDS)

    def _pass_within(self, seconds: float) -> None:
        self._next_pass = min(self._next_pass, time.monotonic() + seconds)

    def _pass_for_unreadable(self) -> None:
        """At once the first time, but a stream of such messages must not keep passes running."""
        now = time.monotonic()
        self._pass_within(max(0, self._next_unreadable_pass - now))
        if now >= self._next_unreadable_pass:
            self._next_unreadable_pass = now + _RETRY_FAILED_SECONDS

    def _crawl(self, after_batch: Callable[[int], bool] = lambda _: False) -> Crawl:
        return Crawl(self._fedora, self._mirror, self._settings.sync_workers, after_batch)

    def _drain(self) -> list[Event | Missed]:
        events = []
        with suppress(Empty):
            while True:
                events.append(self._events.get_nowait())
        return events

    def _apply(self, events: list[Event | Missed]) -> bool:
        if Missed.GAP in events:
            self._pass_within(0)
        if Missed.UNREADABLE in events:
            self._pass_for_unreadable()
        named = [each for each in events if isinstance(each, Event)]
        targets = [target for event in named if (target := self._target(event))]
        if not targets:
            return False
        containers = {iri for each in targets for iri in self._fedora.ids.lineage(each.iri)}
        owners = self._mirror.related("sync_membership", "container", containers)
        summary = self._crawl().run(targets + [Target(iri, deep=False) for iri in owners])
        self._report("Events", summary)
        if new_owners := self._mirror.related("sync_membership", "container", containers) - owners:
            summary.failed |= self._crawl().run([Target(iri, False) for iri in new_owners]).failed
        if summary.failed:
            self._pass_within(_RETRY_SECONDS)
        return True

    def _target(self, event: Event) -> Target | None:
        path, _, part = event.path.partition("/fcr:")
        if event.kinds == {"Follow"} or part.startswith("versions"):
            return None
        url = self._fedora.root().base + quote(path.strip("/"), safe="/:@!$&'()*+,=")
        ids, ours = self._fedora.ids, Ids.under(self._fedora.url)
        if not ours.owns(url):
            # An ACL above FEDORA_URL is inherited by all that we mirror.
            is_above = ours.base.startswith(Ids.under(url).base)
            return Target(ids.base, deep=True) if is_above and part == "acl" else None
        is_edit = part != "acl" and event.kinds <= {"Update", "Follow"}
        return Target(ids.base + ours.path(url), deep=not is_edit)

    def _report(self, what: str, summary: Summary) -> None:
        for iri, fault in summary.failed.items():
            log.error("Could not sync %s: %s", iri, fault)
        log.info("%s: %s", what, summary)
