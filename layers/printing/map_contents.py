"""Gathers a printed map's refuges, speakers, zones, walking times and caveats."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from django.contrib.gis.geos import Polygon
from scipy.spatial import KDTree

from evacuation.analyses import reach
from evacuation.flooded_area import ON_FOOT, STRAIGHT, TABLES, Scene, scene_of
from evacuation.models import Road
from evacuation.network.study_area import land_of
from evacuation.refuges import Refuge
from evacuation.walker import Walker
from evacuation.walks import Closures, walks_in
from facilities.models import Facility, Precision
from facilities.questions import rows
from geo.db import revisions
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.provenance import FICTIONAL, Provenance, provenance
from geo.text import Text, say
from layers.printing.frame import Frame
from layers.printing.subject import Subject
from tsunami.hazards.hazard import ZONE
from tsunami.models import Zone
from tsunami.terrain import lookup
from tsunami.towns_below import towns_below
from tsunami.water import Level, Simulated, scenarios_of
from tsunami.zones.towns_inside import is_whole

# About 1 km: a neighbour's refuge this near the border may be the nearest.
NEARBY_DEG = 0.01
# With more refuges than this whose numbers would touch, only so many get one.
MOST_CROWDED = 36
NUMBER_WIDTH = 4.4


class IndexedRefuge(NamedTuple):
    """A refuge in the index. One with no position has no number, nor has one that the map is too small for."""

    number: int | None
    facility: Facility
    certain: bool
    placed: bool = True
    warning: str = ""

    @property
    def remarks(self) -> str:
        said = [self.warning, *map(self.facility.details.get, ("usable_part", "remarks"))]
        return " / ".join(dict.fromkeys(filter(None, said)))


@revisions.remembered(*TABLES, size=2)
def _with_shelters(scene: Scene, more: tuple[Facility, ...]) -> Scene:
    wider = Scene(scene.land, scene.hazard)
    wider.shelters = [*scene.shelters, *more]
    return wider


class Contents:
    unnumbered_key = Text("Other tsunami refuge (see the list)", "その他の津波の避難場所（一覧を参照）")

    def __init__(self, subject: Subject, frame: Frame) -> None:
        self.subject = subject
        self.place = subject.place
        self.view = Polygon.from_bbox(frame.extent)
        self.frame = frame
        self.view.srid = 4326
        assert subject.hazard
        self.hazard = subject.hazard
        self.walker = Walker.of({}).planning_for(self.place)

    @cached_property
    def zones(self) -> list[Zone]:
        seen = [zone for zone in self.subject.zones if zone.geom and zone.geom.intersects(self.view)]
        return sorted(seen, key=lambda zone: Zone.Purpose.values.index(zone.purpose))

    @cached_property
    def towns(self) -> list[Town]:
        return list(Town.objects.filter(geom__bboverlaps=self.view))

    @cached_property
    def municipalities(self) -> list[Jurisdiction]:
        kinds = Jurisdiction.Kind.MUNICIPALITY, Jurisdiction.Kind.WARD
        return list(Jurisdiction.objects.filter(kind__in=kinds, geom__bboverlaps=self.view))

    @cached_property
    def shows_depths(self) -> bool:
        """A neighbour's depths may be in view, though the place's own are unknown."""
        return self.subject.judged or bool(self.subject.water and lookup.under(self.view))

    @cached_property
    def speakers(self) -> list[Facility]:
        stations = Facility.objects.of(self.place).filter(kind="radio_station", geom__within=self.view)
        return [
            each
            for each in stations
            if self._framed(each) and each.details.get("role") not in ("master", "relay")
        ]

    @cached_property
    def designated(self) -> list[Facility]:
        """Whatever their status today: a map stays on the wall."""
        marked = Facility.objects.for_tsunami()
        near = shapes.to_model(self.subject.outline.simplify(NEARBY_DEG / 10).buffer(NEARBY_DEG))
        seen = marked.filter(geom__within=self.view)
        seen = seen if self.subject.district else seen.filter(geom__within=near)
        found = seen | marked.of(self.place).filter(geom=None)
        found = found.select_related("terrain", "town").defer("town__geom")
        return [each for each in found if not each.geom or self._framed(each)]

    @cached_property
    def _placed(self) -> list[Facility]:
        """The shelters that are fit for tsunami, and whose positions are known well enough to draw."""
        fit = [each for each in self.designated if each.details["tsunami"] == "yes"]
        return [each for each in fit if each.is_placed]

    def _framed(self, facility: Facility) -> bool:
        assert facility.geom
        return bool(self.frame.box.shape.contains(self.frame.on_paper(shapes.to_shape(facility.geom))))

    def heading_of(self, facility: Facility) -> str:
        """The ward that one of the place's own stands in, or the neighbour that lists it."""
        if facility.jurisdiction_id in (*self.place.lineage, *self.place.codes):
            return facility.stands_in_id or facility.jurisdiction_id
        return facility.jurisdiction_id

    @cached_property
    def index(self) -> list[IndexedRefuge]:
        """The place's own first, ward by ward and from west to east."""
        fit = [each for each in self.designated if each.details["tsunami"] == "yes"]
        scene = Scene(land_of(self.place.code), self.hazard)
        scene.shelters = self._placed

        def order(refuge: Refuge) -> tuple[bool, str, float]:
            assert refuge.facility.geom
            code = self.heading_of(refuge.facility)
            return code not in self.place.codes, code, refuge.facility.geom.x

        chosen = self._numbered(scene)
        numbered, others = (
            sorted((each for at, each in enumerate(scene.refuges) if (at in chosen) == wanted), key=order)
            for wanted in (True, False)
        )
        return [
            *(IndexedRefuge(number, each.facility, each.certain) for number, each in enumerate(numbered, 1)),
            *(IndexedRefuge(None, each.facility, each.certain) for each in others),
            *(IndexedRefuge(None, each, False, placed=False) for each in fit if each not in scene.shelters),
        ]

    def _numbered(self, scene: Scene) -> set[int]:
        """All, if the map has room. Otherwise those nearest to the people who must leave, as far as they stand apart."""
        xy = scene.refuge_xy
        width_m = NUMBER_WIDTH * self.frame.unit_m
        if len(xy) < 2 or (KDTree(xy).query(xy, 2)[0][:, 1] < width_m).sum() <= MOST_CROWDED:
            return set(range(len(xy)))
        crowd = self.scene.crowd.xy
        if self.subject.zones_only:
            crowd = scene.land.xy(shapely.get_coordinates(self.subject.zoned))
        away_m = KDTree(crowd).query(xy)[0] if len(crowd) else np.zeros(len(xy))
        foreign = [self.heading_of(each.facility) not in self.place.codes for each in scene.refuges]
        chosen: list[int] = []
        for at in np.lexsort((away_m, np.array(foreign))).tolist():
            if len(chosen) < MOST_CROWDED and (np.hypot(*(xy[chosen] - xy[at]).T) > 1.7 * width_m).all():
                chosen.append(at)
        return set(chosen)

    @property
    def walked(self) -> bool:
        return bool(len(self.scene.crowd.cells))

    @cached_property
    def scene(self) -> Scene:
        """With the refuges that are full or closed today, since the map shows them."""
        scene = scene_of(self.place.code, self.hazard)
        shut = tuple(each for each in self._placed if each.status in ("full", "closed"))
        return _with_shelters(scene, shut) if shut else scene

    @cached_property
    def bands(self) -> list[tuple[str, shapely.Geometry]]:
        """Each walking time's name and area, from the shortest up."""
        if not self.walked:
            return []
        found = reach.bands(walks_in(self.scene, Closures()), self.walker)["results"]
        return [
            (band["name"], shapely.geometry.shape(band["geometry"]))
            for band in sorted(found, key=lambda band: (band["from_min"] is None, band["from_min"]))
        ]

    @cached_property
    def alerts(self) -> list[str]:
        """What a reader must know before looking at the map."""
        water = self.subject.water
        name = self.place.name
        alerts = [str(FICTIONAL)] if self.place.fictional else []
        if not self.subject.judged:
            why = (
                say(f"No heights are loaded for {name}", f"{name}の標高データがないため")
                if not lookup.under(shapes.to_model(self.subject.outline))
                else say(f"No depth can be worked out for {name}", f"{name}の浸水深を計算できないため")
            )
            alert = why + say(
                ", so this map cannot show where the water reaches, or how deep. Uncoloured land may flood too.",
                "、浸水する範囲と深さは不明です。色のない場所も浸水するおそれがあります。",
            )
            if self.subject.zones_only:
                alert += say(" The zones are those of its plan.", "計画が定める区域を示しています。")
            alerts.append(alert)
        elif (
            water and not self.subject.district and (count := len(towns_below(self.place, water)["unknown"]))
        ):
            alerts.append(
                say(
                    f"Hatched land has too little data, and may flood too. Towns that cannot be judged: {count}.",
                    f"斜線の範囲はデータが足りず、浸水するか不明です（判定できない町丁・字 {count} 件）。",
                )
            )
        for official in scenarios_of(self.place):
            if official.level_m is None and official != (water and water.scenario):
                alerts.append(
                    say(
                        f"The official map {official} outranks this one. Look at it first.",
                        f"この地図より、公式の「{official}」が優先します。必ずそちらを確認してください。",
                    )
                    if isinstance(water, Level | Simulated)
                    else say(
                        f"See also the official map {official}.", f"公式の「{official}」も確認してください。"
                    )
                )
        if not self.scene.designates_refuges:
            alerts.append(
                say(
                    f"No tsunami refuge of {name} is on record. Ask the municipality where to go.",
                    f"{name}の津波避難場所は、登録されたデータにありません。避難先は市区町村に確認してください。",
                )
            )
        return alerts

    @cached_property
    def about(self) -> Provenance:
        return provenance(self.source_ids, self._caveats(), self.place)

    @cached_property
    def source_ids(self) -> set[int | None]:
        water = self.subject.water
        entries = [entry.facility for entry in self.index]
        roads = Road.objects.filter(geom__bboverlaps=self.view).values_list("source", flat=True).distinct()
        return {
            water.source_id if water else None,
            *roads,
            *rows.source_ids([*entries, *self.speakers]),
            *(each.source_id for each in lookup.under(self.view)),
            *(each.source_id for each in self.zones),
            *(each.source_id for each in self.towns),
            *(each.source_id for each in self.municipalities),
        }

    def _caveats(self) -> list[str]:
        water = self.subject.water
        caveats = [str(caveat) for caveat in water.caveats()] if water and self.shows_depths else []
        if self.zones:
            caveats.append(str(ZONE))
        caveats += [
            say(
                f"Part of {zone} has no outline, and is not drawn.",
                f"「{zone}」には、範囲が不明で描けない部分があります。",
            )
            for zone in self.subject.zones
            if not is_whole(zone)
        ]
        if widths := sorted({zone.shore_m for zone in self.zones if zone.shore}):
            width = "/".join(f"{width_m:g}" for width_m in widths)
            caveats.append(
                say(
                    f"The shore is drawn as a strip {width} m wide.",
                    f"「海岸付近」は幅 {width} m の帯として描いています。",
                )
            )
        if self.walked:
            speed = f"{self.walker.speed_mps * 60:g}"
            caveats.append(
                say(
                    f"Walking times are at {speed} m a minute, without the time to set out. The wave may come sooner. ",
                    f"徒歩の時間は分速 {speed} m の目安で、出発までの時間を含みません。津波はそれより早く来ることがあります。",
                )
                + str(ON_FOOT if self.scene.land.streets else STRAIGHT)
            )
        if self.walked and not all(refuge.certain for refuge in self.scene.refuges):
            caveats.append(self._unrecorded_heights())
        if left_off := self._left_off():
            caveats.append(
                say(
                    f"Refuges left off, as fit only on conditions or too low for this water: {left_off}.",
                    f"条件付きの避難場所と、この想定では高さが足りない避難場所（計 {left_off} か所）は載せていません。",
                )
            )
        if rough := sum(each.precision == Precision.TOWN for each in self.speakers):
            caveats.append(
                say(
                    f"Speakers placed only by their town's name: {rough}.",
                    f"屋外スピーカーのうち {rough} か所は、町丁・字名によるおおよその位置です。",
                )
            )
        return caveats

    def _left_off(self) -> int:
        return len(self.designated) - len(self.index)

    def _unrecorded_heights(self) -> str:
        summary = reach.reach(walks_in(self.scene, Closures()), self.walker)["summary"]
        caveat = say(
            "Walking times count the refuges whose height is not on record (white circles).",
            "徒歩の時間は、高さが未確認の避難場所（白い丸）も避難先に含めています。",
        )
        if people := summary["only_doubtful_refuge"]:
            minutes = round(self.walker.reach_m / self.walker.speed_mps / 60, 1)
            caveat += say(
                f" Residents of {self.place.name} who reach nothing else in {minutes:g} minutes: about {people:,}.",
                f"{self.place.name}では約 {people:,} 人が、徒歩 {minutes:g} 分以内にはこれらの避難場所にしか着けません。",
            )
        return caveat
