"""The background job worker process.

It may be killed at any moment: a job that was under way is taken up again.
"""

import asyncio
import logging
import os
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

import django
from asgiref.sync import sync_to_async
from procrastinate.jobs import Status
from procrastinate.manager import JobManager

from takadai.processes import children

HEARTBEAT_S = 2
SILENT_S = 10
HOUSEKEEPING_S = 5
MOST_ATTEMPTS = 5
NICENESS = 10


async def work() -> NoReturn:
    from procrastinate.contrib.django import app

    connector = app.connector.get_worker_connector()  # type: ignore[attr-defined]
    async with app.with_connector(connector).open_async() as worker:
        options: dict[str, Any] = {
            "update_heartbeat_interval": HEARTBEAT_S,
            "stalled_worker_timeout": 60,
            "install_signal_handlers": False,
            "delete_jobs": "successful",
        }
        # Two analyses at a time, so that an officer's need not wait for a layer's. Notices wait for neither.
        queues = [
            worker.run_worker_async(queues=[queue], concurrency=concurrency, **options)
            for queue, concurrency in {"default": 2, "notices": 4}.items()
        ]
        tasks = [asyncio.create_task(each) for each in (*queues, _keep_house(worker.job_manager))]
        # A queue that loses the database ends quietly. The whole process then goes, to be started afresh.
        ended, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        logging.getLogger("takadai").error("The job worker is ending.", exc_info=ended.pop().exception())
        os._exit(1)


async def _keep_house(manager: JobManager) -> None:
    from evacuation.analyses import stored_layers
    from takadai.add_place import jobs
    from tsunami.simulation import jobs as simulations

    while True:
        for job in await manager.get_stalled_jobs(seconds_since_heartbeat=SILENT_S):
            # A survey is queued afresh below, and a job that keeps killing its worker is given up.
            if job.queueing_lock or (job.queue == "default" and job.attempts >= MOST_ATTEMPTS):
                await manager.finish_job(job, Status.FAILED, delete_job=True)
            else:
                await manager.retry_job(job)
        await sync_to_async(stored_layers.keep_current)()
        await sync_to_async(jobs.end_abandoned)()
        await sync_to_async(simulations.end_abandoned)()
        await asyncio.sleep(HOUSEKEEPING_S)


if __name__ == "__main__":
    children.die_with_parent()
    # Analysis gives way to the pages that people are waiting for.
    os.nice(NICENESS)
    # Where Linux shares the processor out by session, only the session's niceness counts.
    with suppress(OSError):
        Path("/proc/self/autogroup").write_text(str(NICENESS))
    django.setup()
    asyncio.run(work())
