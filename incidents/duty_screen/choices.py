"""The areas that the duty officer can order out with one click, and the one that is recommended."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, NamedTuple, TypedDict

from geo.boundaries.coasts import is_inland
from geo.models import Jurisdiction
from geo.provenance import total
from geo.text import Text
from incidents.orders import areas
from incidents.orders.areas import Area
from incidents.orders.drafts import Draft, Extent
from tsunami.people.entered_counts import counts
from tsunami.towns_below import towns_below
from tsunami.water import Level

AreaAction = Literal["issue", "widen", "narrow", "change"]
Choice = Literal["connected", "planned", "wider", "coast", "city", "order"]
TITLES: dict[Choice, Text] = {
    "connected": Text("Low towns joined to the sea", "海とつながる低地のある町丁・字"),
    "planned": Text("By the plan", "計画どおり"),
    "wider": Text("All that this wave may reach", "今回の津波で浸水のおそれがある範囲"),
    "coast": Text("The whole coast", "沿岸部の全域"),
    "city": Text("The whole municipality", "全域"),
    "order": Text("The order in force", "発令中の範囲"),
}
# The narrowest first.
DRAFTED: tuple[Choice, ...] = ("connected", "planned", "wider")
FROM_TERRAIN = Text("The towns below the wave", "津波より低い町丁・字")


class ChoiceRow(TypedDict):
    choice: Choice
    title: str


class Proposed(Extent):
    """A step that is ready to be confirmed."""

    action: AreaAction | None
    whole: str | None
    adds: list[str]
    # Ordered out now, and no longer after this step.
    releases: list[str]
    # In the recommended area, and not in this one.
    leaves_out: list[str]


class Choices(NamedTuple):
    place: Jurisdiction
    draft: Draft | None
    standing: Area

    def area(self, choice: Choice | None) -> Area:
        if choice in ("coast", "city"):
            return areas.whole_of(self.place, str(choice))
        if choice == "order":
            return self.standing
        if choice is None or self.draft is None:
            return Area(self.place)
        summary = self.draft["summary"]
        if choice == "connected":
            planned = self.area("planned")
            reached = towns_below(self.place, Level(summary["level_m"], basis="connected"))
            codes = {town["code"] for town in (*reached["results"], *reached["unknown"])}
            return replace(
                planned, towns={code: name for code, name in planned.towns.items() if code in codes}
            )
        extent = summary["wider"] if choice == "wider" and summary["wider"] else summary["planned"]
        return areas.named(self.place, extent["zones"], extent["towns"], extent["cautioned"])

    def recommended(self) -> Choice | None:
        if self.draft is None:
            return None
        summary = self.draft["summary"]
        cannot_judge = bool(self.draft["unknown"]) and not is_inland(self.place.code)
        if summary["warning_class"] == "major" and summary["exceeded"] and cannot_judge:
            return "coast"
        # An advisory is for the shore: no inland hollow, and no town that only the terrain's error would add.
        is_advisory = summary["warning_class"] == "advisory" and not summary["exceeded"]
        for choice in DRAFTED if is_advisory else reversed(DRAFTED):
            if self._is_distinct(choice) and self.area(choice):
                return choice
        return "coast" if cannot_judge and summary["from_terrain"] else None

    def _is_distinct(self, choice: Choice) -> bool:
        """Whether a drafted choice differs from the plan's."""
        if self.draft is None:
            return False
        summary = self.draft["summary"]
        if choice == "connected":
            applies = summary["warning_class"] == "advisory" and summary["from_terrain"]
            return applies and self.area("connected") != self.area("planned")
        return choice == "planned" or bool(summary["wider"])

    def offered(self) -> list[ChoiceRow]:
        keys: list[Choice] = ["order"] if self.standing else []
        keys += [choice for choice in DRAFTED if self._is_distinct(choice) and self.area(choice)]
        if not is_inland(self.place.code):
            keys.append("coast")
        keys.append("city")
        return [{"choice": key, "title": self.title(key)} for key in keys]

    def title(self, choice: Choice) -> str:
        from_terrain = choice == "planned" and self.draft and self.draft["summary"]["from_terrain"]
        return str(FROM_TERRAIN if from_terrain else TITLES[choice])

    def with_order(self, area: Area) -> Area:
        """An area that reaches beyond the order is added to it. One within the order replaces it."""
        return self.standing | area if area.beyond(self.standing) else area

    def proposed(self, area: Area) -> Proposed:
        adds, releases = area.beyond(self.standing), self.standing.beyond(area)
        touched: Sequence[Any] = list(area.touched().values("population", "needing_help", "visitors"))
        return {
            "action": self._action(area, adds, releases),
            "zones": list(area.zones),
            "cautioned": list(area.cautioned),
            "towns": list(area.towns),
            "whole": area.whole or None,
            "names": area.names,
            "districts": len(touched),
            "population": total(town["population"] for town in touched) if touched else None,
            **counts(touched),
            "adds": adds,
            "releases": releases,
            "leaves_out": self.area(self.recommended()).beyond(area),
        }

    def _action(self, area: Area, adds: list[str], releases: list[str]) -> AreaAction | None:
        if not area:
            return None
        if not self.standing:
            return "issue"
        if releases:
            return "change" if adds else "narrow"
        return "widen" if adds else None
