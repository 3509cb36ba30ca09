"""Orders that are narrowed or cover a whole coast or city, acknowledged alarms, and shelters' fitness."""

import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("incidents", "0001_warnings"),
    ]

    operations = [
        migrations.AddField(
            model_name="order",
            name="office",
            field=models.TextField(blank=True, help_text="The government of the account that took the step."),
        ),
        migrations.AddField(
            model_name="order",
            name="whole",
            field=models.TextField(
                blank=True,
                choices=[("coast", "沿岸部の全域"), ("city", "全域")],
                help_text="What is ordered out beyond those named.",
            ),
        ),
        migrations.AlterField(
            model_name="order",
            name="action",
            field=models.TextField(
                choices=[
                    (action, action) for action in ("issue", "widen", "narrow", "change", "keep", "lift")
                ]
            ),
        ),
        migrations.AddField(
            model_name="shelterreport",
            name="tsunami_refuge",
            field=models.BooleanField(null=True, help_text="As judged when it was reported."),
        ),
        migrations.CreateModel(
            name="Acknowledgement",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("at", models.DateTimeField(auto_now_add=True)),
                ("who", models.TextField()),
                (
                    "office",
                    models.TextField(
                        blank=True, help_text="A jurisdiction's code. Blank for the administrators."
                    ),
                ),
                ("alarm", models.TextField()),
                (
                    "drill",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, to="incidents.drill"
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
    ]
