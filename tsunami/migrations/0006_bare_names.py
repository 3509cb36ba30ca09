from django.db import migrations

# Until `tsunami.zones.upgrade` has matched them again, their zones answer that they are incomplete.
UNMATCH = "UPDATE tsunami_zoneentry SET matched = false WHERE code = '' AND NOT shore AND name !~ '丁目$'"


class Migration(migrations.Migration):
    dependencies = [("tsunami", "0005_terrain_parts")]

    operations = [migrations.RunSQL(UNMATCH, migrations.RunSQL.noop)]
