"""Terrains of several layers, with margins, and larger than a block."""

import shutil
from itertools import permutations

import numpy as np
import pytest
import rasterio
import shapely
from django.conf import settings

from geo.errors import BadParameter
from geo.imports.declarations import declare
from geo.imports.engine import import_files
from geo.models import Source, Town
from tests.build import CITY, SEA, at, box, geotiff, names, town
from tests.geo.files.test_elevation import gml
from tests.layers.test_tiles import planes_at
from tsunami.importers import terrain as importer
from tsunami.models import Scenario, Terrain
from tsunami.terrain import grid, lookup

NEIGHBOUR = "14207"
# The meshes' corner, and the side of a DEM10B cell, which holds four of DEM5A.
WEST, NORTH, STEP = 139.625, 35.5, 0.4 / 3600
WATER = "海水面,-9999."
# In DEM10B's cells: the laser surveyed the sea, a beach, and a levee. Inland lies a polder, far from it.
LASER = [WATER, 1.0, 4.0]
CONTOURS = [9.0] * 200 + [2.0, 2.0]


def span(left, right):
    return shapely.box(WEST + left * STEP, NORTH - STEP, WEST + right * STEP, NORTH)


def spot(column):
    return {"lon": WEST + (column + 0.4) * STEP, "lat": NORTH - 0.4 * STEP}


@pytest.fixture
def meshes(tmp_path):
    folder = tmp_path / "meshes"
    folder.mkdir()
    (folder / "laser.xml").write_bytes(gml([cell for cell in LASER for _ in range(2)] * 2, (2, 6), "5A"))
    (folder / "contours.xml").write_bytes(gml(CONTOURS, (1, len(CONTOURS)), "10B"))
    return folder


@pytest.fixture
def below(ask):
    return lambda level_m, jurisdiction=CITY, **more: ask(
        "towns/below", jurisdiction=jurisdiction, level_m=level_m, **more
    )


def accuracies(answer):
    return sorted(each["accuracy"].split(" on a")[0] for each in answer["sources"] if each["accuracy"])


def stored_files():
    return set((settings.TAKADAI_HOME / "terrain").glob("*"))


def test_each_town_has_the_error_and_the_source_of_its_own_layer(load, below, meshes):
    load.file("terrain", meshes)
    load.towns(town(1, "浜", span(1, 3)), town(2, "新田", span(200, 202), city=NEIGHBOUR))
    [beach], [polder] = below(3)["results"], below(3, NEIGHBOUR)["results"]
    assert (beach["error_m"], beach["uncertain"]) == (0.3, False)
    assert (polder["error_m"], polder["uncertain"]) == (5, True)
    assert (names(below(0)["possibly_below"]), names(below(0, NEIGHBOUR)["possibly_below"])) == ([], ["新田"])
    assert (accuracies(below(3)), accuracies(below(3, NEIGHBOUR))) == (["±0.3 m (DEM5A"], ["±5 m (DEM10B"])


def test_a_town_across_two_layers_is_measured_whole(load, below, meshes):
    load.towns(town(1, "跨", shapely.MultiPolygon([span(0, 3), span(199, 202)])))
    load.file("terrain", meshes)
    [row] = below(3)["results"]
    assert (row["share_below"], row["partly_covered"], row["uncertain"]) == (0.6, False, False)
    declare("scenario", {"slug": "three", "name": "3 m", "jurisdiction": CITY, "level_m": 3})
    scenario = Scenario.objects.get()
    assert (scenario.geom.area / STEP**2, scenario.complete) == (pytest.approx(3, 1e-3), True)


def test_the_map_and_a_point_get_the_error_of_each_cell(load, client, meshes):
    load.file("terrain", meshes)
    assert planes_at(client, **spot(1))[:3] == (100, 100, 3)
    assert planes_at(client, **spot(200))[::2] == (200, 50)
    found = lookup.spots([tuple(spot(column).values()) for column in (0, 2, 201)])
    assert [each.terrain and each.terrain.error_m for each in found] == [None, 0.3, 5]


def test_another_terrain_ranks_between_two_layers(load, below, meshes, tmp_path):
    load.towns(town(1, "跨", shapely.MultiPolygon([span(1, 3), span(200, 202)])))
    load.file("terrain", meshes)
    (tmp_path / "photos.xml").write_bytes(gml([7.0] * 808, (2, 404), "5B"))
    load.file("terrain", tmp_path / "photos.xml")
    found = lookup.spots([tuple(spot(column).values()) for column in (1, 201)])
    assert [each.ground_cm for each in found] == [100, 700]
    assert below(3)["results"][0]["share_below"] == 0.25
    declare("scenario", {"slug": "three", "name": "3 m", "jurisdiction": CITY, "level_m": 3})
    assert Scenario.objects.get().geom.area / STEP**2 == pytest.approx(1, 1e-3)


def test_importing_again_replaces_every_part_and_keeps_the_credit(load, meshes):
    assert load.file("terrain", meshes, credit="GSI").created == 2
    assert load.file("terrain", meshes).unchanged == 2
    load.file("terrain", geotiff(meshes.with_suffix(".tif"), [SEA, 1.0]), error_m=1)
    assert list(Terrain.objects.values_list("layer", "error_m", "source__credit")) == [("", 1, "GSI")]
    assert Source.objects.count() == 1


def test_one_error_is_not_given_to_several_layers(load, meshes):
    assert "not applied to DEM5A, DEM10B" in load.file("terrain", meshes, error_m=0.1).warnings[0]
    assert [terrain.error_m for terrain in Terrain.objects.all()] == [0.3, 5]


def test_a_bbox_cuts_meshes_and_is_ignored_aloud_for_a_geotiff(load, meshes, tmp_path):
    bbox = ",".join(map(str, span(0, 2).bounds))
    assert load.file("terrain", meshes, bbox=bbox).preview[0]["cells"] == 8
    assert Terrain.objects.get().layer == "dem5a"
    report = load.file("terrain", geotiff(tmp_path / "dem5a.tif", [SEA, 1.0]), bbox=bbox)
    assert "--bbox is ignored" in report.warnings[0]


@pytest.mark.parametrize("bbox", ["139,35,140", "140,35,139,36", "35,139,36,140", "nan,35,140,36", "west"])
def test_a_bad_bbox_is_refused_by_name(db, meshes, bbox):
    with pytest.raises(BadParameter, match="west,south,east,north"):
        import_files("terrain", [meshes], {"bbox": bbox})


@pytest.mark.parametrize(("first", "second"), list(permutations("ab")))
@pytest.mark.parametrize("step", [1, -1])
def test_a_places_own_terrain_answers_before_its_neighbours_margin(load, below, client, first, second, step):
    # Each has its own way to the sea, beyond the other's grid. A ridge parts them.
    ground = [SEA, 1.0, 2.0, 8.0, 8.0, 3.0, 1.0, SEA]
    load.towns(town(1, "西", box(2, 4)), town(1, "東", box(4, 6), city=NEIGHBOUR))
    imports = [(first, CITY, ground[:6], 0), (second, NEIGHBOUR, ground[2:], 2)]
    for name, code, heights, left in imports[::step]:
        load.file(
            "terrain", geotiff(load.folder / f"{name}.tif", heights, left), jurisdiction=code, error_m=1
        )
    assert [below(4, code, basis="connected")["results"][0]["onset_m"] for code in (CITY, NEIGHBOUR)] == [
        2,
        3,
    ]
    assert [each.onset_cm for each in lookup.spots([tuple(at(n).values()) for n in (2, 5)])] == [200, 300]
    assert [planes_at(client, **at(column))[1] for column in (1, 2, 5)] == [100, 200, 300]


def test_with_no_outline_nothing_is_a_margin(load):
    load.file("terrain", geotiff(load.folder / "dem5a.tif", [SEA, 1.0]), jurisdiction=CITY)
    assert not Terrain.objects.get().margin


@pytest.mark.parametrize(("lowest", "warned"), [(49.0, True), (51.0, False)])
def test_no_sea_is_no_matter_above_the_highest_level(load, lowest, warned):
    assert bool(load.terrain([lowest, 300.0]).warnings) == warned


def test_a_terrain_and_a_town_of_several_blocks_are_measured_whole(load, below, client):
    # From the sea in the east, a plain of 1 m, a levee of 3 m, and a polder of 2 m in another block.
    cells = grid.WORK_BLOCK + 76
    load.terrain([2.0] * 500 + [3.0] * (cells - 551) + [1.0] * 50 + [SEA])
    load.towns(town(1, "長", box(0, cells - 1)))
    shares = [below(2.5, basis=basis)["results"][0]["share_below"] for basis in ("ground", "connected")]
    assert shares == [round(550 / (cells - 1), 4), round(50 / (cells - 1), 4)]
    assert planes_at(client, **at(3))[:2] == (200, 300)


def test_a_terrain_stored_with_two_bands_still_answers(load, below, client):
    load.coast()
    terrain = Terrain.objects.get()
    with rasterio.open(terrain.path) as file:
        profile, bands = file.profile | {"count": 2}, file.read([1, 2])
    terrain.digest = "two-bands"
    terrain.save()
    with rasterio.open(settings.TAKADAI_HOME / terrain.file, "w", **profile) as file:
        file.write(bands)
    lookup.survey(Town.objects.all())
    assert names(below(2.5)["results"]) == ["浜", "新田"]
    assert planes_at(client, **at(5)) == (100, 300, 3, 3)


def test_an_unchanged_terrain_is_not_flooded_again(load, monkeypatch):
    load.terrain([SEA, 1.0])
    monkeypatch.delattr(importer, "onset_blocks")
    assert load.terrain([SEA, 1.0]).unchanged == 1


def test_an_interrupted_import_leaves_the_old_terrain_and_no_draft(load, below, monkeypatch):
    def interrupted(shape, ground):
        yield next(grid.blocks(shape)), np.zeros(shape, np.int32)
        raise KeyboardInterrupt

    load.coast()
    before = stored_files()
    shutil.copy(Terrain.objects.get().path, settings.TAKADAI_HOME / "terrain" / "killed.part")
    monkeypatch.setattr(importer, "onset_blocks", interrupted)
    with pytest.raises(KeyboardInterrupt):
        load.terrain([SEA, 41.23])
    assert stored_files() == before
    assert names(below(2.5)["results"]) == ["浜", "新田"]
