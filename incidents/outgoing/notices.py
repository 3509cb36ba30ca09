"""Words a published notice for CAP, in the language being spoken."""

from datetime import datetime
from typing import Any, NamedTuple

from django.utils import timezone

from geo.api.timestamps import stamp
from geo.models import Jurisdiction
from geo.text import Text, say
from incidents.models import Notice, Order
from incidents.orders import districts
from incidents.orders.steps import ENGLISH
from incidents.outgoing import wording
from incidents.outgoing.circumstances import WARNINGS, spoken_height

# CAP's advice for the length of a headline.
HEADLINE_AT_MOST = 160
SHELTER = {"open": "開設", "full": "満員", "closed": "使用不可", "standby": "閉所"}
SHELTER_IN_ENGLISH = {"open": "open", "full": "full", "closed": "unusable", "standby": "not open"}
WARNING_IN_ENGLISH = {
    "advisory": "Tsunami Advisory",
    "warning": "Tsunami Warning",
    "major": "Major Tsunami Warning",
}
ACTION_IN_ENGLISH = {
    "advisory": "Get out of the water and leave the coast immediately.",
    "warning": "Evacuate immediately from the coast and rivers to high ground or a tsunami evacuation building.",
    "major": "Evacuate immediately from the coast, rivers and low land. Go as high as you can.",
}
ARRIVAL = {
    "imminent": Text("The tsunami is about to arrive.", "津波はただちに来ると予想されています。"),
    "arriving": Text("The tsunami is thought to be arriving.", "津波はすでに到達しているとみられます。"),
    "arrived": Text("The first wave has arrived.", "第1波の到達が確認されました。"),
}
ORDER_ACTION = {
    "elderly": Text(
        "Those who need time to leave should evacuate immediately to high ground. Everyone else, get ready.",
        "避難に時間のかかる人は、高い所へただちに避難してください。ほかの人も準備をしてください。",
    ),
    "evacuate": Text(
        "Evacuate immediately to high ground or a tsunami evacuation building. Stay until the order is lifted.",
        "高台や津波避難ビルへ、ただちに避難してください。解除されるまで戻らないでください。",
    ),
    "emergency": Text(
        "Your life is in danger. Evacuate immediately to the highest place near you.",
        "命の危険があります。近くの少しでも高い所へ、ただちに避難してください。",
    ),
}
ENDED = Text(
    "Other warnings or orders may still stand. Check them before you go back, and keep away from the sea.",
    "ほかの警報や避難情報が続いていることがあります。戻る前に確認し、海には近づかないでください。",
)
NOT_A_REFUGE = Text(
    "Do not go here to escape a tsunami. Go to high ground or a tsunami evacuation building.",
    "津波のときは、ここへ避難しないでください。高台や津波避難ビルへ避難してください。",
)


class Words(NamedTuple):
    event: str
    area: str
    # CAP's responseType and severity.
    response: str
    severity: str
    description: str
    instruction: str
    sender: str | None = None
    arrival: str | None = None
    headline: str = ""


def words(notice: Notice, order: Order | None) -> Words:
    """`order` is the step that a notice of an order tells of."""
    if notice.kind == "shelter":
        said = _shelter(notice.facts)
    elif order:
        said = _order(order)
    else:
        said = _warning(notice.facts)
    headline = say("[Fictional] ", "【架空】") + said.event if notice.fictional else said.event
    if notice.ended and notice.kind != "shelter":
        headline += say(" lifted", " 解除")
        said = said._replace(instruction=str(ENDED), arrival=None, description=order.reason if order else "")
    headline = f"{headline}: {said.area}"
    if len(headline) > HEADLINE_AT_MOST:
        headline = headline[: HEADLINE_AT_MOST - 1] + "…"
    return said._replace(headline=headline)


def _warning(facts: dict[str, Any]) -> Words:
    level = facts["class"]
    wave = spoken_height(facts["wave_text"])
    height = say(_english_height(wave), wave or "発表なし")
    told = [say(f"Expected height: {height}.", f"予想される津波の高さ: {height}。")]
    arrival = datetime.fromisoformat(facts["arrival"]) if facts["arrival"] else None
    if state := ARRIVAL.get(facts.get("arrival_state") or ("arriving" if facts["arriving"] else "")):
        told.append(str(state))
    if arrival and not facts["arriving"]:
        told.append(say(f"Expected arrival: {_clock(arrival)} JST.", f"到達予想時刻: {_clock(arrival)}。"))
    if facts["issued"]:
        issued = _clock(datetime.fromisoformat(facts["issued"]))
        told.append(say(f"As announced at {issued} JST.", f"（{issued} 発表）"))
    return Words(
        event=say(WARNING_IN_ENGLISH[level], WARNINGS[level]),
        area=facts["name"] or facts["area_code"],
        response="Evacuate",
        severity="Moderate" if level == "advisory" else "Extreme",
        description=say(" ", "").join(told),
        instruction=say(ACTION_IN_ENGLISH[level], wording.phrases()["action"][level]),
        sender=say("Japan Meteorological Agency", "気象庁"),
        arrival=stamp(arrival) if arrival else None,
    )


def _clock(when: datetime) -> str:
    return f"{timezone.localtime(when):%Y-%m-%d %H:%M}"


def _english_height(wave: str) -> str:
    if wave.endswith("メートル超"):
        return f"over {wave.removesuffix('メートル超')} m"
    return {"巨大": "huge", "高い": "high", "": "not announced"}.get(wave, wave.replace("メートル", " m"))


def _order(order: Order) -> Words:
    place = Jurisdiction.objects.find(order.jurisdiction_id)
    name = districts.government_name(place)
    area = districts.of_order(place, order)
    if order.whole == "city":
        area = say(f"All of {name}", area)
    elif order.whole == "coast":
        area = say(f"The whole coast of {name}", f"{name} {area}")
    else:
        area = f"{name} {area}"
    return Words(
        event=say(ENGLISH[order.kind], Order.Kind(order.kind).label),
        area=area,
        response="Evacuate",
        severity="Extreme",
        description=order.reason,
        instruction=str(ORDER_ACTION[order.kind]),
        sender=name,
    )


def _shelter(facts: dict[str, Any]) -> Words:
    status = facts["shelter_status"]
    state = say(SHELTER_IN_ENGLISH[status], SHELTER[status])
    if facts.get("tsunami_refuge") is True:
        event = say(f"Tsunami refuge {state}", f"津波避難場所 {state}")
        response = "Shelter"
        instruction = say("You can take refuge from a tsunami here.", "津波からの避難先として使えます。")
    else:
        event = say(
            f"Shelter {state} (not for escaping a tsunami)", f"避難所 {state}（津波からの避難には使えません）"
        )
        response = "None"
        instruction = str(NOT_A_REFUGE)
    if status != "open":
        response = "Avoid"
        instruction = say(
            "Go to high ground or to another place that is designated for tsunami.",
            "高台か、ほかの津波避難場所へ向かってください。",
        )
    caution = facts.get("caution")
    return Words(
        event=event,
        area=facts["name"],
        response=response,
        severity="Minor",
        description="\n".join(filter(None, [caution, facts["remarks"]])),
        instruction="\n".join(filter(None, [instruction, caution])),
    )
