from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("geo", "0002_plans_and_staff"),
        ("tsunami", "0004_warnings"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="terrain",
            options={"ordering": ["error_m", "margin", "cell_m", "name", "part"]},
        ),
        migrations.AddField(
            model_name="terrain",
            name="layer",
            field=models.TextField(blank=True, default="", help_text="Such as dem5a, where the source says."),
        ),
        migrations.AddField(
            model_name="terrain",
            name="margin",
            field=models.BooleanField(default=False, help_text="Outside the place that it was imported for."),
        ),
        migrations.AddField(
            model_name="terrain",
            name="part",
            field=models.PositiveSmallIntegerField(default=0, help_text="What marks its cells in that file."),
        ),
        migrations.AlterField(
            model_name="terrain",
            name="name",
            field=models.TextField(),
        ),
        migrations.AddConstraint(
            model_name="terrain",
            constraint=models.UniqueConstraint(fields=("name", "layer", "margin"), name="one_terrain_a_part"),
        ),
    ]
