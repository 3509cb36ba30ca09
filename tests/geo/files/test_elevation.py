import gzip
import io
import math
import random
import re
import zipfile

import numpy as np
import pytest
import rasterio
from affine import Affine
from PIL import Image
from rasterio.io import MemoryFile
from rasterio.windows import Window, from_bounds
from scipy import ndimage

from geo.errors import BadFile, BadParameter, BadValue
from geo.files import limits
from geo.files.elevation import decode_tile, open_elevation
from geo.files.elevation.gaps import gaps, halo
from tests.real import DATA, needs_data
from tsunami.heights import NODATA, ground_cm

NAN = np.nan
HALF_WORLD_M = 20037508.342789244
# Yokohama at zoom 13, where a cell is 15.5 m wide.
X, Y = 7272, 3230
TYPES = {"1A": "1mメッシュ（標高）", "5A": "5mメッシュ（標高）", "10B": "10mメッシュ（標高）"}
TYPES |= {"5B": "5mメッシュ（数値地形）", "10A": "10mメッシュ（火山標高）"}


def png(metres, mode="RGB"):
    metres = np.broadcast_to(metres, (256, 256))
    number = np.where(np.isnan(metres), 2**23, np.round(metres * 100) % 2**24).astype(int)
    image = Image.fromarray(np.dstack([number // 65536, number // 256 % 256, number % 256]).astype("u1"))
    file = io.BytesIO()
    (image.quantize() if mode == "P" else image.convert(mode)).save(file, "PNG", compress_level=1)
    return file.getvalue()


def tiles(layer, metres, zoom=13, x=X, y=Y):
    return {
        f"{layer}/{zoom}/{x + col // 256}/{y + row // 256}.png": png(part)
        for row in range(0, metres.shape[0], 256)
        for col in range(0, metres.shape[1], 256)
        if not np.isnan(part := metres[row : row + 256, col : col + 256]).all()
    }


def gml(points, shape=(2, 3), product="5A", start="0 0", north=35.5, west=139.625, date="2020-01-01"):
    cell = {"1": 0.04, "5": 0.2, "10": 0.4}[product[:-1]] / 3600
    lines = "\n".join(point if isinstance(point, str) else f"地表面,{point:.2f}" for point in points)
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<Dataset xmlns:gml="http://www.opengis.net/gml/3.2" xmlns="http://fgd.gsi.go.jp/spec/2008/FGD_GMLSchema">
<DEM gml:id="DEM001"><devDate><gml:timePosition>{date}</gml:timePosition></devDate>
<type>{TYPES[product]}</type><coverage><gml:boundedBy><gml:Envelope srsName="fguuid:jgd2011.bl">
<gml:lowerCorner>{north - shape[0] * cell:.9f} {west:.9f}</gml:lowerCorner>
<gml:upperCorner>{north:.9f} {west + shape[1] * cell:.9f}</gml:upperCorner></gml:Envelope></gml:boundedBy>
<gml:GridEnvelope><gml:low>0 0</gml:low><gml:high>{shape[1] - 1} {shape[0] - 1}</gml:high></gml:GridEnvelope>
<gml:tupleList>
{lines}
</gml:tupleList>
<gml:sequenceRule order="+x-y">Linear</gml:sequenceRule><gml:startPoint>{start}</gml:startPoint>
</coverage></DEM></Dataset>""".encode()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return file.getvalue()


@pytest.fixture
def put(tmp_path):
    def write(name, content):
        path = tmp_path / name
        if isinstance(content, dict):
            for inner, part in content.items():
                write(f"{name}/{inner}", part)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return path

    return write


def whole(path, **options):
    with open_elevation(path, **options) as elevation:
        return elevation, *elevation.read_layered(Window(0, 0, *elevation.shape[::-1]))


def assert_heights(found, expected):
    assert found.dtype == np.float32
    np.testing.assert_array_equal(found, np.array(expected, np.float32))


@needs_data
@pytest.mark.parametrize(
    ("name", "layer", "count"),
    [
        ("FG-GML-5238-74-00-DEM5A-20161001.xml", "dem5a", 33_448),
        ("FG-GML-3624-30-DEM5B.zip", "dem5b", 134_630),
        ("FG-GML-3926-76-DEM10B.zip", "dem10b", 297),
    ],
)
def test_real_gml_has_the_heights_that_a_plain_reader_finds_at_the_mesh_codes_place(name, layer, count):
    path = DATA / "formats/gsi_gml" / name
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            texts = [archive.read(member).decode() for member in archive.namelist()]
    else:
        texts = [path.read_text("utf-8")]
    elevation, heights, _ = whole(path)
    expected = np.full(elevation.shape, NODATA)
    for text in texts:
        code = re.search(r"<mesh>(\d+)", text)[1]
        lat, lon = int(code[:2]) / 1.5 + int(code[4]) / 12, 100 + int(code[2:4]) + int(code[5]) / 8
        if len(code) == 8:
            north, west, width = lat + (int(code[6]) + 1) / 120, lon + int(code[7]) / 80, 225
        else:
            north, west, width = lat + 1 / 12, lon, 1125
        left, top = map(round, ~elevation.transform @ (west, north))
        col, row = map(int, re.search(r"startPoint>(\d+) (\d+)", text).groups())
        for at, value in enumerate(re.findall(r"(?m)^\w+,(\S+)", text), row * width + col):
            if not value.startswith("-9999"):
                expected[top + at // width, left + at % width] = round(float(value) * 100)
    assert (elevation.layers, elevation.crs.to_epsg(), (expected != NODATA).sum()) == ([layer], 6668, count)
    np.testing.assert_array_equal(ground_cm(heights), expected)
    assert (np.nanmin(heights) < 0) == (layer == "dem5b")


@needs_data
@pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")
def test_real_tiles_have_the_heights_that_gdal_and_gsis_formula_give():
    folder = DATA / "formats/gsi_dem_png"
    expected = {}
    for path in sorted(folder.glob("*/*/*.png")):
        with rasterio.open(path) as picture:
            red, green, blue = picture.read().astype(int)
        x = 2**16 * red + 2**8 * green + blue
        expected[path] = np.select([x < 2**23, x > 2**23], [x, x - 2**24], NODATA)
        np.testing.assert_array_equal(ground_cm(decode_tile(path.read_bytes())), expected[path])
    finest = [cells for path, cells in expected.items() if path.parts[-3] == "14"]
    assert len(finest) == 6
    np.testing.assert_array_equal(ground_cm(whole(folder)[1]), np.vstack(finest))


def test_every_centimetre_from_the_deepest_pit_to_fuji_survives(put):
    centimetres = np.resize(np.arange(-20_000, 380_000), (7, 256, 256))
    for part in centimetres:
        np.testing.assert_array_equal(ground_cm(decode_tile(png(part / 100))), part)
    some = centimetres.ravel()[::14][:30_000]
    np.testing.assert_array_equal(
        ground_cm(whole(put("a.xml", gml(some / 100, (150, 200))))[1]).ravel(), some
    )


@pytest.mark.parametrize("mode", ["RGB", "RGBA", "P"])
def test_a_tile_has_negative_heights_and_nodata(mode):
    metres = np.resize([-0.01, NAN, 0, 3775.63], (256, 256))
    assert_heights(decode_tile(png(metres, mode)), metres)


def picture(size, colour, kind="PNG"):
    file = io.BytesIO()
    Image.new("RGB", (size, size), colour).save(file, kind)
    return file.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"<html>",
        png(1)[:-20],
        png(1, "L"),
        picture(512, 0),
        picture(256, 0, "JPEG"),
        picture(256, "skyblue"),
    ],
    ids=["empty", "page", "cut", "grey", "large", "jpeg", "map"],
)
def test_what_is_not_a_tile_is_refused_by_name_and_never_nodata(put, content):
    with pytest.raises(BadValue):
        decode_tile(content)
    name = f"dem5a_png/13/{X}/{Y}.png"
    with pytest.raises(BadFile, match=f"t.zip, {name}"):
        whole(put("t.zip", zipped({name: content})))


def mutated(content, chance):
    at = chance.randrange(len(content))
    junk = chance.choice([b"", b"-", b"9" * 30, b"<", b",", b"e999", b"&a;", b"\0", chance.randbytes(1)])
    return content[:at] + junk + content[at + chance.choice([0, 1, 1, 9]) :]


def test_a_damaged_tile_never_gives_other_heights():
    metres, chance = np.resize(np.arange(99.0), (256, 256)), random.Random(1)
    content = png(metres)
    for _ in range(300):
        try:
            heights = decode_tile(mutated(content, chance))
        except BadValue:
            continue
        assert_heights(heights, metres)


def test_a_short_grid_starts_at_its_start_point_and_is_nodata_after_its_end(put):
    elevation, heights, origin = whole(
        put("a.xml", gml([-1.25, "データなし,-9999.", 3], (3, 3), start="2 0"))
    )
    assert_heights(heights, [[NAN, NAN, -1.25], [NAN, 3, NAN], [NAN] * 3])
    assert elevation.footprint.bounds == pytest.approx(
        (139.625, 35.5 - 0.6 / 3600, 139.625 + 0.6 / 3600, 35.5)
    )
    assert origin.dtype == np.uint8 and not origin.any()


def test_the_sea_has_no_height_but_a_lake_keeps_the_one_given(put):
    points = [
        "海水面,0.00",
        "海水底面,-5.1",
        "内水面,-9999.",
        "内水面,84.37",
        "その他,-9999.00",
        "その他,2.5",
    ]
    assert_heights(whole(put("a.xml", gml(points)))[1], [[NAN] * 3, [84.37, NAN, 2.5]])


@pytest.mark.parametrize(
    "pack", [gzip.compress, lambda content: content.decode().replace("UTF-8", "Shift_JIS").encode("cp932")]
)
def test_gml_may_be_gzipped_or_in_shift_jis(put, pack):
    assert_heights(whole(put("a", pack(gml(range(6)))))[1], [[0, 1, 2], [3, 4, 5]])


@pytest.mark.parametrize("pack", [zipped, dict])
def test_meshes_in_zips_are_joined_and_the_newest_edition_wins(put, pack):
    first = {"a.xml": gml([1] * 6, date="2024-01-01"), "fmdid15-3101.xml": b"<MD_Metadata/>"}
    second = {"a.xml": gml([9] * 6), "b.xml": gml([2] * 6, west=139.625 + 0.8 / 3600)}
    elevation, heights, _ = whole(put("PackDLMap", pack({"1.zip": zipped(first), "2.zip": zipped(second)})))
    assert_heights(heights, [[1, 1, 1, NAN, 2, 2, 2]] * 2)
    assert len(elevation.warnings) == 1


@pytest.mark.parametrize(
    ("name", "product", "layer"),
    [
        ("a", "1A", "dem1a"),
        ("a", "10A", "dem10a"),
        ("FG-GML-5339-15-00-DEM5C-20200101", "5B", "dem5c"),
        ("renamed", "5B", "dem5c"),
        ("dem5a", "10B", "dem10b"),
    ],
)
def test_a_meshs_layer_is_never_better_than_its_type_allows(put, name, product, layer):
    assert whole(put(f"{name}.xml", gml([1], product=product)))[0].layers == [layer]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("</Dataset>", ""),
        ("1.00", "nan"),
        ("1.00", "1e9"),
        ("1.00", "1.00\n地表面,7"),
        ("1.00", "1.00<!-- -->"),
        ("地表面,1.00", "1.00"),
        ("地表面", "屋根"),
        ("+x-y", "+y-x"),
        ("jgd2011", "tokyo"),
        ("high>2 1", "high>99999 99999"),
        ("high>2 1", "high>3 1"),
        ("Point>0 0", "Point>-1 0"),
        ("<Dataset", '<!DOCTYPE d [<!ENTITY a "b">]><Dataset'),
        pytest.param("</DEM>", "<a/>" * 9000 + "</DEM>", id="markup"),
    ],
)
def test_a_wrong_mesh_is_refused_by_name(put, old, new):
    files = {"a.xml": gml(range(6)), "b.xml": gml(range(6)).decode().replace(old, new)}
    with pytest.raises(BadFile, match=r"m\.zip, b\.xml"):
        whole(put("m.zip", zipped(files)))


def test_a_mesh_cut_anywhere_is_refused(put):
    content = gml(range(6))
    for end in range(0, len(content), 17):
        with pytest.raises(BadFile, match="FG-GML-5339"):
            whole(put("m", {"a.xml": content, "FG-GML-5339-15-00-DEM5A-20200101.xml": content[:end]}))


@pytest.mark.parametrize(
    "content", [gml(range(6)), zipped({"a.zip": zipped({"a.xml": gml(range(6))})})], ids=["xml", "zip"]
)
def test_mutated_gml_is_read_or_is_a_bad_file(put, content):
    chance, refused = random.Random(2), 0
    for _ in range(200):
        try:
            assert not np.isinf(whole(put("a", mutated(content, chance)))[1]).any()
        except BadFile:
            refused += 1
    assert 50 < refused < 200


@pytest.mark.parametrize("limit", ["MOSAIC_FILES", "MOSAIC_BYTES", "MESH_BYTES", "RASTER_CELLS"])
def test_limits_hold_for_a_folder(put, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(BadFile, match="over the limit"):
        whole(put("m", {"a.xml": gml([1]), "b.xml": gml([1])}))


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.txt": b"x"}, "holds no GSI elevation"),
        ({"a.xml": gml([1])} | tiles("dem_png", np.ones((256, 256))), "both GML and PNG"),
        ({f"13/{X}/{Y}.png": png(1), f"dem_png/13/{X}/{Y}.png": png(1)}, "names no layer"),
        ({f"13/{Y}/{X}.png": png(1)}, "outside Japan"),
        ({f"5/{X}/{Y}.png": png(1)}, "its path is not"),
        ({"a.zip": zipped({"a.zip": zipped({"a.zip": zipped({"a.zip": zipped({})})})})}, "too many times"),
    ],
)
def test_a_folder_that_cannot_be_used_says_why(put, files, message):
    with pytest.raises(BadFile, match=message):
        whole(put("m", files))


@pytest.mark.parametrize(
    "pack", [bytes, lambda content: zipped({"a.tif": content, "a.tif.aux.xml": b"<a/>"})]
)
def test_a_geotiff_is_one_unnamed_layer(put, pack):
    with MemoryFile() as file:
        place = Affine(0.01, 0, 139.6, 0, -0.01, 35.5)
        with file.open("GTiff", 2, 1, 1, dtype="float32", transform=place, nodata=-9999) as grid:
            grid.write(np.array([[[-0.5, -9999]]], np.float32))
        elevation, heights, origin = whole(put("a", pack(file.read())), crs="EPSG:6668")
    assert_heights(heights, [[-0.5, NAN]])
    assert (elevation.layers, elevation.transform, origin.tolist()) == ([""], place, [[0, 0]])


@pytest.mark.parametrize(("folder", "layer"), [("dem5b_png", "dem5b"), ("dem_png", "dem10b"), ("tiles", "")])
def test_plain_tiles_take_the_folders_layer_and_their_finest_zoom(put, folder, layer):
    elevation, heights, _ = whole(put(folder, {f"13/{X}/{Y}.png": png(1), "8/227/100.png": png(2)}))
    assert (elevation.layers, elevation.crs.to_epsg()) == ([layer], 3857)
    assert_heights(heights, np.ones((256, 256)))
    west, north = X / 2**13 * 360 - 180, math.degrees(math.atan(math.sinh(math.pi * (1 - Y / 2**12))))
    assert elevation.footprint.bounds[::3] == pytest.approx((west, north), abs=1e-9)


def test_a_bbox_sets_the_extent_and_absent_tiles_are_nodata(put):
    metres = np.arange(65536.0).reshape(256, 256) / 100
    path = put("t.zip", zipped(tiles("dem_png", metres)))
    west, south, east, north = whole(path)[0].footprint.bounds
    half = (east - west) / 2
    heights = whole(path, bbox=(west + half, south, east + half, north))[1]
    assert_heights(heights, np.hstack([metres[:, 128:], np.full((256, 128), NAN)]))
    with pytest.raises(BadParameter):
        whole(path, bbox=(east, south, west, north))


@pytest.fixture
def coast(put):
    """Laser ground at 2 m with holes, over DEM10B at half the resolution."""
    laser = np.full((512, 512), 2.0)
    laser[:, 20:24] = laser[:, 60:140] = NAN  # A stream, and an estuary 1,240 m wide.
    laser[200:320, 200:320] = NAN  # A gap of 1,860 m.
    laser[20:60, 240:280] = laser[100:140, 240:280] = NAN  # Two of 620 m, the first on a hill.
    laser[:, 400:] = NAN  # The sea.
    coarse = np.resize(np.arange(251) / 100 + 3, (256, 256))
    coarse[:40] += 20 * (np.arange(256) > 100)
    coarse[:, 203:] = NAN  # Its coast lies 90 m farther out.
    coarse[100:103, 240:243] = 7  # An islet.
    files = tiles("dem5a_png", laser) | tiles("dem_png", coarse, 12, X // 2, Y // 2)
    return put("coast.zip", zipped(files)), laser, coarse.repeat(2, 0).repeat(2, 1)


def test_gaps_are_filled_but_rivers_and_the_sea_are_not(coast):
    path, laser, coarse = coast
    filled = np.zeros(laser.shape, bool)
    filled[200:320, 200:320] = filled[20:60, 240:280] = filled[200:206, 480:486] = True
    elevation, heights, origin = whole(path)
    assert elevation.layers == ["dem5a", "dem10b"]
    assert_heights(heights, np.where(filled, coarse, laser))
    np.testing.assert_array_equal(origin, filled)


def test_the_result_does_not_depend_on_the_windows(coast):
    _, heights, origin = whole(coast[0])
    chance = random.Random(3)
    with open_elevation(coast[0]) as elevation:
        for _ in range(100):
            window = Window(*chance.choices(range(512), k=2), *chance.choices(range(1, 200), k=2))
            part, layers = elevation.read_layered(window)
            assert_heights(part, heights[window.toslices()])
            np.testing.assert_array_equal(layers, origin[window.toslices()])


def test_one_laser_layer_fills_the_smallest_gap_in_another_but_photogrammetry_does_not(put):
    best, laser = np.full((2, 256, 256), [[[1.0]], [[2.0]]])
    best[9, 9:11] = laser[9, 10] = NAN
    files = (
        tiles("dem1a_png", best) | tiles("dem5a_png", laser) | tiles("dem5b_png", np.full((256, 256), 3.0))
    )
    _, heights, origin = whole(put("t", files))
    assert_heights(heights[9, 8:11], [1, 2, NAN])
    assert origin[9, 8:11].tolist() == [0, 1, 0]


@pytest.mark.parametrize(("kind", "expected"), [("データなし", 30), ("海水面", NAN), ("内水面", NAN)])
def test_what_gml_calls_water_is_never_filled(put, kind, expected):
    files = {
        "a.xml": gml([f"{kind},-9999."] * 120**2, (120, 120)),
        "b.xml": gml([30] * 60**2, (60, 60), "10B"),
    }
    assert_heights(whole(put("m", files))[1], np.full((120, 120), expected))


@pytest.mark.parametrize("seed", range(5))
def test_the_gap_rule_agrees_with_scipys_morphology(seed):
    chance = np.random.default_rng(seed)
    surveyed, sea, low = chance.random((3, 90, 90)) < [[[0.01]], [[0.01]], [[0.1]]]
    cell_m, wide, narrow = (150, 250), np.ones((11, 7)), np.ones((5, 3))
    expected = (
        ndimage.binary_opening(~surveyed & ~sea, wide)
        | ndimage.binary_opening(~surveyed & ~sea & ~low, narrow)
        | ndimage.binary_erosion(~surveyed, wide)
    )
    rows, cols = halo(cell_m)
    np.testing.assert_array_equal(gaps(surveyed, ~sea, ~sea & ~low, cell_m), expected[rows:-rows, cols:-cols])


@needs_data
def test_the_tama_the_tsurumi_and_the_canals_stay_open_while_a_gap_beside_them_is_filled(put):
    with rasterio.open(DATA / "terrain/yokohama_kawasaki_dem5a.tif") as grid:
        laser, bounds = grid.read(1, masked=True).filled(NAN)[:768], grid.bounds
    with rasterio.open(DATA / "terrain/kanagawa_coast_dem10b.tif") as grid:
        window = from_bounds(*bounds, grid.transform).round_offsets().round_lengths()
        coarse = grid.read(1, window=window, masked=True).filled(NAN)[:1536:2, ::2]
    water = np.isnan(laser) & (ndimage.distance_transform_cdt(np.isnan(laser)) < 45)
    assert (water & np.isfinite(coarse)).sum() > 30_000
    gap = np.s_[340:460, 200:320]
    laser[gap], water[gap] = NAN, False
    x, y = (round((HALF_WORLD_M + metres) / HALF_WORLD_M * 2**12) for metres in (bounds.left, -bounds.top))
    _, heights, origin = whole(
        put("t", tiles("dem5a_png", laser, 13, x, y) | tiles("dem_png", coarse, 13, x, y))
    )
    assert origin[gap].all()
    water[330:470, 190:330] = False
    assert np.isnan(heights[water]).all()
