from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="town",
            name="needing_help",
            field=models.PositiveIntegerField(
                blank=True, help_text="People who need help to leave.", null=True
            ),
        ),
        migrations.AddField(
            model_name="town",
            name="visitors",
            field=models.PositiveIntegerField(blank=True, help_text="Daytime visitors.", null=True),
        ),
    ]
