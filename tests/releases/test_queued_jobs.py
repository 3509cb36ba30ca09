"""Jobs that release 0.1.0 queued, and that its backup holds, are run by this one."""

import os
import subprocess
import sys
import time

import orjson
from django.test import override_settings

from evacuation.models import Analysis
from geo.db import sql
from takadai.backups.restore import restore
from tests.releases.answers import FOLDER

WAITING = "SELECT task_name FROM procrastinate_jobs WHERE status = 'todo' ORDER BY 1"


def test_an_analysis_queued_by_the_release_is_answered(databases, tmp_path, ask):
    name = databases.copy("empty")
    databases.use(name)
    with override_settings(TAKADAI_HOME=tmp_path):
        restore(FOLDER / "queued" / "0.1.0.zip", False, print)
        assert [row["task_name"] for row in sql.rows(WAITING, {})] == ["analyse"]
        assert Analysis.objects.get().answer is None

        environment = os.environ | {"DATABASE_URL": databases.url(name), "TAKADAI_HOME": str(tmp_path)}
        # By its old path, as a program written for the release would start it.
        worker = subprocess.Popen(
            [sys.executable, "-m", "takadai.worker"],
            env=environment,
            stdin=subprocess.PIPE,
            start_new_session=True,
        )
        try:
            deadline = time.monotonic() + 120
            while Analysis.objects.get().answer is None and time.monotonic() < deadline:
                time.sleep(0.2)
        finally:
            worker.kill()
            worker.wait()
        expected = ask("evacuation/reach", jurisdiction="14203", level_m=2)
    assert expected["summary"]["people"] > 0
    assert orjson.loads(bytes(Analysis.objects.get().answer))["summary"] == expected["summary"]
