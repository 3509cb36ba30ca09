import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

from geo import revisions


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("geo", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Scenario",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.SlugField(max_length=80, unique=True)),
                ("name", models.TextField()),
                ("level_m", models.FloatField()),
                (
                    "basis",
                    models.TextField(
                        choices=[("ground", "ground"), ("connected", "connected")], default="ground"
                    ),
                ),
                (
                    "geom",
                    django.contrib.gis.db.models.fields.MultiPolygonField(
                        blank=True, help_text="Null where there is no terrain.", null=True, srid=4326
                    ),
                ),
                (
                    "complete",
                    models.BooleanField(default=False, help_text="Whether terrain covers every town."),
                ),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="scenarios",
                        to="geo.jurisdiction",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="geo.source"
                    ),
                ),
            ],
            options={
                "ordering": ["jurisdiction_id", "level_m", "slug"],
            },
        ),
        migrations.CreateModel(
            name="Terrain",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField(unique=True)),
                ("digest", models.TextField(help_text="Of the imported grid; it names the stored file.")),
                ("error_m", models.FloatField()),
                ("cell_m", models.FloatField()),
                ("footprint", django.contrib.gis.db.models.fields.PolygonField(srid=4326)),
                ("source", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="geo.source")),
            ],
            options={
                "ordering": ["error_m", "cell_m", "name"],
            },
        ),
        migrations.CreateModel(
            name="TownProfile",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("partly_covered", models.BooleanField(help_text="Of the town as a whole.")),
                ("lowest_cm", models.IntegerField()),
                ("onset_cm", models.IntegerField(null=True)),
                ("land_m2", models.FloatField()),
                (
                    "ground_steps_cm",
                    django.contrib.postgres.fields.ArrayField(base_field=models.IntegerField(), size=None),
                ),
                (
                    "ground_area_m2",
                    django.contrib.postgres.fields.ArrayField(base_field=models.FloatField(), size=None),
                ),
                (
                    "onset_steps_cm",
                    django.contrib.postgres.fields.ArrayField(base_field=models.IntegerField(), size=None),
                ),
                (
                    "onset_area_m2",
                    django.contrib.postgres.fields.ArrayField(base_field=models.FloatField(), size=None),
                ),
                (
                    "terrain",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="tsunami.terrain"),
                ),
                (
                    "town",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="profiles", to="geo.town"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Zone",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.SlugField(max_length=80, unique=True)),
                ("name", models.TextField()),
                (
                    "purpose",
                    models.TextField(
                        choices=[("target", "Target"), ("caution", "Caution"), ("shore", "Shore")],
                        default="target",
                    ),
                ),
                (
                    "classes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(
                            choices=[("advisory", "Advisory"), ("warning", "Warning"), ("major", "Major")]
                        ),
                        blank=True,
                        default=list,
                        size=None,
                    ),
                ),
                ("plan_date", models.DateField(blank=True, null=True)),
                (
                    "level_m",
                    models.FloatField(blank=True, help_text="The level that it was drawn for.", null=True),
                ),
                (
                    "drawn",
                    django.contrib.gis.db.models.fields.MultiPolygonField(
                        blank=True, help_text="As declared.", null=True, spatial_index=False, srid=4326
                    ),
                ),
                (
                    "geom",
                    django.contrib.gis.db.models.fields.MultiPolygonField(
                        blank=True, help_text="All that it covers, as far as is known.", null=True, srid=4326
                    ),
                ),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zones",
                        to="geo.jurisdiction",
                    ),
                ),
                (
                    "scenario",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="zones",
                        to="tsunami.scenario",
                    ),
                ),
                (
                    "source",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="geo.source"
                    ),
                ),
            ],
            options={
                "ordering": ["jurisdiction_id", "slug"],
            },
        ),
        migrations.CreateModel(
            name="ZoneTown",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("share", models.FloatField(help_text="Of the town's area.")),
                (
                    "town",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="zones", to="geo.town"
                    ),
                ),
                (
                    "zone",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="towns", to="tsunami.zone"
                    ),
                ),
            ],
        ),
        revisions.track(
            "tsunami_terrain", "tsunami_townprofile", "tsunami_scenario", "tsunami_zone", "tsunami_zonetown"
        ),
    ]
