from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("record", "0001_record")]

    operations = [
        migrations.AddField(
            "disaster",
            "followed",
            models.TextField(
                blank=True, help_text="How many telegrams and orders its chronology has taken in."
            ),
        ),
        migrations.AddField(
            "entry",
            "known",
            models.JSONField(null=True, help_text="What JMA had said, as facts for the criteria."),
        ),
        migrations.AddField(
            "entry",
            "follow_up",
            models.BooleanField(
                default=False, help_text="Its agency has already reported all that is `known`."
            ),
        ),
        migrations.AddField(
            "entry",
            "origin",
            models.TextField(null=True, help_text="The telegram or order, if it entered by itself."),
        ),
        migrations.AddConstraint(
            "entry", models.UniqueConstraint(fields=["disaster", "origin"], name="one_entry_an_origin")
        ),
    ]
