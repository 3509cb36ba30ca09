"""Nodata on high ground is unknown land. The sea and the rivers, which are nodata too, are still water."""

import io

import numpy as np
import pytest
import rasterio
from affine import Affine
from django.core.management import call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.test import TestCase
from PIL import Image
from rasterio.crs import CRS

from layers.printing import background
from layers.tiles.mercator import Tile
from tests.build import CITY, SEA, at, box, names, town
from tests.layers.test_tiles import pixel, planes_at
from tests.real import DATA, needs_data
from tests.tsunami.importers.test_terrain import stored_files
from tsunami import heights
from tsunami.heights import NEVER, NODATA
from tsunami.models import Terrain
from tsunami.terrain import grid, survey_gaps, upgrade
from tsunami.terrain.onset import onset
from tsunami.terrain.survey_gaps import SurveyGaps
from tsunami.water import Level

PLANE = CRS.from_epsg(6677)
IN_THE_GAP, AT_SEA = at(9, 2), at(0, 2)


def range_with_a_gap(range_m=80.0):
    """From the west: sea, a beach, a range, and a basin of 1 m. Row 2 has no heights from the sea to the basin."""
    ground = np.array([[SEA, 2, *[range_m] * 15, 1, 1, range_m]] * 5)
    ground[2, :17] = SEA
    return ground


def gaps_of(ground_m, cell_m=100):
    ground = heights.ground_cm(np.where(ground_m == SEA, np.nan, ground_m))
    return SurveyGaps(
        ground.shape, Affine.scale(cell_m, -cell_m), PLANE, lambda part: ground[part.toslices()]
    )


def whole(gaps, read):
    cells = np.empty(gaps.shape, np.int32)
    for window in grid.blocks(gaps.shape):
        cells[window.toslices()] = read(window)
    return cells


def onset_of(ground_m, cell_m=100):
    gaps = gaps_of(ground_m, cell_m)
    return onset(whole(gaps, gaps.filled))


@pytest.mark.parametrize("turns", range(4))
def test_water_does_not_follow_a_gap_through_a_range(turns):
    levels = np.rot90(onset_of(np.rot90(range_with_a_gap(), turns)), -turns)
    assert (levels[0, 1], levels[2, 17]) == (200, 8000)


def test_a_river_between_low_banks_carries_water_through_the_same_range():
    ground = range_with_a_gap()
    ground[1, 2:17] = 12
    assert onset_of(ground)[2, 17] == 100


def test_a_short_gorge_carries_water():
    assert onset_of(np.delete(range_with_a_gap(), np.s_[4:15], axis=1))[2, 6] == 100


def test_a_gap_across_a_valley_is_no_higher_a_wall_than_the_valley():
    ground = np.array([[SEA, 2, *[25] * 6, SEA, *[25] * 6, 22, 90]] * 3)
    assert onset_of(ground)[1, 15] == 2500


def test_water_does_not_start_from_a_gap_on_the_edge():
    assert (onset_of(range_with_a_gap()[:, 6:]) == NEVER).all()


def test_the_sea_under_a_cliff_is_not_a_gap():
    ground = np.array([[*[SEA] * 200, *[120] * 20]] * 200)
    ground[::30, 200] = 1
    assert not gaps_of(ground, cell_m=10).found


def test_a_gap_is_found_across_blocks_of_fine_cells():
    ground = np.full((21, grid.WORK_BLOCK + 301), 80.0)
    ground[:, 0], ground[10] = 1, SEA
    gaps = gaps_of(ground, cell_m=5)
    found = whole(gaps, gaps.cells)
    assert found[10, 60:].all()
    assert found.sum() == found[10, 40:].sum()


@needs_data
@pytest.mark.parametrize(("name", "has_gaps"), [("yokohama_kawasaki_dem5a", True), ("kuji_dem10b", False)])
def test_real_cliffs_keep_their_sea_and_real_gaps_have_only_high_banks(name, has_gaps):
    with rasterio.open(DATA / "terrain" / f"{name}.tif") as file:
        ground = heights.ground_cm(file.read(1, masked=True).filled(np.nan))
        gaps = SurveyGaps(ground.shape, file.transform, file.crs, lambda part: ground[part.toslices()])
    cells = np.argwhere(whole(gaps, gaps.cells))
    assert bool(len(cells)) == has_gaps
    for row, column in cells:
        near = ground[max(row - 6, 0) : row + 7, max(column - 6, 0) : column + 7]
        assert near[near != NODATA].min() >= 2000


@pytest.fixture
def towns(load):
    """The range lies in no municipality that is loaded."""
    load.towns(town(1, "浜", box(1, 2, 0, 5)), town(2, "盆地", box(17, 20, 0, 5)))


def joined(ask):
    return names(ask("towns/below", jurisdiction=CITY, level_m=5, basis="connected")["results"])


def test_every_map_draws_a_gap_as_unknown_and_the_sea_as_sea(load, towns, client, ask):
    load.terrain(range_with_a_gap())
    assert joined(ask) == ["浜"]
    assert planes_at(client, **IN_THE_GAP) == (-32768, -32768, 0, 1 + 8)
    assert planes_at(client, **AT_SEA) == (-32768, -32768, 0, 1)

    def colours(layer, point):
        tile, (row, column) = pixel(**point, z=16)
        image = Image.open(io.BytesIO(client.get(f"/tiles/{layer}/{tile}.png").content)).convert("RGBA")
        return {tuple(each[:3]) for each in np.array(image)[row, max(column - 8, 0) : column + 8] if each[3]}

    def printed(point):
        return background._planes(Tile.holding(**point, z=16), Level(5))[0][pixel(**point, z=16)[1]]

    grey, blue = (120, 120, 120), (181, 217, 242)
    assert (colours("level/5", IN_THE_GAP), colours("level/5", AT_SEA)) == ({grey}, set())
    assert (colours(f"waters/{CITY}", IN_THE_GAP), colours(f"waters/{CITY}", AT_SEA)) == ({grey}, {blue})
    assert (printed(IN_THE_GAP), printed(AT_SEA)) == (background.UNKNOWN, background.NO_LAND)


@pytest.mark.parametrize("in_a_town", [True, False])
def test_someone_in_a_gap_is_not_on_the_water_and_is_not_cleared(load, towns, ask, in_a_town):
    load.terrain(range_with_a_gap())
    if in_a_town:
        load.towns(town(3, "山", box(2, 17, 0, 5)), name="range")
    there, afloat = ask("evacuation/route", **IN_THE_GAP), ask("evacuation/route", **AT_SEA)
    assert (there["advice"], there["reason"]) == ("unknown", None)
    assert afloat["reason"] == "on_water"


def test_a_coarser_terrain_answers_in_a_gap_but_not_in_a_river(load, ask):
    load.terrain(range_with_a_gap())
    load.terrain(np.full((5, 20), 3.0), name="coarse", error_m=5)
    load.towns(town(1, "川", box(1, 3, 0, 5)), town(2, "山", box(8, 10, 0, 5)))
    found = ask("towns/below", jurisdiction=CITY, level_m=4)["results"]
    assert [(row["name"], row["share_below"]) for row in found] == [("川", 0.5), ("山", 0.2)]


@pytest.mark.parametrize("bands", [2, 3])
def test_an_upgrade_floods_a_stored_terrain_again(load, towns, ask, monkeypatch, capsys, bands):
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(survey_gaps, "HIGH_CM", NEVER)
        load.terrain(range_with_a_gap(70.0 + bands))
    old = Terrain.objects.get().path
    with rasterio.open(old) as file:
        profile, cells = file.profile | {"count": bands}, file.read()[:bands]
    with rasterio.open(old, "w", **profile) as file:
        file.write(cells)
    assert joined(ask) == ["浜", "盆地"]

    app, migration = upgrade.MIGRATION
    MigrationRecorder(connection).migration_qs.filter(app=app, name__gte=migration).delete()
    with TestCase.captureOnCommitCallbacks(execute=True):
        call_command("migrate", app, migration, verbosity=0)
    assert joined(ask) == ["浜"]
    assert "The terrain ground" in capsys.readouterr().err
    assert old not in stored_files()
    assert list(upgrade.mark_gaps()) == []
    assert load.terrain(range_with_a_gap(70.0 + bands)).unchanged == 1


def test_an_upgrade_leaves_a_terrain_without_gaps_alone_and_names_one_whose_file_is_lost(load):
    load.terrain([SEA, 1.0, 33.3])
    assert list(upgrade.mark_gaps()) == []
    Terrain.objects.update(digest="lost")
    [told] = upgrade.mark_gaps()
    assert "Import it again" in told
