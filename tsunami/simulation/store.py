"""Stores a finished simulation as scenarios: the envelope of its waves, and each wave apart."""

from collections import defaultdict

import numpy as np
import shapely
from django.db import transaction
from django.utils import timezone
from rasterio import features

from geo.errors import Conflict
from geo.geometry import shapes
from geo.imports import engine
from geo.models import Jurisdiction, Source
from geo.provenance import credit_line, describe
from geo.text import say
from tsunami import simulated
from tsunami.models import Scenario, SimulatedFlood, Simulation, WaveFrame
from tsunami.scenarios import definition as scenarios
from tsunami.scenarios import depth_classes, patches
from tsunami.simulation.domain import Extent
from tsunami.simulation.frames import Camera
from tsunami.simulation.run import Outcome, Run

# Census outlines stop short of the beach.
BEACH_M = 30


class Cancelled(Conflict):
    def __init__(self) -> None:
        super().__init__(say("The simulation was cancelled.", "計算を中止しました。"))


@transaction.atomic
def store(simulation: Simulation, place: Jurisdiction, extent: Extent, outcome: Outcome) -> Scenario:
    engine.take_turn()
    if simulation.pk and not Simulation.objects.select_for_update().filter(pk=simulation.pk, state="running"):
        raise Cancelled
    keeper = _Keeper(simulation, place, extent, outcome)
    # One that is run again keeps its row, so that the zones which follow it go on doing so.
    scenario = keeper.claim(simulation.slug, simulation.name)
    Simulation.objects.filter(scenario=scenario).delete()
    simulation.scenario = scenario
    simulation.state, simulation.progress = Simulation.State.DONE, 1
    simulation.sea_bed, simulation.roughness = outcome.sea_bed, outcome.roughness
    simulation.grid = {
        "crs": str(extent.crs),
        "transform": list(extent.transform[:6]),
        "shape": [int(side) for side in extent.shape],
        "bounds": keeper.camera.bounds,
    }
    simulation.save()
    keeper.fill(scenario, outcome.runs)
    if len(outcome.runs) == 1:
        _drop_parts(scenario)
    else:
        for (key, words), run in zip(simulated.PARTS.items(), outcome.runs, strict=True):
            name = simulation.name + say(f" ({words})", f"（{words}）")
            keeper.fill(keeper.claim(f"{simulation.slug}-{key}", name, scenario), [run])
    return scenario


def _drop_parts(scenario: Scenario) -> None:
    """A zone that followed one of the earlier waves keeps its outline."""
    for part in scenario.parts.all():
        part.zones.update(scenario=None, drawn=part.geom, defined_by="polygon")
        part.delete()


class _Keeper:
    def __init__(self, simulation: Simulation, place: Jurisdiction, extent: Extent, outcome: Outcome) -> None:
        assert place.geom
        self.simulation = simulation
        self.extent = extent
        self.camera = Camera(extent, outcome.land, simulation.level_m - simulation.tide_m)
        outline = shapes.project(shapes.to_shape(place.geom), shapes.LONLAT, extent.crs)
        self.own, self.with_beach = (
            outcome.land & features.geometry_mask([each], extent.shape, extent.transform, invert=True)
            for each in (outline, outline.buffer(BEACH_M, quad_segs=2))
        )
        self.source = _source(simulation, place, outcome)

    def claim(self, slug: str, name: str, part_of: Scenario | None = None) -> Scenario:
        facts = {
            "name": name,
            "jurisdiction": self.simulation.jurisdiction,
            "source": self.source,
            "part_of": part_of,
        }
        return Scenario.objects.update_or_create(slug=slug, simulated=True, defaults=facts)[0]

    def fill(self, scenario: Scenario, runs: list[Run]) -> None:
        """With the deepest and the earliest of these runs."""
        depth_m = np.max([run.depth_m for run in runs], axis=0)
        only = runs[0] if len(runs) == 1 else None
        flood = SimulatedFlood.objects.create(
            scenario=scenario,
            simulation=self.simulation,
            period_min=only.wave.period_min if only else None,
            waves=only.wave.count if only else None,
            area_km2=round(np.count_nonzero(depth_m[self.own]) * self.extent.cell_m**2 / 1e6, 3),
            arrivals=simulated.packed(np.fmin.reduce([run.arrival_s for run in runs])),
        )
        if only:
            WaveFrame.objects.bulk_create(
                WaveFrame(
                    flood=flood,
                    time_s=round(float(time_s), 1),
                    png=self.camera.picture(frame, only.frame_step),
                )
                for time_s, frame in zip(only.frame_s, only.frames_cm, strict=True)
            )
        by_class = defaultdict(list)
        for depth_class, outline in depth_classes.traced(depth_m * self.with_beach, self.extent.transform):
            by_class[depth_class].append(outline)
        scenario.patches.all().delete()
        for depth_class, outlines in by_class.items():
            in_degrees = shapely.make_valid(
                shapes.project(np.array(outlines, object), self.extent.crs, shapes.LONLAT)
            )
            patches.store_depths(scenario, self.source, depth_class, in_degrees)
        patches.analyse()
        scenarios.redraw(scenario)


def _source(simulation: Simulation, place: Jurisdiction, outcome: Outcome) -> Source:
    grounds = Source.objects.filter(pk__in=[terrain.source_id for terrain in outcome.terrains])
    error_m = max(terrain.error_m for terrain in outcome.terrains)
    facts = {
        "title": simulation.name,
        "credit": "Takadai シミュレーション; " + credit_line(map(describe, grounds)),
        "date": timezone.localdate().isoformat(),
        "accuracy": f"{simulation.cell_m:g} m mesh, ±{error_m:g} m",
        "fictional": place.fictional,
    }
    return Source.objects.update_or_create(key=f"simulation:{place.code}:{simulation.slug}", defaults=facts)[
        0
    ]
