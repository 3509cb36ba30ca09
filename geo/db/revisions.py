"""Cache invalidation by table versions, which change with every committed write by any route.

A trigger adds a random token for the table and removes the older ones that no other transaction
holds. The set of visible tokens therefore changes at each commit, and no writer waits for another.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

from django.conf import settings
from django.db import OperationalError, connection, migrations

from geo.db import sql

F = TypeVar("F", bound=Callable[..., Any])
_held: ContextVar[list[str] | None] = ContextVar("versions", default=None)

TOKENS = "SELECT string_agg(relation || ' ' || token, ',') AS tokens FROM geo_revision"
INSTALL = migrations.RunSQL(
    [
        "CREATE TABLE geo_revision (token uuid PRIMARY KEY DEFAULT gen_random_uuid(), relation text NOT NULL)",
        """
        CREATE FUNCTION geo_revise() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            DELETE FROM geo_revision WHERE token IN (
                SELECT token FROM geo_revision WHERE relation = TG_TABLE_NAME FOR UPDATE SKIP LOCKED);
            INSERT INTO geo_revision (relation) VALUES (TG_TABLE_NAME);
            RETURN NULL;
        END $$
        """,
    ],
    ["DROP FUNCTION geo_revise", "DROP TABLE geo_revision"],
)


def track(*tables: str) -> migrations.RunSQL:
    """The migration step that gives tables a version."""
    create = "CREATE TRIGGER revise AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON {} EXECUTE FUNCTION geo_revise()"
    return migrations.RunSQL(
        [create.format(table) for table in tables], [f"DROP TRIGGER revise ON {table}" for table in tables]
    )


@contextmanager
def read_once() -> Iterator[None]:
    """For a request that writes nothing: one query then serves every `version` in it."""
    token = _held.set([])
    try:
        yield
    finally:
        _held.reset(token)


def version(*tables: str) -> str:
    """Of these tables together, or of them all, as this code reads them: new code gives a new version."""
    held = _held.get()
    tokens = held[0] if held else _tokens()
    if held == []:
        held.append(tokens)
    return _digest(settings.CODE_DIGEST, tokens, tables)


def _tokens() -> str:
    """A request's first query, so it stands in for the check that the kept connection is still alive."""
    unchecked = not connection.health_check_done
    connection.health_check_done = True
    try:
        return sql.rows(TOKENS, {}, prepare=True)[0]["tokens"] or ""
    except OperationalError:
        if not unchecked or connection.in_atomic_block:
            raise
        connection.close()
        return _tokens()


@lru_cache(maxsize=256)
def _digest(code: str, tokens: str, tables: tuple[str, ...]) -> str:
    chosen = sorted(token for token in tokens.split(",") if not tables or token.partition(" ")[0] in tables)
    return hashlib.sha256(",".join([code, *chosen]).encode()).hexdigest()[:16]


def remembered(*tables: str, size: int) -> Callable[[F], F]:
    """Keep a function's latest results in this process, for as long as these tables stay as they are."""

    def decorate(function: F) -> F:
        # Requests begun before a write are still at the version before it. Any older is let go.
        results_at = lru_cache(2)(lambda _: lru_cache(size)(lambda *arguments: []))

        @wraps(function)
        def recall(*arguments: Any) -> Any:
            # Of threads that ask at once, all take the first result, and so share whatever it works out later.
            made = results_at(version(*tables))(*arguments)
            if not made:
                made.append(function(*arguments))
                del made[1:]
            return made[0]

        return cast(F, recall)

    return decorate
