"""One table of cases through the rule for a point, the rule for arrays, the API, the tiles and the print."""

import io

import numpy as np
import shapely
from PIL import Image

from layers.printing.background import ground
from layers.printing.frame import Frame
from layers.printing.paper import Box
from tests.build import box
from tests.layers.test_tiles import pixel
from tests.tsunami.below_cases import CASES, POINT, every_case
from tsunami import heights
from tsunami.water import Level

# The national legend's classes that the cases reach.
DEPTHS = {(255, 255, 179), (248, 225, 166), (255, 216, 192)}
GREY, BROWN = (120, 120, 120), (150, 104, 30)


def stored_cm(height_m, missing=None):
    """As a terrain file holds it."""
    return missing if height_m is None else int(heights.ground_cm(np.array(height_m, np.float32)))


@every_case
def test_the_rule_for_a_point(case):
    ground_cm, onset_cm = stored_cm(case.ground_m), stored_cm(case.onset_m)
    assert heights.judge(ground_cm, onset_cm, case.error_m, case.level_m, case.basis).status == case.status


@every_case
def test_the_rule_for_arrays(case):
    ground_cm = np.array([stored_cm(case.ground_m, heights.NODATA)])
    onset_cm = np.array([stored_cm(case.onset_m, heights.NEVER)])
    [state] = heights.states(ground_cm, onset_cm, np.float32([case.error_m]), case.level_m, case.basis)
    assert heights.STATUS[state] == case.status


def on_tile(client, case):
    tile, (row, column) = pixel(**POINT, z=16)
    png = client.get(f"/tiles/level/{case.level_m}/{tile}.png", {"basis": case.basis}).content
    pixels = np.array(Image.open(io.BytesIO(png)).convert("RGBA"))
    around = pixels[row - 4 : row + 4, column - 4 : column + 4].reshape(64, 4).tolist()
    solid = {tuple(rgb) for *rgb, alpha in around if alpha == 255}
    if not any(alpha for *_, alpha in around):
        return "outside"
    [colour] = solid
    return "below" if colour in DEPTHS else {GREY: "unknown", BROWN: "possibly_below"}[colour]


def in_print(case):
    frame = Frame.around(box(1, 4, 1, 4), Box(0, 0, 40, 40), 1)
    own = frame.on_paper(box(1, 4, 1, 4))
    found = ground(frame, Level(case.level_m, case.basis), np.array([own]), own, [])
    spot = frame.on_paper(shapely.Point(*POINT.values()))
    colour = found.image.getpixel((spot.x / 40 * found.image.width, spot.y / 40 * found.image.height))
    marks = {
        "below": colour in DEPTHS,
        "possibly_below": found.doubtful.contains(spot),
        "unknown": found.unknown.contains(spot),
    }
    return " and ".join(status for status, drawn in marks.items() if drawn) or "outside"


@every_case
def test_the_api_the_tiles_and_the_print(case, load, ask, client):
    case.load(load)
    found = {
        "api": ask("place", **POINT, level_m=case.level_m, basis=case.basis)["status"],
        "tile": on_tile(client, case),
        "print": in_print(case),
    }
    assert found == dict.fromkeys(found, case.status)


def test_a_tile_stripes_ground_that_cannot_be_judged_though_no_town_is_loaded(load, client):
    case = next(case for case in CASES if case.status == "unknown" and case.ground_m)
    case.load_terrain(load)
    assert on_tile(client, case) == "unknown"
