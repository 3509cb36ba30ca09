"""`takadai simulate`: simulates a wave of some height on a municipality's terrain, and stores it as a scenario."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import shapely

from geo.accounts.change_log import COMMAND_LINE
from geo.errors import BadFile, BadValue
from geo.files import Column, ReadOptions, open_table, values
from geo.text import say
from takadai import regions
from takadai.management import base
from tsunami import simulated
from tsunami.simulation import definition
from tsunami.simulation.definition import SimulationFacts

CREST = Column("crest_m", ("天端高", "天端高さ", "crest"), required=True)


class Command(base.Command):
    help = "Simulate a wave of some height on a municipality's terrain, and store it as a scenario."

    def add_arguments(self, parser: ArgumentParser) -> None:
        base.add_flags(parser, SimulationFacts, leave_out=["walls"])
        parser.add_argument(
            "--walls", type=Path, metavar="FILE", help="Seawalls: lines with a crest_m above T.P."
        )
        parser.add_argument("--walls-failed", action="store_true", help="Run with those walls failed.")

    def handle(self, walls: Path | None, walls_failed: bool, **options: Any) -> None:
        given = base.given(options, SimulationFacts) | {"walls": walls and _walls(walls, not walls_failed)}
        simulation = definition.planned(COMMAND_LINE, **SimulationFacts.check(given))
        with regions.progress_bar(self.console) as bar:
            task = bar.add_task(simulation.name, total=1)
            scenario = definition.run(simulation, lambda share: bar.update(task, completed=share))
        definition.log(COMMAND_LINE, simulation)
        facts = simulated.facts_of(scenario.pk)
        self.print_table(
            say("scenario period_min waves flooded_km2", "想定 周期(分) 波の数 浸水面積(km²)").split(),
            (
                [flood[key] for key in ("scenario", "period_min", "waves", "area_km2")]
                for flood in facts["floods"]
            ),
        )
        self.stdout.write(say(f"Cells of {facts['cell_m']:g} m.", f"計算格子は {facts['cell_m']:g} m です。"))
        for caveat in simulated.caveats(scenario.pk, scenario.slug):
            self.stdout.write(str(caveat))


def _walls(path: Path, standing: bool) -> list[dict[str, Any]]:
    walls = []
    with open_table(path, [CREST], ReadOptions()) as table:
        for row in table:
            lines = [part for part in shapely.get_parts(row.geometry) if part.geom_type == "LineString"]
            try:
                crest_m = values.number(row.values["crest_m"])
            except BadValue:
                crest_m = None
            if not lines or crest_m is None:
                raise BadFile.at(
                    path,
                    f"Row {row.number} needs a line and a crest_m.",
                    f"{row.number} 行目に、線と天端高（crest_m）が必要です。",
                )
            walls += [
                {"line": shapely.get_coordinates(line).tolist(), "crest_m": crest_m, "standing": standing}
                for line in lines
            ]
    return walls
