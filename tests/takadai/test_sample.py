import csv
import json
import tomllib
from collections import Counter
from functools import cached_property

import numpy as np
import pytest
import rasterio
import shapely
from pyproj import Transformer
from rasterio.features import rasterize
from scipy import ndimage, sparse
from scipy.sparse.csgraph import connected_components

from takadai.sample import LANDMARKS, write_sample

PLANE = Transformer.from_crs("EPSG:4326", "EPSG:6675", always_xy=True)
EIGHT = np.ones((3, 3))


def projected(geometry):
    return shapely.transform(geometry, PLANE.transform, interleaved=False)


def landmark(name):
    return projected(shapely.Point(LANDMARKS[name]))


def position(row):
    return projected(shapely.Point(float(row["経度"]), float(row["緯度"])))


class City:
    """The files, read back without the code that wrote them."""

    def __init__(self, folder):
        self.folder = folder
        with rasterio.open(folder / "terrain.tif") as raster:
            self.profile, self.bounds = raster.profile, raster.bounds
            self.ground = raster.read(1, masked=True).filled(np.nan)
        self.census, self.areas = self.features("towns.geojson")
        self.names = np.array([town["S_NAME"] for town in self.census])

    def features(self, name):
        features = json.loads((self.folder / name).read_text(encoding="utf-8"))["features"]
        shapes = [shapely.geometry.shape(feature["geometry"]) for feature in features]
        return [feature["properties"] for feature in features], projected(shapes)

    def rows(self, name):
        return list(csv.DictReader((self.folder / name).read_text(encoding="utf-8").splitlines()))

    def cell(self, point):
        return rasterio.transform.rowcol(self.profile["transform"], point.x, point.y)

    def flooded(self, level_m):
        patches = ndimage.label(~(self.ground >= level_m), EIGHT)[0]
        return (patches == patches[-1, 0]) & (self.ground < level_m)

    @cached_property
    def town_of_cell(self):
        numbered = [(area, number) for number, area in enumerate(self.areas)]
        return rasterize(
            numbered, self.ground.shape, fill=-1, transform=self.profile["transform"], dtype="int16"
        )

    def towns_on(self, cells):
        return {str(self.names[number]) for number in np.unique(self.town_of_cell[cells]) if number >= 0}

    def towns_in(self, zone):
        (area,) = self.features(zone)[1]
        shares = shapely.area(shapely.intersection(self.areas, area)) / shapely.area(self.areas)
        assert ((shares < 0.001) | (shares > 0.999)).all()
        return set(self.names[shares > 0.5].tolist())


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    return City(write_sample(tmp_path_factory.mktemp("sample")).parent)


def test_two_runs_give_identical_bytes(city, tmp_path):
    again = write_sample(tmp_path / "new" / "folder").parent
    for path in city.folder.iterdir():
        assert path.read_bytes() == (again / path.name).read_bytes(), path.name


def test_the_region_is_fictional_and_lists_every_file_but_the_addresses(city):
    region = tomllib.loads((city.folder / "region.toml").read_text(encoding="utf-8"))
    listed = {source["file"] for source in region["source"]}
    assert region["fictional"]
    assert listed | {"addresses.csv", "region.toml"} == {path.name for path in city.folder.iterdir()}
    assert [scenario["level_m"] for scenario in region["scenario"]] == [2.5, 4.2, 10]


def test_the_terrain_is_in_plane_zone_vii_with_sea_on_its_edge(city):
    assert (city.profile["crs"].to_epsg(), city.profile["dtype"], city.profile["nodata"]) == (
        6675,
        "float32",
        -9999,
    )
    assert np.isnan(city.ground[[0, -1]]).all()
    assert np.isnan(city.ground[:, [0, -1]]).all()
    assert np.isnan(city.ground[city.cell(landmark("sea"))])
    assert city.ground[city.cell(landmark("hilltop"))] > 100


def test_only_the_island_lies_outside_the_terrain(city):
    terrain = shapely.box(*city.bounds)
    assert list(city.names[~shapely.within(city.areas, terrain.buffer(-50))]) == ["沖ノ島"]
    assert list(city.names[shapely.disjoint(city.areas, terrain)]) == ["沖ノ島"]
    assert list(city.names[shapely.contains(city.areas, landmark("island"))]) == ["沖ノ島"]


def test_the_polder_stays_dry_until_the_water_tops_its_levee(city):
    patches = ndimage.label(city.ground < 3.49, EIGHT)[0]
    polder = patches == patches[city.cell(landmark("polder"))]
    assert 0.29 < city.ground[polder].min() < city.ground[polder].max() < 1.21
    assert (city.ground[ndimage.binary_dilation(polder, EIGHT, iterations=2) & ~polder] == 3.5).all()
    assert not city.flooded(2.5)[polder].any()
    assert city.flooded(4.2)[polder].all()
    assert city.towns_on(polder) == {"汐見新田", "潮止町", "塩浜町", "沖田町"}


def test_each_scenario_floods_far_more_than_the_last(city):
    low, middle, high = (city.flooded(level_m).sum() for level_m in (2.5, 4.2, 10))
    assert 10_000 < low < middle / 1.5 < high / 1.5**2


def test_the_knoll_becomes_a_dry_island(city):
    dry = ndimage.label(city.ground >= 4.2, EIGHT)[0]
    knoll = dry == dry[city.cell(landmark("knoll"))]
    assert city.ground[city.cell(landmark("knoll"))] > 15
    assert city.flooded(4.2)[ndimage.binary_dilation(knoll, EIGHT) & ~knoll].all()
    assert not knoll[city.cell(landmark("hilltop"))]


def test_the_tank_farm_stands_on_the_quay(city):
    (tags,), (area,) = city.features("special_area.geojson")
    assert tags == {"name": "汐見臨海地区"}
    assert area.contains(landmark("port"))
    assert shapely.union_all(city.areas).contains(area)
    assert city.ground[city.cell(landmark("port"))] == 3.0


def test_towns_carry_the_census_properties(city):
    codes = [town["KEY_CODE"] for town in city.census]
    assert 140 <= len(codes) == len(set(codes)) == len(set(city.names)) <= 160
    assert all(code.startswith("99201") and len(code) in (9, 11) for code in codes)
    assert sum(town["JINKO"] for town in city.census) == 60_000
    assert all(0 <= town["SETAI"] <= town["JINKO"] for town in city.census)
    assert "本町一丁目" in city.names


def test_towns_cover_the_land_without_overlaps_or_gaps(city):
    assert shapely.is_valid(city.areas).all()
    assert shapely.coverage_is_valid(city.areas)
    assert not shapely.get_num_interior_rings(shapely.get_parts(shapely.union_all(city.areas))).any()
    assert (city.town_of_cell[ndimage.binary_erosion(np.isfinite(city.ground))] >= 0).all()


def test_roads_form_one_network_through_shared_vertices(city):
    tags, roads = city.features("roads.geojson")
    xy, road = shapely.get_coordinates(roads, return_index=True)
    vertex = np.unique(xy, axis=0, return_inverse=True)[1].ravel()
    touches = sparse.csr_array((np.ones(len(road)), (road, vertex)))
    walkable = touches[[tag["highway"] != "motorway" for tag in tags]]
    for network in (touches, walkable):
        assert connected_components(network @ network.T)[0] == 1
    kinds = {"motorway", "trunk", "primary", "secondary", "residential", "footway", "steps"}
    assert {tag["highway"] for tag in tags} == kinds


def test_roads_cross_water_and_each_other_only_on_bridges_or_in_tunnels(city):
    tags, roads = city.features("roads.geojson")
    level = roads[[not (tag["bridge"] or tag["tunnel"]) for tag in tags]]
    land = shapely.union_all(city.areas)
    shapely.prepare(land)
    assert shapely.contains(land, level).all()
    assert not shapely.STRtree(level).query(level, "crosses").size
    bridges = [tag["name"] for tag in tags if tag["bridge"] and tag["highway"] != "motorway"]
    assert Counter(bridges) == dict.fromkeys(["河口通り", "国道999号", "山手通り", "上河原通り"], 1)


def test_every_address_is_unique_and_lies_in_its_town(city):
    houses = city.rows("addresses.csv")
    assert 2000 < len(houses) == len({(row["町字名"], row["街区符号"], row["住居番号"]) for row in houses})
    areas = {f"架空県汐見市{name}": area for name, area in zip(city.names, city.areas, strict=True)}
    assert all(areas[row["町字名"]].contains(position(row)) for row in houses)


@pytest.mark.parametrize("file", ["shelters.csv", "radio_stations.csv", "facilities.csv"])
def test_listed_places_stand_at_a_known_address_in_the_town_that_holds_them(city, file):
    houses = {
        f"{row['町字名'].removeprefix('架空県')}{row['街区符号']}番{row['住居番号']}号": row
        for row in city.rows("addresses.csv")
    }
    rows = city.rows(file)
    assert len({row["名称"] for row in rows}) == len(rows) >= 30
    for row in rows:
        (town,) = city.names[shapely.contains(city.areas, position(row))]
        assert houses[row["所在地"]]["町字名"] == f"架空県汐見市{town}"


def test_one_tsunami_building_has_an_unknown_height_and_a_few_shelters_an_unknown_capacity(city):
    shelters = city.rows("shelters.csv")
    buildings = [row for row in shelters if "津波避難ビル" in row["種別"]]
    assert [row["名称"] for row in buildings if not row["避難場所の高さ"]] == ["シーサイド松原"]
    assert sum(not row["想定収容人数"] for row in shelters) == 3
    assert {row["災害種別_津波"] for row in shelters} == set("○△×")


def test_a_few_facilities_stand_low(city):
    heights = [city.ground[city.cell(position(row))] for row in city.rows("facilities.csv")]
    assert 3 <= sum(height < 2.5 for height in heights) <= 10


def test_one_inhabited_stretch_of_coast_is_out_of_earshot(city):
    stations = city.rows("radio_stations.csv")
    assert Counter(row["種別"] for row in stations) == {"親局": 1, "中継局": 1, "子局": 43}
    heard = shapely.union_all(
        [position(row).buffer(int(row["可聴半径"])) for row in stations if row["可聴半径"]]
    )
    shares = shapely.area(shapely.intersection(city.areas, heard)) / shapely.area(city.areas)
    silent = {
        town["S_NAME"]
        for town, share in zip(city.census, shares, strict=True)
        if share < 0.1 and town["JINKO"]
    }
    assert silent & city.towns_on(city.flooded(2.5))


def test_the_target_zone_omits_two_low_towns(city):
    low = city.towns_on(city.ground < 2.5)
    assert low ^ city.towns_in("zone_target.geojson") == {"浜町二丁目", "入船町一丁目"}
    assert {"浜町二丁目", "入船町一丁目"} <= city.towns_on(city.flooded(2.5))


def test_the_caution_zone_is_every_town_below_its_level(city):
    assert city.towns_in("zone_caution.geojson") == city.towns_on(city.ground < 4.2)
