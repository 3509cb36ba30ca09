"""Editors that validate and save staff changes to zones and scenarios."""

from typing import Any

from rest_framework import serializers

from geo.accounts import change_log
from geo.api.fields import Number, SlugOf, Words
from geo.errors import BadParameter
from geo.imports.engine import assign
from geo.text import say
from geo.writing.editor import Editor, OwnedFacts
from tsunami.fields import BasisField, LevelField
from tsunami.hazards import worst_known
from tsunami.heights import Basis
from tsunami.models import Scenario, Zone
from tsunami.scenarios import definition as scenarios
from tsunami.zones import definition as zones
from tsunami.zones import district_lists, losses, reshaping

# From a way of defining a zone to what `zones.define` calls it.
WAYS = {"geometry": "drawn", "towns": "towns", "districts": "districts", "scenario": "scenario"}


class SluggedFacts(OwnedFacts):
    slug = serializers.SlugField(
        max_length=80, required=False, allow_blank=True, allow_null=True, help_text="Made up if absent."
    )


class ZoneEditor(Editor[Zone]):
    model = Zone
    geometry = "Polygon"

    class facts(SluggedFacts, zones.ZoneFacts):
        towns = Words(required=False, help_text="Town codes, as a list or separated by commas.")
        districts = serializers.CharField(required=False, help_text="A list of towns, as a plan prints it.")
        scenario = SlugOf(
            Scenario.objects.all(), required=False, allow_null=True, help_text="The scenario that it follows."
        )
        below_m = LevelField(required=False, help_text="Draws it as the land below this level, once.")
        basis = BasisField(required=False)
        margin_m = Number(
            1, 2000, required=False, help_text="With scenario: draws its outline, widened by this, once."
        )
        reshape = serializers.ChoiceField(
            ["add", "remove"],
            required=False,
            help_text="Adds the geometry or the towns to it, or takes them out.",
        )
        unplaced = serializers.CharField(
            required=False,
            help_text="A name in its list that matches no town. It is replaced by `towns`, or else removed.",
        )

    def change(self, zone: Zone, facts: dict[str, Any]) -> None:
        """The first warnings say what a stored zone loses."""
        redrawn = facts.keys() & {*WAYS, "below_m", "unplaced", "shore_m"}
        mended = "unplaced" in facts and facts.get("towns")
        if not zone.pk or not redrawn or mended:
            self._change(zone, facts)
            return
        replaced = "reshape" not in facts and redrawn != {"shore_m"}
        before = losses.contents(zone)
        self._change(zone, facts)
        self.warnings[:0] = losses.warnings(zone.name, before, losses.contents(zone), replaced=replaced)

    def remove(self, zone: Zone) -> None:
        self.warnings = losses.warnings(zone.name, losses.contents(zone), losses.NOTHING)
        zone.delete()

    def _change(self, zone: Zone, facts: dict[str, Any]) -> None:
        basis = facts.pop("basis", "ground")
        if "below_m" in facts:
            self._draw_below(zone, facts, basis)
        ways = {name: value for key, name in WAYS.items() if (value := facts.pop(key, None)) is not None}
        if len(ways) > 1 or not (ways or zone.pk):
            raise BadParameter(
                "geometry",
                say(
                    "Give one of geometry, towns, districts and scenario.",
                    "geometry、towns、districts、scenario のどれか一つを指定してください。",
                ),
            )
        scenario = ways.get("scenario")
        own = zone.jurisdiction
        if scenario and scenario.jurisdiction_id not in [*own.codes, *own.lineage]:
            raise BadParameter(
                "scenario", say(f"It is no scenario of {own}.", f"{own}の想定ではありません。")
            )
        if margin_m := facts.pop("margin_m", None):
            ways = {"drawn": reshaping.widened(scenario, margin_m)}
        if "level_m" in facts and zone.scenario_id and not ways:
            raise BadParameter(
                "level_m", say("The zone has its scenario's level.", "この区域の水位は想定に従います。")
            )
        how = facts.pop("reshape", None)
        unplaced = facts.pop("unplaced", None)
        assign(zone, facts)
        if unplaced:
            _settle(zone, unplaced, how, ways)
        elif how:
            self.warnings += _reshape(zone, how, ways)
        elif ways:
            self.warnings += zones.define(zone, **ways)
        elif "shore_m" in facts:
            zones.redraw(zone)
            self.warnings = district_lists.warnings(zone)
        else:
            zone.save()

    def _draw_below(self, zone: Zone, facts: dict[str, Any], basis: Basis) -> None:
        """It makes no scenario, since a scenario would change where residents are told to stop."""
        if any(facts.get(way) is not None for way in WAYS):
            raise BadParameter("below_m", say("Give it alone.", "ほかの範囲の指定と同時には使えません。"))
        level_m = facts.pop("below_m")
        outline, complete = scenarios.land_below(zone.jurisdiction, level_m, basis)
        if outline is None or outline.empty:
            raise BadParameter(
                "below_m",
                say("No land is known to lie below it.", "この水位より低いと判定できる土地がありません。"),
            )
        if not complete:
            self.warnings.append(
                say(
                    "Some towns have no heights. The zone leaves them out, though they may be as low.",
                    "標高が不明の町丁・字は、この区域に入っていません。低い土地がないか確認し、必要なら加えてください。",
                )
            )
        facts.update(geometry=outline, level_m=level_m)


def _settle(zone: Zone, name: str, how: reshaping.How | None, ways: dict[str, Any]) -> None:
    if not zone.pk or how or ways.keys() - {"towns"}:
        raise BadParameter(
            "unplaced",
            say(
                "It goes alone or with towns, on a stored zone.",
                "登録済みの区域に、単独か towns と一緒に指定します。",
            ),
        )
    reshaping.settle(zone, name, ways.get("towns", []))


def _reshape(zone: Zone, how: reshaping.How, ways: dict[str, Any]) -> list[str]:
    if zone.pk and "drawn" in ways:
        return reshaping.by_outline(zone, how, ways["drawn"])
    if zone.pk and "towns" in ways:
        return reshaping.by_towns(zone, how, ways["towns"])
    raise BadParameter(
        "reshape",
        say(
            "It goes with geometry or towns, on a stored zone.",
            "登録済みの区域に、geometry か towns と一緒に指定します。",
        ),
    )


class ScenarioEditor(Editor[Scenario]):
    model = Scenario

    class facts(SluggedFacts):
        level_m = LevelField()
        basis = BasisField(required=False)

    def change(self, scenario: Scenario, facts: dict[str, Any]) -> None:
        water = facts.keys() & {"level_m", "basis"}
        if water and scenario.pk and scenario.level_m is None:
            raise BadParameter(
                min(water),
                say(
                    "A map has depths, not a level.", "浸水想定やシミュレーションには、水位を設定できません。"
                ),
            )
        before_m = worst_known.worst_level_m(scenario.jurisdiction)
        assign(scenario, facts)
        scenario.save()
        if water:
            scenarios.redraw(scenario)
        self.warnings = worst_known.lowering(scenario.jurisdiction, before_m)

    def remove(self, scenario: Scenario) -> None:
        before_m = worst_known.worst_level_m(scenario.jurisdiction)
        scenario.delete()
        self.warnings = worst_known.lowering(scenario.jurisdiction, before_m)


@change_log.state.register
def _zone(zone: Zone) -> change_log.State:
    entries = [
        f"{'※' if each.marked else ''}{each.name} {each.qualifier}".strip() for each in zone.entries.all()
    ]
    stated = change_log.values(
        zone, "slug", "name", "purpose", "classes", "cautioned", "plan_date", "level_m", "shore_m", "drawn"
    )
    return stated | {"scenario": zone.scenario.slug if zone.scenario else None, "districts": entries}


@change_log.state.register
def _scenario(scenario: Scenario) -> change_log.State:
    return change_log.values(scenario, "slug", "name", "level_m", "basis")
