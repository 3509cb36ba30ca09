"""Per-town totals and outline polygons, shared by the evacuation analyses."""

from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
import shapely

from evacuation.analyses.solvers import apportion
from evacuation.flooded_area import Scene
from geo.provenance import Provenance, total
from geo.text import Text

EVENLY = Text(
    "People are residents, spread evenly over the part of their town that is inside. Towns that are only "
    "possibly below, within the terrain's error, are not counted.",
    "人数は、居住人口を町丁・字の範囲内の部分に均等に配分した推計です。標高の誤差しだいで浸水する町丁・字は含みません。",
)
AT_HOME = Text(
    "People are residents, placed on their town's homes by the best evidence loaded. Towns that are only "
    "possibly below, within the terrain's error, are not counted.",
    "人数は、登録データから推定した住まいの位置に居住人口を配分した推計です。標高の誤差しだいで浸水する町丁・字は含みません。",
)


class Unjudged(TypedDict):
    code: str | None
    name: str
    population: int | None
    note: str


def caveats(scene: Scene) -> list[Text]:
    """How the people were placed."""
    return [EVENLY if scene.placing.basis == "area" else AT_HOME, *scene.placing.caveats]


def about(scene: Scene, *more: Text) -> Provenance:
    """The provenance of an analysis that counts the crowd."""
    return scene.about(*more, *caveats(scene), sources=scene.placing.source_ids)


def by_town(scene: Scene, outcomes: Mapping[str, np.ndarray]) -> list[Any]:
    """Each town's people, shared out whole among outcomes that between them hold each of the crowd once."""
    crowd = scene.crowd
    towns = scene.land.towns
    exposed = scene.exposed().people
    shares = np.array(
        [np.bincount(crowd.town, chosen * crowd.people, len(towns)) for chosen in outcomes.values()]
    )
    rows = []
    for index in np.unique(crowd.town):
        town = towns[index]
        people = exposed[towns[index].code]
        counts = [None] * len(outcomes) if people is None else apportion(shares[:, index].tolist(), people)
        rows.append(
            {
                "code": town.code,
                "name": town.name,
                "people": people,
                **dict(zip(outcomes, counts, strict=True)),
            }
        )
    return rows


def totals(scene: Scene, towns: list[Any], *keys: str) -> Any:
    """Unknown, not zero, where no town could be judged."""
    exposed = scene.exposed()
    judged = (
        bool(towns)
        or (bool(scene.hazard.water) and len(exposed.unknown) < len(scene.land.towns))
        or not exposed.unknown
    )
    return {key: total(town[key] for town in towns) if judged else None for key in ("people", *keys)}


def unjudged(scene: Scene) -> list[Unjudged]:
    return [
        Unjudged(code=code, name=name, population=people, note=note)
        for code, name, people, note in scene.exposed().unknown
    ]


def outlines(scene: Scene, labels: np.ndarray) -> dict[int, dict[str, Any]]:
    """GeoJSON for the crowd's cells of each label above 0."""
    grid = np.zeros(scene.land.shape[0] * scene.land.shape[1], np.uint8)
    grid[scene.crowd.cells] = labels
    return {label: shapely.geometry.mapping(outline) for label, outline in scene.land.traced(grid).items()}
