"""The life cycle of a disaster: proposed, opened, reported on, locked and closed."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from django.utils import timezone

from geo.errors import BadParameter, Conflict, NotFound
from geo.models import Jurisdiction
from geo.text import Text, say
from incidents import drills, in_force
from incidents.jma import bulletins
from incidents.national import damage_form
from incidents.plan_rules import staffing
from incidents.record import agencies, kinds
from incidents.record.agencies import Agency, Role
from incidents.record.models import Disaster, Reporter, Step

ACTIONS = {
    "open": Text("Opened", "情報収集を開始"),
    "request": Text("Reports requested", "被害報告を依頼"),
    "end_response": Text("Emergency response ended", "応急対策を終了"),
    "request_final": Text("Final reports requested", "確定報告を依頼"),
    "unlock": Text("Lock lifted", "確定を解除"),
    "close": Text("Closed", "災害を終結"),
    "reopen": Text("Opened again", "終結を解除"),
}
CLOCKS_DIFFER = timedelta(minutes=5)
FURTHEST_REQUEST_DAYS = 7
REQUESTS = ("request", "request_final")


def find(role: Role, number: int, hold: bool = False) -> Disaster:
    """Writers `hold` it, and so take turns: nothing slips in between a check and a lock or a closing."""
    visible = role.disasters().filter(pk=number)
    if found := (visible.select_for_update(no_key=True) if hold else visible).first():
        return found
    raise NotFound("disaster", say(f"There is no disaster {number}.", f"災害 {number} はありません。"))


def triggered(place: Jurisdiction, drill: bool) -> dict[str, list[str]]:
    state = bulletins.current(drills.current(place) if drill else None)
    return staffing.reasons(place, state, in_force.alerts_for(place, state), **kinds.rules()["triggers"])


def proposed(role: Role, place: Jurisdiction, drill: bool) -> list[str]:
    """The reasons for a new record. Last week's storm, still open, does not cover today's tsunami."""
    covering = role.disasters().filter(drill=drill, closed=False, host__in=place.lineage)
    covered = {trigger for triggers in covering.values_list("triggers", flat=True) for trigger in triggers}
    reasons = triggered(place, drill)
    return [each for trigger, why in reasons.items() if trigger not in covered for each in why]


def open_disaster(role: Role, name: str, host: Agency, drill: bool, asked: Sequence[str]) -> Disaster:
    role.require(host.code)
    if not host.municipalities:
        raise BadParameter(
            "host",
            say(
                f"{host.name} has no municipality to report.", f"{host.name}には報告する市町村がありません。"
            ),
        )
    place = Jurisdiction.objects.ensure(host.code)
    Jurisdiction.objects.select_for_update(no_key=True).filter(pk=place.pk).values("pk").get()
    if Disaster.objects.filter(host=place, name=name, drill=drill, closed=False).exists():
        raise Conflict(say(f"{name} is already open.", f"「{name}」はすでに登録されています。"))
    disaster = Disaster.objects.create(
        name=name, host=place, drill=drill, triggers=list(triggered(place, drill))
    )
    asked = _ask(disaster, asked or host.municipalities)
    Step.objects.create(disaster=disaster, action="open", agencies=asked, **role.signature)
    return disaster


def step(
    role: Role, disaster: Disaster, action: str, as_of: datetime | None, concerning: Sequence[str], note: str
) -> Step:
    role.require(disaster.host_id)
    if action == "reopen" and not disaster.closed:
        raise Conflict(say("It is not closed.", "この災害は終結していません。"))
    if action != "reopen":
        require_open(disaster)
    if action == "request" and as_of is None:
        raise BadParameter(
            "as_of", say("Give the time that the reports are to be as of.", "指定時点を入力してください。")
        )
    if as_of and as_of > timezone.now() + timedelta(days=FURTHEST_REQUEST_DAYS):
        raise BadParameter(
            "as_of",
            say(
                f"That is over {FURTHEST_REQUEST_DAYS} days ahead. Check the date.",
                f"{FURTHEST_REQUEST_DAYS} 日より先の時点です。日付を確認してください。",
            ),
        )
    if action == "end_response":
        as_of, concerning = as_of or timezone.now(), []
        if as_of > timezone.now() + CLOCKS_DIFFER:
            raise BadParameter("as_of", say("That time is still to come.", "未来の時点は指定できません。"))
    elif action in REQUESTS:
        concerning = _ask(disaster, concerning)
    elif action == "unlock":
        concerning = _unlock(disaster, concerning)
    else:
        if action == "close":
            _require_final_reports(disaster)
        disaster.closed = action == "close"
        concerning = []
        disaster.save(update_fields=["closed"])
    return Step.objects.create(
        disaster=disaster,
        action=action,
        as_of=as_of if action in (*REQUESTS, "end_response") else None,
        agencies=concerning,
        note=note,
        **role.signature,
    )


def requested_time(disaster: Disaster) -> datetime | None:
    """That of the last request, so that a mistaken time is put right by asking again."""
    return _last_time(disaster, REQUESTS)


def final_report_due(disaster: Disaster) -> date | None:
    """None until the emergency response has ended."""
    ended = _last_time(disaster, ["end_response"])
    return timezone.localdate(ended) + damage_form.final_within() if ended else None


def _last_time(disaster: Disaster, actions: Sequence[str]) -> datetime | None:
    timed = disaster.steps.filter(action__in=actions).exclude(as_of=None)
    return timed.order_by("id").values_list("as_of", flat=True).last()


def municipality_of(disaster: Disaster, code: str, parameter: str) -> str:
    agency = agencies.find(code, parameter)
    host = agencies.find(disaster.host_id)
    if agency.code not in host.municipalities:
        raise BadParameter(
            parameter,
            say(
                f"{agency.name} is not a municipality of {host.name}.",
                f"{agency.name}は{host.name}の市町村ではありません。",
            ),
        )
    return agency.code


def require_open(disaster: Disaster, agency: str | None = None) -> None:
    """With an agency, also that its final report has not locked its part."""
    host = agencies.names([disaster.host_id])
    if disaster.closed:
        raise Conflict(
            say(
                f"{disaster} is closed. {host} can open it again.",
                f"「{disaster}」は終結しています。{host}が終結を解除できます。",
            )
        )
    if agency and disaster.reporters.filter(agency=agency, locked=True).exists():
        name = agencies.names([agency])
        raise Conflict(
            say(
                f"{name} has made its final report. {host} can lift the lock.",
                f"{name}は確定報告済みです。{host}が確定を解除できます。",
            )
        )


def _ask(disaster: Disaster, asked: Sequence[str]) -> list[str]:
    found = [municipality_of(disaster, code, "agencies") for code in asked]
    Reporter.objects.bulk_create(
        (Reporter(disaster=disaster, agency=code) for code in found), ignore_conflicts=True
    )
    return found


def _unlock(disaster: Disaster, concerning: Sequence[str]) -> list[str]:
    found = [municipality_of(disaster, code, "agencies") for code in concerning]
    if not found or disaster.reporters.filter(agency__in=found, locked=True).update(locked=False) < len(
        set(found)
    ):
        raise BadParameter(
            "agencies",
            say("Name municipalities whose reports are locked.", "確定報告済みの市町村を指定してください。"),
        )
    return found


def _require_final_reports(disaster: Disaster) -> None:
    if waiting := disaster.reporters.filter(locked=False).order_by("agency").values_list("agency", flat=True):
        names = agencies.names(waiting)
        raise Conflict(
            say(
                f"Final reports are still due from {names}.",
                f"確定報告が済んでいない市町村があります: {names}",
            )
        )
