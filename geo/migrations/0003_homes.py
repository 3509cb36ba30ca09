import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

from geo.db import revisions


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0002_plans_and_staff"),
    ]

    operations = [
        migrations.CreateModel(
            name="TownHomes",
            fields=[
                (
                    "town",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="homes",
                        serialize=False,
                        to="geo.town",
                    ),
                ),
                ("basis", models.TextField()),
                (
                    "sparse_buildings",
                    models.BooleanField(help_text="It has buildings, but too few to trust."),
                ),
                (
                    "points",
                    models.BinaryField(help_text="Positions and weights, as `geo.homes.points` packs them."),
                ),
                (
                    "sources",
                    django.contrib.postgres.fields.ArrayField(base_field=models.BigIntegerField(), size=None),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Building",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "dwellings",
                    models.FloatField(help_text="How many homes it is taken for. 0 for a shed or a factory."),
                ),
                ("geom", django.contrib.gis.db.models.fields.PointField(srid=4326)),
                ("source", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="geo.source")),
            ],
        ),
        migrations.CreateModel(
            name="MeshCell",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("code", models.CharField(max_length=11)),
                ("population", models.PositiveIntegerField()),
                ("geom", django.contrib.gis.db.models.fields.PolygonField(srid=4326)),
                ("source", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="geo.source")),
            ],
        ),
        revisions.track("geo_townhomes"),
    ]
