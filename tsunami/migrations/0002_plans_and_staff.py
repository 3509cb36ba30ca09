import django.contrib.gis.db.models.fields
import django.db.models.deletion
from django.db import migrations, models

from geo import revisions


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0002_plans_and_staff"),
        ("tsunami", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="scenario",
            name="level_m",
            field=models.FloatField(blank=True, null=True),
        ),
        migrations.CreateModel(
            name="DepthPatch",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("from_m", models.FloatField()),
                ("to_m", models.FloatField(help_text="Null in the deepest class.", null=True)),
                ("geom", django.contrib.gis.db.models.fields.PolygonField(srid=4326)),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="patches",
                        to="tsunami.scenario",
                    ),
                ),
                ("source", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="geo.source")),
            ],
        ),
        migrations.CreateModel(
            name="FloodedTown",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("share", models.FloatField(help_text="Of the town's area.")),
                (
                    "scenario",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="towns",
                        to="tsunami.scenario",
                    ),
                ),
                (
                    "town",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="geo.town"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="ZoneEntry",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("name", models.TextField()),
                (
                    "code",
                    models.TextField(blank=True, help_text="Set where the town was picked by its code."),
                ),
                ("marked", models.BooleanField(default=False, help_text="Printed with ※.")),
                ("qualifier", models.TextField(blank=True)),
                ("shore", models.BooleanField(default=False)),
                ("matched", models.BooleanField(default=False)),
                (
                    "note",
                    models.TextField(
                        blank=True, help_text="The name that it was taken for, or those that it resembles."
                    ),
                ),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="geo.jurisdiction"
                    ),
                ),
                (
                    "zone",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="entries", to="tsunami.zone"
                    ),
                ),
            ],
            options={
                "ordering": ["id"],
            },
        ),
        migrations.AddField(
            model_name="zonetown",
            name="entry",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to="tsunami.zoneentry",
            ),
        ),
        revisions.track("tsunami_depthpatch", "tsunami_floodedtown", "tsunami_zoneentry"),
    ]
