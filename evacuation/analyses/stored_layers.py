"""Precomputes each scenario's walking times and speaker coverage gaps, for use as map layers."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import shapely
from django.db import transaction
from django.db.models import Exists, OuterRef
from procrastinate.contrib.django import app
from procrastinate.exceptions import AlreadyEnqueued

from evacuation.analyses import hearing, jobs, reach
from evacuation.flooded_area import scene_of
from evacuation.models import Finding, Survey
from evacuation.walker import Walker
from evacuation.walks import Closures, walks_in
from geo.db import revisions
from geo.geometry import shapes
from geo.models import Jurisdiction, Town
from geo.provenance import credit_line
from geo.text import speaking
from tsunami.hazards.hazard import Hazard
from tsunami.models import Scenario
from tsunami.water import of_scenario


def keep_current() -> None:
    """Queue a survey for each scenario that has none of today's data."""
    for pk in (
        Scenario.objects.filter(part_of=None)
        .exclude(survey__version=jobs.version())
        .values_list("pk", flat=True)
    ):
        with suppress(AlreadyEnqueued):
            survey.configure(queueing_lock=f"survey-{pk}", lock=f"survey-{pk}").defer(scenario_id=pk)


@app.task(name="survey")
def survey(scenario_id: int) -> None:
    with revisions.read_once(), speaking("ja"):
        version = jobs.version()
        scenario = Scenario.objects.exclude(survey__version=version).filter(pk=scenario_id).first()
        if scenario is None:
            return
        with_towns = Exists(Town.objects.filter(jurisdiction=OuterRef("pk")))
        places = Jurisdiction.objects.filter(with_towns, code__in=scenario.jurisdiction.codes)
        reached = places.filter(geom__intersects=scenario.geom) if scenario.geom else places.none()
        findings = [
            each for code in reached.values_list("code", flat=True) for each in _findings(scenario, code)
        ]
    with transaction.atomic():
        Survey.objects.filter(scenario=scenario).delete()
        done = Survey.objects.create(scenario=scenario, version=version)
        for finding in findings:
            finding.survey = done
        Finding.objects.bulk_create(findings)


def _findings(scenario: Scenario, code: str) -> Iterator[Finding]:
    scene = scene_of(code, Hazard(of_scenario(scenario)))
    walks = walks_in(scene, Closures())
    walker = Walker.of({}).planning_for(scene.land.place)
    shared = {"method": walks.method, **walker.facts()}
    answers: dict[str, Any] = {"band": reach.bands(walks, walker), "gap": hearing.gaps(scene)}
    for kind, answer in answers.items():
        for row in answer["results"]:
            geom = shapes.to_model(shapely.geometry.shape(row.pop("geometry")))
            credit = credit_line(answer["sources"])
            sources = sorted(filter(None, scene.source_ids))
            yield Finding(
                jurisdiction_id=code,
                kind=kind,
                facts=row | shared | {"credit": credit},
                sources=sources,
                geom=geom,
            )
