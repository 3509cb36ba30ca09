"""A version for each table, which changes with every committed write by any route.

A trigger adds a random token for the table and removes the older ones that no other transaction
holds. The set of visible tokens therefore changes at each commit, and no writer waits for another.
"""

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache, wraps
from typing import Any, TypeVar, cast

from django.db import migrations

from geo import sql

F = TypeVar("F", bound=Callable[..., Any])
_held: ContextVar[list[dict[str, str]] | None] = ContextVar("versions", default=None)

TOKENS = "SELECT relation, string_agg(token::text, '' ORDER BY token) AS tokens FROM geo_revision GROUP BY 1"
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
    """Of these tables together, or of them all."""
    held = _held.get()
    current = (
        held[0] if held else {row["relation"]: row["tokens"] for row in sql.rows(TOKENS, {}, prepare=True)}
    )
    if held == []:
        held.append(current)
    tokens = " ".join(current.get(table, "") for table in tables or sorted(current))
    return hashlib.sha256(tokens.encode()).hexdigest()[:16]


def remembered(*tables: str, size: int) -> Callable[[F], F]:
    """Keep a function's latest results in this process, for as long as these tables stay as they are."""

    def decorate(function: F) -> F:
        at_version = lru_cache(size)(lambda _, *arguments: function(*arguments))
        return cast(F, wraps(function)(lambda *arguments: at_version(version(*tables), *arguments)))

    return decorate
