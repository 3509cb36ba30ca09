"""The rules for residents, on coasts made from a seed: hills, a levee, a river, two cities and all kinds of refuge."""

import numpy as np
import pytest
from scipy import ndimage

from geo.models import Jurisdiction
from tests.build import CELL, CITY, NORTH, SEA, WEST, at, box, town
from tests.evacuation.safety import rules
from tests.evacuation.safety.course import Course, answer_at
from tests.evacuation.safety.situations import Situation
from tsunami.scenarios.definition import declare

ROWS, COLUMNS = 14, 26
NEIGHBOUR = "14207"
BORDER = 10


def heights(random):
    rise = np.linspace(0, random.uniform(14, 40), COLUMNS) * np.linspace(0.2, 1, COLUMNS)
    hills = ndimage.gaussian_filter(random.normal(0, 14, (ROWS, COLUMNS)), 1.2)
    ground = np.maximum(rise + hills + 1, 0.2).round(2)
    ground[:, 4] += random.choice([0, 5])
    river = random.integers(3, 8)
    ground[:, :2] = ground[river, : random.integers(8, 20)] = SEA
    return ground


def streets(random, ground):
    """A grid with pieces missing. Only a bridge crosses the river."""
    roads = []
    for row in range(0, ROWS, 2):
        for column in range(3, COLUMNS - 2, 2):
            for to in ((column + 2, row), (column, row + 2)):
                cells = ground[row : to[1] + 1, column : to[0] + 1]
                if to[1] >= ROWS or SEA in (cells[0, 0], cells[-1, -1]) or random.random() < 0.15:
                    continue
                roads.append(([(column, row), to], {"bridge": "yes"} if SEA in cells else {}))
    return roads


def refuges(random, ground):
    """Rows of a list, and the height of each one's floor."""
    rows, floors_m = [], {}
    for number, (row, column) in enumerate(random.permutation(np.argwhere(ground != SEA))[:12]):
        kind = ("公園", "タワー", "ビル")[number % 3]
        name = f"第{number}{kind}"
        floors_m[name] = {"公園": 0, "タワー": round(random.uniform(2, 14), 1), "ビル": None}[kind]
        rows.append({"name": name, "津波": "○", "避難場所の高さ": floors_m[name] or "", **at(column, row)})
    return rows, floors_m


@pytest.mark.parametrize("seed", range(8))
def test_no_resident_of_a_generated_coast_is_told_anything_unsafe(load, client, seed):
    random = np.random.default_rng(seed)
    ground = heights(random)
    error_m = random.choice([0.3, 2.5])
    load.terrain(ground, error_m=error_m)
    edges = [3, 6, 10, 16, COLUMNS]
    # The beach, in column 2, is in no town.
    own = [town(n + 1, f"町{n}", box(*edges[n : n + 2], 0, BORDER)) for n in range(4)]
    load.towns(*own, town(1, "隣", box(3, COLUMNS, BORDER, ROWS), city=NEIGHBOUR))
    if seed % 4:
        load.roads(*streets(random, ground))
    rows, floors_m = refuges(random, ground)
    load.shelters(*rows)
    scenario_m = [None, 6.0, 14.0][seed % 3]
    if scenario_m:
        declare("largest", name="largest", jurisdiction=Jurisdiction.objects.find(CITY), level_m=scenario_m)
    source = rules.Ground((load.folder / "ground.tif", error_m))
    judge = rules.Judge(source, floors_m=floors_m, beach=box(0, 3, 0, ROWS))
    course = Course(client, load, judge, CITY, Situation(scenario_m=scenario_m))
    residents = [
        (
            rules.pixel_centre(
                WEST + random.uniform(0.5, COLUMNS) * CELL, NORTH - random.uniform(0, BORDER - 0.2) * CELL
            ),
            random.choice([0, 0, 0, 20, 150, 1000]),
        )
        for _ in range(90)
    ]
    codes = [properties["KEY_CODE"] for _, properties in own]
    course.run(residents, codes[:1], codes, box(3, random.integers(7, 14), 0, BORDER))
    assert {"leave", "stay"} <= course.told.keys()


def fork(load, danger, extra):
    """Two roads lead from (4, 4) to high ground. The northern has a danger, and the southern is longer."""
    ground = np.full((12, 12), 3.0)
    ground[:, 0], ground[:, 10:] = SEA, 20
    north, tags = [(4, 4), (4, 2), (10, 2)], {}
    south = [(4, 4), (4, 6 + extra), (10, 6 + extra)]
    if danger == "descent":
        ground[2, 6] = 0.2
    elif danger == "seaward":
        north = [(4, 4), (3, 4), (3, 2), (10, 2)]
        south = [(4, 4), (4, 7.6 + extra), (10, 7.6 + extra)]
    elif danger == "shore":
        ground[:2, :9] = SEA
        ground[2, :4] = SEA
    else:
        tags = {"bridge": "yes"} if danger == "river" else {"tunnel": "yes"}
    load.terrain(ground)
    load.towns(town(1, "浜", box(1, 12, 2 if danger == "shore" else 0, 12)))
    last = north[-1]
    pieces = [[*north[:-1], (6, last[1])], ([(6, last[1]), (7, last[1])], tags), [(7, last[1]), last]]
    load.roads(*pieces, south)
    return south


@pytest.mark.parametrize("danger", ["seaward", "shore", "river", "descent", "underpass"])
@pytest.mark.parametrize("seed", range(2))
def test_a_danger_is_avoided_if_another_way_is_nearly_as_quick_and_else_is_told(load, danger, seed):
    # The safe way is 11 to 33 m longer, in 750.
    south = fork(load, danger, extra=np.random.default_rng(seed).uniform(0.1, 0.3))
    start = tuple(at(4, 4).values())
    answer = answer_at(start, arrival_min=60)
    assert (answer["advice"], answer["hazards"]) == ("leave", [])
    assert answer["destination"]["lat"] == pytest.approx(at(*south[-1])["lat"], abs=1e-5)
    [other] = answer["alternatives"]
    assert danger in other["hazards"]
    assert len(other["notes"]) == len(other["hazards"])
