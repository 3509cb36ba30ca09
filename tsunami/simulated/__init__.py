"""Reads a stored simulation: its settings, its arrival times, and what its users must be told."""

import zlib
from typing import Any, TypedDict

import numpy as np
from affine import Affine
from django.db.models import F

from geo.db import revisions
from geo.geometry import shapes
from geo.models import Jurisdiction
from geo.text import Text
from tsunami.models import SimulatedFlood, Simulation
from tsunami.terrain import lookup
from tsunami.terrain.grid import apply

# Whatever changes a simulation's result saves its scenario too.
TABLES = ("tsunami_scenario", "tsunami_terrain", "geo_jurisdiction")
# The waves of an envelope. Each is a scenario too, whose slug ends in its key.
PARTS = {"short": Text("short wave", "周期の短い波"), "long": Text("long wave", "周期の長い波")}
# A pixel of a frame is 0 where dry, then the depth on land in decimetres, then the sea from trough to crest.
DEEPEST_CODE = 201
SEA_CODES = range(DEEPEST_CODE + 1, 255)
NEVER = np.iinfo(np.uint16).max
SIMULATED = Text(
    "This is a simulation for planning, of a wave of the height given. It is no forecast and no official map, and a "
    "real tsunami may go further. A depth is the top of its class. Being outside it does not mean being safe.",
    "指定した高さの津波を計算した、計画用のシミュレーションです。予報でも公式の浸水想定でもなく、"
    "実際の津波はこれを超えることがあります。浸水深は区分の上限です。この範囲の外でも安全とは限りません。",
)
OUTDATED = Text(
    "The terrain has been replaced since this was simulated. Run it again.",
    "計算のあとで標高データが入れ替わっています。計算し直してください。",
)
NOMINAL_SEA_BED = Text(
    "No sea bed is loaded, so a nominal one is used.", "海底の地形が未登録のため、仮の海底で計算しています。"
)
ONE_PERIOD = Text(
    "It is of one period only. A longer wave can flood far more, above all in an inner bay.",
    "1つの周期だけの結果です。周期の長い津波では、特に内湾で、はるかに広く浸水することがあります。",
)
WALLS_STANDING = Text(
    "It counts on the walls that were drawn. If they fail, more land floods.",
    "描いた防潮堤が壊れない前提の結果です。壊れると、浸水はさらに広がります。",
)


class WallFacts(TypedDict):
    line: list[list[float]]
    crest_m: float
    standing: bool


class Flood(TypedDict):
    scenario: str
    period_min: float | None
    waves: int | None
    area_km2: float
    # The times of its pictures, from when the sea starts to rise.
    frames_s: list[float]


class Facts(TypedDict):
    level_m: float
    wave_m: float
    tide_m: float
    tide_assumed: bool
    period_min: float | None
    waves: int | None
    cell_m: float
    walls: list[WallFacts]
    # loaded or nominal.
    sea_bed: str
    # buildings or uniform.
    roughness: str
    terrain_replaced: bool
    # West, south, east and north of the pictures.
    bounds: list[float]
    floods: list[Flood]


def packed(arrival_s: np.ndarray) -> bytes:
    """Whole seconds, rounded down."""
    return zlib.compress(np.nan_to_num(np.minimum(arrival_s, NEVER - 1), nan=NEVER).astype("<u2").tobytes())


def terrains_under(place: Jurisdiction) -> list[str]:
    outline = Jurisdiction.objects.get(pk=place.pk).geom
    return sorted({terrain.digest for terrain in lookup.under(outline)}) if outline else []


@revisions.remembered(*TABLES, size=64)
def facts_of(scenario_id: int) -> Facts:
    """Of the whole simulation that this scenario is the result of, or one wave of."""
    run = Simulation.objects.get(floods=scenario_id)
    assert run.grid
    floods = (
        run.floods.select_related("scenario")
        .defer("arrivals", "scenario__geom")
        .order_by(F("period_min").asc(nulls_first=True))
    )
    return {
        "level_m": run.level_m,
        "tide_m": run.tide_m,
        "tide_assumed": run.tide_assumed,
        "period_min": run.period_min,
        "waves": run.waves,
        "cell_m": run.cell_m,
        "walls": run.walls,
        "sea_bed": run.sea_bed,
        "roughness": run.roughness,
        "wave_m": round(run.level_m - run.tide_m, 2),
        "terrain_replaced": terrains_under(run.jurisdiction) != run.terrains,
        "bounds": run.grid["bounds"],
        "floods": [
            Flood(
                scenario=flood.scenario.slug,
                period_min=flood.period_min,
                waves=flood.waves,
                area_km2=flood.area_km2,
                frames_s=list(flood.frames.values_list("time_s", flat=True)),
            )
            for flood in floods
        ],
    }


def caveats(scenario_id: int, slug: str) -> list[Text]:
    facts = facts_of(scenario_id)
    [own] = [flood for flood in facts["floods"] if flood["scenario"] == slug]
    applying = {
        OUTDATED: facts["terrain_replaced"],
        SIMULATED: True,
        ONE_PERIOD: own["period_min"] is not None,
        WALLS_STANDING: any(wall["standing"] for wall in facts["walls"]),
        NOMINAL_SEA_BED: facts["sea_bed"] == "nominal",
    }
    return [caveat for caveat, applies in applying.items() if applies]


@revisions.remembered("tsunami_scenario", size=4)
def _arrivals(scenario_id: int) -> tuple[np.ndarray, dict[str, Any]]:
    flood = SimulatedFlood.objects.select_related("simulation").get(pk=scenario_id)
    grid = flood.simulation.grid
    assert grid
    return np.frombuffer(zlib.decompress(flood.arrivals), "<u2").reshape(grid["shape"]), grid


def arrivals_s(scenario_id: int, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """From when the sea starts to rise. NaN where the water never comes, and on the sea."""
    seconds, grid = _arrivals(scenario_id)
    x, y = shapes.transformer(shapes.LONLAT, grid["crs"]).transform(np.array(lon), np.array(lat))
    columns, rows = np.floor(apply(~Affine(*grid["transform"]), np.atleast_1d(x), np.atleast_1d(y))).astype(
        int
    )
    inside = (rows >= 0) & (rows < seconds.shape[0]) & (columns >= 0) & (columns < seconds.shape[1])
    found = np.full(len(rows), np.nan)
    found[inside] = seconds[rows[inside], columns[inside]]
    return np.where(found == NEVER, np.nan, found)
