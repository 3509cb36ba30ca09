"""Prometheus request metrics, which the web processes share through PROMETHEUS_MULTIPROC_DIR."""

from functools import cache

from prometheus_client import Counter, Histogram

REQUESTS = Counter("takadai_requests", "Requests answered.", ["lane", "status"])
SECONDS = Histogram(
    "takadai_request_seconds",
    "From arrival to answer, waiting included.",
    ["lane"],
    buckets=(0.01, 0.05, 0.25, 1, 2, 5, 30),
)


def count(lane: str, status: str, seconds: float) -> None:
    requests, durations = _series(lane, status)
    requests.inc()
    durations.observe(seconds)


@cache
def _series(lane: str, status: str) -> tuple[Counter, Histogram]:
    return REQUESTS.labels(lane, status), SECONDS.labels(lane)
