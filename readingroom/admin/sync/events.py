"""Fedora's events, over STOMP."""

import logging
import threading
import time
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, NamedTuple
from urllib.parse import unquote, urlsplit

import stomp

log = logging.getLogger(__name__)
DEFAULT_PORT, DEFAULT_DESTINATION = 61613, "/topic/fedora"
_HEADER = "org.fcrepo.jms."
_HEARTBEAT_MS, _CONNECT_SECONDS, _RETRY_SECONDS = 10_000, 5, 2


class Event(NamedTuple):
    path: str  # below the repository's root, not percent-encoded
    kinds: frozenset[str]


class Subscription:
    """Keeps itself connected. After each gap it queues None: events may have been missed."""

    def __init__(self, url: str, events: "SimpleQueue[Event | None]") -> None:
        self._url, self._events = urlsplit(url), events
        self._address = self._url.hostname, self._url.port or DEFAULT_PORT
        self._connected, self._lost = threading.Event(), threading.Event()
        self.tried = threading.Event()
        # The library reports each failed attempt with a stack trace.
        logging.getLogger("stomp.py").setLevel(logging.CRITICAL)

    def start(self) -> None:
        threading.Thread(target=self._stay_connected, name="events", daemon=True).start()

    def _stay_connected(self) -> None:
        was_up = True
        while True:
            self._connected.clear()
            self._lost.clear()
            connection = stomp.Connection(
                [self._address],
                heartbeats=(_HEARTBEAT_MS, _HEARTBEAT_MS),
                reconnect_attempts_max=1,
                timeout=3 * _HEARTBEAT_MS / 1000,
            )
            with suppress(stomp.exception.StompException, OSError):
                if self._subscribe(connection):
                    log.info("Following events from %s:%s", *self._address)
                    was_up = True
                    self._events.put(None)
                    self.tried.set()
                    self._lost.wait()
            connection.remove_listener("")
            with suppress(stomp.exception.StompException, OSError):
                connection.transport.disconnect_socket()
            if was_up:
                log.warning("No broker at %s:%s. The timer alone finds changes.", *self._address)
            was_up = False
            self.tried.set()
            time.sleep(_RETRY_SECONDS)

    def _subscribe(self, connection: Any) -> bool:
        connection.set_listener("", self)
        login = (each and unquote(each) for each in (self._url.username, self._url.password))
        connection.connect(*login)
        if not self._connected.wait(_CONNECT_SECONDS):
            return False
        connection.subscribe(self._url.path.rstrip("/") or DEFAULT_DESTINATION, id="readingroom")
        return True

    def on_connected(self, _: Any) -> None:
        self._connected.set()

    def on_disconnected(self) -> None:
        self._lost.set()

    on_heartbeat_timeout = on_disconnected

    def on_error(self, _: Any) -> None:
        self._lost.set()

    def on_message(self, frame: Any) -> None:
        path = frame.headers.get(_HEADER + "identifier")
        kinds = frame.headers.get(_HEADER + "eventType", "").split(",")
        if path is not None:
            self._events.put(Event(path, frozenset(each.rpartition("#")[2] for each in kinds)))
