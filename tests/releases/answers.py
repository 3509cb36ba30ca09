"""What an installation answers, in a form that can be kept and compared."""

import hashlib
from pathlib import Path
from unittest import mock

from django.utils import timezone

from geo.db import sql
from takadai.backups import schema

FOLDER = Path(__file__).parent


def answer(client, question):
    response = client.get(question)
    assert response.status_code == 200, (question, response.getvalue())
    if "json" in response["Content-Type"]:
        return response.json()
    return {"sha256": hashlib.sha256(response.getvalue()).hexdigest()}


def clock_stopped(at):
    """Answers count down to the wave, and tell when JMA's feed has gone silent."""
    return mock.patch.object(timezone, "now", lambda: at)


def row_counts():
    """Of every table but the sessions, which a backup leaves out."""
    return {
        table: sql.rows(f"SELECT count(*) FROM {quoted}", {})[0]["count"]
        for table, quoted in sorted(schema.tables().items())
        if table != "django_session"
    }
