"""Prometheus metrics, with the `metrics` extra."""

import os

from readingroom.errors import InputError

DIRECTORY_VARIABLE = "PROMETHEUS_MULTIPROC_DIR"


class Metrics:
    def __init__(self) -> None:
        try:
            import prometheus_client as prometheus
            from prometheus_client.multiprocess import MultiProcessCollector
        except ImportError:
            raise InputError("METRICS needs the metrics extra: pip install '.[metrics]'") from None
        registry = prometheus.CollectorRegistry()
        # With several workers, each writes to the directory and any of them reports the sum.
        shared = DIRECTORY_VARIABLE in os.environ
        if shared:
            MultiProcessCollector(registry)  # type: ignore[no-untyped-call]
        self._seconds = prometheus.Histogram(
            "readingroom_request_seconds",
            "Time until the reply's headers",
            ["route", "status"],
            registry=None if shared else registry,
        )
        self._refused = prometheus.Counter(
            "readingroom_refused",
            "Requests refused because too many of their kind were under way",
            ["kind"],
            registry=None if shared else registry,
        )
        self.media_type = prometheus.CONTENT_TYPE_LATEST
        self.report = lambda: prometheus.generate_latest(registry)

    def count_refusal(self, kind: str) -> None:
        self._refused.labels(kind).inc()

    def observe(self, route: str, status: str, seconds: float) -> None:
        self._seconds.labels(route, status).observe(seconds)
