"""The importer for JMA telegrams in XML files."""

from pathlib import Path

from rest_framework import serializers

from geo.errors import BadFile, BadValue
from geo.imports.engine import Job, Options, importer
from geo.text import Text
from incidents import drills
from incidents.jma import bulletins
from incidents.jma.telegrams import LARGEST


class BulletinOptions(Options):
    drill = serializers.BooleanField(
        default=False, help_text="Take it into the current drill. JMA's samples need this."
    )


def content_of(path: Path) -> bytes:
    """No more than shows it to be too large."""
    try:
        with path.open("rb") as file:
            return file.read(LARGEST + 1)
    except OSError as error:
        raise BadFile(f"{path.name}: {error.strerror}") from None


@importer("bulletin", BulletinOptions, label=Text("JMA telegram (XML)", "気象庁の電文（XML）"))
def import_bulletin(job: Job) -> None:
    """A JMA telegram, in XML."""
    try:
        drill = drills.current(job.jurisdiction) if job.options["drill"] else None
        outcome, telegram, drill = bulletins.receive(content_of(job.path), job.actor.name, drill)
    except BadValue as error:
        raise job.bad_file(str(error), str(error)) from None
    job.report.read += 1
    setattr(job.report, outcome, getattr(job.report, outcome) + 1)
    job.show(
        name=telegram["title"], sent=telegram["control_time"], areas=len(telegram["areas"]), drill=bool(drill)
    )
    if outcome == "skipped":
        job.warn(
            f"{telegram['title']} is a type that Takadai does not use.",
            f"「{telegram['title']}」は、Takadai では使用しない種類の電文です。",
        )
    elif drill and not job.options["drill"]:
        job.warn(
            f"Its status is {telegram['status']}, so it went to the drill.",
            f"{telegram['status']}電文のため、訓練として取り込みました。",
        )
