from django.db import migrations


class Migration(migrations.Migration):
    """Changes no table: `tsunami.terrain.upgrade` corrects the stored terrains once it has been applied."""

    dependencies = [("tsunami", "0008_mapped_coasts")]
