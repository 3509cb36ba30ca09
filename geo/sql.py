"""Raw SQL, for what the ORM cannot say or says slowly."""

from typing import Self
from psycopg.pq import Format
from collections.abc import Mapping
from typing import Any

import psycopg
from django.db import connection
from django.db.backends.utils import CursorWrapper


def rows(statement: str, parameters: Mapping[str, Any], prepare: bool = False, binary: bool = False) -> list[dict[str, Any]]:
    """`prepare` has the server keep the plan of a statement that runs often; `binary` halves a large bytea."""
    with _native_cursor(prepare, binary) if prepare or binary else connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        names = [column.name for column in cursor.description]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


class _Cursor(psycopg.Cursor[Any]):
    prepare = False

    def execute(self, query: Any, params: Any = None, **options: Any) -> Self:
        return super().execute(query, params, prepare=self.prepare)


def _native_cursor(prepare: bool, binary: bool) -> CursorWrapper:
    """Django's own cursors bind parameters on the client, which allows neither."""
    connection.close_if_health_check_failed()
    connection.ensure_connection()
    with connection.wrap_database_errors:
        cursor: Any = _Cursor(connection.connection)
    cursor.prepare, cursor.format = prepare, Format.BINARY if binary else Format.TEXT
    return connection.make_debug_cursor(cursor) if connection.queries_logged else connection.make_cursor(cursor)


def execute(statement: str, parameters: Mapping[str, Any] | None = None) -> int:
    """The number of rows changed."""
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return int(cursor.rowcount)
