"""Writes the sample city as the source files that a government would import."""

import csv
import json
from collections.abc import Iterable, Mapping
from importlib.resources import files
from pathlib import Path

import numpy as np
import rasterio
import shapely
from pyproj import Transformer
from scipy import ndimage
from shapely import Geometry, Polygon

from takadai.sample.districts import POLDER, lay_out
from takadai.sample.facilities import (
    House,
    Plots,
    Row,
    SampleFacility,
    make_facilities,
    make_houses,
    make_radio_stations,
    make_shelters,
)
from takadai.sample.geometry import CELL_M, HEIGHT_M, WIDTH_M, XY, burn, points
from takadai.sample.land import ISLAND, KNOLL, TANK_FARM, make_land
from takadai.sample.streets import Road, make_roads
from takadai.sample.towns import CITY, CITY_CODE, PREFECTURE, Town, make_towns

CRS = "EPSG:6675"
NODATA = -9999
POPULATION = 60_000
TARGET_LEVEL_M = 2.5
CAUTION_LEVEL_M = 4.2
# Real plans miss places, and the plan check needs something to find.
OMITTED_FROM_TARGET = ("浜町二丁目", "入船町一丁目")
STATION: XY = (4050, 3560)
BEACH: XY = (6500, 2260)

_PLANE = Transformer.from_crs(CRS, "EPSG:4326", always_xy=True)
_CORNER = np.round(_PLANE.transform(137.90, 33.20, direction="INVERSE"), -1) - (WIDTH_M / 2, HEIGHT_M / 2)


def _degrees(xy: np.ndarray) -> np.ndarray:
    return np.column_stack(_PLANE.transform(*(xy + _CORNER).T)).round(7)


def _lon_lat(xy: XY) -> tuple[float, float]:
    lon, lat = _degrees(np.array([xy]))[0].tolist()
    return lon, lat


LANDMARKS: dict[str, tuple[float, float]] = {
    "polder": _lon_lat(POLDER.anchor),
    "hilltop": _lon_lat((2925, 5475)),
    "sea": _lon_lat((4500, 1400)),
    "port": _lon_lat((2700, 2080)),
    "knoll": _lon_lat(KNOLL),
    "island": _lon_lat(ISLAND),
    "centre": _lon_lat((4260, 3800)),
}


def write_sample(folder: Path) -> Path:
    """Write the city's source files, the same every time, and return the path of its region.toml."""
    land = make_land()
    quarters = lay_out(land)
    towns = make_towns(land, quarters)
    roads = make_roads(land, quarters)
    houses = make_houses(land, towns, roads)
    plots = Plots(houses)
    facilities = make_facilities(plots)

    folder.mkdir(parents=True, exist_ok=True)
    _write_terrain(folder / "terrain.tif", land.ground)
    _write_terrain(folder / "inundation.tif", _official_depths(land.ground))
    census = _census(towns, houses)
    _write_geojson(folder / "towns.geojson", [town.area for town in towns], census)
    _write_csv(folder / "town_counts.csv", [_counts(town) for town in census])
    (folder / "zone_shore.txt").write_text("臨海町、埠頭町、※新港町、その他海岸付近\n", encoding="utf-8")
    _write_geojson(folder / "roads.geojson", [road.line for road in roads], map(_tags, roads))
    _write_geojson(folder / "special_area.geojson", [Polygon(points(TANK_FARM))], [{"name": "汐見臨海地区"}])
    _write_zones(folder, towns, land.ground)
    _write_csv(folder / "addresses.csv", _addresses(houses))
    _write_csv(folder / "facilities.csv", [_listing(site) for site in facilities])
    _write_csv(folder / "landmarks.csv", [_landmark("汐見駅", STATION), _landmark("松原海水浴場", BEACH)])
    _write_csv(folder / "shelters.csv", _numbered("ID", make_shelters(plots, facilities)))
    _write_csv(
        folder / "radio_stations.csv", _numbered("番号", make_radio_stations(plots, facilities[0].house))
    )
    region = folder / "region.toml"
    region.write_bytes(files("takadai.sample").joinpath("region.toml").read_bytes())
    return region


def _census(towns: list[Town], houses: list[House]) -> list[Row]:
    rng = np.random.default_rng(60)
    codes = [house.town.code for house in houses if house.town.density]
    weights = np.array([codes.count(town.code) for town in towns]) * rng.uniform(0.8, 1.2, len(towns))
    people = (weights / weights.sum() * POPULATION).astype(int)
    people[people.argmax()] += POPULATION - people.sum()
    return [
        {
            "KEY_CODE": town.code,
            "PREF_NAME": PREFECTURE,
            "CITY_NAME": CITY,
            "S_NAME": town.name,
            "HCODE": 8101,
            "JINKO": count,
            "SETAI": round(count / rng.uniform(2.0, 2.7)),
        }
        for town, count in zip(towns, people.tolist(), strict=True)
    ]


def _counts(town: Row) -> Row:
    people = int(str(town["JINKO"]))
    return {
        "KEY_CODE": town["KEY_CODE"],
        "要支援者数": round(people * 0.06),
        "来訪者数": round(people * 0.2) or 300,
    }


def _official_depths(ground: np.ndarray) -> np.ndarray:
    """Unlike a level, a modelled wave is highest in the bay and weakens as it runs inland."""
    inland_m = (
        ndimage.distance_transform_edt(~ndimage.binary_opening(np.isnan(ground), iterations=12)) * CELL_M
    )
    northness = np.linspace(1, 0, ground.shape[0])[:, np.newaxis]
    depth_m = 8.5 - 5 * northness - inland_m / 600 - ground
    regions, _ = ndimage.label(~(depth_m <= 0))
    return np.where((regions == regions[-1, 0]) & (depth_m > 0), depth_m, np.nan)


def _tags(road: Road) -> Row:
    return {
        "highway": road.highway,
        "bridge": "yes" if road.bridge else None,
        "tunnel": "yes" if road.tunnel else None,
        "name": road.name,
    }


def _addresses(houses: list[House]) -> list[Row]:
    positions = _degrees(np.array([house.xy for house in houses])).tolist()
    return [
        {
            "全国地方公共団体コード": CITY_CODE,
            "町字名": f"{PREFECTURE}{CITY}{house.town.name}",
            "街区符号": house.block,
            "住居番号": house.number,
            "経度": lon,
            "緯度": lat,
        }
        for house, (lon, lat) in zip(houses, positions, strict=True)
    ]


def _listing(site: SampleFacility) -> Row:
    lon, lat = _lon_lat(site.house.xy)
    return {"名称": site.name, "種別": site.kind, "所在地": site.house.address, "緯度": lat, "経度": lon}


def _landmark(name: str, xy: XY) -> Row:
    lon, lat = _lon_lat(xy)
    return {"名称": name, "緯度": lat, "経度": lon}


def _numbered(heading: str, sites: list[SampleFacility]) -> list[Row]:
    order = ("名称", "所在地", "緯度", "経度", "種別")
    return [
        {heading: number, **dict.fromkeys(order), **_listing(site), **site.columns}
        for number, site in enumerate(sites, 1)
    ]


def _write_zones(folder: Path, towns: list[Town], ground: np.ndarray) -> None:
    town_of_cell = burn([town.area for town in towns])
    for file, name, level_m, omitted in (
        ("zone_target.geojson", "避難対象地区", TARGET_LEVEL_M, OMITTED_FROM_TARGET),
        ("zone_caution.geojson", "警戒区域", CAUTION_LEVEL_M, ()),
    ):
        low = [towns[number - 1] for number in np.unique(town_of_cell[ground < level_m]) if number]
        area = shapely.union_all([town.area for town in low if town.name not in omitted])
        _write_geojson(folder / file, [area], [{"name": name}])


def _write_terrain(path: Path, ground: np.ndarray) -> None:
    west, south = _CORNER
    with rasterio.open(
        path,
        "w",
        driver="GTiff",
        width=ground.shape[1],
        height=ground.shape[0],
        count=1,
        dtype="float32",
        crs=CRS,
        transform=rasterio.Affine(CELL_M, 0, west, 0, -CELL_M, south + HEIGHT_M),
        nodata=NODATA,
        tiled=True,
        compress="deflate",
    ) as raster:
        raster.write(np.nan_to_num(ground, nan=NODATA).astype("float32"), 1)


def _write_geojson(
    path: Path, geometries: list[Geometry], properties: Iterable[Mapping[str, object]]
) -> None:
    shapes = shapely.to_geojson(shapely.orient_polygons(shapely.transform(geometries, _degrees)))
    features = ",\n".join(
        f'{{"type":"Feature","properties":{json.dumps(row, ensure_ascii=False)},"geometry":{shape}}}'
        for row, shape in zip(properties, shapes, strict=True)
    )
    path.write_text(f'{{"type":"FeatureCollection","features":[\n{features}\n]}}\n', encoding="utf-8")


def _write_csv(path: Path, rows: list[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
