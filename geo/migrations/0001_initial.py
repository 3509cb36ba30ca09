import django.contrib.gis.db.models.fields
import django.db.models.deletion
from django.db import migrations, models

from geo import revisions


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Source",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(unique=True)),
                ("title", models.TextField()),
                ("credit", models.TextField(blank=True)),
                (
                    "date",
                    models.TextField(blank=True, help_text="As the publisher gives it: 2015, or 2025-10."),
                ),
                ("accuracy", models.TextField(blank=True)),
                ("note", models.TextField(blank=True)),
                ("fictional", models.BooleanField(default=False)),
                ("imported_at", models.DateTimeField(auto_now=True)),
            ],
        ),
        migrations.CreateModel(
            name="Jurisdiction",
            fields=[
                (
                    "code",
                    models.CharField(
                        help_text="2 or 5 digits, or a group's slug.",
                        max_length=50,
                        primary_key=True,
                        serialize=False,
                    ),
                ),
                (
                    "kind",
                    models.TextField(
                        choices=[
                            ("prefecture", "Prefecture"),
                            ("municipality", "Municipality"),
                            ("ward", "Ward"),
                            ("group", "Group"),
                        ]
                    ),
                ),
                ("name", models.TextField()),
                ("county", models.TextField(blank=True)),
                ("full_name", models.TextField()),
                (
                    "tide_m",
                    models.FloatField(blank=True, help_text="High tide, in metres above T.P.", null=True),
                ),
                ("featured", models.BooleanField(default=False, help_text="The map opens here.")),
                (
                    "boundary",
                    django.contrib.gis.db.models.fields.MultiPolygonField(
                        blank=True, help_text="As imported.", null=True, spatial_index=False, srid=4326
                    ),
                ),
                (
                    "geom",
                    django.contrib.gis.db.models.fields.MultiPolygonField(
                        blank=True, help_text="Its towns' union, else the boundary.", null=True, srid=4326
                    ),
                ),
                ("members", models.ManyToManyField(blank=True, related_name="groups", to="geo.jurisdiction")),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="children",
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
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Town",
            fields=[
                ("code", models.CharField(max_length=11, primary_key=True, serialize=False)),
                ("name", models.TextField()),
                ("population", models.PositiveIntegerField(blank=True, null=True)),
                ("households", models.PositiveIntegerField(blank=True, null=True)),
                ("geom", django.contrib.gis.db.models.fields.MultiPolygonField(srid=4326)),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="towns",
                        to="geo.jurisdiction",
                    ),
                ),
                ("source", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="geo.source")),
            ],
            options={
                "ordering": ["code"],
            },
        ),
        revisions.INSTALL,
        revisions.track("geo_source", "geo_jurisdiction", "geo_jurisdiction_members", "geo_town"),
    ]
