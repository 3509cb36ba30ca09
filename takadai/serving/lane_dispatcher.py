"""WSGI middleware that sends each request to a small thread pool (a lane) chosen by its route.

The web server's own threads only wait here for the lane's response.
"""

import threading
import time
from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from typing import Any, NamedTuple

from django.conf import settings
from django.db.backends.signals import connection_created
from django.dispatch import receiver
from django.http import HttpResponse

from geo.api import lanes, priority
from geo.api.lanes import Lane
from geo.api.problems import problem
from takadai.serving import logs, metrics

Environ = dict[str, Any]
# What everyone polls is worked out at most this often, however many ask.
SHARED_S = 0.5
MOST_SHARED = 1000
SHARED_BY = (
    "PATH_INFO",
    "QUERY_STRING",
    "HTTP_HOST",
    "HTTP_ACCEPT",
    "HTTP_ACCEPT_LANGUAGE",
    "HTTP_ACCEPT_ENCODING",
    "HTTP_X_FORWARDED_PROTO",
)
# By now the page that asked has given up.
LONGEST_WAIT_S = 30
BUSY = "The server is too busy to answer. Ask again shortly. 混み合っています。少し待ってからやり直してください。"
TOO_MANY = "Too many large requests have come from your address. Wait a minute. 大きな処理の依頼が多すぎます。1分ほど待ってください。"
# A server that is too busy must not spend time on a template.
REFUSAL_PAGE = """<!doctype html><html lang="ja"><meta charset="utf-8"><title>Takadai</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><meta http-equiv="refresh" content="{retry_s}">
<h1>強い揺れや津波警報のときは、すぐに高い場所へ避難してください。</h1>
<p lang="en">After strong shaking, or on a tsunami warning, go to high ground at once.<p>{detail}</html>"""

_thread = threading.local()


class Answer(NamedTuple):
    status: str
    headers: list[tuple[str, str]]
    body: Iterable[bytes]


class Front:
    def __init__(self, django: Callable[..., Any]) -> None:
        self.django = django
        self.pools = {
            lane: ThreadPoolExecutor(lane.threads, lane.name, setattr, (_thread, "lane", lane))
            for lane in lanes.LANES
        }
        self.places = {lane: threading.Semaphore(lane.threads + lane.waiting) for lane in lanes.LANES}
        self.shared: dict[object, tuple[float, Answer]] = {}
        self.turns = [threading.Lock() for _ in range(256)]
        self.minute = 0
        self.asked = Counter[str]()

    def __call__(self, environ: Environ, start_response: Callable[..., Any]) -> Iterable[bytes]:
        arrived = time.monotonic()
        method = environ["REQUEST_METHOD"]
        lane = lanes.lane_of(method, environ["PATH_INFO"], environ.get("QUERY_STRING", ""))
        if settings.PROXIES:
            environ["REMOTE_ADDR"] = _client(environ)
        key = None
        if lane is lanes.LIVE and method == "GET" and lanes.is_anonymous(environ):
            key = tuple(map(environ.get, SHARED_BY))
        answer = self._recent(key) or self._queued(lane, environ, key, arrived)
        if lane is lanes.ORDERS:
            self.shared = {}
        seconds = time.monotonic() - arrived
        metrics.count(lane.name, answer.status[:3], seconds)
        logs.request(environ, lane.name, answer.status[:3], seconds)
        start_response(answer.status, answer.headers)
        return answer.body

    def _recent(self, key: object) -> Answer | None:
        made, answer = self.shared.get(key, (0, None))
        return answer if time.monotonic() - made < SHARED_S else None

    def _queued(self, lane: Lane, environ: Environ, key: object, arrived: float) -> Answer:
        if lane.per_minute and self._count(environ.get("REMOTE_ADDR", "")) > lane.per_minute:
            return _refusal(environ, 429, TOO_MANY, 60)
        if not self.places[lane].acquire(blocking=False):
            return _refusal(environ, 503, BUSY, 3)
        try:
            return self.pools[lane].submit(self._work, lane, environ, key, arrived).result()
        finally:
            self.places[lane].release()

    def _count(self, address: str) -> int:
        if self.minute != (minute := int(time.monotonic() // 60)):
            # Cleared first, so that no other thread sees the new minute with the old counts.
            self.asked = Counter()
            self.minute = minute
        self.asked[address] += 1
        return self.asked[address]

    def _work(self, lane: Lane, environ: Environ, key: object, arrived: float) -> Answer:
        if lane not in (lanes.LIVE, lanes.ORDERS):
            priority.give_way()
        # Of those who ask the same at once, one works it out for all.
        with self.turns[hash(key) % len(self.turns)] if key else nullcontext():
            return self._recent(key) or self._answer(lane, environ, key, arrived)

    def _answer(self, lane: Lane, environ: Environ, key: object, arrived: float) -> Answer:
        if lane is not lanes.HEAVY and time.monotonic() - arrived > LONGEST_WAIT_S:
            return _refusal(environ, 503, BUSY, 3)
        begun = list[Any]()
        shared = self.shared
        response = self.django(environ, lambda *status_and_headers: begun.extend(status_and_headers))
        if getattr(response, "streaming", True):
            return Answer(begun[0], begun[1], response)
        answer = Answer(begun[0], begun[1], [response.content])
        response.close()
        if key and not response.cookies:
            if len(shared) >= MOST_SHARED:
                shared.clear()
            shared[key] = time.monotonic(), answer
        return answer


def _client(environ: Environ) -> str:
    """Each proxy appends the address that it heard from. Whatever stands before ours, the client wrote."""
    heard = environ.get("HTTP_X_FORWARDED_FOR", "").split(",")
    return str(heard[-settings.PROXIES :][0].strip() or environ.get("REMOTE_ADDR", ""))


def _refusal(environ: Environ, status: int, detail: str, retry_s: int) -> Answer:
    if "application/xhtml+xml" in environ.get("HTTP_ACCEPT", ""):
        response = HttpResponse(REFUSAL_PAGE.format(detail=detail, retry_s=retry_s), status=status)
    else:
        response = problem(status, detail)
    headers = [*response.items(), ("Retry-After", str(retry_s)), ("Cache-Control", "no-store")]
    return Answer(f"{status} {response.reason_phrase}", headers, [response.content])


@receiver(connection_created)
def limit_statements(connection: Any, **signal: Any) -> None:
    """Commands and jobs have no lane, and no limit."""
    if lane := getattr(_thread, "lane", None):
        with connection.cursor() as cursor:
            cursor.execute("SELECT set_config('statement_timeout', %s, false)", [f"{lane.statement_s}s"])
