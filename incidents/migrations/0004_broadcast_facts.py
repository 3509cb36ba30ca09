from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("incidents", "0003_plan_rules")]

    operations = [
        migrations.AddField("broadcast", "withdrawn_at", models.DateTimeField(null=True)),
        migrations.AddField("broadcast", "withdrawn_by", models.TextField(blank=True)),
        migrations.AddField(
            "broadcast",
            "facts",
            models.JSONField(null=True, help_text="The warning and the order when it was queued."),
        ),
    ]
