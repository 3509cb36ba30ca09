import shapely

from facilities.editors import FacilityEditor
from geo.accounts.change_log import COMMAND_LINE
from tests.build import CITY, at, geojson
from tests.layers.test_tiles import pixel
from tests.staff import point


def street(first, last, **tags):
    line = shapely.LineString([tuple(at(first).values()), tuple(at(last).values())])
    return line, {"highway": "residential", **tags}


def test_a_street_in_pieces_is_named_once_along_its_whole_length(load, client, tmp_path):
    pieces = [street(1, 2, name="浜通り"), street(2, 3, name="浜通り"), street(3, 4)]
    load.file("roads", geojson(tmp_path / "roads.geojson", pieces))
    tile, (_, west) = pixel(**at(1), z=14)
    _, (_, east) = pixel(**at(3), z=14)
    [named] = client.get(f"/tiles/roads/{tile}.json").json()["names"]
    ends = sorted(x / 16 for x, _ in named["line"])
    assert named["name"] == "浜通り"
    assert abs(ends[0] - west) <= 1.1 and abs(ends[-1] - east) <= 1.1


def test_landmarks_are_where_they_stand_and_a_shelter_is_one_only_if_it_is_a_school(load, client):
    load.coast()
    tile, (row, column) = pixel(**at(2), z=15)
    assert client.get(f"/tiles/landmarks/{tile}.json").json() == {"landmarks": []}
    for kind, name in [("shelter", "浜小学校"), ("shelter", "浜公民館"), ("office", "浜支所")]:
        given = {"jurisdiction": CITY, "kind": kind, "name": name, "geometry": point(2)}
        FacilityEditor(COMMAND_LINE).create(given)
    found = client.get(f"/tiles/landmarks/{tile}.json").json()["landmarks"]
    assert [each["name"] for each in found] == ["浜支所", "浜小学校"]
    x, y = found[0]["point"]
    assert abs(x / 16 - column) <= 1.1 and abs(y / 16 - row) <= 1.1
