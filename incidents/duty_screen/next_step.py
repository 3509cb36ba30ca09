"""The one thing that the duty officer should do next, and why."""

from typing import Literal, TypedDict

from geo.models import Jurisdiction
from geo.text import Text, say
from incidents.duty_screen.choices import Choice, Choices, Proposed
from incidents.jma.state import CLASSES, Class, gravity
from incidents.models import Order
from incidents.orders.drafts import Draft
from incidents.orders.situation import Situation, in_words
from tsunami.hazards.levels import CLASS_NAMES

Action = Literal[
    "issue", "widen", "narrow", "keep", "lift", "broadcast", "call", "check", "watch", "leave_drill"
]
Radio = Literal["not_queued", "waiting", "sent"]
SILENT = Text(
    "Takadai is not receiving JMA's feed. Check JMA's site, television or radio.",
    "気象庁の情報を受信できていません。気象庁のサイトやテレビ・ラジオで確認してください。",
)


class NextStep(TypedDict):
    action: Action
    title: str
    reason: str
    choice: Choice | None
    proposed: Proposed | None


def plain_step(action: Action, title: str, reason: str) -> NextStep:
    return {"action": action, "title": title, "reason": reason, "choice": None, "proposed": None}


def leave_the_drill(real: Situation) -> NextStep:
    warning = in_words(real.token)
    return plain_step(
        "leave_drill",
        say("A real warning is in force. Leave the drill", "実際に警報が出ています。訓練を中止してください"),
        say(
            f"JMA has really issued this: {warning}. Nothing done on this screen is published.",
            f"実際に{warning}が発表されています。この画面での発令は、公開されません。",
        ),
    )


def next_step(
    now: Situation, choices: Choices, order: Order | None, above: Order | None, radio: Radio
) -> NextStep:
    """`above` is the city's order, where it holds all that its ward would order."""
    step = _step(now, choices, order, above, radio)
    if now.outdated and step["action"] != "check":
        step["reason"] = _joined(step["reason"], str(SILENT))
    return step


def _step(
    now: Situation, choices: Choices, order: Order | None, above: Order | None, radio: Radio
) -> NextStep:
    if choices.draft is None:
        return _with_no_warning(now, order or above, own=bool(order), radio=radio)
    if order:
        changed = _change(now, choices, choices.draft, order)
        return changed or _broadcast(radio) or _stay_on_watch(now)
    if above:
        return plain_step(
            "watch",
            say("The city has given the order", "市が避難情報を発令しています"),
            say(
                "It covers the districts recommended for this ward. You can order more on the map.",
                "この区の推奨範囲は、市の発令に含まれています。地図で範囲を選べば、区からも発令できます。",
            ),
        )
    return _first_order(now, choices, choices.draft)


def has_risen(order: Order, draft: Draft) -> bool:
    """An order with no level on record may have been for anything."""
    summary = draft["summary"]
    if order.warning_class and _rank(summary["warning_class"]) != _rank(order.warning_class):
        return _rank(summary["warning_class"]) > _rank(order.warning_class)
    return order.level_m is None or summary["level_m"] > order.level_m


def _has_fallen(order: Order, draft: Draft) -> bool:
    summary = draft["summary"]
    if order.warning_class and _rank(summary["warning_class"]) != _rank(order.warning_class):
        return _rank(summary["warning_class"]) < _rank(order.warning_class)
    return order.level_m is not None and summary["level_m"] < order.level_m


def _rank(level: Class | str) -> int:
    return CLASSES.index(level)


def _cause(now: Situation, draft: Draft) -> str:
    if now.alert and not draft["summary"]["assumed"]:
        warning = in_words(gravity(now.alert))
        return say(f"{warning} for {now.alert.name}.", f"{now.alert.name}に{warning}が出ています。")
    name = CLASS_NAMES[draft["summary"]["warning_class"]]
    return say(
        f"Drafted on shaking alone, as for a {name.en.lower()}. None has been received from JMA.",
        f"揺れをもとに、{name.ja}を想定して作った案です。気象庁の{name.ja}は受信していません。",
    )


def _grounds(choice: Choice, draft: Draft) -> str:
    summary = draft["summary"]
    level = f"T.P.+{summary['level_m']:g} m"
    beyond_plan = say(
        f"The water may reach {level}, which is beyond the plan.",
        f"水位は {level} に達するおそれがあり、計画の想定を超えます。",
    )
    if choice == "coast":
        unjudged = say(
            "No heights are loaded, so the whole coast is advised. It takes in the hill towns too: drop those on the map.",
            "標高が未登録のため、沿岸部の全域への発令を推奨します。山側の町丁・字も含まれるので、不要なら地図で外してください。",
        )
        return _joined(beyond_plan, unjudged) if summary["exceeded"] else unjudged
    if summary["exceeded"]:
        return beyond_plan
    if choice == "connected":
        return say(
            f"These towns have land under {level} that is joined to the sea. Each is counted whole.",
            f"{level} より低く、海とつながる土地がある町丁・字です。人数は町丁・字全体のものです。",
        )
    if choice == "planned" and not summary["from_terrain"]:
        return say("These are the plan's districts for it.", "計画で定めた対象区域です。")
    return say(
        f"These are the districts that water at {level} may reach.",
        f"水位 {level} で浸水するおそれのある範囲です。",
    )


def _first_order(now: Situation, choices: Choices, draft: Draft) -> NextStep:
    choice = choices.recommended()
    if choice:
        return {
            "action": "issue",
            "title": say("Issue an evacuation order", "避難指示を発令してください"),
            "reason": _joined(_cause(now, draft), _grounds(choice, draft)),
            "choice": choice,
            "proposed": choices.proposed(choices.area(choice)),
        }
    if choices.place.kind == Jurisdiction.Kind.WARD and not draft["summary"]["from_terrain"]:
        advice = say(
            "The plan's zone for it is the city's to order. You can order towns on the map.",
            "計画の対象区域は、市が発令します。区から発令するときは、地図で町丁・字を選んでください。",
        )
        title = say("Make sure that the city orders", "市の発令を確認してください")
        return plain_step("call", title, _joined(_cause(now, draft), advice))
    if draft["unknown"]:
        advice = say(
            "This place has no coast, and some of its towns cannot be judged. Check the rivers and the low ground.",
            "海に面していませんが、判定できない町丁・字があります。川沿いと低地を確認してください。",
        )
        title = say("Judge whether to order", "発令の要否を判断してください")
        return plain_step("check", title, _joined(_cause(now, draft), advice))
    advice = say(
        "No town lies below this wave. Keep people off the shore and the rivers.",
        "この津波より低い町丁・字はありません。海岸と川に近づかないよう呼びかけてください。",
    )
    title = say("Warn people away from the water", "海岸と川から離れるよう呼びかけてください")
    return plain_step("broadcast", title, _joined(_cause(now, draft), advice))


def _change(now: Situation, choices: Choices, draft: Draft, order: Order) -> NextStep | None:
    """An officer who chose another area under this very warning is not asked again."""
    choice = choices.recommended()
    area = choices.area(choice)
    missing = area.beyond(choices.standing)
    if choice and missing and has_risen(order, draft):
        return {
            "action": "widen",
            "title": say("The order is too small. Widen it", "発令範囲が足りません。拡大してください"),
            "reason": _joined(_cause(now, draft), _grounds(choice, draft)),
            "choice": choice,
            "proposed": choices.proposed(choices.standing | area),
        }
    if now.outdated or not _has_fallen(order, draft):
        return None
    standing = say("It has been lowered, not lifted.", "警報は引き下げられましたが、解除はされていません。")
    if choice and not missing and choices.standing.beyond(area):
        care = say(
            "Keep any district that has been flooded.",
            "浸水した地区は、安全を確認するまで対象から外さないでください。",
        )
        return {
            "action": "narrow",
            "title": say("Narrow the order, or keep it", "範囲を縮小するか、継続するか決めてください"),
            "reason": _joined(_cause(now, draft), standing, care),
            "choice": choice,
            "proposed": choices.proposed(area),
        }
    title = say("Keep the order", "避難情報を継続してください")
    return plain_step("keep", title, _joined(_cause(now, draft), standing))


def _with_no_warning(now: Situation, order: Order | None, own: bool, radio: Radio) -> NextStep:
    if order and own and order.warning_class and now.known:
        return plain_step(
            "lift",
            say("Check the coast, then lift the order", "安全を確認し、避難情報を解除してください"),
            say(
                "JMA has lifted every tsunami warning and advisory here. The order stands until you lift it.",
                "津波警報・注意報はすべて解除されました。解除の操作をするまで、避難情報は続きます。",
            ),
        )
    # A lift is not urged onto the speakers while a new warning could be going unheard.
    if (order or not now.outdated) and (broadcast := _broadcast(radio)):
        return broadcast
    if not now.known:
        return plain_step("check", say("Warnings are not known", "警報の状況は不明です"), str(SILENT))
    if order:
        return plain_step(
            "watch",
            say("An order is in force", "避難情報を発令中です"),
            say(
                "JMA has no tsunami warning or advisory here. The order stands until it is lifted.",
                "気象庁の津波警報・注意報は出ていません。解除の操作をするまで、避難情報は続きます。",
            ),
        )
    return plain_step(
        "watch",
        say("No tsunami warning", "津波警報・注意報は出ていません"),
        say(
            "Leave this page open. It sounds an alarm.",
            "この画面を開いたままにしてください。発表されると警報音が鳴ります。",
        ),
    )


def _broadcast(radio: Radio) -> NextStep | None:
    if radio == "not_queued":
        return plain_step(
            "broadcast",
            say("Broadcast it", "放送してください"),
            say(
                "Nothing has been broadcast since the warning or the order last changed.",
                "警報または避難情報が変わってから、まだ放送していません。",
            ),
        )
    if radio == "waiting":
        return plain_step(
            "broadcast",
            say("Send the waiting broadcast", "放送待ちの文を放送してください"),
            say(
                "Takadai keys no transmitter. Send it on the radio console, then record it as sent.",
                "Takadai からは放送されません。無線の操作卓で放送してから、「放送済みにする」を押してください。",
            ),
        )
    return None


def _stay_on_watch(now: Situation) -> NextStep:
    if now.outdated:
        return plain_step(
            "check", say("The warning may have changed", "警報が変わっているおそれがあります"), str(SILENT)
        )
    return plain_step(
        "watch",
        say("Keep the order, and repeat the broadcast", "避難情報を続け、放送を繰り返してください"),
        say(
            "Waves come again and again, and a later one may be higher.",
            "津波は繰り返し来ます。後の波のほうが高いことがあります。",
        ),
    )


def _joined(*sentences: str) -> str:
    return say(" ", "").join(sentences)
