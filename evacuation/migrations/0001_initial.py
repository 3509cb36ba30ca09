import django.contrib.gis.db.models.fields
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
            name="Road",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("highway", models.TextField(help_text="Its class, in OpenStreetMap's words.")),
                ("name", models.TextField(blank=True)),
                ("bridge", models.BooleanField(default=False)),
                ("tunnel", models.BooleanField(default=False)),
                ("geom", django.contrib.gis.db.models.fields.LineStringField(srid=4326)),
                ("source", models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="geo.source")),
            ],
        ),
        revisions.track("evacuation_road"),
    ]
