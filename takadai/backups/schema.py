"""Inspects the database's tables, applied migrations and file references.

It does not use the models, since the database may be of any release.
"""

from collections.abc import Iterable

from django.db import connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder

from geo.db import sql

# These fill by themselves in an installation that nobody has used.
BOOKKEEPING = (
    "django_migrations", "django_content_type", "django_session", "auth_permission", "geo_revision",
    "accounts_signinattempt", "procrastinate_",
)  # fmt: skip
# The stored files that each table names.
FILES = {"tsunami_terrain": "'terrain/' || digest || '.tif'", "record_attachment": "'attachments/' || digest"}
TABLES = """
    SELECT relname, oid::regclass::text AS quoted FROM pg_class
    WHERE relkind IN ('r', 'p') AND relnamespace = quote_ident(current_schema())::regnamespace
      AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = oid AND deptype = 'e')
"""


def name() -> str:
    return str(sql.rows("SELECT current_schema() AS name", {})[0]["name"])


def tables() -> dict[str, str]:
    """Each one's name, and that name as SQL takes it. PostGIS's own are left out."""
    return {row["relname"]: row["quoted"] for row in sql.rows(TABLES, {})}


def holds_data() -> bool:
    return any(
        sql.execute(f"SELECT FROM {quoted} LIMIT 1")
        for table, quoted in tables().items()
        if not table.startswith(BOOKKEEPING)
    )


def named_files() -> set[str]:
    queries = [f"SELECT {FILES[table]} AS name FROM {table}" for table in tables() if table in FILES]
    return {row["name"] for query in queries for row in sql.rows(query, {})}


def applied_migrations() -> list[str]:
    return sorted(".".join(key) for key in MigrationRecorder(connection).applied_migrations())


def unknown(migrations: Iterable[str]) -> list[str]:
    """Those that this release has never heard of."""
    ours = MigrationLoader(None).disk_migrations
    known = {*ours, *(key for migration in ours.values() for key in migration.replaces)}
    return sorted(set(migrations) - {".".join(key) for key in known})
