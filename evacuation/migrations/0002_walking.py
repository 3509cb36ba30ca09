import django.contrib.gis.db.models.fields
import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

from geo import revisions


class Migration(migrations.Migration):
    dependencies = [
        ("evacuation", "0001_initial"),
        ("geo", "0002_plans_and_staff"),
        ("tsunami", "0003_shore_strips"),
    ]

    operations = [
        migrations.CreateModel(
            name="Analysis",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("key", models.TextField(unique=True)),
                ("question", models.TextField(help_text="The view that answers it.")),
                ("parameters", models.JSONField()),
                ("language", models.TextField()),
                ("progress", models.FloatField(help_text="Null until a worker starts on it.", null=True)),
                ("answer", models.BinaryField(help_text="JSON, with its keys in order.", null=True)),
                (
                    "refusal",
                    models.JSONField(help_text="The parameter at fault, and the message.", null=True),
                ),
            ],
        ),
        migrations.AddField(
            model_name="road",
            name="layer",
            field=models.SmallIntegerField(
                default=0, help_text="OpenStreetMap's: roads of different layers do not meet."
            ),
        ),
        migrations.AddField(
            model_name="road",
            name="walkable",
            field=models.BooleanField(default=True),
        ),
        migrations.CreateModel(
            name="Survey",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("version", models.TextField(help_text="Of the data that it was worked out from.")),
                ("made_at", models.DateTimeField(auto_now_add=True)),
                (
                    "scenario",
                    models.OneToOneField(on_delete=django.db.models.deletion.CASCADE, to="tsunami.scenario"),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Finding",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("kind", models.TextField(choices=[("band", "band"), ("gap", "gap")])),
                ("facts", models.JSONField()),
                (
                    "sources",
                    django.contrib.postgres.fields.ArrayField(base_field=models.BigIntegerField(), size=None),
                ),
                ("geom", django.contrib.gis.db.models.fields.MultiPolygonField(srid=4326)),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="geo.jurisdiction"
                    ),
                ),
                (
                    "survey",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="evacuation.survey"),
                ),
            ],
        ),
        revisions.track("evacuation_finding"),
    ]
