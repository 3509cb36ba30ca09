import math
import re

import numpy as np
import shapely

from tests.build import at, box, geojson, town


def pixel(lon, lat, z):
    """The tile and the pixel in it, by the slippy-map formula."""
    x = (lon + 180) / 360 * 2**z
    y = (1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2 * 2**z
    return f"{z}/{int(x)}/{int(y)}", (int(y % 1 * 256), int(x % 1 * 256))


def planes_at(client, lon, lat):
    tile, spot = pixel(lon, lat, 15)
    content = client.get(f"/tiles/heights/{tile}.bin").content
    ground, onset = np.frombuffer(content, "<i2", 2 * 256 * 256).reshape(2, 256, 256)
    error, _, cover = np.frombuffer(content, "u1", offset=4 * 256 * 256).reshape(3, 256, 256)
    return ground[spot], onset[spot], error[spot], cover[spot]


def test_a_height_tile_tells_land_sea_and_unknown_apart(load, client):
    load.coast()
    load.towns(town(9, "島", box(12, 14)), name="island")
    assert planes_at(client, **at(5)) == (100, 300, 3, 3)
    assert planes_at(client, **at(0)) == (-32768, -32768, 0, 1)
    assert planes_at(client, **at(13)) == (-32768, -32768, 0, 2)


def test_a_tile_of_nothing_is_empty_and_one_out_of_range_is_refused(db, client):
    assert client.get("/tiles/heights/10/0/0.bin").status_code == 204
    assert client.get("/tiles/heights/3/8/0.bin").json()["parameter"] == "x"
    assert client.get("/tiles/heights/10/0/0.bin?error=mm").json()["parameter"] == "error"


def test_a_tile_is_kept_only_under_the_current_version(load, client):
    def version():
        return re.search(r'"version": "(\w+)"', client.get("/").content.decode())[1]

    load.coast()
    address = f"/tiles/heights/{pixel(**at(5), z=15)[0]}.bin?v={version()}"
    assert "immutable" in client.get(address)["Cache-Control"]
    load.terrain([0.0, 7.0])
    assert client.get(address)["Cache-Control"] == "public, no-cache"


def test_a_road_tile_holds_its_lines_in_tile_units(load, client, tmp_path):
    line = shapely.LineString([tuple(at(1).values()), tuple(at(2).values())])
    path = geojson(tmp_path / "roads.geojson", [(line, {"highway": "primary"})])
    assert (load.file("roads", path).created, load.file("roads", path).unchanged) == (1, 1)
    tile, (row, column) = pixel(**at(1), z=14)
    [[(x, y), _]] = client.get(f"/tiles/roads/{tile}.json").json()["major"]
    assert abs(x / 16 - column) <= 1.1
    assert abs(y / 16 - row) <= 1.1
