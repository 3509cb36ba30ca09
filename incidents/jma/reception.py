"""Switches the reception of JMA's feeds on or off, for an installation that is run from the browser."""

from django.conf import settings

from geo.accounts import change_log
from geo.accounts.change_log import Actor
from incidents.models import Reception


def is_on() -> bool:
    return settings.WATCH or Reception.objects.exists()


def switch(actor: Actor, on: bool) -> None:
    row = Reception(pk=1)
    was_on = Reception.objects.exists()
    if on:
        row.save()
    else:
        Reception.objects.all().delete()
    change_log.write(actor, row, {"is_active": was_on}, {"is_active": on})
