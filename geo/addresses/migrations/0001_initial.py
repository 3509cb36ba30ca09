import django.db.models.deletion
from django.db import migrations, models

from geo import revisions


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("geo", "0002_plans_and_staff"),
    ]

    operations = [
        migrations.CreateModel(
            name="AddressPoint",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                (
                    "code",
                    models.CharField(
                        help_text="Its ward or municipality, which need not be loaded.", max_length=5
                    ),
                ),
                ("town", models.TextField(help_text="With its 小字, as the file spells it.")),
                ("town_code", models.TextField(blank=True, help_text="Tells apart two towns of one name.")),
                ("block", models.TextField(blank=True)),
                ("number", models.TextField(blank=True)),
                ("lot", models.BooleanField(default=False, help_text="`block` is a lot number (地番).")),
                ("lon", models.FloatField(blank=True, null=True)),
                ("lat", models.FloatField(blank=True, null=True)),
                (
                    "source",
                    models.ForeignKey(
                        db_constraint=False, on_delete=django.db.models.deletion.PROTECT, to="geo.source"
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["code", "town"], name="addresses_point_town")],
            },
        ),
        revisions.track("addresses_addresspoint"),
    ]
