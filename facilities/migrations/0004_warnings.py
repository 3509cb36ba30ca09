from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("facilities", "0003_lot_polygons"),
    ]

    operations = [
        migrations.AddField(
            model_name="facility",
            name="status",
            field=models.TextField(
                choices=[("standby", "Standby"), ("open", "Open"), ("full", "Full"), ("closed", "Closed")],
                default="standby",
                help_text="A shelter's, as last reported.",
            ),
        ),
    ]
