"""Checks what a simulation is asked for, and runs it."""

import secrets
from collections.abc import Callable
from typing import Any

import shapely
from rest_framework import serializers

from geo.accounts import change_log, permissions
from geo.accounts.change_log import COMMAND_LINE, Actor
from geo.api.fields import JurisdictionField, Number, Query, one_place
from geo.errors import BadParameter
from geo.geometry.japan import in_japan
from geo.imports.declarations import declaration
from geo.models import ASSUMED_TIDE_M, Jurisdiction, Source
from geo.text import language, say
from tsunami import simulated
from tsunami.heights import HIGHEST_LEVEL_M
from tsunami.models import Scenario, Simulation
from tsunami.simulation.waves import Wall, waves_for

MOST_WALLS = 50
MOST_CORNERS = 1000


class WallFacts(Query):
    line = serializers.ListField(
        child=serializers.ListField(child=Number(-180, 180), min_length=2, max_length=2),
        min_length=2,
        max_length=MOST_CORNERS,
    )
    crest_m = Number(0, HIGHEST_LEVEL_M)
    standing = serializers.BooleanField(default=True)

    def validate_line(self, line: list[list[float]]) -> list[list[float]]:
        if not all(in_japan(*corner) for corner in line):
            raise serializers.ValidationError(
                say(
                    "Give a wall's corners as [lon, lat], in Japan.",
                    "防潮堤の角は、日本国内の [経度, 緯度] で指定します。",
                )
            )
        return line


class SimulationFacts(Query):
    jurisdiction = JurisdictionField(help_text="A municipality or a ward.")
    level_m = Number(
        0, HIGHEST_LEVEL_M, required=False, help_text="The wave's height at the coast, above T.P."
    )
    wave_m = Number(
        0.1, HIGHEST_LEVEL_M, required=False, help_text="In place of level_m: above the high tide."
    )
    period_min = Number(
        2, 120, required=False, help_text="One wave of this period. Default: a short and a long."
    )
    waves = serializers.IntegerField(
        min_value=1, max_value=10, required=False, help_text="How many come in a row."
    )
    cell_m = Number(
        2, 200, required=False, help_text="The side of a cell. Default: what takes about a minute."
    )
    slug = serializers.SlugField(
        max_length=70, required=False, help_text="Replaces the simulation that has it."
    )
    name = serializers.CharField(max_length=150, required=False)
    walls = serializers.ListField(child=WallFacts(), max_length=MOST_WALLS, required=False)


def planned(actor: Actor, jurisdiction: Jurisdiction, **asked: Any) -> Simulation:
    """Unsaved. Whatever would keep it from running is refused here, at once."""
    from tsunami.simulation import domain

    actor.require(jurisdiction.code)
    one_place(jurisdiction)
    tide_m = ASSUMED_TIDE_M if jurisdiction.known_tide_m is None else jurisdiction.known_tide_m
    level_m = _level_m(asked, tide_m)
    slug = asked.get("slug") or f"{jurisdiction.code}-{secrets.token_hex(4)}"
    if actor.officer:
        permissions.require_slug(actor.officer, slug)
    refuse_taken(slug, jurisdiction.code)
    extent = domain.plan(Jurisdiction.objects.get(pk=jurisdiction.pk), level_m, asked.get("cell_m"))
    walls = [dict(wall) for wall in asked.get("walls", [])]
    if any(not extent.outline.intersects(shapely.LineString(wall["line"])) for wall in walls):
        raise BadParameter(
            "walls",
            say("A wall lies outside the land that is simulated.", "計算する範囲の外に、防潮堤があります。"),
        )
    return Simulation(
        slug=slug,
        name=asked.get("name")
        or say(f"Simulation, T.P.{level_m:+g} m", f"シミュレーション T.P.{level_m:+g} m"),
        jurisdiction=jurisdiction,
        level_m=level_m,
        tide_m=tide_m,
        tide_assumed=jurisdiction.known_tide_m is None,
        period_min=asked.get("period_min"),
        waves=asked.get("waves"),
        cell_m=extent.cell_m,
        walls=walls,
        language=language.get(),
    )


def _level_m(asked: dict[str, Any], tide_m: float) -> float:
    if ("level_m" in asked) == ("wave_m" in asked):
        raise BadParameter(
            "level_m",
            say("Give either it or wave_m.", "水位か津波の高さの、どちらか一方を指定してください。"),
        )
    level_m = round(float(asked["level_m"] if "level_m" in asked else asked["wave_m"] + tide_m), 2)
    if not tide_m < level_m <= HIGHEST_LEVEL_M:
        raise BadParameter(
            "level_m" if "level_m" in asked else "wave_m",
            say(
                f"The level must be above the high tide of T.P.{tide_m:+g} m, and at most {HIGHEST_LEVEL_M:g} m.",
                f"水位は、満潮位 T.P.{tide_m:+g} m より高く、{HIGHEST_LEVEL_M:g} m 以下にしてください。",
            ),
        )
    return level_m


def refuse_taken(slug: str, code: str) -> None:
    """Only the same government's earlier simulation gives way."""
    own = Scenario.objects.filter(simulated=True, jurisdiction=code, slug=slug, part_of=None)
    others = (
        Scenario.objects.filter(slug__in=[slug, *(f"{slug}-{part}" for part in simulated.PARTS)])
        .exclude(pk__in=own)
        .exclude(part_of__in=own)
    )
    if taken := others.values_list("slug", flat=True).first():
        raise BadParameter(
            "slug", say(f"{taken} is another scenario's.", f"{taken} は別の想定が使っています。")
        )


def run(simulation: Simulation, progress: Callable[[float], None]) -> Scenario:
    """Stores the scenario whole, or nothing. `progress` may raise, to cancel."""
    # The solver takes a second to import, and web processes never run it.
    from tsunami.simulation import domain, store
    from tsunami.simulation.run import simulate

    place = Jurisdiction.objects.get(pk=simulation.jurisdiction_id)
    simulation.terrains = simulated.terrains_under(place)
    extent = domain.plan(place, simulation.level_m, simulation.cell_m)
    walls = [
        Wall(shapely.LineString(each["line"]), each["crest_m"], each["standing"]) for each in simulation.walls
    ]
    waves = waves_for(simulation.period_min, simulation.waves)
    outcome = simulate(extent, simulation.level_m, simulation.tide_m, waves, walls, progress)
    refuse_taken(simulation.slug, place.code)
    return store.store(simulation, place, extent, outcome)


def log(actor: Actor, simulation: Simulation) -> None:
    settings = ("slug", "name", "level_m", "period_min", "waves", "cell_m")
    change_log.write(actor, simulation, None, change_log.values(simulation, *settings))


@declaration("simulation", SimulationFacts)
def declare(source: Source | None = None, **asked: Any) -> Scenario:
    """Simulate a wave, as `takadai simulate` does."""
    return run(planned(COMMAND_LINE, **asked), lambda share: None)
