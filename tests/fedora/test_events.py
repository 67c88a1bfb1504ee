"""`sync --watch` and its broker."""

import time
from queue import SimpleQueue

import pytest

from readingroom.admin.sync import events
from tests.support.container import STAFF
from tests.support.process import eventually
from tests.support.sites import watcher
from tests.support.stomp_broker import Broker

BEAT = 0.5
ARTEMIS = "ActiveMQ-Artemis/2.37.0 ActiveMQ Artemis Messaging Engine"


def event(path, prefix="org.fcrepo.jms."):
    kind = "https://www.w3.org/ns/activitystreams#Update"
    return {prefix + "identifier": path, prefix + "eventType": kind}


@pytest.fixture
def subscribed(monkeypatch):
    """A broker, and the queue of a subscription whose heartbeat is quick."""
    monkeypatch.setattr(events, "_HEARTBEAT_MS", int(BEAT * 1000))
    with Broker() as broker:
        queue = SimpleQueue()
        subscription = events.Subscription(broker.url, queue)
        subscription.start()
        assert queue.get(timeout=30) is events.Missed.GAP
        yield broker, queue
        subscription.stop()


def test_a_heartbeat_skipped_after_a_message_is_no_outage(subscribed):
    broker, queue = subscribed
    for path in ("/a", "/b", "/c"):
        broker.publish(event(path))
        assert queue.get(timeout=30).path == path
        time.sleep(2 * BEAT)
        broker.beat()
    assert (len(broker.subscriptions), queue.empty()) == (1, True)
    assert broker.beats_heard > 1


def test_a_broker_that_falls_silent_is_given_up(subscribed, caplog):
    broker, queue = subscribed
    assert queue.get(timeout=30) is events.Missed.GAP
    assert len(broker.subscriptions) == 2
    assert "No broker at 127.0.0.1" in caplog.text


def test_a_refused_subscription_is_reported_and_starts_no_pass(linked, tmp_path):
    with (
        Broker(refusal="guest may not read fedora") as broker,
        watcher(tmp_path, **linked, STOMP_URL=broker.url) as process,
    ):
        eventually(lambda: len(broker.subscriptions) > 2)
        said = process.output()
    assert [said.count(each) for each in ("guest may not read", "Full pass")] == [1, 1]


@pytest.mark.parametrize(
    ("server", "path", "prefix", "destination", "kind"),
    [
        ("ActiveMQ/5.16.1", "", "org.fcrepo.jms.", "/topic/fedora", None),
        (ARTEMIS, "", "org_fcrepo_jms_", "fedora", "MULTICAST"),
        (ARTEMIS, "/queue/changes", "org_fcrepo_jms_", "changes", "ANYCAST"),
        (ARTEMIS, "/fedora", "org_fcrepo_jms_", "/fedora", None),
    ],
    ids=["activemq", "artemis", "artemis-queue", "artemis-address"],
)
def test_events_arrive_from_either_broker(
    repo, linked, serve, tmp_path, server, path, prefix, destination, kind
):
    with (
        Broker(server) as broker,
        watcher(tmp_path, **linked, STOMP_URL=broker.url + path) as process,
    ):
        [asked] = broker.subscriptions
        assert (asked["destination"], asked.get("subscription-type")) == (destination, kind)
        repo.work("w")
        broker.publish(event("/test/w", prefix))
        site = serve(**linked)
        eventually(lambda: site.get("/works/w/").status_code == 200)
        assert process.output().count("Full pass") == 1


@pytest.mark.parametrize(
    "headers",
    [{"fcrepo-path": "/test/w/fcr:acl"}, event("info:fedora/test/w/fcr:acl")],
    ids=["unknown-header", "no-path"],
)
def test_an_event_that_is_not_understood_is_reported_and_brings_a_pass(
    repo, linked, serve, tmp_path, headers
):
    repo.work("w")
    with Broker() as broker, watcher(tmp_path, **linked, STOMP_URL=broker.url) as process:
        site = serve(**linked)
        assert site.get("/works/w/").status_code == 200
        repo.acl("w", STAFF)
        broker.publish(headers)
        eventually(lambda: process.output().count("Full pass") == 2)
        assert site.get("/works/w/").status_code == 404
        assert next(iter(headers)) in process.output()

        # The next such message waits its turn, so a topic full of them cannot keep passes running.
        broker.publish(headers)
        for count in (1, 2):
            broker.publish(event("/test/w"))
            eventually(lambda count=count: process.output().count("Events:") == count)
        assert process.output().count("Full pass") == 2
