import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0002_plans_and_staff"),
        ("takadai", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="AdditionJob",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("shelters_of", models.TextField(blank=True)),
                ("language", models.TextField()),
                ("at", models.DateTimeField(auto_now_add=True)),
                (
                    "state",
                    models.TextField(
                        choices=[("running", "Running"), ("done", "Done"), ("failed", "Failed")],
                        default="running",
                    ),
                ),
                ("doing", models.TextField(blank=True)),
                ("share", models.FloatField(null=True)),
                ("lines", models.JSONField(default=list)),
                (
                    "jurisdiction",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE, related_name="+", to="geo.jurisdiction"
                    ),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("state", "running")),
                        fields=("jurisdiction",),
                        name="one_addition_at_a_time",
                    )
                ],
            },
        ),
    ]
