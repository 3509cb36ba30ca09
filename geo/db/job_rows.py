"""Rows that stand for a background job, whose task takes the row's key as `job_id`."""

from typing import Any

from django.db.models import Exists, Func, JSONField, OuterRef, QuerySet
from procrastinate.contrib.django.models import ProcrastinateJob

SERVER_FAULT = "It stopped on a fault of the server. サーバーの障害で中断しました。"


def abandoned(running: QuerySet[Any], task: str) -> QuerySet[Any]:
    """Those whose job has been given up, which would otherwise seem to run for ever."""
    alive = ProcrastinateJob.objects.filter(
        task_name=task,
        status__in=["todo", "doing"],
        args__job_id=Func(OuterRef("pk"), function="to_jsonb", output_field=JSONField()),
    )
    return running.filter(~Exists(alive))
