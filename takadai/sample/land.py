"""Generates the sample city's coast, river and elevation model."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry, LineString, Point, Polygon

from takadai.sample.geometry import (
    CELL_M,
    EAST,
    NORTH,
    XY,
    cells,
    curve,
    largest,
    noise_cells,
    points,
    ramp,
    traced,
    wobble,
)
from takadai.sample.hills import eroded

BAY = "1800,1750 2050,2130 2600,2480 3400,2690 4200,2740 5000,2660 5900,2470 6700,2130 7300,1700 7560,1380"
# The hills rise between these two lines. Sea and plain then fill their valleys, giving the true outlines.
ROCKY_COAST = """
    7560,1380 7500,950 7600,350 8000,250 8350,800 8950,1150 9200,1900 8800,2700 9100,3500 9200,4500 8650,5250
    8400,6200 7700,6750 6700,7080 5400,7080 4600,6800 4000,6350 3300,6750 2300,6800 1800,6150 1500,5500
    700,5250 250,4500 380,3700 750,3050 350,2400 300,1600 750,1000 1300,1050 1620,1400 1800,1750"""
FOOT_OF_THE_HILLS = """
    2100,1650 1720,1950 1700,2450 1950,2900 1950,3350 2200,3620 2300,4000 2650,4150 3050,4400 3500,4450
    3850,4700 4300,4650 4750,4900 5030,5350 5350,5750 5620,5980 5740,5880 5560,5450 5600,4950 6000,4550
    6500,4450 6900,4450 6900,4100 7150,3750 7250,3250 7600,2900 7680,2450 7800,1950 7600,1600 7250,1350"""
RIVER = """
    4880,2450 4860,2800 4740,3150 4830,3500 5130,3720 5170,3990 4860,4170 4720,4430 4930,4680 5260,4830
    5330,5100 5240,5340 5420,5600 5560,5800 5690,5960 5780,6150"""
PORT = """
    2200,2400 2480,1780 3080,2020 2930,2390 3090,2455 3230,2110 3420,2185 3290,2510 3450,2570 3540,2350
    3760,2435 3640,2850 2900,2750"""
TANK_FARM = "2400,2090 2510,1850 3010,2050 2912,2290"
POLDER = "4990,2560 5780,2330 5990,2620 6040,3020 5300,3230 4990,3130 4930,2900"
KNOLL: XY = (3800, 3040)
ISLAND: XY = (6300, -520)
LEVEE_CREST_M = 3.5
LEVEE_WIDTH_M = 30
QUAY_M = 3.0


@dataclass(frozen=True)
class Land:
    outline: Polygon
    river: Polygon
    plain: Geometry
    port: Polygon
    polder: Polygon
    dunes: Polygon
    island: Polygon
    ground: np.ndarray  # m T.P., NaN for water


def make_land() -> Land:
    bay = curve(BAY)
    rocks = wobble(curve(ROCKY_COAST), 1, 450, 35)
    raised = largest(Polygon([*bay.coords[2:-2], *rocks.coords[4:-4]]).buffer(0))
    lowland = Polygon([*curve(FOOT_OF_THE_HILLS).coords, (4500, 500)]).buffer(0)
    relief, alluvium = _hills(cells(raised), cells(lowland))
    natural = largest(traced((relief > 0) | alluvium) | (raised & lowland))
    lowland = traced(alluvium | cells(lowland))

    river = _river(curve(RIVER))
    polder = Polygon(points(POLDER)).buffer(-60).buffer(60, quad_segs=4)
    port = largest(Polygon(points(PORT)) - natural.buffer(-30))
    outline = largest(shapely.union_all([natural, port, polder]) - river)
    beach = bay & shapely.box(6050, 0, 7480, 3000)
    dunes = largest(beach.buffer(190) & lowland & outline - polder)

    ground = _plain(bay, river)
    ground = np.maximum(ground * ramp(_distance(~cells(natural)), -25, 45), _dunes(bay, dunes))
    ground += _knoll()
    # The hills' foot reaches a little into the plain, so that no stray low cell falls to a hill town.
    hills = ndimage.binary_dilation(~cells(lowland), iterations=2)
    ground = np.where(hills, np.maximum(ground, 5) + np.maximum(relief, 0), ground)
    ground[cells(port)] = QUAY_M
    ground[cells(polder)] = LEVEE_CREST_M
    fields = cells(polder.buffer(-LEVEE_WIDTH_M))
    ground[fields] = np.clip(0.75 + (NORTH - 2800) / 1400 + 0.1 * noise_cells(12, 200), 0.3, 1.2)[fields]
    ground[~cells(outline)] = np.nan

    island = wobble(shapely.affinity.scale(Point(ISLAND).buffer(190), 1.6, 1), 13, 150, 22)
    return Land(outline, river, outline & lowland, port, polder, dunes, island, ground.round(2))


def _river(course: LineString) -> Polygon:
    xy = shapely.get_coordinates(course)
    pools = shapely.buffer(shapely.points(xy), 11 + 62 * np.linspace(1, 0, len(xy)) ** 1.7)
    return shapely.union_all(shapely.convex_hull(shapely.union(pools[:-1], pools[1:]))).simplify(1)


def _distance(to: np.ndarray) -> np.ndarray:
    return ndimage.distance_transform_edt(~to) * CELL_M


def _plain(bay: LineString, river: Polygon) -> np.ndarray:
    inland_km = _distance(cells(bay.buffer(CELL_M))) / 1000
    from_river_m = _distance(cells(river))
    inland_km *= (1 - 0.3 * np.exp(-((from_river_m / 420) ** 2))) * (1 + 0.15 * noise_cells(8, 560))
    rise = np.interp(inland_km, [0, 0.42, 0.9, 1.3, 1.7, 3.5], [1.6, 2.5, 4.2, 6.8, 10, 22])
    old_channels = np.exp(-((noise_cells(15, 520) / 0.2) ** 2))
    return rise * (1.04 - 0.14 * old_channels) + 0.15 * noise_cells(9, 190) + 0.05 * noise_cells(10, 60)


def _knoll() -> np.ndarray:
    from_top_m = np.hypot((EAST - KNOLL[0]) / 1.25, NORTH - KNOLL[1])
    return 17 * np.exp(-((from_top_m * (1 + 0.16 * noise_cells(18, 70)) / 72) ** 2))


def _dunes(bay: LineString, dunes: Polygon) -> np.ndarray:
    from_sea_m = _distance(cells(bay.buffer(CELL_M))) + 7 * noise_cells(14, 90)
    ridges = 5.0 * np.exp(-(((from_sea_m - 70) / 30) ** 2)) + 4.5 * np.exp(-(((from_sea_m - 135) / 26) ** 2))
    return (2 + ridges * (1 + 0.17 * noise_cells(11, 60))) * ramp(_distance(~cells(dunes)), 0, 45)


def _hills(raised: np.ndarray, lowland: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Height above the foot of the hills, and the valley floors that belong to the plain."""
    from_plain_m = _distance(lowland & raised)
    uplift = (
        (raised & ~lowland) * (1.25 + 1.6 * ramp(from_plain_m, 0, 900)) * np.exp(0.2 * noise_cells(6, 1100))
    )
    # Eroding every second cell is four times as quick, and the smoothing hides it.
    coarse = eroded(uplift[::2, ::2], 2 * CELL_M)
    relief = ndimage.gaussian_filter(coarse.repeat(2, axis=0).repeat(2, axis=1), 1.25)
    inland = from_plain_m < _distance(~raised & ~lowland)
    relief *= 1 + 0.025 * noise_cells(17, 55)
    relief -= (24 + 20 * ramp(from_plain_m, 300, 1100)) * np.exp(0.4 * noise_cells(16, 600))
    return relief, raised & inland & (relief <= 0)
