import json
import shutil

import pytest
import shapely

from geo.errors import BadFile
from geo.files import Column
from geo.files.formats import ogr
from tests.geo.files.samples import collection, feature, names, near, place, read, vector, write, zipped

POINT = {"type": "Point", "coordinates": [135.2, 34.7, 5]}
KML = """<?xml version="1.0" encoding="Shift_JIS"?><kml xmlns="http://www.opengis.net/kml/2.2"><Folder>
<Placemark><name>港</name><ExtendedData><Data name="津波"><value>○</value></Data></ExtendedData>
<Point><coordinates> 135.2, 34.7,0 </coordinates></Point></Placemark>
<Placemark><name>浜</name><Polygon>
<outerBoundaryIs><LinearRing><coordinates>135,34 137,34 137,36 135,36 135,34</coordinates></LinearRing>
</outerBoundaryIs><innerBoundaryIs><LinearRing>
<coordinates>135.5,34.5 136.5,34.5 136.5,35.5 135.5,35.5 135.5,34.5</coordinates>
</LinearRing></innerBoundaryIs></Polygon></Placemark></Folder></kml>"""


def polygon(*ring):
    return feature({"type": "Polygon", "coordinates": [ring]})


@pytest.mark.parametrize("suffix", ["shp", "gpkg", "fgb", "geojson"])
def test_a_layer_in_plane_coordinates_comes_out_in_longitude_and_latitude(tmp_path, suffix):
    # Zone IX starts at 36°N 139°50′E.
    _, (row,) = read(vector(tmp_path / f"layer.{suffix}", [(0, 0)], crs="EPSG:6677"))
    assert (row.number, row.values["name"]) == (1, "髙台ソ表")
    assert place(row) == near(139 + 50 / 60, 36)


@pytest.mark.parametrize("encoding", ["cp932", "utf-8"])
def test_a_zipped_shapefile_needs_neither_cpg_nor_prj(tmp_path, encoding):
    path = vector(tmp_path / "a.shp", encoding=encoding)
    parts = {
        f"data/A{suffix.upper()}": path.with_suffix(suffix).read_bytes()
        for suffix in (".shp", ".shx", ".dbf")
    }
    _, (row,) = read(write(tmp_path, zipped(parts | {"readme.txt": "x"}), "a.zip"))
    assert (row.values["name"], place(row)) == ("髙台ソ表", near(135.2, 34.7))


def test_a_field_name_cut_to_ten_bytes_still_matches(tmp_path):
    path = vector(tmp_path / "a.shp", field="想定収容人", encoding="cp932")
    assert read(path, [Column("capacity", ("想定収容人数",))])[0].matched == {"capacity": "想定収容人"}


def test_a_deleted_shapefile_record_neither_repeats_nor_hides_another(tmp_path, monkeypatch):
    monkeypatch.setattr(ogr, "BATCH", 2)
    path = vector(tmp_path / "a.shp", [(135.2, 34.7)] * 5)
    table = bytearray(path.with_suffix(".dbf").read_bytes())
    table[int.from_bytes(table[8:10], "little")] = ord("*")
    path.with_suffix(".dbf").write_bytes(table)
    assert [row.number for row in read(path)[1]] == [2, 3, 4, 5]


def test_a_lone_shp_names_what_it_lacks(tmp_path):
    shutil.copy(vector(tmp_path / "a.shp"), tmp_path / "b.shp")
    with pytest.raises(BadFile, match=r"lacks its \.dbf, \.shx"):
        read(tmp_path / "b.shp")


@pytest.mark.parametrize("name", ["a.shp", "a.dbf", "a.fgb", "a.gpkg", "a.geojson"])
def test_a_layer_cut_short_is_refused(tmp_path, name):
    path = vector(tmp_path / name.replace("dbf", "shp"), [(135.2, 34.7)] * 500)
    whole = (tmp_path / name).read_bytes()
    write(tmp_path, whole[: len(whole) * 3 // 4], name)
    with pytest.raises(BadFile, match="cut short"):
        read(path)


def test_a_geopackage_of_several_layers_asks_which(tmp_path):
    vector(tmp_path / "a.gpkg", layer="east")
    path = vector(tmp_path / "a.gpkg", [(134.0, 34.3)], layer="west")
    with pytest.raises(BadFile, match="--sheet NAME: east, west"):
        read(path)
    assert place(read(path, sheet="west")[1][0]) == near(134.0, 34.3)


def test_a_broken_geojson_line_spoils_only_itself(tmp_path):
    line = json.dumps(feature(POINT))
    _, rows = read(write(tmp_path, f"\x1e{line}\n{line[:30]}\n\n{line}\n"))
    assert [row.problem is None for row in rows] == [True, False, True]
    assert rows[2].geometry == shapely.Point(135.2, 34.7)


def test_a_bow_tie_is_repaired_into_its_two_triangles(tmp_path):
    _, (row,) = read(
        write(tmp_path, collection(polygon((135, 34), (136, 35), (136, 34), (135, 35), (135, 34))))
    )
    assert (row.repaired, row.geometry.geom_type, row.geometry.area) == (True, "MultiPolygon", 0.5)


def test_a_polygon_flattened_by_rounding_stays_a_polygon(tmp_path):
    _, (row,) = read(write(tmp_path, collection(polygon((135, 34), (135.001, 34), (135, 34), (135, 34)))))
    assert (row.repaired, row.geometry.geom_type, row.geometry.is_valid) == (True, "Polygon", True)
    assert row.geometry.area < 1e-9


@pytest.mark.parametrize(
    "geometry",
    [
        {"type": "Point", "coordinates": [34.7, 135.2]},
        {"type": "Point", "coordinates": ["east", None]},
        {"type": "Polygon", "coordinates": [[[135, 34], [136, 34], [0, 0], [135, 34]]]},
        {"type": "Polygon", "coordinates": [135, 34]},
        {"type": "Polygon", "coordinates": [[[[135, 34], [136, 34], [136, 35], [135, 34]]]]},
        {"type": "Circle", "coordinates": [135, 34]},
        "here",
    ],
)
def test_a_bad_geometry_spoils_only_its_own_feature(tmp_path, geometry):
    _, rows = read(write(tmp_path, collection(feature(geometry), feature(POINT), feature(None))))
    assert [row.problem is None for row in rows] == [False, True, True]
    assert [row.geometry is None for row in rows] == [True, False, True]


@pytest.mark.parametrize("content", [KML.encode("cp932"), zipped({"doc.kml": KML, "files/pin.png": "x"})])
def test_kml_and_kmz_give_names_data_and_holes(tmp_path, content):
    _, rows = read(write(tmp_path, content))
    assert (names(rows), rows[0].values["tsunami"]) == (["港", "浜"], "○")
    assert (place(rows[0]), rows[1].geometry.area) == (near(135.2, 34.7), 3)
