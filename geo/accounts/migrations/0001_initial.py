import django.contrib.auth.validators
import django.core.serializers.json
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models

APPEND_ONLY = migrations.RunSQL(
    [
        """
        CREATE FUNCTION accounts_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            RAISE EXCEPTION 'The change log is append-only.';
        END $$
        """,
        "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON accounts_change EXECUTE FUNCTION accounts_refuse()",
    ],
    ["DROP FUNCTION accounts_refuse CASCADE"],
)


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("geo", "0002_plans_and_staff"),
    ]

    operations = [
        migrations.CreateModel(
            name="SignInAttempt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("username", models.TextField()),
                ("address", models.TextField()),
                ("at", models.DateTimeField(db_index=True, default=django.utils.timezone.now)),
            ],
        ),
        migrations.CreateModel(
            name="Account",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                    ),
                ),
                (
                    "admin",
                    models.BooleanField(
                        default=False, help_text="May change everything, and manage accounts."
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="active")),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="geo.jurisdiction",
                    ),
                ),
            ],
            options={
                "ordering": ["username"],
            },
        ),
        migrations.CreateModel(
            name="Change",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("who", models.TextField()),
                ("route", models.TextField(help_text="api, admin, upload or command.")),
                ("action", models.TextField(help_text="create, update, delete or import.")),
                (
                    "jurisdiction",
                    models.TextField(blank=True, help_text="Whose data it was. Blank for what all share."),
                ),
                ("kind", models.TextField(help_text="Of the record, or of the import.")),
                ("record", models.TextField(blank=True, help_text="Its id or code.")),
                ("name", models.TextField(blank=True)),
                (
                    "before",
                    models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder, null=True),
                ),
                (
                    "after",
                    models.JSONField(encoder=django.core.serializers.json.DjangoJSONEncoder, null=True),
                ),
            ],
            options={
                "ordering": ["-id"],
                "indexes": [
                    models.Index(fields=["jurisdiction", "-id"], name="accounts_ch_jurisdi_e05c4f_idx")
                ],
            },
        ),
        migrations.CreateModel(
            name="Token",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("label", models.TextField(blank=True)),
                ("digest", models.CharField(editable=False, max_length=64, unique=True)),
                ("created_at", models.DateTimeField(auto_now_add=True)),
                (
                    "account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="tokens",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddConstraint(
            model_name="account",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("admin", True), ("jurisdiction", None)),
                    models.Q(("admin", False), ("jurisdiction__isnull", False)),
                    _connector="OR",
                ),
                name="officer_or_administrator",
                violation_error_message="Choose a jurisdiction or admin, not both. 団体か管理者の一方を選んでください。",
            ),
        ),
        APPEND_ONLY,
    ]
