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
LACKING: tuple[State, ...] = ("earlier", "missing", "not_asked")
NOT_FINAL = Text("Not yet final", "確定報告が未了")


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
    # For each peak that it has not given, the most that it has reported.
    peaks_at_least: dict[str, float]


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
    # A later report as of the same time corrects the one before it.
    by_time = {each.as_of: each.figures for each in earlier} | {as_of: figures}
    for key, most in _most_reported(list(by_time.values())).items():
        if figures.get(key, most) < most:
            raise BadParameter(
                f"figures.{key}",
                say(
                    f"The peak cannot be under the {most:,} that was reported. Raise it, or correct that report.",
                    f"最大時の数が、報告済みの {most:,} より少なくなっています。数を直すか、その報告を訂正してください。",
                ),
            )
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


def _most_reported(reports: Sequence[Mapping[str, Any]]) -> dict[str, float]:
    """By the key of each peak."""
    found = {
        peak: [each[key] for each in reports if key in each] for peak, key in damage_form.peaks().items()
    }
    return {peak: max(values) for peak, values in found.items() if values}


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
    by_agency: dict[str, list[DamageReport]] = {}
    for each in reports.order_by("agency", "as_of", "-id").distinct("agency", "as_of"):
        by_agency.setdefault(each.agency, []).append(each)
    locked = dict(disaster.reporters.values_list("agency", "locked"))

    def standing(code: str) -> Standing:
        own = by_agency.get(code, [])
        last = own[-1] if own else None
        most = _most_reported([each.figures for each in own])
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
            "peaks_at_least": {key: value for key, value in most.items() if last and key not in last.figures},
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
            "total": sum_of(host, list(standings.values())),
            "regions": [sum_of(each, [standings[code] for code in each.municipalities]) for each in regions],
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


def sum_of(agency: Agency, parts: Sequence[Standing]) -> Sum:
    """An earlier figure is counted, and leaves the sum partial like a missing one."""
    added = [key for key, item in damage_form.items().items() if item.type in ("count", "number")]
    total = totals.add_up([_with_peaks(each) for each in parts], added)
    bounded = {key for each in parts for key in each["peaks_at_least"]}
    stale = any(each["state"] == "earlier" for each in parts)
    return {
        "code": agency.code,
        "name": agency.name,
        "municipalities": [each["code"] for each in parts],
        "figures": total.figures | _texts(parts, added),
        "partial": sorted(total.figures if stale else total.partial | bounded),
    }


def _with_peaks(standing: Standing) -> dict[str, Any] | None:
    return standing["figures"] and standing["figures"] | standing["peaks_at_least"]


def _texts(parts: Sequence[Standing], added: list[str]) -> dict[str, str]:
    lines: dict[str, list[str]] = {}
    for each in parts:
        for key, value in (each["figures"] or {}).items():
            if key not in added and (item := damage_form.items().get(key)):
                prefix = f"{each['name']}: " if len(parts) > 1 else ""
                lines.setdefault(key, []).append(prefix + kinds.worded(item, value))
    return {key: "\n".join(said) for key, said in lines.items()}


@speaking("ja")
def national_form(
    role: Role, disaster: Disaster, agency: Agency, as_of: datetime | None, form: damage_form.Form = "flash"
) -> bytes:
    """The flash or the final form, for the host, a region or one municipality."""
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
    lacking = {STATES[state]: [each["name"] for each in parts if each["state"] == state] for state in LACKING}
    if form == "final":
        lacking[NOT_FINAL] = [each["name"] for each in parts if each["state"] == "reported"]
    heading = damage_form.Heading(
        disaster=str(disaster),
        reporter=role.account.username,
        place=agency.name,
        as_of=timezone.localtime(as_of or max(times, default=timezone.now())),
        number=max(counted.values("as_of").distinct().count(), 1),
        final=all(each["state"] == "final" for each in parts if each["state"] != "not_asked") and bool(times),
        notices=[
            *damage["caveats"],
            *(f"{text}: {'、'.join(names)}" for text, names in lacking.items() if names),
        ],
        form=form,
    )
    sums = [
        damage_form.Column(each["name"], each["figures"] or None, "", frozenset(each["partial"]))
        for each in [sum_of(agency, parts), *regions]
    ]
    own = [
        damage_form.Column(
            each["name"], _with_peaks(each), str(STATES[each["state"]]), frozenset(each["peaks_at_least"])
        )
        for each in parts
    ]
    return damage_form.to_xlsx(heading, (sums + own) if len(parts) > 1 else sums)
