"""The job worker. It may be killed at any moment: a job that was under way is taken up again."""

import asyncio
import os
from typing import Any

import django
import psycopg
from asgiref.sync import sync_to_async
from django.db import InterfaceError, OperationalError
from procrastinate.exceptions import ConnectorException
from procrastinate.jobs import Status
from procrastinate.manager import JobManager

from takadai import children

HEARTBEAT_S, SILENT_S = 2, 10
HOUSEKEEPING_S = 5
MOST_ATTEMPTS = 5


async def work() -> None:
    from procrastinate.contrib.django import app

    connector = app.connector.get_worker_connector()  # type: ignore[attr-defined]
    async with app.with_connector(connector).open_async() as worker, asyncio.TaskGroup() as tasks:
        options: dict[str, Any] = {
            "update_heartbeat_interval": HEARTBEAT_S,
            "stalled_worker_timeout": 60,
            "install_signal_handlers": False,
        }
        # Two analyses at a time, so that an officer's need not wait for a layer's. Notices wait for neither.
        for queue, concurrency in {"default": 2, "notices": 4}.items():
            tasks.create_task(
                worker.run_worker_async(
                    queues=[queue], concurrency=concurrency, delete_jobs="successful", **options
                )
            )
        tasks.create_task(_keep_house(worker.job_manager))


async def _keep_house(manager: JobManager) -> None:
    from evacuation import findings
    from takadai.adding import jobs

    while True:
        for job in await manager.get_stalled_jobs(seconds_since_heartbeat=SILENT_S):
            # A survey is queued afresh below, and a job that keeps killing its worker is given up.
            if job.queueing_lock or (job.queue == "default" and job.attempts >= MOST_ATTEMPTS):
                await manager.finish_job(job, Status.FAILED, delete_job=True)
            else:
                await manager.retry_job(job)
        await sync_to_async(findings.keep_current)()
        await sync_to_async(jobs.end_abandoned)()
        await asyncio.sleep(HOUSEKEEPING_S)


if __name__ == "__main__":
    children.die_with_parent()
    # Analysis gives way to the pages that people are waiting for.
    os.nice(10)
    django.setup()
    try:
        asyncio.run(work())
    except* (psycopg.OperationalError, ConnectorException, OperationalError, InterfaceError):
        # Whatever started this starts it again, and tells of the database's state.
        os._exit(1)
