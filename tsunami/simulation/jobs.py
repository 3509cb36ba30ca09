"""Simulating from the browser: a job that reports its progress and can be cancelled, and its API views."""

from typing import Any, TypedDict

from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from procrastinate.contrib.django import app

from geo.accounts.change_log import Actor
from geo.api.fields import JurisdictionField, Query
from geo.api.questions import ObjectQuestion
from geo.api.timestamps import stamp
from geo.db import job_rows
from geo.errors import Conflict, NotFound, TakadaiError
from geo.models import Jurisdiction
from geo.text import say, speaking
from geo.writing.actions import Action
from tsunami.models import Simulation
from tsunami.simulation import definition

State = Simulation.State
MOST_WAITING = 5
MOST_LISTED = 10


# One at a time, since each takes every core.
@app.task(name="simulate", lock="simulate")
def simulate(job_id: int) -> None:
    from tsunami.simulation.store import Cancelled

    running = Simulation.objects.filter(pk=job_id, state=State.RUNNING)

    def progress(share: float) -> None:
        if not running.update(progress=round(share, 3)):
            raise Cancelled

    if simulation := running.first():
        with speaking(simulation.language):
            try:
                progress(0)
                definition.run(simulation, progress)
            except TakadaiError as error:
                running.update(state=State.FAILED, fault=str(error))


def end_abandoned() -> None:
    abandoned = job_rows.abandoned(Simulation.objects.filter(state=State.RUNNING), "simulate")
    abandoned.update(state=State.FAILED, fault=job_rows.SERVER_FAULT)


class SimulationRow(TypedDict):
    id: int
    slug: str
    name: str
    jurisdiction: str
    at: str
    level_m: float
    cell_m: float
    state: str
    progress: float | None
    fault: str


class Simulations(TypedDict):
    results: list[SimulationRow]


def _row(simulation: Simulation) -> SimulationRow:
    return {
        "id": simulation.pk,
        "slug": simulation.slug,
        "name": simulation.name,
        "jurisdiction": simulation.jurisdiction_id,
        "at": stamp(simulation.at),
        "level_m": simulation.level_m,
        "cell_m": simulation.cell_m,
        "state": simulation.state,
        "progress": simulation.progress,
        "fault": simulation.fault,
    }


@method_decorator(never_cache, "dispatch")
class SimulationsView(Action, ObjectQuestion):
    """The latest simulations of the account's places. POST starts one, as `takadai simulate` does."""

    facts = definition.SimulationFacts

    class query(Query):
        jurisdiction = JurisdictionField(required=False)

    def ask(self, jurisdiction: Jurisdiction | None = None) -> Simulations:
        own = Simulation.objects.filter(jurisdiction__in=self.account.codes).order_by("-id")
        listed = own.filter(jurisdiction=jurisdiction) if jurisdiction else own
        return {"results": [_row(each) for each in listed[:MOST_LISTED]]}

    def act(self, **asked: Any) -> SimulationRow:
        actor = Actor(self.account, "api")
        simulation = definition.planned(actor, **asked)
        if Simulation.objects.filter(state=State.RUNNING).count() >= MOST_WAITING:
            raise Conflict(
                say(
                    "Too many simulations are waiting. Try again later.",
                    "計算待ちが多すぎます。しばらくしてからお試しください。",
                )
            )
        simulation.save()
        definition.log(actor, simulation)
        simulate.defer(job_id=simulation.pk)
        return _row(simulation)


class CancelView(Action):
    """Cancel a simulation that is waiting or running. It stores nothing."""

    facts = Query

    def perform(self, number: int) -> SimulationRow:
        simulation = Simulation.objects.filter(pk=number).first()
        if simulation is None:
            raise NotFound("id", say("There is no such simulation.", "この計算はありません。"))
        return self.act(simulation)

    def act(self, simulation: Simulation) -> SimulationRow:
        self.account.require(simulation.jurisdiction_id)
        Simulation.objects.filter(pk=simulation.pk, state=State.RUNNING).update(state=State.CANCELLED)
        simulation.refresh_from_db()
        return _row(simulation)
