import pytest

from facilities.models import Facility
from tests.build import CITY, at
from tests.staff import Staff, point, polygon


@pytest.fixture
def officer(load):
    load.coast()
    return Staff(CITY)


def test_a_dragged_point_is_surveyed_relocated_logged_and_outlasts_an_import(officer, load, ask):
    row = {"名称": "公園", "経度": at(1)["lon"], "緯度": at(1)["lat"], "収容人数": 10}
    load.shelters(row)
    path = f"shelters/{Facility.objects.get().pk}"
    moved = officer.send("PATCH", path, 200, point(7), tsunami="yes")["properties"]
    assert [moved[key] for key in ("precision", "corrected", "ground_m", "town")] == [
        "surveyed",
        True,
        9,
        f"{CITY}0004",
    ]
    entry = officer.changes()[0]
    assert (entry["before"]["lon"], entry["after"]["lon"]) == (at(1)["lon"], at(7)["lon"])
    load.shelters(row | {"収容人数": 20})
    assert (ask(path)["geometry"], ask(path)["properties"]["capacity"]) == (point(7), 20)
    assert officer.send("PATCH", path, 200, capacity=None)["properties"]["capacity"] is None
    assert "list.csv" in officer.send("DELETE", path, 400)["detail"]


def test_a_facility_takes_only_the_attributes_of_its_kind(officer):
    path = f"facilities/{officer.send('POST', 'facilities', 201, point(1), name='跡地', kind='housing_site', homes=4)['id']}"
    for name, value in [
        ("capacity", 5),
        ("homes", -1),
        ("area_m2", "inf"),
        ("kind", "school"),
        ("ground_m", 30),
    ]:
        assert officer.send("PATCH", path, 400, **{name: value})["parameter"] == name
    assert officer.send("POST", "facilities", 400, point(1), name="何か")["parameter"] == "kind"
    assert officer.send("POST", "shelters", 400, name="どこか")["parameter"] == "geometry"
    assert Facility.objects.get().details == {"homes": 4}


def test_the_admin_corrects_only_the_fields_that_were_changed(officer, load):
    load.shelters({"名称": "公園", "経度": at(1)["lon"], "緯度": at(1)["lat"], "収容人数": 10, "津波": "1"})
    client, page = Staff(CITY, session=True), f"/admin/facilities/facility/{Facility.objects.get().pk}"
    shown = client.get(f"{page}/change/").text
    assert 'name="capacity" value="10"' in shown
    form = {"name": "公園", **Facility.objects.get().details, "capacity": 12}
    assert client.post(f"{page}/change/", form).status_code == 302
    assert Facility.objects.get().corrections == {"capacity": 12}
    assert "list.csv" in client.post(f"{page}/delete/", {"post": "yes"}, follow=True).text
    assert Facility.objects.exists()


def test_a_special_area_has_a_name_of_its_own(officer):
    area = officer.send("POST", "special-areas", 201, polygon(1, 3), name="基地")["properties"]
    assert (area["lots"], area["approximate"]) == (0, False)
    assert officer.send("POST", "special-areas", 400, polygon(3, 5), name="基地")["parameter"] == "name"
