import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

from geo import revisions


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("facilities", "0004_warnings"),
        ("geo", "0002_plans_and_staff"),
    ]

    operations = [
        migrations.CreateModel(
            name="AreaWarning",
            fields=[
                ("area_code", models.TextField(primary_key=True, serialize=False)),
                (
                    "prefectures",
                    django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), size=None),
                ),
                ("facts", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Coast",
            fields=[
                (
                    "jurisdiction",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        serialize=False,
                        to="geo.jurisdiction",
                    ),
                ),
                (
                    "areas",
                    django.contrib.postgres.fields.ArrayField(base_field=models.TextField(), size=None),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Feed",
            fields=[
                ("name", models.TextField(primary_key=True, serialize=False)),
                ("known_until", models.DateTimeField(null=True)),
                ("fault", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Fetched",
            fields=[
                ("url", models.TextField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("fault", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("kind", models.TextField()),
                (
                    "subject",
                    models.TextField(
                        db_index=True, help_text="A later notice of one subject replaces the earlier."
                    ),
                ),
                ("ended", models.BooleanField()),
                ("fictional", models.BooleanField()),
                ("facts", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Webhook",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("url", models.TextField(unique=True)),
                ("secret", models.TextField()),
                ("last_fault", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="Drill",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("started_at", models.DateTimeField()),
                ("clock_from", models.DateTimeField(null=True)),
                ("speed", models.FloatField(default=1)),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        help_text="Null for the whole installation.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="geo.jurisdiction",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Bulletin",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("who", models.TextField()),
                ("digest", models.TextField(db_index=True)),
                ("kind", models.TextField()),
                ("sent_at", models.DateTimeField()),
                ("original", models.BinaryField()),
                ("facts", models.JSONField()),
                (
                    "drill",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, to="incidents.drill"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Broadcast",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("who", models.TextField()),
                ("key", models.TextField()),
                ("text", models.TextField()),
                ("urgent", models.BooleanField()),
                ("districts", models.TextField(blank=True, help_text="Blank for the whole municipality.")),
                ("stations", models.JSONField(default=list)),
                ("sent_at", models.DateTimeField(null=True)),
                ("sent_by", models.TextField(blank=True)),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="geo.jurisdiction"
                    ),
                ),
                (
                    "drill",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, to="incidents.drill"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("who", models.TextField()),
                ("key", models.TextField(help_text="Chosen by the sender, so that a repeat is known.")),
                (
                    "action",
                    models.TextField(choices=[("issue", "issue"), ("widen", "widen"), ("lift", "lift")]),
                ),
                (
                    "kind",
                    models.TextField(
                        choices=[
                            ("elderly", "高齢者等避難"),
                            ("evacuate", "避難指示"),
                            ("emergency", "緊急安全確保"),
                        ]
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "warning_class",
                    models.TextField(
                        blank=True,
                        choices=[("advisory", "Advisory"), ("warning", "Warning"), ("major", "Major")],
                    ),
                ),
                ("level_m", models.FloatField(null=True)),
                ("zones", models.JSONField(default=dict, help_text="Names by slug.")),
                (
                    "cautioned",
                    models.JSONField(default=dict, help_text="Likewise, the zones that are only cautioned."),
                ),
                (
                    "towns",
                    models.JSONField(
                        default=dict, help_text="Names by code, of the towns beyond those zones."
                    ),
                ),
                ("population", models.PositiveIntegerField(null=True)),
                ("geom", django.contrib.gis.db.models.fields.MultiPolygonField(null=True, srid=4326)),
                (
                    "complete",
                    models.BooleanField(help_text="Whether the outline of all that it names is known."),
                ),
                (
                    "drill",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, to="incidents.drill"
                    ),
                ),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="geo.jurisdiction"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ShelterReport",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("who", models.TextField()),
                (
                    "status",
                    models.TextField(
                        choices=[
                            ("standby", "Standby"),
                            ("open", "Open"),
                            ("full", "Full"),
                            ("closed", "Closed"),
                        ]
                    ),
                ),
                ("evacuees", models.PositiveIntegerField(null=True)),
                ("needs", models.TextField(blank=True)),
                (
                    "drill",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, to="incidents.drill"
                    ),
                ),
                (
                    "facility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="facilities.facility",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="StaffingLevel",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("rank", models.PositiveSmallIntegerField()),
                ("name", models.TextField()),
                ("staff", models.PositiveIntegerField(null=True)),
                (
                    "tsunami",
                    models.TextField(
                        blank=True,
                        choices=[("advisory", "Advisory"), ("warning", "Warning"), ("major", "Major")],
                    ),
                ),
                ("intensity", models.TextField(blank=True)),
                ("weather", models.TextField(blank=True)),
                (
                    "nankai",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "jurisdiction",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="geo.jurisdiction"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Template",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("text", models.TextField()),
                (
                    "jurisdiction",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="geo.jurisdiction"),
                ),
            ],
        ),
        revisions.track(
            "incidents_order", "incidents_shelterreport", "incidents_areawarning", "incidents_coast"
        ),
        migrations.RunSQL(
            [
                "CREATE FUNCTION incidents_refuse() RETURNS trigger LANGUAGE plpgsql AS "
                "$$ BEGIN RAISE 'The history of orders is append-only.'; END $$",
                "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON incidents_order FOR EACH ROW EXECUTE FUNCTION incidents_refuse()",
            ],
            ["DROP FUNCTION incidents_refuse CASCADE"],
        ),
    ]
