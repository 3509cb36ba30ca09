import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

from geo.db import revisions


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0003_homes"),
        ("tsunami", "0006_bare_names"),
    ]

    operations = [
        migrations.CreateModel(
            name="PeopleProfile",
            fields=[
                (
                    "town",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="geo.town",
                    ),
                ),
                (
                    "ground_steps_cm",
                    django.contrib.postgres.fields.ArrayField(base_field=models.IntegerField(), size=None),
                ),
                (
                    "ground_share",
                    django.contrib.postgres.fields.ArrayField(base_field=models.FloatField(), size=None),
                ),
                (
                    "onset_steps_cm",
                    django.contrib.postgres.fields.ArrayField(base_field=models.IntegerField(), size=None),
                ),
                (
                    "onset_share",
                    django.contrib.postgres.fields.ArrayField(base_field=models.FloatField(), size=None),
                ),
            ],
        ),
        migrations.AddField(
            model_name="floodedtown",
            name="people_share",
            field=models.FloatField(help_text="Of its residents. Null where they go by area.", null=True),
        ),
        migrations.AddField(
            model_name="zonetown",
            name="people_share",
            field=models.FloatField(help_text="Of its residents. Null where they go by area.", null=True),
        ),
        revisions.track("tsunami_peopleprofile"),
    ]
