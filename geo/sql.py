"""Raw SQL, for what the ORM cannot say or says slowly."""

from collections.abc import Mapping
from typing import Any

import psycopg
from django.db import connection
from django.db.backends.utils import CursorWrapper


def rows(statement: str, parameters: Mapping[str, Any], prepare: bool = False) -> list[dict[str, Any]]:
    """`prepare` has the server keep the statement's plan, for those that run on every request."""
    with _preparing_cursor() if prepare else connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        names = [column.name for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


def _preparing_cursor() -> CursorWrapper:
    """Django's own cursors bind parameters on the client, and so are never prepared."""
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    with connection.wrap_database_errors:
        cursor: Any = psycopg.Cursor(connection.connection)
    return (
        connection.make_debug_cursor(cursor) if connection.queries_logged else connection.make_cursor(cursor)
    )


def execute(statement: str, parameters: Mapping[str, Any] | None = None) -> int:
    """The number of rows changed."""
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return int(cursor.rowcount)
