"""The areas that the duty officer can order out with one click, and the one that is recommended."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, TypedDict

from geo.models import Jurisdiction
from geo.provenance import total
from geo.text import Text
from incidents.jma.areas import is_inland
from incidents.orders import areas
from incidents.orders.areas import Area
from incidents.orders.drafts import Draft, Extent
from tsunami.towns_below import counts

Choice = Literal["planned", "wider", "coast", "city", "order"]
TITLES: dict[Choice, Text] = {
    "planned": Text("By the plan", "計画どおり"),
    "wider": Text("All that this wave may reach", "今回の津波が届きうる範囲"),
    "coast": Text("The whole coast", "沿岸部の全域"),
    "city": Text("The whole municipality", "全域"),
    "order": Text("The order in force", "発令中の範囲"),
}
FROM_TERRAIN = Text("The towns below the wave", "津波より低い町丁")


class ChoiceRow(TypedDict):
    choice: Choice
    title: str


class Proposed(Extent):
    """A step that is ready to be confirmed."""

    action: Literal["issue", "widen", "narrow"] | None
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
        extent = summary["wider"] if choice == "wider" and summary["wider"] else summary["planned"]
        return areas.named(self.place, extent["zones"], extent["towns"], extent["cautioned"])

    def recommended(self) -> Choice | None:
        """Under an advisory only the shore must leave, so the plan is not widened for want of a few centimetres."""
        if self.draft is None:
            return None
        summary = self.draft["summary"]
        widen = summary["exceeded"] or summary["warning_class"] != "advisory"
        if summary["wider"] and widen and self.area("wider"):
            return "wider"
        if self.area("planned"):
            return "planned"
        if summary["wider"] and self.area("wider"):
            return "wider"
        return "coast" if self.draft["unknown"] and not is_inland(self.place.code) else None

    def offered(self) -> list[ChoiceRow]:
        keys: list[Choice] = ["order"] if self.standing else []
        if self.area("planned"):
            keys.append("planned")
        if self.draft and self.draft["summary"]["wider"]:
            keys.append("wider")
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
        touched: Sequence[Any] = area.touched().values("population", "needing_help", "visitors")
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

    def _action(
        self, area: Area, adds: list[str], releases: list[str]
    ) -> Literal["issue", "widen", "narrow"] | None:
        if not area:
            return None
        if not self.standing:
            return "issue"
        if releases:
            return "narrow"
        return "widen" if adds else None
