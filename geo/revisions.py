"""A version for each table, which changes with every committed write by any route.

A trigger adds a random token for the table and removes the older ones that no other transaction
holds. The set of visible tokens therefore changes at each commit, and no writer waits for another.
"""

from django.db import connection, migrations
from django.db.models import Model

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


def version(*models: type[Model]) -> str:
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT left(md5(coalesce(string_agg(token::text, '' ORDER BY token), '')), 16) "
            "FROM geo_revision WHERE relation = ANY(%s)",
            [[model._meta.db_table for model in models]],
        )
        return str(cursor.fetchone()[0])
