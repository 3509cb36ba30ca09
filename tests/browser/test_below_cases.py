"""The table of cases for "below", from the server's height tiles through the map's own rule and painter."""

import pytest
from django.test import Client

from layers.legend import LEGEND
from tests import build
from tests.layers.test_tiles import pixel
from tests.tsunami.below_cases import CASES, POINT

TILE, (ROW, COLUMN) = pixel(**POINT, z=16)
# Gives the rule's verdict, and the names of the legend's keys whose swatches match what is painted.
PAINT = """async ({ coords, row, column, level, basis, legend }) => {
  const { Heights, SIZE } = await import("/static/takadai/shared/map/height-tiles.js");
  const { judge, levelCm } = await import("/static/takadai/shared/map/below.js");
  const { depthColours, PATTERNS, waterPainter } = await import("/static/takadai/shared/map/paint.js");
  const tile = await new Heights("case").tile(coords);
  const pixels = new Uint32Array(SIZE * SIZE);
  const colours = depthColours(legend);
  waterPainter(colours, { level, basis }, { veiled: true })(tile, pixels);
  const around = Array.from({ length: 64 }, (_, n) => [column - 4 + (n % 8), row - 4 + (n >> 3)]);
  const painted = ([x, y]) => pixels[y * SIZE + x];
  const depth = around.map(painted).find((colour) => colours.includes(colour));
  const keys = { ...PATTERNS, clear: () => 0, depth: () => depth };
  if (depth) keys.depthCutOff = (x, y) => PATTERNS.cutOff(x, y, depth);
  return [
    judge(tile, row * SIZE + column, levelCm(level), basis),
    ...Object.keys(keys).filter((name) => around.every((at) => painted(at) === keys[name](...at))),
  ];
}"""


# For the module, and named before the browser: Django refuses database calls once Playwright runs.
@pytest.fixture(scope="module")
def height_tiles(databases, tmp_path_factory):
    tiles = {}
    for case in CASES:
        with databases.rolled_back("empty"):
            case.load(build.Loader(tmp_path_factory.mktemp("case")))
            tiles[case] = Client().get(f"/tiles/heights/{TILE}.bin?error=cm").content
    return tiles


def key_for(case):
    """Stripes say that low land is not joined to the sea, so they need a sea and a levee that holds."""
    behind_levee = case.levee_m is not None and case.levee_m >= case.level_m
    return {
        "below": "depthCutOff" if behind_levee else "depth",
        "possibly_below": "withinError",
        "outside": "cutOff" if behind_levee else "clear",
        "unknown": "unknown",
    }[case.status]


def test_the_map_judges_and_paints_every_case(site, height_tiles, visitor):
    page = visitor.open(level=2)
    coords = dict(zip("zxy", map(int, TILE.split("/")), strict=True))
    legend = [depth._asdict() for depth in LEGEND]
    shared = {"coords": coords, "row": ROW, "column": COLUMN, "legend": legend}
    found = {}
    for case, body in height_tiles.items():
        page.route(
            f"**/{TILE}.bin?error=cm&v=case", lambda route, _, body=body: route.fulfill(body=body), times=1
        )
        found[case.why] = page.evaluate(PAINT, {**shared, "level": case.level_m, "basis": case.basis})
    assert found == {case.why: [case.status, key_for(case)] for case in CASES}
