"""Deadlines, and the neighbours whose intensity counts for a staffing level."""

import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0002_plans_and_staff"),
        ("incidents", "0002_duty_screen"),
    ]

    operations = [
        migrations.AddField(
            model_name="staffinglevel",
            name="neighbours",
            field=django.contrib.postgres.fields.ArrayField(
                base_field=models.TextField(),
                default=list,
                help_text="Their intensity counts too.",
                size=None,
            ),
        ),
        migrations.CreateModel(
            name="Deadline",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("slug", models.TextField()),
                ("name", models.TextField()),
                ("action", models.TextField(blank=True)),
                ("after_quake_min", models.PositiveIntegerField(null=True)),
                ("before_arrival_min", models.PositiveIntegerField(null=True)),
                (
                    "tsunami",
                    models.TextField(
                        blank=True,
                        choices=[("advisory", "Advisory"), ("warning", "Warning"), ("major", "Major")],
                    ),
                ),
                ("intensity", models.TextField(blank=True)),
                (
                    "neighbours",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.TextField(),
                        default=list,
                        help_text="Their intensity counts too.",
                        size=None,
                    ),
                ),
                (
                    "jurisdiction",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="geo.jurisdiction"),
                ),
            ],
            options={
                "constraints": [
                    models.UniqueConstraint(fields=("jurisdiction", "slug"), name="one_deadline_a_slug")
                ],
            },
        ),
    ]
