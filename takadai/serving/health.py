"""Liveness, readiness and Prometheus metrics endpoints, for load balancers and monitoring."""

import math
import os
import shutil
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.db import DatabaseError, InterfaceError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe
from prometheus_client import CONTENT_TYPE_LATEST, REGISTRY, CollectorRegistry, generate_latest, multiprocess
from prometheus_client.core import GaugeMetricFamily

from geo import storage
from geo.api import lanes
from geo.db import sql
from incidents.jma import feed_watcher
from takadai.serving import replicas

WAITING_JOBS = "SELECT count(*) AS jobs FROM procrastinate_jobs WHERE status = 'todo'"
NEARLY_FULL = 100 << 20


@lanes.served_in(lanes.LIVE)
@require_safe
@never_cache
def alive(request: HttpRequest) -> HttpResponse:
    """It asks nothing of the database: without one, this process still shows the last known orders."""
    return JsonResponse({"alive": True})


@lanes.served_in(lanes.LIVE)
@require_safe
@never_cache
def ready(request: HttpRequest) -> HttpResponse:
    """A replica's state is told, but is no reason to refuse work."""
    found = _database()
    checks = {"database": bool(found), "storage": storage.is_reachable(), "disk": _free_bytes() > NEARLY_FULL}
    told = {"ready": all(checks.values()), **checks, "replicas": found.get("replicas", {})}
    return JsonResponse(told, status=200 if told["ready"] else 503)


@lanes.served_in(lanes.LIVE)
@require_safe
@never_cache
def metrics(request: HttpRequest) -> HttpResponse:
    registry = REGISTRY
    if "PROMETHEUS_MULTIPROC_DIR" in os.environ:
        multiprocess.MultiProcessCollector(registry := CollectorRegistry())
    return HttpResponse(generate_latest(registry) + generate_latest(_Gauges()), CONTENT_TYPE_LATEST)


class _Gauges:
    def collect(self) -> Iterator[GaugeMetricFamily]:
        found = _database()
        yield GaugeMetricFamily("takadai_database_up", "Whether the primary answers.", bool(found))
        yield GaugeMetricFamily("takadai_disk_free_bytes", "Under TAKADAI_HOME.", _free_bytes())
        if not found:
            return
        yield GaugeMetricFamily("takadai_jobs_waiting", "Jobs that no worker has taken.", found["jobs"])
        age_s = (timezone.now() - found["feed"]).total_seconds() if found["feed"] else math.inf
        yield GaugeMetricFamily("takadai_feed_age_seconds", "Since warnings were last known.", age_s)
        level = GaugeMetricFamily(
            "takadai_replica_level", "Whether it has all that the primary has.", labels=["replica"]
        )
        for name, state in found["replicas"].items():
            level.add_metric([name], state == "level")
        yield level


def _database() -> dict[str, Any]:
    """Empty if the primary does not answer."""
    with suppress(DatabaseError, InterfaceError):
        states = {name: replicas.state(name) for name in replicas.names()}
        return {"feed": feed_watcher.known_until(), "replicas": states, **sql.rows(WAITING_JOBS, {})[0]}
    return {}


def _free_bytes() -> int:
    return shutil.disk_usage(settings.TAKADAI_HOME).free
