"""Helpers that run raw SQL, for queries that the ORM cannot express or runs slowly."""

from collections.abc import Mapping
from typing import Any, Self

import psycopg
from django.db import connection, connections
from django.db.backends.utils import CursorWrapper
from psycopg.pq import Format


def rows(
    statement: str, parameters: Mapping[str, Any], prepare: bool = False, binary: bool = False
) -> list[dict[str, Any]]:
    """`prepare` has the server keep the plan of a statement that runs often; `binary` halves a large bytea."""
    with _native_cursor(prepare, binary) if prepare or binary else connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        names = [cursor.pgresult.fname(index).decode() for index in range(cursor.pgresult.nfields)]
        return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]


class _Cursor(psycopg.Cursor[Any]):
    prepare = False

    def execute(self, query: Any, params: Any = None, **options: Any) -> Self:
        return super().execute(query, params, prepare=self.prepare)


def _native_cursor(prepare: bool, binary: bool) -> CursorWrapper:
    """Django's own cursors bind parameters on the client, which allows neither."""
    database = connections["default"]
    database.close_if_health_check_failed()
    database.ensure_connection()
    with database.wrap_database_errors:
        cursor: Any = _Cursor(database.connection)
    cursor.prepare = prepare
    cursor.format = Format.BINARY if binary else Format.TEXT
    return database.make_debug_cursor(cursor) if database.queries_logged else database.make_cursor(cursor)


def execute(statement: str, parameters: Mapping[str, Any] | None = None) -> int:
    """The number of rows changed."""
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return int(cursor.rowcount)
