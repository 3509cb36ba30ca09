"""What an atlas shows as a whole: its refuges, the water that its arrows go by, and its caveats."""

from dataclasses import replace
from functools import cached_property

import numpy as np
import shapely

from evacuation.advice.deadline import Deadline
from evacuation.flooded_area import ON_FOOT, STRAIGHT, Scene, scene_of
from evacuation.network.study_area import land_of
from evacuation.walker import Walker
from facilities.models import Facility
from geo.geometry import shapes
from geo.text import Text, say
from layers.printing.frame import Frame
from layers.printing.map_contents import Contents, IndexedRefuge
from layers.printing.subject import Subject
from tsunami.hazards import worst_known
from tsunami.hazards.hazard import Hazard
from tsunami.hazards.in_force import InForce
from tsunami.hazards.two_waters import TwoWaters, in_force_waters, widened, with_neighbours
from tsunami.water import Level, Simulated

TOO_LOW = Text("Too low for the largest tsunami", "最大の想定では高さ不足")


class SheetContents(Contents):
    """Of one sheet, whose refuges the atlas has chosen. Speakers and walking times would hide them."""

    unnumbered_key = Text(
        "Refuge, numbered on its district's sheet", "避難場所（番号は地区別の図にあります）"
    )
    walked = False

    def __init__(self, subject: Subject, frame: Frame, index: list[IndexedRefuge]) -> None:
        super().__init__(subject, frame)
        self.speakers = []
        self.index = index


class AtlasContents(SheetContents):
    """Of the whole. Its `index` holds every refuge in or near the place, with no numbers yet."""

    def __init__(self, subject: Subject, frame: Frame) -> None:
        super().__init__(subject, frame, [])
        self.land = land_of(self.place.code)
        self.deadline = Deadline.of(Walker.of({}), InForce(), {}, 0, self.place)
        self.index = self._judged()

    @cached_property
    def designated(self) -> list[Facility]:
        marked = Facility.objects.for_tsunami()
        found = marked.filter(geom__bboverlaps=self.land.area()) | marked.of(self.place)
        return list(found.select_related("terrain", "town").defer("town__geom"))

    @cached_property
    def _placed(self) -> list[Facility]:
        fit = [each for each in self.designated if each.details["tsunami"] == "yes"]
        return [each for each in fit if each.is_placed]

    def is_own(self, facility: Facility) -> bool:
        """Whether the atlas must show it: it stands in the district asked for, or else it is the place's."""
        if self.subject.district:
            return bool(facility.geom and self.subject.area.contains(shapes.to_shape(facility.geom)))
        codes = self.place.codes
        listed_above = facility.geom is None and facility.jurisdiction_id in self.place.lineage
        return facility.jurisdiction_id in codes or facility.stands_in_id in codes or listed_above

    @cached_property
    def worst_waters(self) -> TwoWaters:
        """As the resident's page has them with no warning, and no lower than the level that is printed."""
        water = self.subject.water
        # An official map must not cut down the level that the colours show.
        printed = [replace(water, scenario=None)] if isinstance(water, Level) else []
        waters = in_force_waters(self.place, InForce(), *printed)
        if printed:
            worst = replace(waters.worst, bounds=())
            waters = replace(waters, worst=worst, to_leave=worst)
        elif isinstance(water, Simulated):
            # It widens the water, and where it is dry the known waters still hold.
            waters = widened(waters, self.hazard)
        return with_neighbours(waters, self.place, InForce())

    @cached_property
    def worst_scene(self) -> Scene:
        return self._scene_under(self.worst_waters)

    def _scene_under(self, hazard: Hazard) -> Scene:
        """With every refuge, whatever its status today: paper is kept for years."""
        scene = Scene(self.land, hazard)
        scene.shelters = self._placed
        return scene

    def _judged(self) -> list[IndexedRefuge]:
        printed, worst = (
            {each.facility.pk: each for each in (*scene.refuges, *scene.unjudged_sites)}
            for scene in (self._scene_under(self.hazard), self.worst_scene)
        )
        index = [
            IndexedRefuge(None, each.facility, each.certain and worst[key].certain)
            if key in worst
            else IndexedRefuge(None, each.facility, False, warning=str(TOO_LOW))
            for key, each in printed.items()
        ]
        fit = [each for each in self.designated if each.details["tsunami"] == "yes" and self.is_own(each)]
        return index + [
            IndexedRefuge(None, each, False, placed=False) for each in fit if each not in self._placed
        ]

    @cached_property
    def flooded_xy(self) -> np.ndarray:
        """The centres of the cells that people must leave."""
        xy = scene_of(self.place.code, self.hazard).crowd.xy
        if self.subject.zones_only:
            cells = np.flatnonzero(
                shapely.contains_xy(shapes.prepared(self.subject.zoned), *self.land.cell_lonlat.T)
            )
            xy = self.land.centres(cells)
        if self.subject.district:
            xy = xy[shapely.contains_xy(self.land.flat(self.subject.area), *xy.T)]
        return xy

    @cached_property
    def alerts(self) -> list[str]:
        water = self.subject.water
        worst_m = self.worst_waters.worst_level_m
        alerts = list(super().alerts)
        is_lower = isinstance(water, Level) and worst_m is not None and worst_m > water.level_m
        if self.subject.judged and (is_lower or isinstance(water, Simulated)):
            worst = worst_known.described(self.place)
            alerts.append(
                say(
                    f"A higher tsunami can come. The arrows lead above {worst}, or to a refuge.",
                    f"これより高い津波も想定されます。矢印は、{worst} より高い場所か避難場所へ向かいます。",
                )
            )
        return alerts

    def _left_off(self) -> int:
        shown = {entry.facility.pk for entry in self.index}
        return sum(self.is_own(each) and each.pk not in shown for each in self.designated)

    def _caveats(self) -> list[str]:
        arrows = say("An arrow shows how to set out. ", "矢印は、逃げはじめる方向の目安です。")
        walk_min = self.deadline.reach_m / self.deadline.walker.speed_mps / 60
        if self.deadline.basis:
            limit = say(
                f"Arrows are for walks of up to {walk_min:.0f} minutes, by the planned arrival time.",
                f"矢印は、想定の到達時間に間に合う場所（徒歩 {walk_min:.0f} 分以内）に描いています。",
            )
        else:
            limit = say(
                f"No arrival time is set, so arrows are for walks of up to {walk_min:.0f} minutes. The wave may come sooner.",
                f"到達時間が未設定のため、矢印は徒歩 {walk_min:.0f} 分以内に避難できる場所に描いています。"
                "津波はそれより早く来ることがあります。",
            )
        walks = (
            [arrows + str(ON_FOOT if self.land.streets else STRAIGHT), limit] if len(self.flooded_xy) else []
        )
        return [*super()._caveats(), *walks]
