"""Background jobs that run slow analyses when the caller would rather not wait."""

import hashlib
import time
from typing import Any, TypedDict

import orjson
from django.conf import settings
from django.db import transaction
from django.http import JsonResponse
from django.utils.module_loading import import_string
from drf_spectacular.plumbing import resolve_type_hint
from drf_spectacular.utils import OpenApiParameter
from procrastinate.contrib.django import app
from rest_framework.exceptions import Throttled
from rest_framework.request import Request

from evacuation.flooded_area import TABLES
from evacuation.models import Analysis
from geo.api import lanes
from geo.api.questions import Question
from geo.api.renderers import JSONRenderer
from geo.db import revisions
from geo.errors import BadParameter, TakadaiError, Unavailable
from geo.text import language, say, speaking

MOST_WAITING = 20
MOST_KEPT = 100
WAIT = OpenApiParameter(
    "wait", bool, description="false runs it as a job: ask again until the 202 becomes a 200."
)


class Progress(TypedDict):
    started: bool
    progress: float


def version() -> str:
    return revisions.version(*TABLES, "geo_source") + repr(settings.EVACUATION)


class LongQuestion(Question):
    lane = lanes.HEAVY
    job_lane = lanes.GENERAL
    extra_parameters = [WAIT]
    extra_responses = {(202, "application/json"): resolve_type_hint(Progress)}
    analysis: Analysis | None = None
    reported_at = 0.0

    def progress(self, share: float) -> None:
        if self.analysis and time.monotonic() > self.reported_at + 0.3:
            self.reported_at = time.monotonic()
            Analysis.objects.filter(pk=self.analysis.pk).update(progress=round(share, 2))

    def get(self, request: Request, **path: str) -> Any:
        if request.query_params.get("wait") != "false":
            return super().get(request, **path)
        given = {
            name: request.query_params[name]
            for name in self.query().get_fields()
            if name in request.query_params
        }
        self.query.check(given)
        analysis = begin(f"{type(self).__module__}.{type(self).__name__}", given)
        if analysis.refusal:
            raise BadParameter(*analysis.refusal)
        if analysis.answer is None:
            waiting = Progress(started=analysis.progress is not None, progress=analysis.progress or 0)
            return JsonResponse(
                waiting, status=202, headers={"Retry-After": "1", "Cache-Control": "no-store"}
            )
        return self.respond(request, orjson.loads(bytes(analysis.answer)))


@transaction.atomic
def begin(question: str, parameters: dict[str, Any]) -> Analysis:
    """The same question of the same data is one analysis, however many ask it."""
    key = hashlib.sha256(
        repr((question, sorted(parameters.items()), language.get(), version())).encode()
    ).hexdigest()
    facts = {"question": question, "parameters": parameters, "language": language.get()}
    analysis, new = Analysis.objects.get_or_create(key=key, defaults=facts)
    if new:
        if Analysis.objects.filter(answer=None, refusal__isnull=True).count() > MOST_WAITING:
            raise Throttled(
                detail=say(
                    "Too many analyses are waiting. Ask again shortly.",
                    "計算が混み合っています。しばらくしてからお試しください。",
                )
            )
        Analysis.objects.filter(pk__lte=analysis.pk - MOST_KEPT).delete()
        analyse.defer(analysis_id=analysis.pk)
    return analysis


@app.task(name="analyse", priority=1)
def analyse(analysis_id: int) -> None:
    waiting = Analysis.objects.filter(pk=analysis_id, answer=None)
    if not waiting.update(progress=0):
        return
    analysis = waiting.get()
    view = import_string(analysis.question)(analysis=analysis)
    try:
        with speaking(analysis.language), revisions.read_once():
            answer = view.ask(**view.query.check(analysis.parameters))
        waiting.update(progress=1, answer=JSONRenderer().render(answer))
    except Exception as error:
        if isinstance(error, Unavailable) or not isinstance(error, TakadaiError):
            # Nobody is left waiting for it, and asking again tries again.
            waiting.delete()
            raise
        waiting.update(refusal=[getattr(error, "parameter", ""), str(error)])
