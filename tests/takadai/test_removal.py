import io
import shutil

import pytest
from django.conf import settings
from django.test import override_settings
from rich.console import Console

from geo.errors import Conflict
from geo.models import Jurisdiction, Town
from takadai import regions, removal
from takadai.backups.restore import restore
from tests.build import CITY, SEA, at, box, geojson, geotiff, town
from tests.staff import NEIGHBOUR, Staff, everything, two_cities
from tests.takadai.test_commands import takadai

# These record the removal.
BOOKKEEPING = ("accounts_change", "takadai_loadedstep")


def test_the_sample_goes_whole_after_a_backup_and_no_start_brings_it_back(
    databases, tmp_path, monkeypatch, ask
):
    databases.use(databases.copy("sample"))
    shutil.copytree(settings.TAKADAI_HOME / "terrain", tmp_path / "terrain")
    monkeypatch.setenv("TAKADAI_DATA", str(tmp_path / "none"))
    monkeypatch.setattr(regions, "plans", list)
    with override_settings(TAKADAI_HOME=tmp_path):
        before = ask("towns/below", jurisdiction="99201", level_m=3)
        told = takadai("remove", "99201")
        regions.load_defaults(Console(file=io.StringIO()))
        assert {table for table, _ in everything() if table not in BOOKKEEPING} == set()
        ask("towns/below", 404, jurisdiction="99201", level_m=3)
        [backup] = (tmp_path / "backups").glob("before-removing-99201-*.zip")
        assert str(backup) in told
        restore(backup, True, print)
        assert ask("towns/below", jurisdiction="99201", level_m=3) == before


def test_a_neighbour_keeps_its_answers_and_history_keeps_the_name(load, ask):
    two_cities(load)
    load.terrain([SEA, 1.0, 5.0], name="east", left=19)
    city = Staff(CITY)
    order = city.act("orders", jurisdiction=CITY, key="a", action="issue", zones=["beach"])
    with pytest.raises(Conflict):
        removal.remove(Jurisdiction.objects.find(CITY))
    city.act("orders", jurisdiction=CITY, key="b", action="lift", follows=order["id"])
    before = ask("towns/below", jurisdiction=NEIGHBOUR, level_m=3)

    assert [each.code for each in removal.remove(Jurisdiction.objects.find(CITY))] == [CITY]
    assert ask("towns/below", jurisdiction=NEIGHBOUR, level_m=3) == before
    assert ask("towns/below", jurisdiction=CITY, level_m=3)["summary"]["towns_below"] is None
    assert ask("facilities")["count"] == ask("zones")["count"] == 0
    assert ask("place", **at(1), level_m=3)["ground_m"] is None
    assert len(ask("orders", jurisdiction=CITY, history="true")["results"]) == 2


def test_removing_a_group_leaves_its_members(load):
    two_cities(load)
    removal.remove(Jurisdiction.objects.find("west"))
    assert Town.objects.filter(jurisdiction=CITY).count() == 4
    assert not Jurisdiction.objects.filter(code="west").exists()


def test_a_removed_place_can_be_loaded_again(db, tmp_path, ask):
    geojson(tmp_path / "towns.geojson", [town(1, "浜", box(1, 2))])
    geotiff(tmp_path / "dem.tif", [SEA, 1.0])
    (tmp_path / "region.toml").write_text(
        'source = [{kind = "terrain", file = "dem.tif", error_m = 0.3}, {kind = "towns", file = "towns.geojson"}]'
    )
    takadai("load", tmp_path)
    removal.remove(Jurisdiction.objects.find(CITY))
    takadai("load", tmp_path)
    assert ask("towns/below", jurisdiction=CITY, level_m=3)["summary"]["towns_below"] == 1
