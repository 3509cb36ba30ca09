import django.contrib.postgres.fields
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("tsunami", "0003_shore_strips"),
    ]

    operations = [
        migrations.AddField(
            model_name="zone",
            name="cautioned",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.TextField(
                    choices=[("advisory", "Advisory"), ("warning", "Warning"), ("major", "Major")]
                ),
                blank=True,
                default=list,
                help_text="The classes at which it is only cautioned.",
                size=None,
            ),
        ),
    ]
