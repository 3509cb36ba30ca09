import numpy as np
import pytest
from django.conf import settings

from geo.errors import BadFile
from geo.imports.engine import import_files
from geo.models import Source
from tests.build import SEA, geotiff
from tsunami.models import Terrain


def stored_files():
    return set((settings.TAKADAI_HOME / "terrain").glob("*"))


def truncated(path):
    geotiff(path, np.random.default_rng(1).random((300, 300)))
    path.write_bytes(path.read_bytes()[:100_000])


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: geotiff(path, [SEA, 1.0], crs=None), "--crs"),
        (truncated, "cut short|truncated|damaged"),
        (lambda path: path.write_text("name,lon,lat\n"), "GeoTIFF"),
        (lambda path: geotiff(path, [SEA, SEA]), "no heights"),
        (lambda path: geotiff(path, [SEA, 52000.0]), "must be metres"),
    ],
)
def test_a_bad_raster_gets_one_message_and_changes_nothing(db, tmp_path, make, cause):
    make(tmp_path / "bad.tif")
    before = stored_files()
    with pytest.raises(BadFile, match=f"^bad.tif.*({cause})"):
        import_files("terrain", [geotiff(tmp_path / "good.tif", [SEA, 7.77]), tmp_path / "bad.tif"])
    assert not Terrain.objects.exists()
    assert not Source.objects.exists()
    assert stored_files() == before


def test_the_same_terrain_again_is_unchanged(load):
    assert (load.terrain([SEA, 1.0]).created, load.terrain([SEA, 1.0]).unchanged) == (1, 1)


def test_the_error_comes_from_the_name_or_is_assumed_aloud(load, tmp_path):
    assert not load.file("terrain", geotiff(tmp_path / "city_DEM5B.tif", [SEA, 1.0])).warnings
    assert "assumed" in load.file("terrain", geotiff(tmp_path / "other.tif", [SEA, 1.0])).warnings[0]
    assert [terrain.error_m for terrain in Terrain.objects.all()] == [0.7, 5.0]
