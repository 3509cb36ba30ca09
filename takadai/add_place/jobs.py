"""Adding a place from the browser, as a job whose progress is kept in the database."""

import time
from typing import TypedDict

from django.db import IntegrityError, InterfaceError, OperationalError, transaction
from procrastinate import RetryStrategy
from procrastinate.contrib.django import app
from rest_framework import serializers

from geo import codes
from geo.accounts import change_log
from geo.api.fields import Named, Query
from geo.api.questions import ObjectQuestion
from geo.api.timestamps import stamp
from geo.codes import Government
from geo.db import job_rows
from geo.errors import TakadaiError
from geo.models import Jurisdiction
from geo.text import language, say, speaking
from geo.writing.actions import Action
from takadai.add_place import place_names
from takadai.models import AdditionJob

REPORT_EVERY_S = 0.5


class RowTeller:
    def __init__(self, job: AdditionJob) -> None:
        self.job = job
        self.reported_at = 0.0

    def say(self, line: str) -> None:
        self.job.lines.append(line)
        self.job.save()

    def progress(self, title: str, done: int = 0, total: int | None = None) -> None:
        if title != self.job.doing or time.monotonic() > self.reported_at + REPORT_EVERY_S:
            self.job.doing = title
            self.job.share = min(done / total, 1) if total else None
            self.job.save()
            self.reported_at = time.monotonic()


@app.task(
    name="add",
    retry=RetryStrategy(max_attempts=5, wait=5, retry_exceptions=[OperationalError, InterfaceError]),
)
def add(job_id: int) -> None:
    # Imported here, so that a web process need not hold the libraries that it uses.
    from takadai.add_place.addition import Addition

    job = AdditionJob.objects.get(pk=job_id)
    job.lines = []
    teller = RowTeller(job)
    addition = Addition(codes.governments()[job.jurisdiction_id], teller, job.shelters_of)
    with speaking(job.language):
        try:
            addition.load()
            outcome = addition.failure() if addition.failed else ""
        except (TakadaiError, OSError) as error:
            outcome = str(error)
        job.state = AdditionJob.State.FAILED if outcome else AdditionJob.State.DONE
        teller.say(outcome or say("Done.", "完了しました。"))


def end_abandoned() -> None:
    """One whose job has been given up would otherwise stay under way for ever, and bar the next."""
    running = AdditionJob.objects.filter(state=AdditionJob.State.RUNNING)
    job_rows.abandoned(running, "add").update(state=AdditionJob.State.FAILED, lines=[job_rows.SERVER_FAULT])


class PlaceField(Named):
    def find(self, text: str) -> Government:
        return place_names.find(text)


class AdditionRow(TypedDict):
    id: int
    jurisdiction: str
    name: str
    at: str
    state: str
    doing: str
    share: float | None
    lines: list[str]


class Additions(TypedDict):
    results: list[AdditionRow]


class AdditionsView(Action, ObjectQuestion):
    """The latest additions of the account's places. POST starts one, as `takadai add` does."""

    class query(Query):
        limit = serializers.IntegerField(min_value=1, max_value=100, default=5)

    class facts(Query):
        place = PlaceField(max_length=50, help_text="A code or a name: 14203, or 平塚市.")

    def ask(self, limit: int) -> Additions:
        jobs = AdditionJob.objects.filter(jurisdiction__in=self.account.codes).order_by("-id")
        return {"results": [_row(job) for job in jobs[:limit]]}

    def act(self, place: Government) -> AdditionRow:
        return _row(start(change_log.Actor(self.account, "api"), place))


def start(actor: change_log.Actor, place: Government) -> AdditionJob:
    """Or the addition of this place that is already under way."""
    actor.require(place.code)
    # An officer's addition leaves other governments' shelters as they are.
    own = actor.officer is None or actor.officer.may_write(place.code[:2])
    facts = {"language": language.get(), "shelters_of": "" if own else place.code}
    jurisdiction = Jurisdiction.objects.ensure(place.code)
    try:
        with transaction.atomic():
            job = AdditionJob.objects.create(jurisdiction=jurisdiction, **facts)
    except IntegrityError:
        return AdditionJob.objects.filter(jurisdiction=jurisdiction).latest("id")
    change_log.write(actor, job, None, {"place": place.code})
    add.defer(job_id=job.pk)
    return job


def _row(job: AdditionJob) -> AdditionRow:
    return {
        "id": job.pk,
        "jurisdiction": job.jurisdiction_id,
        "name": str(job),
        "at": stamp(job.at),
        "state": job.state,
        "doing": job.doing,
        "share": job.share,
        "lines": job.lines,
    }
