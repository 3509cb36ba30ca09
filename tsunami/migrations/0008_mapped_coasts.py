"""What an official map says of each coast, and its layers of arrival times and 基準水位."""

import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

CASCADE = django.db.models.deletion.CASCADE


def key() -> tuple[str, models.Field]:
    return "id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")


class Migration(migrations.Migration):
    dependencies = [("tsunami", "0007_people")]

    operations = [
        migrations.CreateModel(
            name="MappedCoast",
            fields=[
                key(),
                ("scenario", models.ForeignKey("tsunami.scenario", CASCADE, related_name="coasts")),
                ("jurisdiction", models.ForeignKey("geo.jurisdiction", CASCADE, related_name="+")),
                (
                    "level_m",
                    models.FloatField(
                        null=True, help_text="The coastal height that it was drawn for, as stated."
                    ),
                ),
                ("arrival_min", models.FloatField(null=True, help_text="As stated.")),
                (
                    "covered",
                    models.BooleanField(default=False, help_text="Whether what it leaves dry here is dry."),
                ),
                (
                    "unmapped_towns",
                    django.contrib.postgres.fields.ArrayField(
                        models.TextField(), default=list, help_text="On a coast that it leaves out."
                    ),
                ),
                (
                    "estimated_level_m",
                    models.FloatField(null=True, help_text="From its depths and the terrain."),
                ),
                ("earliest_min", models.FloatField(null=True, help_text="From its layer of arrival times.")),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("scenario", "jurisdiction"), name="one_coast_a_map")
                ]
            },
        ),
        migrations.CreateModel(
            name="ValuePatch",
            fields=[
                key(),
                ("scenario", models.ForeignKey("tsunami.scenario", CASCADE, related_name="values")),
                ("source", models.ForeignKey("geo.source", django.db.models.deletion.PROTECT)),
                ("layer", models.TextField(choices=[("arrival", "Arrival"), ("reference", "Reference")])),
                ("value", models.FloatField()),
                ("geom", django.contrib.gis.db.models.fields.PolygonField(srid=4326)),
            ],
        ),
    ]
