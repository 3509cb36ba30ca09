"""Damage reports, and their roll-up by region and prefecture."""

from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, Literal, TypedDict

from django.utils import timezone

from geo.api.timestamps import stamp
from geo.errors import BadParameter, Conflict
from geo.provenance import Provenance
from geo.text import Text, say, speaking
from incidents.national import damage_form
from incidents.record import disasters, kinds, rows, totals
from incidents.record.agencies import Agency, Role
from incidents.record.models import DamageReport, Disaster, Reporter

State = Literal["final", "reported", "earlier", "missing", "not_asked"]
STATES: dict[State, Text] = {
    "final": Text("Final", "確定"),
    "reported": Text("Reported", "報告済み"),
    "earlier": Text("Earlier figures only", "前の時点の報告のみ"),
    "missing": Text("Not reported", "未報告"),
    "not_asked": Text("Not asked", "依頼なし"),
}
LACKING = ("earlier", "missing", "not_asked")


class ReportRow(rows.Signature):
    id: int
    agency: str
    as_of: str
    final: bool
    figures: dict[str, Any]
    note: str
    corrects: int | None


class Sum(TypedDict):
    code: str
    name: str
    municipalities: list[str]
    figures: dict[str, Any]
    partial: list[str]


class Standing(TypedDict):
    code: str
    name: str
    state: State
    locked: bool
    as_of: str | None
    on_behalf: str | None
    figures: dict[str, Any] | None


class Lacking(TypedDict):
    code: str
    name: str
    reason: State
    note: str


class DamageSummary(TypedDict):
    disaster: str
    drill: bool
    as_of: str | None
    total: Sum
    regions: list[Sum]
    direct: list[str]


class Damage(Provenance):
    summary: DamageSummary
    results: list[Standing]
    unknown: list[Lacking]


def report(
    role: Role,
    disaster: Disaster,
    agency: str,
    as_of: datetime | None,
    follows: int | None,
    figures: Mapping[str, Any],
    final: bool,
    note: str,
) -> DamageReport:
    agency = disasters.municipality_of(disaster, agency, "agency")
    role.require(agency)
    disasters.require_open(disaster, agency)
    earlier = list(disaster.reports.filter(agency=agency).order_by("id"))
    if follows != (earlier[-1].pk if earlier else None):
        who = earlier[-1].who if earlier else "?"
        raise Conflict(
            say(
                f"{who} has reported since this form was opened. Compare the figures, then send it again.",
                f"この画面を開いた後に {who} が報告しました。数値を見比べてから、もう一度送信してください。",
            )
        )
    as_of = as_of or timezone.now().replace(second=0, microsecond=0)
    if as_of > timezone.now() + disasters.CLOCKS_DIFFER and as_of != disasters.requested_time(disaster):
        raise BadParameter("as_of", say("That time is still to come.", "未来の時点は指定できません。"))
    if final and any(each.as_of > as_of for each in earlier):
        raise BadParameter(
            "as_of",
            say(
                "A final report cannot be as of a time before another report.",
                "確定報告の時点を、ほかの報告より前にはできません。",
            ),
        )
    figures = kinds.filled(damage_form.items(), figures, "figures")
    for key, fault in damage_form.faults(figures).items():
        raise BadParameter(f"figures.{key}", fault)
    if not figures:
        raise BadParameter(
            "figures",
            say(
                "Give at least one item. Write 0 where there is no damage.",
                "1項目以上を入力してください。被害がなければ 0 と入力します。",
            ),
        )
    Reporter.objects.update_or_create(disaster=disaster, agency=agency, defaults={"locked": final})
    return DamageReport.objects.create(
        disaster=disaster,
        agency=agency,
        as_of=as_of,
        final=final,
        figures=figures,
        note=note,
        **role.signature,
    )


def history(role: Role, disaster: Disaster, agency: str) -> list[ReportRow]:
    """The newest first, with every figure that was later corrected."""
    found = list[ReportRow]()
    last = dict[datetime, int]()
    for each in disaster.reports.filter(agency=agency).order_by("id"):
        found.append(
            {
                "id": each.pk,
                "agency": agency,
                "as_of": stamp(each.as_of),
                "final": each.final,
                "figures": each.figures,
                "note": each.note,
                "corrects": last.get(each.as_of),
                **rows.signature(role, each, agency),
            }
        )
        last[each.as_of] = each.pk
    return found[::-1]


def roll_up(role: Role, disaster: Disaster, as_of: datetime | None = None) -> Damage:
    """With no time, each municipality's latest figures, judged against the time last requested."""
    host = role.known[disaster.host_id]
    wanted = as_of or disasters.requested_time(disaster)
    reports = disaster.reports.filter(as_of__lte=as_of) if as_of else disaster.reports.all()
    latest = {each.agency: each for each in reports.order_by("agency", "-as_of", "-id").distinct("agency")}
    locked = dict(disaster.reporters.values_list("agency", "locked"))

    def standing(code: str) -> Standing:
        last = latest.get(code)
        state: State = "missing" if code in locked else "not_asked"
        if last:
            timely: State = "earlier" if wanted and last.as_of < wanted else "reported"
            state = "final" if last.final and locked[code] else timely
        return {
            "code": code,
            "name": role.name(code),
            "state": state,
            "locked": locked.get(code, False),
            "as_of": stamp(last.as_of) if last else None,
            "on_behalf": rows.signature(role, last, code)["on_behalf"] if last else None,
            "figures": last.figures if last else None,
        }

    standings = {code: standing(code) for code in sorted({*host.municipalities, *locked})}
    regions = [
        each
        for each in role.known.values()
        if each.kind == "group"
        and each != host
        and each.municipalities
        and set(each.municipalities) <= standings.keys()
    ]
    regions.sort(key=lambda each: each.municipalities)
    return {
        "summary": {
            "disaster": disaster.name,
            "drill": disaster.drill,
            "as_of": stamp(wanted) if wanted else None,
            "total": _sum(host, list(standings.values())),
            "regions": [_sum(each, [standings[code] for code in each.municipalities]) for each in regions],
            "direct": [
                code for code in standings if not any(code in each.municipalities for each in regions)
            ],
        },
        "results": list(standings.values()),
        "unknown": [
            {"code": code, "name": each["name"], "reason": each["state"], "note": str(STATES[each["state"]])}
            for code, each in standings.items()
            if each["state"] in LACKING
        ],
        **rows.about(role, disaster),
    }


def _sum(agency: Agency, parts: Sequence[Standing]) -> Sum:
    """An earlier figure is counted, and leaves the sum partial like a missing one."""
    added = [key for key, item in damage_form.items().items() if item.type in ("count", "number")]
    total = totals.add_up([each["figures"] for each in parts], added)
    stale = any(each["state"] == "earlier" for each in parts)
    return {
        "code": agency.code,
        "name": agency.name,
        "municipalities": [each["code"] for each in parts],
        "figures": total.figures | _texts(parts, added),
        "partial": sorted(total.figures if stale else total.partial),
    }


def _texts(parts: Sequence[Standing], added: list[str]) -> dict[str, str]:
    lines: dict[str, list[str]] = {}
    for each in parts:
        for key, value in (each["figures"] or {}).items():
            if key not in added and (item := damage_form.items().get(key)):
                prefix = f"{each['name']}: " if len(parts) > 1 else ""
                lines.setdefault(key, []).append(prefix + kinds.worded(item, value))
    return {key: "\n".join(said) for key, said in lines.items()}


@speaking("ja")
def national_form(role: Role, disaster: Disaster, agency: Agency, as_of: datetime | None) -> bytes:
    """第4号様式(その2) for the host, a region or one municipality."""
    damage = roll_up(role, disaster, as_of)
    parts = [each for each in damage["results"] if each["code"] in agency.municipalities]
    if not parts or len(parts) < len(agency.municipalities):
        raise BadParameter(
            "agency",
            say(
                f"This disaster does not cover {agency.name}.",
                f"{agency.name}は、この災害の対象ではありません。",
            ),
        )
    regions = [
        each
        for each in damage["summary"]["regions"]
        if set(each["municipalities"]) < set(agency.municipalities)
    ]
    times = [datetime.fromisoformat(each["as_of"]) for each in parts if each["as_of"]]
    counted = disaster.reports.filter(
        agency__in=agency.municipalities, as_of__lte=max(times, default=timezone.now())
    )
    lacking = {state: [each["name"] for each in parts if each["state"] == state] for state in LACKING}
    heading = damage_form.Heading(
        disaster=str(disaster),
        reporter=role.account.username,
        place=agency.name,
        as_of=timezone.localtime(as_of or max(times, default=timezone.now())),
        number=max(counted.values("as_of").distinct().count(), 1),
        final=all(each["state"] == "final" for each in parts if each["state"] != "not_asked") and bool(times),
        notices=[
            *damage["caveats"],
            *(f"{text}: {'、'.join(lacking[state])}" for state, text in STATES.items() if lacking.get(state)),
        ],
    )
    sums = [
        damage_form.Column(each["name"], each["figures"] or None, "", frozenset(each["partial"]))
        for each in [_sum(agency, parts), *regions]
    ]
    own = [damage_form.Column(each["name"], each["figures"], str(STATES[each["state"]])) for each in parts]
    return damage_form.to_xlsx(heading, (sums + own) if len(parts) > 1 else sums)
