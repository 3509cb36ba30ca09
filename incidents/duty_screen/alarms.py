"""What the warning bar on every staff page shows: the office's warnings, and whether anyone has seen them."""

from collections.abc import Collection
from typing import TypedDict, cast

from django.db.models import QuerySet

from geo.accounts.models import Account
from geo.api.timestamps import stamp
from geo.models import Jurisdiction
from incidents import in_force
from incidents.duty_screen.urgent_requests import UrgentRequest, urgent_requests
from incidents.in_force import WarningRow
from incidents.jma import bulletins
from incidents.jma.state import Alert
from incidents.models import Acknowledgement, Drill
from incidents.orders.situation import alerts_for


class Alarm(TypedDict):
    alarm: str
    warning: WarningRow
    acknowledged_by: str | None
    acknowledged_at: str | None


class Alarms(TypedDict):
    drill: bool
    known: bool
    # Why warnings are not known.
    note: str | None
    alarms: list[Alarm]
    urgent_requests: list[UrgentRequest]


def acknowledgements(office: str, drill: Drill | None) -> QuerySet[Acknowledgement]:
    return Acknowledgement.objects.filter(office=office, drill=drill).order_by("id")


def _alerts(account: Account, drill: Drill | None) -> list[Alert]:
    """An administrator's are those of every government that is loaded."""
    state = bulletins.current(drill)
    if account.jurisdiction_id:
        return alerts_for(Jurisdiction.objects.find(account.jurisdiction_id), state)
    concerned = bulletins.prefectures_concerned() if state.alerts else {}
    return [alert for alert in alerts_for(None, state) if alert.area_code in concerned]


def alarms(account: Account, drill: Drill | None) -> Alarms:
    alerts = _alerts(account, drill)
    seen = acknowledgements(account.jurisdiction_id or "", drill).filter(
        alarm__in=[alert.alarm for alert in alerts]
    )
    first = {each.alarm: each for each in seen.reverse()}
    silence = in_force.warnings(None, drill)["unknown"]
    return {
        "drill": bool(drill),
        "known": not silence,
        "note": silence[0]["note"] if silence else None,
        "alarms": [_row(alert, first.get(alert.alarm)) for alert in alerts],
        "urgent_requests": urgent_requests(account, drill),
    }


def _row(alert: Alert, seen: Acknowledgement | None) -> Alarm:
    return {
        "alarm": alert.alarm,
        "warning": cast(WarningRow, bulletins.described(alert)),
        "acknowledged_by": seen.who if seen else None,
        "acknowledged_at": stamp(seen.at) if seen else None,
    }


def acknowledge(account: Account, drill: Drill | None, seen: Collection[str]) -> None:
    """Only what is sounding now, so that nobody can silence a warning that they have not been shown."""
    Acknowledgement.objects.bulk_create(
        Acknowledgement(
            drill=drill, who=account.username, office=account.jurisdiction_id or "", alarm=each["alarm"]
        )
        for each in alarms(account, drill)["alarms"]
        if each["alarm"] in seen and not each["acknowledged_by"]
    )
