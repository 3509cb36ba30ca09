import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("geo", "0002_plans_and_staff"),
    ]

    operations = [
        migrations.CreateModel(
            name="Disaster",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                ("drill", models.BooleanField()),
                (
                    "triggers",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(),
                        default=list,
                        help_text="Those that were met when it was opened.",
                        size=None,
                    ),
                ),
                ("opened_at", models.DateTimeField(auto_now_add=True)),
                ("closed", models.BooleanField(default=False)),
                (
                    "host",
                    models.ForeignKey(
                        help_text="It asks for the reports, and closes the record.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="geo.jurisdiction",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="DamageReport",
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
                    "entered_by",
                    models.TextField(
                        blank=True, help_text="The agency of that account. Blank for an administrator."
                    ),
                ),
                ("agency", models.TextField()),
                ("as_of", models.DateTimeField()),
                ("final", models.BooleanField()),
                ("figures", models.JSONField()),
                ("note", models.TextField(blank=True)),
                (
                    "disaster",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reports",
                        to="record.disaster",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Entry",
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
                    "entered_by",
                    models.TextField(
                        blank=True, help_text="The agency of that account. Blank for an administrator."
                    ),
                ),
                ("agency", models.TextField()),
                ("kind", models.TextField()),
                ("category", models.TextField(blank=True)),
                ("importance", models.TextField()),
                ("progress", models.TextField(blank=True)),
                ("private", models.BooleanField()),
                ("title", models.TextField()),
                ("text", models.TextField(blank=True)),
                ("facts", models.JSONField(default=dict)),
                ("address", models.TextField(blank=True)),
                (
                    "geom",
                    django.contrib.gis.db.models.fields.PointField(null=True, spatial_index=False, srid=4326),
                ),
                ("precision", models.TextField(blank=True)),
                ("in_special_area", models.BooleanField(null=True)),
                ("special_area", models.TextField(blank=True)),
                ("noticed_at", models.DateTimeField()),
                (
                    "reported_at",
                    models.DateTimeField(help_text="When the first national report went.", null=True),
                ),
                (
                    "due",
                    models.BooleanField(
                        default=False, help_text="It meets a criterion, and no first report has gone."
                    ),
                ),
                ("version", models.PositiveIntegerField(default=1)),
                ("changed_at", models.DateTimeField(auto_now=True)),
                ("words", models.TextField(help_text="Its text and its updates', folded for searching.")),
                (
                    "disaster",
                    models.ForeignKey(
                        help_text="Null for what outlasts disasters.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        to="record.disaster",
                    ),
                ),
                (
                    "draws_on",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="issues",
                        to="record.entry",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "entries",
            },
        ),
        migrations.CreateModel(
            name="Attachment",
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
                    "entered_by",
                    models.TextField(
                        blank=True, help_text="The agency of that account. Blank for an administrator."
                    ),
                ),
                ("name", models.TextField()),
                ("size", models.PositiveIntegerField()),
                ("digest", models.TextField()),
                ("media_type", models.TextField()),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="attachments",
                        to="record.entry",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Reporter",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("agency", models.TextField()),
                ("locked", models.BooleanField(default=False)),
                (
                    "disaster",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reporters",
                        to="record.disaster",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Step",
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
                    "entered_by",
                    models.TextField(
                        blank=True, help_text="The agency of that account. Blank for an administrator."
                    ),
                ),
                ("action", models.TextField()),
                ("as_of", models.DateTimeField(null=True)),
                (
                    "agencies",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(), default=list, size=None
                    ),
                ),
                ("note", models.TextField(blank=True)),
                (
                    "disaster",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="steps",
                        to="record.disaster",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Submission",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("account", models.BigIntegerField()),
                ("key", models.TextField()),
                ("digest", models.TextField()),
                ("made", models.BigIntegerField()),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("account", "key"), name="one_submission_a_key")
                ],
            },
        ),
        migrations.CreateModel(
            name="Update",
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
                    "entered_by",
                    models.TextField(
                        blank=True, help_text="The agency of that account. Blank for an administrator."
                    ),
                ),
                (
                    "response",
                    models.BooleanField(help_text="What was done about it, rather than news of it."),
                ),
                ("text", models.TextField(blank=True)),
                ("before", models.JSONField(default=dict)),
                ("after", models.JSONField(default=dict)),
                (
                    "entry",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="updates", to="record.entry"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddIndex(
            model_name="entry",
            index=models.Index(fields=["disaster", "-id"], name="record_entr_disaste_6b3107_idx"),
        ),
        migrations.AddConstraint(
            model_name="reporter",
            constraint=models.UniqueConstraint(fields=("disaster", "agency"), name="one_reporter_an_agency"),
        ),
        migrations.RunSQL(
            [
                "CREATE FUNCTION record_refuse() RETURNS trigger LANGUAGE plpgsql AS "
                "$$ BEGIN RAISE 'The incident record is append-only.'; END $$",
                *(
                    f"CREATE TRIGGER append_only BEFORE UPDATE OR DELETE ON record_{table} FOR EACH ROW EXECUTE FUNCTION record_refuse()"
                    for table in ("step", "damagereport", "update", "attachment")
                ),
            ],
            ["DROP FUNCTION record_refuse CASCADE"],
        ),
    ]
