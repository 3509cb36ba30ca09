import django.contrib.gis.db.models.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
import django.db.models.functions.comparison
from django.db import migrations, models

from geo import revisions


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("geo", "0001_initial"),
        ("tsunami", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Facility",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.TextField()),
                ("name", models.TextField()),
                ("address", models.TextField(blank=True)),
                ("geom", django.contrib.gis.db.models.fields.PointField(blank=True, null=True, srid=4326)),
                (
                    "precision",
                    models.TextField(
                        blank=True,
                        choices=[
                            ("surveyed", "Surveyed"),
                            ("house", "House"),
                            ("block", "Block"),
                            ("town", "Town"),
                        ],
                    ),
                ),
                ("details", models.JSONField(blank=True, default=dict, help_text="Its kind's attributes.")),
                (
                    "conflicts",
                    models.JSONField(
                        blank=True, default=dict, help_text="By attribute, what each source says."
                    ),
                ),
                ("ground_cm", models.IntegerField(blank=True, null=True)),
                ("onset_cm", models.IntegerField(blank=True, null=True)),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        help_text="The government that lists it.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="facilities",
                        to="geo.jurisdiction",
                    ),
                ),
                (
                    "stands_in",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to="geo.jurisdiction",
                    ),
                ),
                (
                    "terrain",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        to="tsunami.terrain",
                    ),
                ),
                (
                    "town",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="facilities",
                        to="geo.town",
                    ),
                ),
            ],
            options={
                "verbose_name_plural": "facilities",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="Listing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "key",
                    models.TextField(
                        help_text="What identifies the row from one edition of the source to the next."
                    ),
                ),
                ("kind", models.TextField()),
                ("name", models.TextField()),
                ("address", models.TextField(blank=True)),
                ("lon", models.FloatField(blank=True, null=True)),
                ("lat", models.FloatField(blank=True, null=True)),
                (
                    "precision",
                    models.TextField(
                        blank=True,
                        choices=[
                            ("surveyed", "Surveyed"),
                            ("house", "House"),
                            ("block", "Block"),
                            ("town", "Town"),
                        ],
                    ),
                ),
                ("details", models.JSONField(blank=True, default=dict)),
                (
                    "facility",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="listings",
                        to="facilities.facility",
                    ),
                ),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="geo.jurisdiction"
                    ),
                ),
                ("source", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="geo.source")),
            ],
        ),
        migrations.CreateModel(
            name="SpecialArea",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                (
                    "geom",
                    django.contrib.gis.db.models.fields.MultiPolygonField(blank=True, null=True, srid=4326),
                ),
                ("approximate", models.BooleanField(default=False)),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="special_areas",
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
                "ordering": ["id"],
            },
        ),
        migrations.AddIndex(
            model_name="facility",
            index=models.Index(fields=["kind", "id"], name="facilities__kind_a9ebf0_idx"),
        ),
        migrations.AddIndex(
            model_name="facility",
            index=django.contrib.postgres.indexes.GistIndex(
                django.db.models.functions.comparison.Cast(
                    "geom", django.contrib.gis.db.models.fields.GeometryField(geography=True, srid=4326)
                ),
                name="facility_geography",
            ),
        ),
        migrations.AddConstraint(
            model_name="listing",
            constraint=models.UniqueConstraint(
                fields=("source", "jurisdiction", "key"), name="one_listing_a_row"
            ),
        ),
        migrations.AddConstraint(
            model_name="specialarea",
            constraint=models.UniqueConstraint(
                fields=("jurisdiction", "name"), name="one_special_area_a_name"
            ),
        ),
        revisions.track("facilities_facility", "facilities_listing", "facilities_specialarea"),
    ]
