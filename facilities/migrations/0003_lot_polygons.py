import django.contrib.gis.db.models.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0002_plans_and_staff"),
    ]

    operations = [
        migrations.AddField(
            model_name="specialarea",
            name="mapped_lots",
            field=models.JSONField(blank=True, default=list, help_text="The lots that have a polygon."),
        ),
        migrations.AddField(
            model_name="specialarea",
            name="parcels",
            field=django.contrib.gis.db.models.fields.MultiPolygonField(
                blank=True, help_text="The lots' polygons.", null=True, spatial_index=False, srid=4326
            ),
        ),
    ]
