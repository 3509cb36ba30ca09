"""Buildings and the census mesh, from the files that people have."""

import json
import zipfile

import pytest
import shapely

from geo.errors import BadFile
from geo.homes import mesh
from geo.imports.engine import import_files
from geo.models import Building, MeshCell
from tests import build
from tests.build import CITY, at, box, town

# The 250 m cell whose north-west corner is that of the tests' grid, and one in Kobe.
HERE, KOBE = "5239725433", "5134772821"
ESTAT = (
    "KEY_CODE,HTKSYORI,HTKSAKI,GASSAN,T001142001,T001142002,T001142003\r\n"
    ",,,,　人口（総数）,　人口（総数）　男,　人口（総数）　女\r\n"
    f"{HERE},1,,{KOBE},120,61,62\r\n"
    f"{KOBE},2,{HERE},,3,*,*\r\n"
)


def square(column, side_m):
    lon, lat = at(column).values()
    return shapely.box(lon, lat, lon + side_m / 90_950, lat + side_m / 110_950)


def dwellings():
    return [each.dwellings for each in sorted(Building.objects.all(), key=lambda each: each.geom.x)]


def estat_zip(folder):
    with zipfile.ZipFile(path := folder / "tblT001142Q5239.zip", "w") as archive:
        archive.writestr("tblT001142Q5239.txt", ESTAT.encode("cp932"))
    return path


@pytest.mark.parametrize(
    ("code", "west", "south", "width"),
    [
        # Tokyo Station's 1 km cell and its quarters, then a cell whose corner the census file gives.
        ("53394611", 139.7625, 35.675, 45),
        ("533946114", 139.76875, 35.6791667, 22.5),
        ("53394611323", 139.765625, 35.6802083, 5.625),
        ("5239740623", 139.58125, 35.2520833, 11.25),
    ],
)
def test_a_mesh_code_gives_its_cell(code, west, south, width):
    expected = (west, south, west + width / 3600, south + width / 5400)
    assert mesh.cell_of(code).bounds == pytest.approx(expected, abs=1e-7)


def test_estats_mesh_imports_with_its_two_header_rows_and_suppressed_cells(load):
    report = load.file("mesh", estat_zip(load.folder))
    assert dict(MeshCell.objects.values_list("code", "population")) == {HERE: 120, KOBE: 3}
    assert "e-Stat" in MeshCell.objects.first().source.credit
    again = load.file("mesh", estat_zip(load.folder))
    assert (report.created, again.created, again.unchanged) == (2, 0, 2)


def test_bad_mesh_rows_are_named(load):
    codes = [HERE, HERE, "5239725435", "10100000", KOBE]
    rows = [{"KEY_CODE": code, "population": "" if code == KOBE else 5} for code in codes]
    report = import_files("mesh", [build.table(load.folder / "mesh.csv", rows)])
    assert [each.row for each in report.rejected] == [3, 4, 5, 6]
    assert not MeshCell.objects.exists()


@pytest.mark.parametrize("option", ["jurisdiction", "only"])
def test_only_the_place_asked_for_is_kept_once_its_outline_is_known(load, option):
    houses = build.geojson(load.folder / "houses.geojson", [(square(1, 10), {}), (square(7, 10), {})])
    early = load.file("buildings", houses, **{option: CITY})
    assert (early.created, "whole file" in early.warnings[0]) == (2, True)
    load.towns(town(1, "浜", box(1, 3)), town(1, "隣", box(6, 9), city="14204"))
    assert (load.file("buildings", houses, **{option: CITY}).removed, Building.objects.count()) == (1, 1)
    load.file("mesh", estat_zip(load.folder), **{option: CITY})
    assert [cell.code for cell in MeshCell.objects.all()] == [HERE]


def test_a_building_is_a_home_by_its_use_or_else_its_size(load):
    features = [
        (square(1, 4), {}),
        (square(2, 10), {}),
        (square(3, 30), {}),
        (square(4, 10), {"building": "warehouse"}),
        (square(5, 20), {"building": "apartments", "building:levels": "4"}),
        (shapely.Point(*at(6).values()), {}),
        (shapely.MultiPolygon([square(7, 20), square(8, 20)]), {}),
    ]
    load.file("buildings", build.geojson(load.folder / "all.geojson", features))
    assert dwellings() == pytest.approx([0, 1, 0, 0, 20, 1, 1, 1], rel=0.01)


@pytest.mark.parametrize("form", ["xml", "overpass"])
def test_openstreetmaps_buildings_import_and_its_roads_do_not(load, form):
    corners = [*square(1, 10).exterior.coords[:4], *square(2, 30).exterior.coords[:4]]
    ways = [([1, 2, 3, 4, 1], "building"), ([5, 6, 7, 8, 5], "building"), ([1, 5], "highway")]
    if form == "xml":
        text = "".join(f'<node id="{n}" lon="{x:.7f}" lat="{y:.7f}"/>' for n, (x, y) in enumerate(corners, 1))
        for number, (nodes, key) in enumerate(ways, 1):
            refs = "".join(f'<nd ref="{node}"/>' for node in nodes)
            text += f'<way id="{number}">{refs}<tag k="{key}" v="yes"/></way>'
        text = f'<osm version="0.6">{text}</osm>'
    else:
        nodes = [{"type": "node", "id": n, "lon": x, "lat": y} for n, (x, y) in enumerate(corners, 1)]
        tagged = [{"type": "way", "nodes": refs, "tags": {key: "yes"}} for refs, key in ways]
        text = json.dumps({"elements": nodes + tagged})
    (path := load.folder / "extract").write_text(text)
    load.file("buildings", path)
    assert dwellings() == [1, 0]
    assert "OpenStreetMap" in Building.objects.first().source.credit


def test_a_file_with_no_buildings_is_refused(load):
    lines = build.geojson(load.folder / "lines.geojson", [(square(1, 10).exterior, {})])
    lines.write_text(lines.read_text().replace("LinearRing", "LineString"))
    assert "no polygon or point" in import_files("buildings", [lines]).rejected[0].reason
    (empty := load.folder / "empty.json").write_text('{"elements": []}')
    with pytest.raises(BadFile, match="no building"):
        import_files("buildings", [empty])
