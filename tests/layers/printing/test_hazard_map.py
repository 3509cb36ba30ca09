"""The printed map, read back with pypdf."""

import io
import re
from functools import cached_property
from itertools import combinations

import numpy as np
import pypdf
import pyproj
import pytest
import shapely
from django.core.management import call_command
from hypothesis import given
from hypothesis import strategies as st

from geo.errors import TakadaiError
from layers.printing.background import ground
from layers.printing.frame import Frame
from layers.printing.labels import Room, around
from layers.printing.paper import Box
from tests.build import CITY, SEA, at, box, town
from tsunami.water import Level

GEOD, MM = pyproj.Geod(ellps="GRS80"), 72 / 25.4
GREEN = (0, 0.478, 0.282)


class Printed:
    """Positions are in points, from the bottom left corner of the first page."""

    def __init__(self, content):
        self.content, self.pages = content, pypdf.PdfReader(io.BytesIO(content)).pages
        self.size_mm = tuple(round(side / MM) for side in self.pages[0].mediabox[2:])
        self.texts = [re.sub(r"\s", "", page.extract_text()) for page in self.pages]
        self.text = "".join(self.texts)

    @cached_property
    def operations(self):
        return self.pages[0].get_contents().operations

    def shapes(self, fill):
        """The corners of each shape that is filled with a colour."""
        found, points, colour = [], [], None
        for operands, operator in self.operations:
            if operator == b"rg":
                colour = [float(each) for each in operands]
            elif operator in (b"m", b"l"):
                points.append([float(each) for each in operands])
            elif operator in (b"B*", b"f*", b"S", b"n"):
                if operator.endswith(b"*") and np.allclose(colour, fill, atol=0.002):
                    found.append(np.array([np.min(points, 0), np.max(points, 0)]))
                points = []
        return found

    @cached_property
    def ground(self):
        """The image under the map, and its left, bottom, width and height."""
        width, _, _, height, x, y = next(operands for operands, name in self.operations if name == b"cm")
        return self.pages[0].images[0].image.convert("RGB"), [float(n) for n in (x, y, width, height)]

    def colour_at(self, x, y):
        image, (left, bottom, width, height) = self.ground
        return image.getpixel(
            (int((x - left) / width * image.width), int((1 - (y - bottom) / height) * image.height))
        )


@pytest.fixture
def printed(client):
    def printed(**parameters):
        response = client.get("/print/map.pdf", {"paper": "A4", **parameters})
        assert response.status_code == 200, response.content.decode()
        assert response["Content-Type"] == "application/pdf"
        return Printed(response.content)

    return printed


def refuge(name, column, row=0, **more):
    return {"名称": name, "経度": at(column, row)["lon"], "緯度": at(column, row)["lat"], "津波": "1", **more}


def test_the_sample_city_prints_its_official_map_with_text_that_can_be_selected(sample, printed):
    sheet = printed(jurisdiction="99201", paper="A3")
    assert sorted(sheet.size_mm) == [297, 420] and len(sheet.pages) == 1
    for words in (
        "汐見市津波ハザードマップ（架空）",
        "公式の浸水想定「県の津波浸水想定」",
        "実在の地域とは関係ありません",
        "シーサイド松原3階以上",
        "防災行政無線の屋外スピーカー",
        "5〜10分",
        "大字奥山",
        "範囲外でも安全とは限りません",
        "出典:Takadai架空のサンプル",
    ):
        assert words in sheet.text
    assert "港町中学校" not in sheet.text, "It is marked unfit for tsunami."
    assert not re.search("安全(?!とは限)", sheet.text)
    assert re.search(rb"/BaseFont /[A-Z]{6}\+NotoSansJP", sheet.content) and b"/FontFile3" in sheet.content


def test_a_level_says_that_the_official_map_outranks_it(sample, printed):
    sheet = printed(town="99201004001", level_m=2.5, lang="en", orientation="landscape")
    assert sheet.size_mm == (297, 210)
    assert "Around港町一丁目" in sheet.text and "LandbelowT.P.+2.5m" in sheet.text
    assert "県の津波浸水想定outranksthisone" in sheet.text
    assert "東崎灯台広場" not in sheet.text, "It is 4 km away."


def test_the_scale_is_true_and_depths_lie_where_they_are(load, printed):
    load.coast()
    load.shelters(refuge("西タワー", 1, 避難場所の高さ="9"), refuge("東の丘", 8), refuge("平屋", 2, 階数="1"))
    sheet = printed(jurisdiction=CITY, level_m=4)
    west, east = (each.mean(0) for each in sheet.shapes(GREEN)[:2])
    metres_a_point = GEOD.inv(*at(1).values(), *at(8).values())[2] / np.hypot(*(east - west))
    scale = int(re.search(r"縮尺1:([\d,]+)", sheet.text)[1].replace(",", ""))
    assert metres_a_point * MM * 1000 == pytest.approx(scale, rel=0.002)
    assert east[0] > west[0] and east[1] == pytest.approx(west[1], abs=0.2)

    # The bar has four parts, of which the first and the third are black.
    first, third = [
        each for each in sheet.shapes((0.11, 0.149, 0.188)) if np.ptp(each[:, 0]) > 2 * np.ptp(each[:, 1])
    ]
    half_m, length_m = map(int, re.search(r"N0(\d{2,3})(\d{3})m縮尺", sheet.text).groups())
    assert (third[0, 0] - first[0, 0]) * metres_a_point == pytest.approx(half_m, rel=0.002)
    assert length_m == 2 * half_m

    def colour(column):
        return sheet.colour_at(*(west + (east - west) * (column - 1) / 7))

    # 3.5 m and 2.5 m deep in the national legend, and the sea.
    assert [colour(1), colour(2), colour(0)] == [(255, 183, 183), (255, 216, 192), (190, 215, 232)]
    assert min(colour(8)) > 195
    assert "平屋" not in sheet.text and "高さが足りない避難場所（計1か所）" in sheet.text


def test_a_place_with_no_heights_says_so_and_shows_its_zones(load, printed):
    load.towns(town(1, "浜", box(0, 4, 0, 4)), town(2, "山", box(4, 8, 0, 4)))
    load.districts("浜", name="避難対象地区")
    sheet = printed(jurisdiction=CITY, level_m=3)
    assert "平塚市の標高データがないため、浸水する範囲と深さは不明です" in sheet.text
    assert "平塚市の津波避難場所は、登録されたデータにありません" in sheet.text
    assert "避難対象地区" in sheet.text and "想定の範囲外" not in sheet.text
    # A neighbour that is not loaded is not drawn as sea.
    assert (190, 215, 232) not in {colour for _, colour in sheet.ground[0].getcolors()}


def test_only_land_with_no_heights_is_hatched(load):
    load.terrain([SEA, 1.0, 4.1, 9.0])
    load.towns(town(1, "浜", box(1, 6)))
    frame = Frame.around(box(0, 6), Box(0, 0, 120, 30), 1)
    own = frame.on_paper(box(1, 6))
    found = ground(frame, Level(4), np.array([own]), own, [])
    spots = [frame.on_paper(shapely.Point(*at(column).values())) for column in range(6)]
    assert [found.unknown.contains(spot) for spot in spots] == [False] * 4 + [True] * 2
    assert [found.doubtful.contains(spot) for spot in spots] == [False, False, True, False, False, False]


def test_a_long_index_goes_on_over_the_page_and_loses_no_refuge(load, printed):
    load.terrain([[SEA, 1.0, *[9.0] * 98]] * 3)
    load.towns(town(1, "浜", box(1, 100, 0, 3)))
    names = [f"第{number:03}ビル" for number in range(90)]
    load.shelters(
        *(refuge(name, 2 + number, number % 3, 備考=f"{number}号室") for number, name in enumerate(names))
    )
    sheet = printed(jurisdiction=CITY, level_m=3)
    assert "次のページに続きます" in sheet.texts[0]
    assert all(re.search(rf"{name}(（浜）)?{number}号室", sheet.text) for number, name in enumerate(names))


@pytest.mark.parametrize(
    ("parameters", "status", "parameter"),
    [
        ({"level_m": 3}, 400, "jurisdiction"),
        ({"jurisdiction": "14", "level_m": 3}, 400, "jurisdiction"),
        ({"jurisdiction": CITY}, 400, "level_m"),
        ({"jurisdiction": CITY, "level_m": "nan"}, 400, "level_m"),
        ({"jurisdiction": CITY, "level_m": 3, "paper": "B5"}, 400, "paper"),
        ({"town": "142039999", "level_m": 3}, 404, "town"),
        ({"jurisdiction": CITY, "town": "142040001", "level_m": 3}, 400, "town"),
        ({"zone": "none", "level_m": 3}, 404, "zone"),
    ],
)
def test_a_bad_request_names_its_parameter(load, client, parameters, status, parameter):
    load.towns(town(1, "浜", box(0, 1)), town(1, "隣", box(1, 2), city="14204"))
    response = client.get("/print/map.pdf", parameters)
    assert (response.status_code, response.json()["parameter"]) == (status, parameter)


def test_the_command_writes_a_map_and_refuses_another_ending(load, tmp_path):
    load.coast()
    asked = ["--jurisdiction", CITY, "--level-m", "2", "--paper", "A4"]
    call_command("print", tmp_path / "map.pdf", *asked)
    assert "T.P.+2mより低い土地" in Printed((tmp_path / "map.pdf").read_bytes()).text
    with pytest.raises(TakadaiError, match=r"FILE: .*\.pdf or \.xlsx"):
        call_command("print", tmp_path / "map.png", *asked)
    with pytest.raises(TakadaiError, match="--paper"):
        call_command("print", tmp_path / "table.xlsx", *asked)


@given(st.floats(123, 146), st.floats(24, 45), st.floats(0.001, 0.5), st.floats(0.001, 0.5))
def test_a_frame_holds_its_area_at_its_stated_scale(lon, lat, width, height):
    area, paper = shapely.box(lon, lat, lon + width, lat + height), Box(10, 30, 300, 200)
    frame = Frame.around(area, paper, 0.84)
    assert paper.shape.contains(frame.on_paper(area))
    ends = frame.on_paper(shapely.points([(lon, lat), (lon + width, lat + height)]))
    printed_m = ends[0].distance(ends[1]) * 0.84 / 1000 * frame.scale
    assert printed_m == pytest.approx(GEOD.inv(lon, lat, lon + width, lat + height)[2], rel=1e-4)


@given(st.lists(st.tuples(st.floats(0, 40), st.floats(0, 40), st.floats(1, 15)), max_size=25))
def test_labels_never_overlap_nor_leave_the_frame(wanted):
    frame = Box(5, 5, 30, 30)
    room, placed = Room(frame), []
    for x, y, width in wanted:
        if spot := room.find(around(x, y, [2, 4]), width, 3):
            placed.append(shapely.box(spot[0] - width / 2, spot[1] - 1.5, spot[0] + width / 2, spot[1] + 1.5))
    assert all(frame.shape.buffer(1e-9).contains(label) for label in placed)
    assert all(a.intersection(b).area < 1e-9 for a, b in combinations(placed, 2))
