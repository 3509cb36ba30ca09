from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="facility",
            name="corrections",
            field=models.JSONField(
                blank=True, default=dict, help_text="Set by staff; they outlast any import."
            ),
        ),
        migrations.AddField(
            model_name="facility",
            name="position_note",
            field=models.TextField(blank=True, help_text="How its address was placed, or why it was not."),
        ),
        migrations.AddField(
            model_name="listing",
            name="position_note",
            field=models.TextField(blank=True),
        ),
        migrations.AddField(
            model_name="specialarea",
            name="lots",
            field=models.JSONField(
                blank=True, default=list, help_text="The lots that define it, if lots do."
            ),
        ),
        migrations.AlterField(
            model_name="specialarea",
            name="approximate",
            field=models.BooleanField(
                default=False, help_text="The outline is that of the towns that hold it."
            ),
        ),
    ]
