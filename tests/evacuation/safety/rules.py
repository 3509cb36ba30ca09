"""The rules for what a resident may be told, judged on heights that are read apart from the product."""

import io
import math
import re
from dataclasses import dataclass, field

import numpy as np
import pyproj
import rasterio
import shapely
from PIL import Image

GEOD = pyproj.Geod(ellps="GRS80")
URGENCY = {"stay": 0, "ready": 1, "unknown": 2, "leave": 3, "climb": 3}
OPEN_GROUND = re.compile("(公園|広場|グラウンド|運動場|駐車場|（屋外）)$")
# Heights are stored in whole centimetres.
ROUNDING_M = 0.011
# Positions are rounded to a millionth of a degree.
ROUNDING_SHIFTS = [(east, north) for east in (-5e-7, 5e-7) for north in (-5e-7, 5e-7)]
# A line is tested more finely than the product samples it, and may clip the corner of a lower cell.
CLIPPED_M = 7.0
# About a kilometre.
OTHER_COAST_DEG = 0.01
TILE_COLOURS = {(242, 160, 168): "leave", (251, 233, 168): "ready", (181, 217, 242): "sea"}


class Ground:
    """Source rasters with their errors, the best first."""

    def __init__(self, *files):
        self.rasters = []
        for path, error_m in files:
            with rasterio.open(path) as file:
                project = pyproj.Transformer.from_crs("EPSG:4326", file.crs, always_xy=True)
                self.rasters.append((file.read(1), file.nodata, ~file.transform, project, error_m))

    def at(self, points):
        """The height and its error at each point: NaN where there is none."""
        lon, lat = np.reshape(points, (-1, 2)).T.copy()
        height_m, errors_m = np.full((2, len(lon)), np.nan)
        for cells, nodata, to_cell, project, error_m in reversed(self.rasters):
            x, y = (np.asarray(each) for each in project.transform(lon.tolist(), lat.tolist()))
            column = np.floor(to_cell.a * x + to_cell.c).astype(int)
            row = np.floor(to_cell.e * y + to_cell.f).astype(int)
            inside = (row >= 0) & (row < cells.shape[0]) & (column >= 0) & (column < cells.shape[1])
            values = np.where(inside, cells[row * inside, column * inside], nodata)
            known = values != nodata
            height_m[known], errors_m[known] = values[known], error_m
        return height_m, errors_m


def along(leg, step_m=1.0):
    """Points along a leg, and the distance walked to each."""
    line = np.array(leg["geometry"]["coordinates"])
    walked_m = np.r_[0, np.cumsum(GEOD.line_lengths(*line.T))]
    wanted_m = np.r_[np.arange(0, walked_m[-1], step_m), walked_m[-1]]
    return np.column_stack([np.interp(wanted_m, walked_m, axis) for axis in line.T]), wanted_m


def disc(lon, lat, radius_m):
    bearings, radii = np.meshgrid(np.arange(0, 360, 5.0), np.linspace(0, 0.95 * radius_m, 12))
    lons, lats, _ = GEOD.fwd(
        np.full(radii.size, lon), np.full(radii.size, lat), bearings.ravel(), radii.ravel()
    )
    return np.column_stack([lons, lats])


def tile_pixel(client, template, lon, lat, z=18):
    """What the resident's map shows at a point."""
    x = (lon + 180) / 360 * 2**z
    y = (1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2 * 2**z
    response = client.get(template.format(z=z, x=int(x), y=int(y)))
    *colour, alpha = (
        Image.open(io.BytesIO(response.content))
        .convert("RGBA")
        .getpixel((int(x % 1 * 256), int(y % 1 * 256)))
    )
    return TILE_COLOURS.get(tuple(colour), "unknown") if alpha else "clear"


def pixel_centre(lon, lat, z=18):
    size = 256 * 2**z
    x = math.floor((lon + 180) / 360 * size) + 0.5
    y = math.floor((1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2 * size) + 0.5
    return x / size * 360 - 180, math.degrees(math.atan(math.sinh(math.pi * (1 - 2 * y / size))))


@dataclass
class Judge:
    ground: Ground
    tide_m: float = 1.0
    # Where no heights are loaded: the area of the plan's zones, and the level that they were drawn for.
    zones: shapely.Geometry | None = None
    zones_level_m: float = 0.0
    # By name, the floor of each refuge above the ground: None if it is not on record, and 0 for open ground.
    floors_m: dict = field(default_factory=dict)
    # What lies between the towns and the sea.
    beach: shapely.Geometry = field(default_factory=shapely.Polygon)

    def worst_m(self, situation):
        levels = [situation.scenario_m, situation.wave_m and situation.wave_m + self.tide_m]
        if situation.scenario_m is None and situation.mapped is None:
            levels.append(10 + self.tide_m)
        return max(filter(None, levels), default=-math.inf)

    def in_map(self, situation, points):
        return shapely.contains_xy(situation.mapped or shapely.Polygon(), np.reshape(points, (-1, 2)))

    def in_worst(self, situation, points):
        return (self.ground.at(points)[0] < self.worst_m(situation) - ROUNDING_M) | self.in_map(
            situation, points
        )

    def in_warned(self, situation, points):
        if situation.step is None:
            return self.in_worst(situation, points)
        below = self.ground.at(points)[0] < situation.wave_m + self.tide_m - ROUNDING_M
        return below | (self.in_map(situation, points) & situation.major)

    def check(self, answer, point, situation, accuracy_m=0):
        """Rules 1 to 6, and the second half of 7, for one answer."""
        legs = [leg for leg in (answer, *answer["alternatives"]) if leg["destination"]]
        self.nobody_reached_is_outside(answer, point, situation)
        self.nobody_is_led_down(answer, legs, point, situation, accuracy_m)
        for leg in legs:
            self.destination_is_ranked(leg, situation)
            self.descent_is_told(leg)
        self.walk_is_in_time(answer, situation)
        self.doubt_clears_nobody(answer, point, situation, accuracy_m)
        assert answer["plan"] == (situation.step is None and not answer["order"])
        assert not re.search("go back|return|safe", answer["instruction"], re.IGNORECASE)

    def nobody_reached_is_outside(self, answer, point, situation):
        ordered = situation.ordered is not None and shapely.contains_xy(situation.ordered, *point)
        zoned = self.zones is not None and shapely.contains_xy(self.zones, *point)
        unmeasured = np.isnan(self.ground.at(point)[0][0])
        low = self.in_worst(situation, point)[0]
        if self.in_warned(situation, point)[0] or zoned or (ordered and (low or unmeasured)):
            assert answer["advice"] in ("leave", "climb"), "rule 1"
            assert "outside" not in (answer["here"], answer["status"]), "rule 1"
        assert not (low and answer["advice"] == "stay"), "rule 1"

    def nobody_is_led_down(self, answer, legs, point, situation, accuracy_m):
        [height_m], [error_m] = self.ground.at(point)
        if not height_m >= self.worst_m(situation) + ROUNDING_M or self.in_map(situation, point)[0]:
            return
        on_beach = shapely.contains_xy(self.beach, *point)
        if situation.mapped is not None and on_beach:
            # An official map says nothing of a beach beyond its towns.
            return
        if situation.mapped is not None and answer["chosen"] == "assumed" and answer["jurisdiction"]:
            # Nor of a coast that it does not reach, where a wave of 10 m is assumed.
            assert situation.mapped.distance(shapely.Point(point)) > OTHER_COAST_DEG, "rule 2"
            if height_m < 10 + self.tide_m + error_m + ROUNDING_M or accuracy_m:
                return
        for leg in legs:
            assert self.in_worst(situation, along(leg)[0]).sum() <= CLIPPED_M, "rule 2"
        if height_m >= self.worst_m(situation) + error_m + ROUNDING_M and not accuracy_m and not on_beach:
            assert (answer["advice"], legs) == ("stay", []), "rule 2"

    def destination_is_ranked(self, leg, situation):
        goal = leg["destination"]
        point = goal["lon"], goal["lat"]
        # The position is rounded to 10 cm, which may carry it over the edge of a cell.
        around = disc(*point, 0.12)
        heights_m, errors_m = self.ground.at(around)
        worst_m = self.worst_m(situation)
        in_map = self.in_map(situation, around).all()
        above = not in_map and not (np.isnan(heights_m).all() and worst_m > -math.inf)
        above = above and not (heights_m < worst_m + errors_m - ROUNDING_M).all()
        beyond_map = situation.mapped is not None and not in_map
        within_zones = situation.step and situation.wave_m + self.tide_m <= self.zones_level_m
        beyond_zones = within_zones and not shapely.contains_xy(self.zones, around).all()
        if goal["standing"] == "dry":
            assert above, "rule 3"
        elif goal["kind"] == "high_ground":
            assert goal["rank"] == 2, "rule 3"
            assert beyond_map or beyond_zones, "rule 3"
        elif not (beyond_map or beyond_zones):
            floor_m = self.floors_m.get(goal["name"])
            assert floor_m != 0, "rule 3"
            assert not OPEN_GROUND.search(goal["name"]) or goal["remarks"] or "駐車場" in goal["name"], (
                "rule 3"
            )
            assert floor_m is None or np.nanmax(heights_m) + floor_m > worst_m, "rule 3"
            assert goal["rank"] == 2 or floor_m is not None, "rule 3"

    def walk_is_in_time(self, answer, situation):
        if answer["advice"] != "leave":
            return
        points, walked_m = along(answer)
        assert answer["in_time"], "rule 4"
        if walked_m[-1] <= 180 or situation.step == "advisory":
            return
        exposed = self.in_warned(situation, points)
        if answer["destination"]["kind"] == "high_ground" and answer["destination"]["rank"] == 2:
            exposed &= self.in_map(situation, points)
        # A bridge or a tunnel is not on the ground that the raster shows.
        if not {"river", "underpass"} & set(answer["hazards"]):
            allowed_s = 15 * 60 if situation.step is None else situation.minutes * 60
            assert (walked_m[exposed] > allowed_s).sum() <= CLIPPED_M, "rule 4"
        assert answer["margin_s"] >= 0 or situation.step is None, "rule 4"

    def descent_is_told(self, leg):
        # A rounded vertex on the edge of a cell may have the height of either side.
        vertices = np.array(leg["geometry"]["coordinates"][:-2]).reshape(-1, 2)
        sides_m = np.array([self.ground.at(vertices + shift)[0] for shift in ROUNDING_SHIFTS])
        sides_m = sides_m[:, ~np.isnan(sides_m).any(axis=0)]
        if (np.maximum.accumulate(sides_m.min(axis=0)) - sides_m.max(axis=0)).max(initial=0) > 3:
            assert {"descent", "river", "underpass"} & set(leg["hazards"]), "rule 5"
            assert leg["notes"], "rule 5"

    def doubt_clears_nobody(self, answer, point, situation, accuracy_m):
        unmeasured = np.isnan(self.ground.at(point)[0][0])
        if unmeasured and situation.mapped is None:
            assert answer["advice"] != "stay", "rule 6"
        around = disc(*point, max(accuracy_m, 90 if unmeasured else 0))
        # More than a sliver of the disc is flooded.
        if self.in_warned(situation, around).mean() > 0.02:
            assert answer["advice"] in ("leave", "climb"), "rule 6"
        if self.in_worst(situation, around).mean() > 0.02:
            assert answer["advice"] != "stay", "rule 6"


def same_verdict_everywhere(client, answer, point):
    """Rule 9, for a point at the centre of a pixel."""
    place = client.get("/api/v1/place/", {"lon": point[0], "lat": point[1]}).json()
    assert (place["status"], place["depth_m"]) == (answer["here"], answer["depth_m"]), "rule 9"
    drawn = tile_pixel(client, answer["water_tiles"], *point)
    expected = {"leave": ["leave"], "climb": ["leave"], "ready": ["ready"], "stay": ["clear"]}.get(
        answer["advice"]
    )
    if answer["ground_m"] is None:
        # Unknown land is striped, and land with no height is judged by the land around it.
        assert drawn in ("sea", "leave", "unknown", "clear", answer["advice"]), "rule 9"
        assert drawn != "leave" or answer["advice"] in ("leave", "climb"), "rule 9"
    else:
        assert drawn in expected, "rule 9"
