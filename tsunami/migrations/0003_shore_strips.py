import django.contrib.gis.db.models.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("tsunami", "0002_plans_and_staff"),
    ]

    operations = [
        migrations.AddField(
            model_name="zone",
            name="defined_by",
            field=models.TextField(
                choices=[("polygon", "polygon"), ("list", "list"), ("scenario", "scenario")],
                default="polygon",
            ),
        ),
        migrations.AddField(
            model_name="zone",
            name="shore",
            field=django.contrib.gis.db.models.fields.MultiPolygonField(
                blank=True, help_text="That strip.", null=True, spatial_index=False, srid=4326
            ),
        ),
        migrations.AddField(
            model_name="zone",
            name="shore_m",
            field=models.FloatField(
                default=100, help_text="The width of the strip that stands for 海岸付近."
            ),
        ),
    ]
